//! What a block can hold besides its states: a sign's text, or a chest's things.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Block, BlockSet, NamedItem, Usage};

pub const CHEST_SLOTS: u8 = 27;

/// It names its blocks, so it means the same under any packs. Saves hold it as RON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BlockData {
    Text(SignText),
    /// By slot, up to [`CHEST_SLOTS`].
    Things(BTreeMap<u8, NamedItem>),
}

impl BlockData {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Text(text) => text.0.is_empty(),
            Self::Things(things) => things.is_empty(),
        }
    }

    /// Whether that block can hold it.
    pub fn suits(&self, block: Block) -> bool {
        block.usage() == Some(if matches!(self, Self::Text(_)) { Usage::Write } else { Usage::Store })
    }

    /// The plain blocks among its things, with their slots.
    pub fn blocks(&self, known: &BlockSet) -> Vec<(u8, Block)> {
        let Self::Things(things) = self else { return Vec::new() };
        let block = |(&slot, item): (&u8, &NamedItem)| match item {
            NamedItem::Block(name) if slot < CHEST_SLOTS => Some((slot, known.named(name).ok()?)),
            _ => None,
        };
        things.iter().filter_map(block).collect()
    }

    /// No less than its RON takes.
    pub fn bytes(&self) -> usize {
        let of_name = |name: &String| name.escape_debug().count().max(name.len()) * 2 + 16;
        let of_item = |item: &NamedItem| match item {
            NamedItem::Block(name) | NamedItem::Animal(name) | NamedItem::Mix(name, _) => of_name(name) + 16,
            NamedItem::Carving(runs) => runs.iter().map(|run| of_name(&run.1)).sum::<usize>() + 16,
        };
        match self {
            Self::Text(text) => of_name(&text.0),
            Self::Things(things) => things.values().map(of_item).sum::<usize>() + 16,
        }
    }
}

/// Up to [`Self::LINES`] lines, with no control characters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct SignText(String);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SignTextError {
    #[error("a sign holds {} lines, and this text has {count}; join some", SignText::LINES, count = .0)]
    Lines(usize),
    #[error("a sign holds {} characters, and this text has {count}; shorten it", SignText::LONGEST, count = .0)]
    Length(usize),
    #[error("a sign cannot show the control character {0:?}; leave it out")]
    Control(char),
}

impl SignText {
    pub const LINES: usize = 4;
    pub const LONGEST: usize = 384;
    /// Lines are broken at this many characters, if the text then fits. Minecraft shows no more.
    const WIDTH: usize = 15;

    pub fn new(typed: &str) -> Result<Self, SignTextError> {
        let lines: Vec<_> = typed.trim_end().lines().map(|line| line.trim_end().replace('\t', " ")).collect();
        let text = lines.join("\n");
        match text.chars().find(|&sign| sign.is_control() && sign != '\n') {
            Some(sign) => Err(SignTextError::Control(sign)),
            None if lines.len() > Self::LINES => Err(SignTextError::Lines(lines.len())),
            None if text.chars().count() > Self::LONGEST => Err(SignTextError::Length(text.chars().count())),
            None => Ok(Self(text)),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The lines as they are shown: long ones are broken between words, while there are lines to spare.
    pub fn lines(&self) -> Vec<&str> {
        let broken = |width| self.0.lines().flat_map(|line| broken_at(line, width)).collect::<Vec<_>>();
        (Self::WIDTH..=Self::LONGEST).map(broken).find(|lines| lines.len() <= Self::LINES).unwrap_or_default()
    }
}

impl From<SignText> for String {
    fn from(text: SignText) -> Self {
        text.0
    }
}

impl TryFrom<String> for SignText {
    type Error = SignTextError;

    fn try_from(text: String) -> Result<Self, SignTextError> {
        Self::new(&text)
    }
}

fn broken_at(mut line: &str, width: usize) -> Vec<&str> {
    let mut parts = Vec::new();
    while let Some((limit, _)) = line.char_indices().nth(width) {
        let gaps = || line.match_indices(' ').map(|gap| gap.0).filter(|&gap| gap > 0);
        let Some(gap) = gaps().take_while(|&gap| gap <= limit).last().or_else(|| gaps().next()) else { break };
        parts.push(&line[..gap]);
        line = &line[gap + 1..];
    }
    parts.push(line);
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_kept_as_typed_and_broken_between_words_only_to_be_shown() {
        let text = SignText::new("The Old Mill by the Stream\r\n{\"x\"}\t1 \n\n").unwrap();
        assert_eq!(text.as_str(), "The Old Mill by the Stream\n{\"x\"} 1");
        assert_eq!(text.lines(), ["The Old Mill by", "the Stream", "{\"x\"} 1"]);
        let long = SignText::new(&"Größe ".repeat(60)).unwrap();
        assert_eq!((long.lines().len(), long.lines().join(" ").as_str()), (4, long.as_str()));
        assert_eq!(SignText::new("a\nb\nc\nd\ne"), Err(SignTextError::Lines(5)));
        assert_eq!(SignText::new(&"é".repeat(385)), Err(SignTextError::Length(385)));
        assert_eq!(SignText::new("\u{1b}[2J"), Err(SignTextError::Control('\u{1b}')));
        assert!(ron::from_str::<BlockData>(r#"Text("a\nb\nc\nd\ne")"#).is_err());
        let data = BlockData::Text(text);
        assert_eq!(ron::from_str::<BlockData>(&ron::to_string(&data).unwrap()).unwrap(), data);
    }
}

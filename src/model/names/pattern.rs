//! Patterns for names, like `(stripped_|){wood}_log` and `*_stairs`.

use std::collections::BTreeMap;

/// For each family, what each of its words stands for.
pub type Families = BTreeMap<String, BTreeMap<String, String>>;

/// This bounds the time that one match can take.
const MAX_PIECES: usize = 8;

#[derive(Debug, thiserror::Error)]
pub enum PatternError {
    #[error("a bracket is not closed, or is inside another")]
    Brackets,
    #[error("a state is not written as `state=value`")]
    State,
    #[error("there is no family `{0}`; add it to `families`")]
    UnknownFamily(String),
    #[error("it has more than {MAX_PIECES} parts, or more than one `*`; split it")]
    TooLong,
    #[error("`{0}` stands for nothing here; use it in the rule's pattern, or leave it out")]
    NotCaptured(String),
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    OneOf(Vec<String>),
    Family(String),
    Any,
}

#[derive(Clone, Debug)]
pub struct Pattern(Vec<Piece>);

/// What a pattern's families and its `*` matched.
#[derive(Default)]
pub struct Captures<'a> {
    /// Each family, and what its word stands for.
    pub words: Vec<(&'a str, &'a str)>,
    pub any: &'a str,
}

impl Pattern {
    pub fn parse(mut text: &str, families: &Families) -> Result<Self, PatternError> {
        const SIGNS: [char; 6] = ['(', ')', '{', '}', '*', '|'];
        let mut pieces = Vec::new();
        while let Some(first) = text.chars().next() {
            let enclosed = |close| text[1..].split_once(close).ok_or(PatternError::Brackets);
            let (piece, rest) = match first {
                '*' => (Piece::Any, &text[1..]),
                '(' => match enclosed(')')? {
                    (list, _) if list.contains(['(', '{', '*']) => return Err(PatternError::Brackets),
                    (list, rest) => (Piece::OneOf(list.split('|').map(String::from).collect()), rest),
                },
                '{' => match enclosed('}')? {
                    (family, rest) if families.contains_key(family) => (Piece::Family(family.into()), rest),
                    (family, _) => return Err(PatternError::UnknownFamily(family.into())),
                },
                ')' | '}' | '|' => return Err(PatternError::Brackets),
                _ => {
                    let (plain, rest) = text.split_at(text.find(SIGNS).unwrap_or(text.len()));
                    (Piece::Text(plain.into()), rest)
                }
            };
            pieces.push(piece);
            text = rest;
        }
        let stars = pieces.iter().filter(|piece| matches!(piece, Piece::Any)).count();
        if pieces.len() > MAX_PIECES || stars > 1 { Err(PatternError::TooLong) } else { Ok(Self(pieces)) }
    }

    /// Its families and its `*`, as they are written.
    pub fn variables(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Family(family) => Some(format!("{{{family}}}")),
            Piece::Any => Some("*".into()),
            _ => None,
        })
    }

    /// Whether all of `text` fits. If it does, `captures` has gained its parts.
    pub fn matches<'a>(&'a self, text: &'a str, families: &'a Families, captures: &mut Captures<'a>) -> bool {
        // Most patterns differ from most names at their end, which is quicker to see than their choices are to try.
        let ends_wrong = matches!(self.0.last(), Some(Piece::Text(end)) if !text.ends_with(end));
        !ends_wrong && matches(&self.0, text, families, captures)
    }

    /// The text with its families and its `*` filled in, and the first of each choice.
    pub fn filled(&self, words: &[(&str, &str)], any: &str) -> String {
        let mut text = String::new();
        for piece in &self.0 {
            text += match piece {
                Piece::Text(plain) => plain,
                Piece::OneOf(choices) => &choices[0],
                Piece::Family(family) => words.iter().find(|(name, _)| name == family).map_or("", |word| word.1),
                Piece::Any => any,
            };
        }
        text
    }

    /// The text filled in as often as it takes to use each word of its families.
    pub fn meanings(&self, families: &Families, any: &str) -> impl Iterator<Item = String> {
        let used = |name: &&String| self.0.iter().any(|piece| matches!(piece, Piece::Family(it) if it == *name));
        let words = |name: &str| families[name].values().map(String::as_str).collect::<Vec<_>>();
        let used: Vec<_> = families.keys().filter(used).map(|name| (name.as_str(), words(name))).collect();
        let most = used.iter().map(|(_, meanings)| meanings.len()).max().unwrap_or(1);
        (0..most).map(move |turn| {
            let words = used.iter().filter_map(|(name, all)| Some((*name, *all.get(turn).or(all.first())?)));
            self.filled(&words.collect::<Vec<_>>(), any)
        })
    }

    /// Up to `most` of the texts that fit, in the order of its choices.
    pub fn expanded(&self, families: &Families, most: usize) -> Vec<String> {
        self.0.iter().fold(vec![String::new()], |starts, piece| {
            let endings: Vec<_> = match piece {
                Piece::Text(plain) => vec![plain],
                Piece::OneOf(choices) => choices.iter().collect(),
                Piece::Family(family) => families[family].keys().collect(),
                Piece::Any => Vec::new(),
            };
            let all = starts.iter().flat_map(|start| endings.iter().map(move |ending| format!("{start}{ending}")));
            all.take(most).collect()
        })
    }
}

fn matches<'a>(pieces: &'a [Piece], text: &'a str, families: &'a Families, captures: &mut Captures<'a>) -> bool {
    let Some((piece, later)) = pieces.split_first() else { return text.is_empty() };
    let fits_after = |start: &str, captures: &mut Captures<'a>| {
        text.strip_prefix(start).is_some_and(|rest| matches(later, rest, families, captures))
    };
    match piece {
        Piece::Text(plain) => fits_after(plain, captures),
        Piece::OneOf(choices) => choices.iter().any(|choice| fits_after(choice, captures)),
        Piece::Family(family) => {
            let found = families[family].iter().find(|(word, _)| fits_after(word, captures));
            captures.words.extend(found.map(|(_, meaning)| (family.as_str(), meaning.as_str())));
            found.is_some()
        }
        Piece::Any => {
            let found = (1..=text.len()).filter_map(|end| text.get(..end)).find(|start| fits_after(start, captures));
            captures.any = found.unwrap_or(captures.any);
            found.is_some()
        }
    }
}

//! Minecraft's block entities: the text of signs and the things in chests, as its files have them.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::nbt::Tag;
use crate::{
    model::names::{Fit, MinecraftNames, NameTable, Surroundings, split_states},
    voxel::{Block, BlockData, CHEST_SLOTS, NamedItem, SignText, Usage},
};

/// What a block entity holds that we can hold too, and whether that is all that it holds.
pub fn read(entity: Tag, names: &NameTable) -> Option<(BlockData, bool)> {
    let entity = entity.find("Data").unwrap_or(entity);
    if let Some(items) = entity.find("Items") {
        let thing = |item: Tag| {
            let slot = u8::try_from(item.find("Slot")?.number().ok()?).ok().filter(|slot| *slot < CHEST_SLOTS)?;
            let found = names.translate(item.find("id")?.text().ok()?).ok()?;
            let block = Some(found.block).filter(|block| found.fit == Fit::Same && *block != Block::AIR)?;
            Some((slot, NamedItem::Block(block.unplaced().name().into())))
        };
        let things: BTreeMap<_, _> = items.children().take(256).filter_map(thing).collect();
        let is_all = things.len() == items.children().count();
        return Some((BlockData::Things(things), is_all));
    }
    let [front, back] = ["front_text", "back_text"].map(|side| Some(lines(entity.find(side)?.list("messages"))));
    let numbered =
        || entity.find("Text1").map(|_| lines((1..=4).filter_map(|line| entity.find(&format!("Text{line}")))));
    let of_bedrock = || Some(entity.find("FrontText").unwrap_or(entity).find("Text")?.text().ok()?.to_owned());
    let text = SignText::new(&front.or_else(numbered).or_else(of_bedrock)?).ok()?;
    Some((BlockData::Text(text), back.is_none_or(|back| back.trim().is_empty())))
}

fn lines<'a>(messages: impl Iterator<Item = Tag<'a>>) -> String {
    Vec::from_iter(messages.take(SignText::LINES).map(message)).join("\n")
}

/// A message is JSON in a string or, since Minecraft 1.21.5, plain text or a compound.
fn message(tag: Tag) -> String {
    match tag.text() {
        Ok("null") => String::new(),
        Ok(text) if text.starts_with(['"', '{', '[']) => {
            serde_json::from_str(text).map_or(text.into(), |it| words(&it))
        }
        Ok(text) => text.into(),
        Err(_) => {
            let own = tag.find("text").or_else(|| tag.find("")).and_then(|text| text.text().ok());
            own.map(String::from).into_iter().chain(tag.list("extra").map(message)).collect()
        }
    }
}

fn words(json: &Value) -> String {
    match json {
        Value::String(text) => text.clone(),
        Value::Array(parts) => parts.iter().map(words).collect(),
        Value::Object(keys) => ["text", "extra"].iter().filter_map(|key| keys.get(*key)).map(words).collect(),
        _ => String::new(),
    }
}

/// A block entity without its id and place, which each format names in its own way.
#[derive(Default, Serialize)]
pub struct BlockEntity {
    #[serde(skip)]
    pub id: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    front_text: Option<SignSide>,
    #[serde(rename = "Items", skip_serializing_if = "Option::is_none")]
    items: Option<Vec<Stack>>,
}

#[derive(Serialize)]
struct SignSide {
    messages: Vec<String>,
}

#[derive(Serialize)]
struct Stack {
    id: String,
    #[serde(rename = "Slot")]
    slot: i8,
    #[serde(rename = "Count")]
    count: i8,
}

impl BlockEntity {
    /// The one that a block needs. Minecraft does not draw a bed, a chest or a sign that has none.
    pub fn of(block: Block, data: Option<&BlockData>, names: &MinecraftNames) -> Option<Self> {
        Some(match (block.usage()?, data) {
            (Usage::Sit, _) => return None,
            (Usage::Sleep, _) => Self { id: "minecraft:bed", ..Self::default() },
            (Usage::Write, _) => {
                let lines = if let Some(BlockData::Text(text)) = data { text.lines() } else { Vec::new() };
                // A JSON string is plain text to Minecraft, whatever it holds.
                let message = |line| Value::from(lines.get(line).copied().unwrap_or_default()).to_string();
                let messages = (0..SignText::LINES).map(message).collect();
                Self { id: "minecraft:sign", front_text: Some(SignSide { messages }), items: None }
            }
            (Usage::Store, _) => {
                let stack = |(slot, block): (u8, Block)| {
                    let name = names.nearest(block, Surroundings::default());
                    Stack { id: split_states(&name).0.into(), slot: slot as i8, count: 1 }
                };
                let items = data.into_iter().flat_map(|data| data.blocks(names.blocks())).map(stack).collect();
                Self { id: "minecraft:chest", front_text: None, items: Some(items) }
            }
        })
    }
}

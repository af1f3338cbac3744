//! The table of block ids, which all worlds in the process share.
//!
//! It only grows, and what an id stands for never changes, so reading it takes no lock. Two worlds that define a name
//! differently get two ids for it. Which id a name has in one world is known to that world's `BlockSet`.

use std::sync::{LazyLock, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{
    Block,
    definitions::Definitions,
    kind::{BlockType, Draw},
    shapes::{BlockShape, Shaped},
};

/// A liquid and its depths share this many ids.
pub const LIQUID_IDS: u16 = 16;

pub struct Entry {
    pub name: String,
    pub kind: &'static BlockType,
    pub colour: Option<[u8; 3]>,
    pub shaped: Option<Box<Shaped>>,
    /// Whether it comes from a `blocks.ron`.
    pub is_listed: bool,
}

type Page = [OnceLock<Entry>; 256];

/// By the two bytes of an id.
static ENTRIES: [OnceLock<Box<Page>>; 256] = [const { OnceLock::new() }; _];

static COLOUR: LazyLock<BlockType> = LazyLock::new(|| BlockType::plain("plain"));
static PLACEHOLDER: LazyLock<BlockType> = LazyLock::new(|| BlockType::plain("unknown"));

#[derive(Debug, thiserror::Error)]
#[error(
    "there is no room for the block `{0}`: the limits are 31 liquids and 4,000 each of plants, cut-out and translucent \
     blocks, and a block that has been changed counts again until Orogen is restarted"
)]
pub struct TooManyBlocks(String);

#[derive(Default)]
struct Table {
    /// Every id that each name has, in any world.
    by_name: FxHashMap<&'static str, Vec<Block>>,
    /// Every id, in the order in which they were given out.
    made: Vec<Block>,
    /// How many ids are taken in the range of each `Draw`.
    taken: [u16; 6],
    shapes: Vec<&'static BlockShape>,
}

/// The built-in blocks have the first ids, so air is 0 and water is the first liquid.
static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(|| {
    let mut table = Table::default();
    for kind in &Definitions::built_in().blocks {
        table.add_listed(kind).expect("the built-in blocks fit");
    }
    Mutex::new(table)
});

#[inline]
fn made(block: Block) -> Option<&'static Entry> {
    let [low, high] = block.0.to_le_bytes().map(usize::from);
    ENTRIES[high].get()?[low].get()
}

#[inline]
pub fn entry(block: Block) -> &'static Entry {
    made(block).unwrap_or_else(|| entry_at_first(block))
}

#[cold]
fn entry_at_first(block: Block) -> &'static Entry {
    static UNUSED: LazyLock<Entry> = LazyLock::new(|| Entry {
        name: String::new(),
        kind: &PLACEHOLDER,
        colour: None,
        shaped: None,
        is_listed: false,
    });
    LazyLock::force(&TABLE);
    made(block).unwrap_or(&UNUSED)
}

impl Entry {
    pub fn is_placeholder(&self) -> bool {
        self.shaped.is_none() && std::ptr::eq(self.kind, &*PLACEHOLDER)
    }
}

impl Table {
    /// Takes `count` ids in a row.
    fn take(&mut self, draw: Draw, count: u16) -> Option<Block> {
        let after = [Draw::Plant, Draw::Liquid, Draw::Translucent, Draw::CutOut, Draw::Opaque].get(draw as usize);
        // The last id marks "no edit here" in the edits.
        let end = after.map_or(u16::MAX, |next| next.first_id());
        let first = draw.first_id() + self.taken[draw as usize];
        (end - first >= count).then(|| {
            self.taken[draw as usize] += count;
            Block(first)
        })
    }

    fn put(&mut self, block: Block, entry: Entry) {
        let [low, high] = block.0.to_le_bytes().map(usize::from);
        let entry = ENTRIES[high].get_or_init(|| Box::new([const { OnceLock::new() }; _]))[low].get_or_init(|| entry);
        self.by_name.entry(&entry.name).or_default().push(block);
        self.made.push(block);
    }

    fn add_listed(&mut self, kind: &BlockType) -> Result<Vec<Block>, TooManyBlocks> {
        let variants = kind.with_variants();
        let count = variants.len() as u16;
        let known = self.find(&kind.name, |entry| entry.is_listed && *entry.kind == variants[0]);
        let first = known
            .or_else(|| self.take(kind.draw, if kind.draw == Draw::Liquid { LIQUID_IDS } else { count }))
            .ok_or_else(|| TooManyBlocks(kind.name.clone()))?;
        let blocks: Vec<_> = (first.0..first.0 + count).map(Block).collect();
        if known.is_none() {
            for (&block, kind) in blocks.iter().zip(variants) {
                let kind = &*Box::leak(Box::new(kind));
                self.put(block, Entry { name: kind.name.clone(), kind, colour: None, shaped: None, is_listed: true });
            }
        }
        Ok(blocks)
    }

    fn find(&self, name: &str, is_same: impl Fn(&Entry) -> bool) -> Option<Block> {
        self.by_name.get(name)?.iter().copied().find(|&block| made(block).is_some_and(&is_same))
    }
}

/// The ids of one entry of a `blocks.ron` and of its variants, which follow it in a row. An entry that some world has
/// already defined in just this way keeps its ids.
pub fn add_listed(kind: &BlockType) -> Result<Vec<Block>, TooManyBlocks> {
    TABLE.lock().add_listed(kind)
}

/// The one lasting copy of a shape, so that equal shapes have equal addresses.
pub fn add_shape(shape: BlockShape) -> &'static BlockShape {
    let mut table = TABLE.lock();
    if let Some(&known) = table.shapes.iter().find(|&&known| *known == shape) {
        return known;
    }
    let shape = &*Box::leak(Box::new(shape));
    table.shapes.push(shape);
    shape
}

/// The id of a shaped block, or else of a colour or a placeholder, by its name. It is `None` when the ids have run out.
pub fn add_unlisted(name: &str, shaped: Option<Shaped>) -> Option<Block> {
    let (kind, colour) = match (&shaped, Block::parse_colour(name)) {
        (Some(shaped), _) => (shaped.material.kind(), shaped.material.colour()),
        (None, Some(colour)) => (&*COLOUR, Some(colour)),
        (None, None) => (&*PLACEHOLDER, None),
    };
    let form = |shaped: &Shaped| (std::ptr::from_ref(shaped.shape), shaped.material);
    let is_same = |entry: &Entry| !entry.is_listed && entry.shaped.as_deref().map(form) == shaped.as_ref().map(form);
    let mut table = TABLE.lock();
    if let Some(known) = table.find(name, is_same) {
        return Some(known);
    }
    // A world may have 64,511 colours. Past the opaque ids they are kept whole, and only drawn less well.
    let ranges = [Draw::Opaque, Draw::CutOut, Draw::Translucent, Draw::Plant];
    let block = ranges.into_iter().find_map(|draw| table.take(draw, 1))?;
    table.put(block, Entry { name: name.into(), kind, colour, shaped: shaped.map(Box::new), is_listed: false });
    Some(block)
}

pub fn id_limit() -> usize {
    usize::from(Draw::Opaque.first_id() + TABLE.lock().taken[Draw::Opaque as usize])
}

pub fn made_after(known: usize) -> Vec<Block> {
    TABLE.lock().made.get(known..).unwrap_or_default().to_vec()
}

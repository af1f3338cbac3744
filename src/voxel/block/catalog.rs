//! Which name has which id, and what each id stands for.
//!
//! What an id stands for never changes, so reading it takes no lock. When packs change, names move to other ids.

use std::sync::{LazyLock, OnceLock};

use parking_lot::RwLock;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Block,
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

/// The blocks and shapes of a pack, under the names that they are to have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Definitions {
    pub blocks: Vec<BlockType>,
    pub shapes: Vec<BlockShape>,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "there is no room for the block `{0}`: the limits are 31 liquids and 4,000 each of plants, cut-out and translucent \
     blocks, and a block that has been changed counts again until Orogen is restarted"
)]
pub struct TooManyBlocks(String);

#[derive(Default)]
struct Catalog {
    names: FxHashMap<&'static str, Block>,
    /// Every id that each name has had.
    earlier: FxHashMap<&'static str, Vec<Block>>,
    made: Vec<Block>,
    /// How many ids are taken in the range of each `Draw`.
    taken: [u16; 6],
    built_in: Definitions,
    listed: &'static [Block],
    shapes: &'static [&'static BlockShape],
    earlier_shapes: Vec<&'static BlockShape>,
    tolerated: FxHashSet<String>,
}

static CATALOG: LazyLock<RwLock<Catalog>> = LazyLock::new(|| {
    let built_in = Definitions {
        blocks: ron::from_str(include_str!("../../../assets/blocks.ron")).expect("blocks.ron is valid"),
        shapes: ron::from_str(include_str!("../../../assets/shapes.ron")).expect("shapes.ron is valid"),
    };
    let mut catalog = Catalog { built_in, ..Catalog::default() };
    catalog.define(&[]).expect("the built-in blocks fit");
    RwLock::new(catalog)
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
    LazyLock::force(&CATALOG);
    made(block).unwrap_or(&UNUSED)
}

impl Entry {
    pub fn is_placeholder(&self) -> bool {
        self.shaped.is_none() && std::ptr::eq(self.kind, &*PLACEHOLDER)
    }
}

impl Catalog {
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

    fn put(&mut self, block: Block, entry: Entry) -> &'static Entry {
        let [low, high] = block.0.to_le_bytes().map(usize::from);
        let entry = ENTRIES[high].get_or_init(|| Box::new([const { OnceLock::new() }; _]))[low].get_or_init(|| entry);
        self.earlier.entry(&entry.name).or_default().push(block);
        self.made.push(block);
        entry
    }

    fn earlier(&self, name: &str, is_same: impl Fn(&Entry) -> bool) -> Option<Block> {
        self.earlier.get(name)?.iter().copied().find(|&block| made(block).is_some_and(&is_same))
    }

    fn define(&mut self, packs: &[&Definitions]) -> Result<(), TooManyBlocks> {
        let built_in = self.built_in.clone();
        let all = || [&built_in].into_iter().chain(packs.iter().copied());
        let mut listed = Vec::new();
        for variants in all().flat_map(|definitions| &definitions.blocks).map(BlockType::with_variants) {
            for kind in variants {
                let known = self.earlier(&kind.name, |entry| entry.is_listed && *entry.kind == kind);
                let block = known.or_else(|| match (kind.draw, kind.flow) {
                    (Draw::Liquid, 0) => self.take(Draw::Liquid, LIQUID_IDS),
                    (Draw::Liquid, flow) => listed.last().map(|still: &Block| still.with_flow(flow)),
                    (draw, _) => self.take(draw, 1),
                });
                let block = block.ok_or_else(|| TooManyBlocks(kind.name.clone()))?;
                if known.is_none() {
                    let kind = &*Box::leak(Box::new(kind));
                    self.put(
                        block,
                        Entry { name: kind.name.clone(), kind, colour: None, shaped: None, is_listed: true },
                    );
                }
                listed.push(block);
            }
        }
        let mut shapes = Vec::new();
        for shape in all().flat_map(|definitions| &definitions.shapes) {
            let known = self.earlier_shapes.iter().copied().find(|known| *known == shape);
            shapes.push(known.unwrap_or_else(|| Box::leak(Box::new(shape.clone()))));
            self.earlier_shapes.extend(shapes.last().filter(|_| known.is_none()));
        }
        // Shaped blocks and placeholders are looked up afresh when they are next named.
        self.names
            .retain(|_, block| made(*block).is_some_and(|entry| entry.colour.is_some() && entry.shaped.is_none()));
        self.names.extend(listed.iter().filter_map(|&block| Some((made(block)?.name.as_str(), block))));
        (self.listed, self.shapes) = (listed.leak(), shapes.leak());
        Ok(())
    }
}

/// Puts the blocks and shapes of these packs in use, in place of those of any others. If it fails, no name has moved.
pub fn define_packs(packs: &[&Definitions]) -> Result<(), TooManyBlocks> {
    CATALOG.write().define(packs)
}

/// Lets a name stand for a placeholder while no pack defines it, so that a recipe that uses it can still be read.
pub fn tolerate(name: &str) {
    CATALOG.write().tolerated.insert(name.trim().to_lowercase());
}

pub fn is_tolerated(name: &str) -> bool {
    CATALOG.read().tolerated.contains(name)
}

pub fn find(name: &str) -> Option<Block> {
    CATALOG.read().names.get(name).copied()
}

/// Gives an id to a shaped block, which has a `kind`, or to a colour or a placeholder.
pub fn add(
    name: &str,
    kind: Option<&'static BlockType>,
    colour: Option<[u8; 3]>,
    shaped: Option<Shaped>,
) -> Option<Block> {
    let mut catalog = CATALOG.write();
    let form = |shaped: &Shaped| (std::ptr::from_ref(shaped.shape), shaped.material);
    let is_same = |entry: &Entry| !entry.is_listed && entry.shaped.as_deref().map(form) == shaped.as_ref().map(form);
    let block = match catalog.earlier(name, is_same) {
        Some(block) => block,
        None => {
            // A world may have 64,511 colours. Past the opaque ids they are kept whole, and only drawn less well.
            let ranges = [Draw::Opaque, Draw::CutOut, Draw::Translucent, Draw::Plant];
            let block = ranges.into_iter().find_map(|draw| catalog.take(draw, 1))?;
            let kind = kind.unwrap_or(if colour.is_some() { &COLOUR } else { &PLACEHOLDER });
            catalog
                .put(block, Entry { name: name.into(), kind, colour, shaped: shaped.map(Box::new), is_listed: false });
            block
        }
    };
    Some(*catalog.names.entry(&made(block)?.name).or_insert(block))
}

pub fn listed() -> &'static [Block] {
    CATALOG.read().listed
}

pub fn shapes() -> &'static [&'static BlockShape] {
    CATALOG.read().shapes
}

impl Definitions {
    /// Those of `assets`, which every pack can count on.
    pub fn built_in() -> Self {
        CATALOG.read().built_in.clone()
    }
}

pub fn id_limit() -> usize {
    usize::from(Draw::Opaque.first_id() + CATALOG.read().taken[Draw::Opaque as usize])
}

pub fn made_after(known: usize) -> Vec<Block> {
    CATALOG.read().made.get(known..).unwrap_or_default().to_vec()
}

//! The blocks and shapes that one world has, by name.

mod suggestions;

use std::sync::{Arc, LazyLock};

use parking_lot::RwLock;
use rustc_hash::{FxHashMap, FxHashSet};

use self::suggestions::shaped_meant_by;
use super::{
    Block, BlockError, BlockErrorKind, Draw, TooManyBlocks,
    definitions::Definitions,
    detail::Detail,
    shapes::{BlockName, BlockShape, ShapeError, Shaped},
    table,
};
use crate::voxel::globe::globe_keys;

/// The built-in blocks and shapes, and those of some packs. What a name stands for in a set never changes.
///
/// Packs cannot redefine a built-in name, so a built-in block or a colour is the same [`Block`] in every set.
pub struct BlockSet {
    /// The entries of the `blocks.ron` files, in their order, each followed by its variants.
    listed: Vec<Block>,
    shapes: Vec<&'static BlockShape>,
    /// Names from packs that are missing. They stand for placeholders, so that a recipe that uses them can be read.
    tolerated: FxHashSet<String>,
    /// The listed blocks, and every other name that has been looked up.
    by_name: RwLock<FxHashMap<&'static str, Block>>,
}

impl BlockSet {
    /// The set of a world with no packs.
    pub fn built_in() -> &'static Arc<Self> {
        static BUILT_IN: LazyLock<Arc<BlockSet>> = LazyLock::new(|| {
            let empty = BlockSet {
                listed: Vec::new(),
                shapes: Vec::new(),
                tolerated: FxHashSet::default(),
                by_name: RwLock::default(),
            };
            Arc::new(empty.with([Definitions::built_in()]).expect("the built-in blocks fit"))
        });
        &BUILT_IN
    }

    /// This set, and the blocks and shapes of more packs.
    pub fn with<'a>(&self, packs: impl IntoIterator<Item = &'a Definitions>) -> Result<Self, TooManyBlocks> {
        let mut set = self.tolerating([]);
        for definitions in packs {
            for kind in &definitions.blocks {
                let variants = table::add_listed(kind)?;
                set.by_name.get_mut().extend(variants.iter().map(|&block| (block.name(), block)));
                set.listed.extend(variants);
            }
            for shape in &definitions.shapes {
                let shape = shape.with_blocks_of_parts(|name| set.listed(name));
                set.shapes.retain(|other| !other.furniture || other.name != shape.name);
                set.shapes.push(table::add_shape(shape));
            }
        }
        Ok(set)
    }

    /// This set, in which more names stand for placeholders. They must be trimmed and in lower case.
    pub fn tolerating(&self, names: impl IntoIterator<Item = String>) -> Self {
        Self {
            listed: self.listed.clone(),
            shapes: self.shapes.clone(),
            tolerated: self.tolerated.iter().cloned().chain(names).collect(),
            by_name: RwLock::new(self.all().map(|block| (block.name(), block)).collect()),
        }
    }

    pub fn tolerated(&self) -> impl Iterator<Item = String> {
        self.tolerated.iter().cloned()
    }

    pub fn is_tolerated(&self, name: &str) -> bool {
        self.tolerated.contains(name)
    }

    /// Whether every name stands for the same block in both.
    pub fn is_same(&self, other: &Self) -> bool {
        self.listed == other.listed && self.shapes == other.shapes
    }

    /// The block of a name as a person types it. See [`Block::named`].
    pub fn named(&self, name: &str) -> Result<Block, BlockError> {
        self.kept(&self.parse(name)?.to_string())
    }

    /// Says whether [`Self::named`] knows a name, without spending an id on it.
    pub fn check_name(&self, name: &str) -> Result<(), BlockError> {
        self.parse(name).map(drop)
    }

    /// Whether a saved name stands for a real block, and not for a placeholder.
    pub fn is_defined(&self, name: &str) -> bool {
        matches!(self.parse_exact(name), Ok(Some(_)))
    }

    /// The block of a `blocks.ron` that has just that name.
    pub fn listed(&self, name: &str) -> Option<Block> {
        self.by_name.read().get(name).copied().filter(|&block| table::entry(block).is_listed)
    }

    /// The block of a saved name. An unknown name gives a placeholder that keeps the name.
    pub fn kept(&self, name: &str) -> Result<Block, BlockError> {
        if let Some(&block) = self.by_name.read().get(name) {
            return Ok(block);
        }
        let block = match self.parse_exact(name) {
            Ok(Some(parsed)) if parsed.to_string() != name => return self.kept(&parsed.to_string()),
            Ok(Some(BlockName::Shaped { shape, material, values })) => {
                self.kept(&material)?.shaped_as(shape, values)?
            }
            Ok(Some(BlockName::Globe(land))) => Block::unlisted(name, Some(Shaped::globe(land)))?,
            _ => Block::unlisted(name, None)?,
        };
        self.by_name.write().insert(block.name(), block);
        Ok(block)
    }

    /// This set's block with the name of a block from another set.
    pub fn counterpart(&self, block: Block) -> Block {
        self.kept(block.name()).unwrap_or(block)
    }

    /// Like [`Self::counterpart`], for each voxel of a carving.
    pub fn counterpart_of_carving(&self, carving: &Detail) -> Arc<Detail> {
        Detail::new(&carving.voxels().map(|block| self.counterpart(block)))
    }

    /// The blocks of the `blocks.ron` files, in their order.
    pub fn all(&self) -> impl Iterator<Item = Block> + Clone {
        self.listed.iter().copied()
    }

    /// The blocks that a player may choose: all but flowing liquids and lying logs.
    pub fn offered(&self) -> impl Iterator<Item = Block> {
        self.all().filter(|block| block.kind().flow == 0 && !block.kind().name.ends_with(']'))
    }

    /// The blocks that plants are made of below level 0.
    pub fn stalks_and_blooms(&self) -> Vec<Block> {
        let plants = self.all().filter(|block| block.draw() == Draw::Plant).map(Block::kind);
        plants
            .flat_map(|plant| [&plant.stalk, &plant.bloom])
            .filter(|name| !name.is_empty())
            .filter_map(|name| self.kept(name).ok())
            .collect()
    }

    /// The shapes, in the order of their files.
    pub fn shapes(&self) -> &[&'static BlockShape] {
        &self.shapes
    }

    pub fn shape(&self, name: &str) -> Option<&'static BlockShape> {
        self.shapes.iter().copied().find(|shape| shape.name == name)
    }

    /// The shapes that are blocks of their own, like the torch.
    pub fn whole_shapes(&self) -> impl Iterator<Item = Block> {
        self.shapes.iter().filter(|shape| !shape.takes_material()).filter_map(|shape| self.named(&shape.name).ok())
    }

    /// Reads a name that is trimmed and in lower case.
    fn parse_exact(&self, name: &str) -> Result<Option<BlockName>, ShapeError> {
        BlockName::parse(name, |name| self.listed(name), &self.shapes)
    }

    /// Reads a name as a person types it, and says what is wrong with one that gives no block.
    fn parse(&self, name: &str) -> Result<BlockName, BlockError> {
        let (name, lower) = (name.trim().to_owned(), name.trim().to_lowercase());
        let shape_error = match self.parse_exact(if globe_keys(&name).is_some() { &name } else { &lower }) {
            Ok(Some(parsed)) => return Ok(parsed),
            _ if self.is_tolerated(&lower) => return Ok(BlockName::Cube(lower)),
            Ok(None) => None,
            Err(error @ ShapeError::UnknownShape { .. }) => Some(error),
            Err(error) => return Err(BlockError(BlockErrorKind::Shape(error.into()))),
        };
        // `stone_brick` is a slip for `stone_bricks`, and not stone in an unknown shape.
        let is_slip =
            |meant: &String| lower.rsplit_once('_').is_some_and(|(it, _)| meant.starts_with(&format!("{it}_")));
        Err(BlockError(match (shaped_meant_by(self, &name), shape_error) {
            (meant, Some(error)) if !meant.as_ref().is_some_and(is_slip) => BlockErrorKind::Shape(error.into()),
            _ if name.starts_with('#') => BlockErrorKind::BadColour { name },
            (Some(meant), _) => BlockErrorKind::Mistaken { name, meant },
            (None, _) if name.contains(':') => BlockErrorKind::UnknownInPack { name },
            (None, _) => BlockErrorKind::Unknown { name },
        }))
    }
}

//! All that a world can be made of: what is built in, and what its packs add.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::{Pack, PackError, is_pack_name};
use crate::{
    sound::Recordings,
    species::Species,
    voxel::{BlockSet, Detail, Item, Mix, NamedItem, Textures},
};

/// The blocks, shapes, textures, species, sounds, models and recipes of some packs, with the built-in ones.
///
/// It never changes. Switching a pack on or off makes another `Content`, and any number can be in use at once. Where two
/// packs replace one texture or sound, the pack whose name comes later wins, so the order of switching does not matter.
pub struct Content {
    /// In order of name.
    packs: Vec<Arc<Pack>>,
    blocks: Arc<BlockSet>,
    /// Most commands never look at a texture.
    textures: OnceLock<Arc<Textures>>,
}

impl Content {
    /// The content of a world with no packs.
    pub fn built_in() -> &'static Arc<Self> {
        static BUILT_IN: LazyLock<Arc<Content>> = LazyLock::new(|| {
            Arc::new(Content { packs: Vec::new(), blocks: BlockSet::built_in().clone(), textures: OnceLock::new() })
        });
        &BUILT_IN
    }

    pub fn new(packs: Vec<Arc<Pack>>) -> Result<Arc<Self>, PackError> {
        Self::built_in().with_packs(packs)
    }

    /// The content of other packs, which goes on tolerating the names that this one does. With the same packs, it is this one.
    pub fn with_packs(self: &Arc<Self>, mut packs: Vec<Arc<Pack>>) -> Result<Arc<Self>, PackError> {
        packs.sort_by(|a, b| a.name.cmp(&b.name));
        if self.packs.len() == packs.len() && self.packs.iter().zip(&packs).all(|(old, new)| old.is_same(new)) {
            return Ok(self.clone());
        }
        check_shape_names(&packs)?;
        let blocks = BlockSet::built_in().with(packs.iter().map(|pack| &pack.definitions))?;
        let blocks = Arc::new(blocks.tolerating(self.blocks.tolerated()));
        Ok(Arc::new(Self { packs, blocks, textures: OnceLock::new() }))
    }

    /// This content, with which a recipe's text may name what is in other packs: each `"pack:block"` is then a placeholder,
    /// and each `"pack:model"` is left out. A shape's name does not say whose it is, so those are known from the packs that are `off`.
    pub fn tolerating(&self, recipe_text: &str, off: &[Arc<Pack>]) -> Arc<Self> {
        let is_of_missing_pack =
            |name: &str| name.split_once(':').is_some_and(|(pack, _)| is_pack_name(pack) && self.pack(pack).is_none());
        let has_missing_shape = |name: &str| {
            let stem = name.split('[').next().unwrap_or_default();
            let mut shapes = off.iter().flat_map(|pack| &pack.definitions.shapes);
            shapes.any(|shape| stem.strip_suffix(&shape.name).is_some_and(|material| material.ends_with('_')))
        };
        let names = recipe_text.split('"').map(|name| name.trim().to_lowercase());
        let blocks = self.blocks.tolerating(names.filter(|name| is_of_missing_pack(name) || has_missing_shape(name)));
        Arc::new(Self { packs: self.packs.clone(), blocks: Arc::new(blocks), textures: self.textures.clone() })
    }

    /// In order of name.
    pub fn packs(&self) -> &[Arc<Pack>] {
        &self.packs
    }

    pub fn pack(&self, name: &str) -> Option<&Arc<Pack>> {
        self.packs.iter().find(|pack| pack.name == name)
    }

    pub fn blocks(&self) -> &Arc<BlockSet> {
        &self.blocks
    }

    pub fn textures(&self) -> &Arc<Textures> {
        self.textures.get_or_init(|| {
            if self.packs.is_empty() {
                return Textures::built_in().clone();
            }
            let added = self.packs.iter().flat_map(|pack| pack.textures.iter().cloned()).collect();
            Arc::new(Textures::new(added, &self.blocks))
        })
    }

    /// The packs' recipes, as `pack:name`.
    pub fn recipe_names(&self) -> Vec<String> {
        self.packs.iter().flat_map(|pack| pack.recipes().map(|(name, _)| format!("{}:{name}", pack.name))).collect()
    }

    /// The pack that has the recipe `pack:name`, or just `name`, and the recipe's text.
    pub fn recipe_source(&self, wanted: &str) -> Option<(&Pack, String)> {
        let wanted = wanted.to_lowercase();
        self.packs.iter().find_map(|pack| {
            let short = wanted.strip_prefix(&format!("{}:", pack.name)).unwrap_or(&wanted);
            let (_, text) = pack.recipes().find(|(name, _)| name == short)?;
            Some((&**pack, text))
        })
    }

    /// The built-in species, and then those of the packs.
    pub fn species(&self) -> impl Iterator<Item = &Arc<Species>> {
        Species::built_in().iter().chain(self.packs.iter().flat_map(|pack| &pack.species))
    }

    /// An item by its names. A block whose pack is off is a placeholder, and such an animal is nothing.
    pub fn item(&self, named: &NamedItem) -> Option<Item> {
        let block = |name: &str| self.blocks().kept(name);
        Some(match named {
            NamedItem::Block(name) => Item::Block(block(name).ok()?),
            NamedItem::Carving(runs) => Item::Carving(Detail::from_runs(
                runs.iter().map_while(|(length, name)| Some((*length, block(name).ok()?))),
            )?),
            NamedItem::Animal(species) => self.species_named(species)?.item(),
            NamedItem::Mix(text, pattern) => Mix::parse(text, *pattern, block).ok()?.into(),
        })
    }

    pub fn species_named(&self, name: &str) -> Option<Arc<Species>> {
        let name = name.to_lowercase();
        self.species().find(|species| species.name.to_lowercase() == name).cloned()
    }

    /// The sounds that the packs replace.
    pub fn recordings(&self) -> Recordings {
        let mut all = Recordings::default();
        for pack in &self.packs {
            all.overlay(&pack.recordings);
        }
        all
    }
}

impl std::fmt::Debug for Content {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.packs.iter().map(|pack| &pack.name)).finish()
    }
}

/// A shape that takes any material has no pack in its name, so two packs may clash.
fn check_shape_names(packs: &[Arc<Pack>]) -> Result<(), PackError> {
    let mut owners = FxHashMap::default();
    for pack in packs {
        for shape in &pack.definitions.shapes {
            if let Some(other) = owners.insert(&shape.name, &pack.name) {
                return Err(PackError::SameShape(other.clone(), pack.name.clone(), shape.name.clone()));
            }
        }
    }
    Ok(())
}

//! All the lands of a world: the outermost, and those in its globes.
//!
//! An inner land is known by its globe's name, and is made when it is asked for. It has a generator only while somebody
//! holds it, and a record only once it is changed. Nothing follows a globe to the next by itself, so depth costs nothing,
//! and a land may hold itself.

mod copying;
mod design;
mod saving;
mod way;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

pub use self::{
    design::Design,
    way::{Step, Way},
};
use super::{
    chunk_record::decode_roots,
    database::{Kind, Owner},
    error::{SaveError, StoreError, WorldAction},
    flow_record::decode_flow,
    land_record::LandHead,
    stored_edits::{Records, StoredEdits},
};
use crate::{
    recipe::RecipeError,
    voxel::{BlockError, BlockSet, LandId, LandName, Level, VoxelPos, hint},
    world::{
        edits::{Edits, ReadError},
        land::Land,
    },
};

/// The name of a kept land has at most this many letters, before any number.
const LONGEST_NAME: usize = 40;

const ELSEWHERE: &str = "; a land stays in the world where it was made, so copy that world into a globe here";

#[derive(Debug, thiserror::Error)]
pub enum LandError {
    #[error("this world has no land named `{name}`{}", if .hint.is_empty() { ELSEWHERE } else { .hint.as_str() })]
    Unknown { name: String, hint: String },
    #[error("the block at {},{},{}{} is {block}, and no globe; `orogen find globe` gives the nearest", .at.0.x, .at.0.y, .at.0.z,
        if *.depth > 0 { format!(", at depth {depth},") } else { String::new() })]
    NotAGlobe { at: VoxelPos, depth: usize, block: &'static str },
    #[error("that world uses the pack `{0}`; switch it on in this world first")]
    PackMissing(String),
    #[error("the globe's land cannot be made: {0}")]
    Recipe(#[from] RecipeError),
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Save(#[from] SaveError),
}

/// It may be shared between threads.
pub struct Lands {
    top: Mutex<Arc<Land>>,
    inner: Mutex<InnerLands>,
}

#[derive(Default)]
struct InnerLands {
    /// Those that are in use, or have something to save.
    open: FxHashMap<LandId, OpenLand>,
    /// What the database has, by the names of their globes.
    saved: BTreeMap<String, (Owner, LandHead)>,
    /// Those whose globes stood somewhere when the world was opened.
    placed: Vec<LandId>,
    stored: Option<StoredEdits>,
}

#[derive(Clone)]
struct OpenLand {
    design: Arc<Design>,
    /// Whether that is neither in the database nor what the land's name says.
    is_redesigned: bool,
    edits: Arc<Edits>,
    /// The database's record of what is moving.
    flow: Vec<u8>,
    land: Weak<Land>,
}

impl OpenLand {
    fn new(design: Design, edits: Edits) -> Self {
        Self { design: design.into(), is_redesigned: false, edits: edits.into(), flow: Vec::new(), land: Weak::new() }
    }
}

impl InnerLands {
    fn has(&self, id: LandId) -> bool {
        id == LandId::TOP || self.open.contains_key(&id) || self.saved.contains_key(&id.name().to_string())
    }

    fn is_unsaved(&self, id: LandId, land: &OpenLand) -> bool {
        let is_saved = || self.saved.contains_key(&id.name().to_string());
        land.is_redesigned || land.edits.is_dirty() && (!land.edits.is_empty() || is_saved())
    }

    fn close_unused(&mut self) {
        let is_used = |land: &OpenLand| Arc::strong_count(&land.edits) > 1 || !land.edits.awake().is_empty();
        let unused = self.open.iter().filter(|(id, land)| !is_used(land) && !self.is_unsaved(**id, land));
        for id in Vec::from_iter(unused.map(|(id, _)| *id)) {
            self.open.remove(&id);
        }
    }

    /// A name like `wanted` that no land has, and that is not among those `taken`.
    fn free_name(&self, wanted: &str, taken: &[LandId]) -> Result<LandId, BlockError> {
        let words = wanted.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty());
        let stem: String = Vec::from_iter(words).join("-").chars().take(LONGEST_NAME).collect();
        let stem = if stem.is_empty() { "land".into() } else { stem };
        let names = (1..).map(|number| if number == 1 { stem.clone() } else { format!("{stem}-{number}") });
        let mut ids = names.map(|name| LandId::of(&LandName::Kept(name)));
        let is_taken = |id: &LandId| self.has(*id) || taken.contains(id);
        ids.find(|id| !id.as_ref().is_ok_and(is_taken)).expect("the numbers do not end")
    }
}

impl Lands {
    pub fn new(top: Arc<Land>) -> Arc<Self> {
        Arc::new(Self { top: top.into(), inner: Mutex::default() })
    }

    pub fn top(&self) -> Arc<Land> {
        self.top.lock().clone()
    }

    /// A land that nobody holds takes as long as making its generator does.
    pub fn get(&self, id: LandId) -> Result<Arc<Land>, LandError> {
        let top = self.top();
        if id == LandId::TOP {
            return Ok(top);
        }
        let content = top.content();
        let OpenLand { design, edits, land: before, .. } = self.open(id)?;
        let land = match before.upgrade() {
            Some(land) if Arc::ptr_eq(land.content(), content) => return Ok(land),
            Some(land) if land.generator().content().blocks().is_same(content.blocks()) => {
                land.with_content(content.clone())
            }
            _ => Land::new(design.generator(content)?.into(), edits).with_content(content.clone()),
        };
        let mut inner = self.inner.lock();
        let Some(open) = inner.open.get_mut(&id) else { return Ok(land.into()) };
        // Another thread may have been quicker.
        let land = open.land.upgrade().filter(|_| !open.land.ptr_eq(&before)).unwrap_or_else(|| land.into());
        open.land = Arc::downgrade(&land);
        Ok(land)
    }

    /// Follows a land that has another generator or other content, over the same edits.
    pub fn set(&self, id: LandId, land: &Arc<Land>) {
        if id == LandId::TOP {
            *self.top.lock() = land.clone();
        } else if let Some(open) = self.inner.lock().open.get_mut(&id) {
            let design = Design::of(land.generator());
            if design != *open.design {
                (open.design, open.is_redesigned) = (design.into(), true);
            }
            open.land = Arc::downgrade(land);
        }
    }

    /// Makes a new land, under a name like `name`.
    pub fn add(&self, name: &str, design: Design) -> Result<LandId, LandError> {
        design.generator(self.top().content())?;
        let mut inner = self.inner.lock();
        let id = inner.free_name(name, &[])?;
        inner.open.insert(id, OpenLand { is_redesigned: true, ..OpenLand::new(design, Edits::default()) });
        Ok(id)
    }

    /// One globe deeper than `way`.
    pub fn enter(&self, way: &Way, globe: VoxelPos) -> Result<Way, LandError> {
        let land = self.get(way.land)?;
        let is_in_world = crate::voxel::VoxelBox::single(Level::BLOCK, globe).in_world();
        let block = if is_in_world { land.block(Level::BLOCK, globe) } else { Default::default() };
        land.edits().fault().map_or(Ok(()), Err)?;
        let inner = block.globe().ok_or(LandError::NotAGlobe { at: globe, depth: way.depth(), block: block.name() })?;
        Ok(way.deeper(globe, inner))
    }

    /// Goes into one globe after another, from the outermost land.
    pub fn follow(&self, globes: &[VoxelPos]) -> Result<Way, LandError> {
        globes.iter().try_fold(Way::default(), |way, &globe| self.enter(&way, globe))
    }

    /// What a player is told that a land is. Unlike its name, this follows a change of seed.
    pub fn label(&self, id: LandId) -> String {
        let LandName::Recipe { recipe, seed } = id.name() else { return id.name().label() };
        let inner = self.inner.lock();
        let saved = || Some(&inner.saved.get(&id.name().to_string())?.1.seed);
        let seed = inner.open.get(&id).map(|land| &land.design.seed).or_else(saved).unwrap_or(seed);
        LandName::Recipe { recipe: recipe.clone(), seed: seed.clone() }.label()
    }

    /// The inner lands that have been changed.
    pub fn changed(&self) -> BTreeSet<LandId> {
        let inner = self.inner.lock();
        let unsaved = inner.open.iter().filter(|(id, land)| inner.is_unsaved(**id, land)).map(|(id, _)| *id);
        inner.saved.keys().filter_map(|name| LandId::of_globe(name)).chain(unsaved).collect()
    }

    /// Those, and the ones whose globes stood somewhere when the world was opened.
    pub fn known(&self) -> BTreeSet<LandId> {
        let mut known = self.changed();
        known.extend(&self.inner.lock().placed);
        known
    }

    pub fn has_changes(&self) -> bool {
        !self.inner.lock().saved.is_empty() || self.has_unsaved_changes()
    }

    pub fn has_unsaved_changes(&self) -> bool {
        let inner = self.inner.lock();
        inner.open.iter().any(|(id, land)| inner.is_unsaved(*id, land))
    }

    /// Gives the edits of every land the blocks of another set that have their names.
    pub fn renew_blocks(&self, blocks: &BlockSet) {
        let inner: Vec<_> = self.inner.lock().open.values().map(|land| land.edits.clone()).collect();
        inner.iter().chain([self.top().edits()]).for_each(|edits| edits.renew_blocks(blocks));
    }

    fn open(&self, id: LandId) -> Result<OpenLand, LandError> {
        let saved = {
            let mut inner = self.inner.lock();
            if let Some(open) = inner.open.get(&id) {
                return Ok(open.clone());
            }
            inner.close_unused();
            inner.saved.get(&id.name().to_string()).cloned().zip(inner.stored.clone())
        };
        let new = match saved {
            Some(((owner, head), stored)) => self.read(id, &head, stored.of(owner))?,
            None if let LandName::Kept(name) = id.name() => {
                let names: Vec<_> = self.changed().iter().map(|id| id.name().label()).collect();
                return Err(LandError::Unknown {
                    name: name.clone(),
                    hint: hint(name, names.iter().map(String::as_str)),
                });
            }
            None => OpenLand::new(Design::of_name(id.name(), self.top().content())?, Edits::default()),
        };
        Ok(self.inner.lock().open.entry(id).or_insert(new).clone())
    }

    fn read(&self, id: LandId, head: &LandHead, stored: StoredEdits) -> Result<OpenLand, LandError> {
        let content = self.top().content().clone();
        let read = || {
            let Some(Records::Current(database)) = &stored.0.read().records else { return Err(StoreError::Closed) };
            let roots = decode_roots(&database.required_of(Kind::Roots, stored.1)?)?;
            let flow = database.required_of(Kind::Flow, stored.1)?;
            Ok((head.recipe(database, &content)?, roots, decode_flow(&flow)?, flow))
        };
        let (recipe, roots, awake, flow) = read().map_err(|error| error.during(WorldAction::Read, &stored.folder()))?;
        let design = match recipe {
            Some(reading) => Design { recipe: reading?.recipe, seed: head.seed.clone() },
            None => Design::of_name(id.name(), &content)?,
        };
        let edits = Edits::with_source(Box::new(stored), roots);
        *edits.awake() = awake;
        Ok(OpenLand { flow, ..OpenLand::new(design, edits) })
    }
}

//! What a simulation can be asked to do, and what it answers.

use std::sync::Arc;

use super::{
    clock::Clock,
    inventory::Inventory,
    player::{Places, Pose},
};
use crate::{
    model::Model,
    pack::Content,
    recipe::RecipeError,
    terrain::Generator,
    voxel::{Cancelled, LandId, VoxelPos},
    world::{AnimalChange, DirtyRegions, EditError, LandError, SavedAnimal, WorldEdit},
};

/// One change to a world. A command about a land works on the one that its author is in.
pub enum Command {
    /// Builds, digs, copies or undoes.
    Edit(WorldEdit),
    /// Makes what was done with an animal a step that can be undone.
    RecordAnimal(AnimalChange),
    /// Says which animals are kept, and where they have walked to.
    SetKeptAnimals(Vec<SavedAnimal>),
    /// Says where the author is now.
    Move(Pose),
    /// Takes the author to another land.
    Cross(Passage, Pose),
    SetInventory(Arc<Inventory>),
    SetPlaces(Places),
    SetClock(Clock),
    /// Gives the land another recipe or seed, under the same edits.
    SetGenerator(Arc<Generator>),
    /// Gives the world other packs.
    SetContent(Arc<Content>),
}

/// A way to another land.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// Through the globe in this block.
    Into(VoxelPos),
    /// Out of one globe or of several. The outermost land has depth 0.
    BackTo { depth: usize },
}

/// What came of a command, for its author.
#[derive(Default)]
pub struct Outcome {
    pub has_changed_blocks: bool,
    /// What a `Copy` or a `Cut` took.
    pub copied: Option<Model>,
    /// What an undo or a redo has to do to the animals.
    pub animals: Vec<AnimalChange>,
}

/// What has happened, for everyone who shows the world.
pub enum Event {
    Edited(LandId, DirtyRegions),
    /// The land has another recipe or seed.
    RecipeChanged(LandId),
    /// The land has a new generator for the same recipe, because the packs define other blocks.
    BlocksRenewed(LandId),
    /// The world has other packs. The players' inventories hold their blocks.
    ContentChanged,
}

/// Why a command changed nothing.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("somebody is standing there")]
    InsideABody,
    #[error("only a player can do that")]
    NotAPlayer,
    #[error("you are in no globe")]
    NotInAGlobe,
    #[error("this is a globe; shrink again inside it to build in its land")]
    PartOfAGlobe,
    #[error(transparent)]
    Land(#[from] LandError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error("the world's recipe cannot be used with those packs: {0}")]
    Recipe(#[from] RecipeError),
}

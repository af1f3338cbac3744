//! What the lab's panel knows of the game around it.

use std::{collections::BTreeSet, path::PathBuf, sync::Arc};

use bevy::prelude::*;

use crate::{
    game::{app::Toasts, input::Prompts, player::PlayerState, session::OpenWorld, world::TimeOfDay},
    voxel::{Level, WorldPos},
    world::{Land, NoHome},
};

/// What the panel sees of the game in one frame, and what it asks of it.
pub struct LabContext<'a> {
    pub land: &'a Arc<Land>,
    pub revision: u64,
    pub player: &'a PlayerState,
    pub prompts: &'a Prompts,
    /// How far the rebuilding has come, in a word.
    pub progress: &'static str,
    /// The levels of the chunks on show.
    pub levels: BTreeSet<Level>,
    /// How far the player sees, in blocks.
    pub view: f64,
    pub saved: &'a OpenWorld,
    /// Where a recipe that has no file may be put.
    pub recipe_folder: Result<PathBuf, NoHome>,
    pub day: &'a mut TimeOfDay,
    pub frozen: &'a mut bool,
    pub toasts: &'a mut Toasts,
    pub teleport: Option<WorldPos>,
    pub close: bool,
}

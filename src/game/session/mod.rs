//! Opening, saving and leaving a world, and the land behind the title screen in between.

mod draft;
mod error;
mod exit_hook;
mod leaving;
mod packs;
mod saving;
mod title_background;
mod visit;
mod world_loading;
mod world_swap;

use bevy::prelude::*;

pub use self::{
    draft::{Drafts, UnsavedWork},
    error::SessionError,
    leaving::{Destination, Leaving},
    packs::ChangeContent,
    saving::{GeneratorToSave, OpenWorld},
    title_background::{TitleBackground, WorldChoice},
    visit::Visit,
    world_loading::WorldLoading,
    world_swap::SwapWorld,
};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        world_swap::plugin,
        saving::plugin,
        draft::plugin,
        packs::plugin,
        world_loading::plugin,
        leaving::plugin,
        title_background::plugin,
    ));
}

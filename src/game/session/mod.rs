//! Opening, saving and leaving a world, and the land behind the title screen in between.

mod crossing;
mod draft;
mod entering;
mod error;
mod exit_hook;
mod leaving;
mod packs;
mod saving;
mod title_background;
mod world_loading;

use bevy::prelude::*;

#[cfg(test)]
pub use self::entering::EnterWorld;
pub use self::{
    crossing::Crossing,
    draft::{Drafts, UnsavedWork},
    error::SessionError,
    leaving::{Destination, Leaving},
    saving::OpenWorld,
    title_background::{TitleBackground, WorldChoice},
    world_loading::WorldLoading,
};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        entering::plugin,
        crossing::plugin,
        saving::plugin,
        draft::plugin,
        packs::plugin,
        world_loading::plugin,
        leaving::plugin,
        title_background::plugin,
    ));
}

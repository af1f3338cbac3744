//! Changing the land: bare hands, tools, and the queue that makes their edits.

mod block_interaction;
mod edit_queue;
mod edit_sound;
mod furniture;
mod import_data;
mod job;
mod tools;

use bevy::prelude::*;

pub use self::{edit_queue::EditQueue, furniture::InUse, tools::Tools};
#[cfg(test)]
pub use self::{
    job::BuildJob,
    tools::{BoxOrder, Order, Tool},
};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        block_interaction::plugin,
        edit_queue::plugin,
        furniture::plugin,
        import_data::plugin,
        tools::plugin,
    ));
}

pub fn window_plugin(app: &mut App) {
    app.add_plugins(tools::window_plugin);
}

//! The game: Bevy plugins that move data between the ECS and the engine-free core.
//!
//! A folder may use only those before it in this order: `app`, `input`, `settings`, `widgets`, `world`, `player`,
//! `view`, `building`, `life`, `session`, `lab`, `interface`, `launch`.
//!
//! A new part of the game is a file with a `plugin` function, a line in its folder's `mod.rs`, and systems in the sets
//! of `app/schedule.rs`. A folder's `plugin` runs without a window, and its `window_plugin` is the rest.

mod app;
mod building;
mod input;
mod interface;
mod lab;
mod launch;
mod life;
mod player;
mod session;
mod settings;
#[cfg(test)]
mod tests;
mod view;
mod widgets;
mod world;

pub use launch::{GameError, Launch, fly, play, show_failure};

//! Putting the engine and the folders together, and starting the game.

mod assembly;
mod error;
mod fly_benchmark;
mod options;
mod play;

#[cfg(test)]
pub use self::{assembly::add_game, play::say_once_in_a_world};
pub use self::{error::GameError, fly_benchmark::fly, options::Launch, play::play};

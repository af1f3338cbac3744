//! Putting the engine and the folders together, and starting the game.

mod assembly;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod driver_memory;
mod error;
mod failure_message;
mod fly_benchmark;
mod log_file;
mod lost_device;
mod options;
mod play;
mod shutdown;

#[cfg(test)]
pub use self::{assembly::add_game, play::say_once_in_a_world};
pub use self::{error::GameError, failure_message::show_failure, fly_benchmark::fly, options::Launch, play::play};

//! Saved worlds: a folder with `recipe.ron` and one database. `docs/save-format.md` describes the bytes.

mod autosave;
mod disk;
mod fault;
mod library;
mod page;
mod player;
mod record;
mod replace;
mod saved_world;
mod store;
#[cfg(test)]
mod tests;

pub use autosave::{Autosave, SaveReport};
pub use library::{Library, Listing, home};
pub use player::SavedPlayer;
pub use replace::{keep_copy, replace_file};
pub use saved_world::{Origin, SavedWorld};

/// The version of the format that is written. Every earlier one stays readable.
const FORMAT: u32 = 1;
const RECIPE_FILE: &str = "recipe.ron";
const DATABASE_FILE: &str = "world.redb";

//! Saved worlds: a folder with `recipe.ron` and one database. `docs/save-format.md` describes the bytes.

mod attachment_copies;
mod autosave;
mod disk;
mod error;
mod flow_record;
mod library;
mod names;
mod pack_copies;
mod page;
mod player;
mod record;
mod replace_file;
mod saved_world;
mod store;
#[cfg(test)]
mod tests;

pub use autosave::{Autosave, SaveReport, SaveResult};
pub use error::SaveError;
pub use library::{Library, Listing, NoHome, home, pack_shelf};
pub use player::{SavedAnimal, SavedCarving, SavedPlace, SavedPlayer};
pub use replace_file::{WriteError, keep_copy, kept_copies, replace_file};
pub use saved_world::{Origin, SavedWorld};

/// The version of the format that is written. Every earlier one stays readable.
const FORMAT: u32 = 1;
const RECIPE_FILE: &str = "recipe.ron";
const DATABASE_FILE: &str = "world.redb";

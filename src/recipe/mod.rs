//! The description of a world: its types, and reading, checking and writing it.

mod built_in;
mod check;
mod idle_keys;
mod image_fields;
mod images;
mod list_edit;
mod parse_hints;
mod paths;
mod problem;
#[cfg(test)]
pub mod random;
mod read;
mod rename;
mod rewrite;
mod schema;
mod seed;
mod spans;
mod starters;
#[cfg(test)]
mod tests;
mod types;
mod write;

pub use crate::text::{FileReadError, read_text};
pub use built_in::{BUILT_IN, DEFAULT_RECIPE, GAME_RECIPE, built_in_text};
pub use check::{CURVE_VALUES, MAX_CURVE_POINTS};
pub use idle_keys::idle_keys;
pub use images::{Folder, Image, ImageError, ImageSource, NamedImage};
pub use list_edit::ListEdit;
pub use parse_hints::explain_commas;
pub use problem::{Problem, RecipeError};
pub use read::Reading;
pub use rewrite::loses_comments;
pub use schema::{Choice, Key, List, Range, Role, Schema, Slot, is_within, key_path, walk};
pub use seed::tidy_seed;
pub use spans::TextSpans;
pub use starters::Starter;
pub use types::*;

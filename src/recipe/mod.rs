//! The description of a world: its types, and reading, checking and writing it.

mod built_in;
mod check;
mod edit;
mod form;
mod outline;
mod problem;
#[cfg(test)]
pub mod random;
mod read;
mod relevance;
mod rename;
mod rewrite;
mod slips;
mod starters;
#[cfg(test)]
mod tests;
mod text;
mod types;
mod write;

pub use built_in::{BUILT_IN, DEFAULT_RECIPE, built_in_text};
pub use check::{CURVE_VALUES, MAX_CURVE_POINTS};
pub use edit::Edit;
pub use form::{Choice, Form, Key, List, Range, Role, Slot, is_within, key_path, walk};
pub use outline::Outline;
pub use problem::{Problem, RecipeError};
pub use read::Reading;
pub use relevance::idle_keys;
pub use rewrite::loses_comments;
pub use starters::Starter;
pub use text::read_text;
pub use types::*;

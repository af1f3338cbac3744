//! The description of a world: its types, and reading, checking and writing it.

mod built_in;
mod check;
mod form;
mod outline;
mod problem;
#[cfg(test)]
pub mod random;
mod read;
mod rename;
#[cfg(test)]
mod tests;
mod text;
mod types;
mod write;

pub use built_in::{BUILT_IN, DEFAULT_RECIPE, built_in_text};
pub use form::{Choice, Form, Key, List, Range, Role, Slot, walk};
pub use problem::{Problem, RecipeError};
pub use read::Reading;
pub use text::{decode_text, read_text};
pub use types::*;

//! Other games' names for blocks: the rules of `assets/names.ron`, used in both directions.

mod guess;
mod minecraft;
mod pattern;
mod rule;
mod table;
#[cfg(test)]
mod tests;

pub use minecraft::MinecraftNames;
pub use table::NameTable;
pub use table::PackNamesError;

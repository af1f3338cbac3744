//! Other games' names for blocks: the rules of `assets/names.ron`, used in both directions.

mod guess;
mod likeness;
mod luanti;
mod minecraft;
mod pattern;
mod rule;
mod table;
#[cfg(test)]
mod tests;

pub use likeness::Surroundings;
pub use luanti::{LuantiNames, Node};
pub use minecraft::{DATA_VERSION, MinecraftNames, split_states};
pub use table::{Fit, NameTable, PackNamesError, Purpose};

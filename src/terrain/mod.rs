//! The generator: a pure function from a recipe, a seed, a level and a chunk to its voxels.
//!
//! A recipe is `compiled` once. What is seen from above is worked out once for each column of chunks (`columns`,
//! `structures`, `features`). Then the `passes` each go over a chunk's voxels in turn.

mod columns;
mod compiled;
mod drainage;
#[cfg(test)]
pub mod erosion_tests;
mod features;
mod find;
mod generator;
mod grain;
mod great_waters;
mod ground;
mod passes;
mod shaped_blocks;
mod spawn;
mod structures;
#[cfg(test)]
mod tests;
mod vista;

pub use columns::centres;
pub use find::{FindError, Found, RINGS, ring_around};
pub use generator::{DEFAULT_SEED, Depth, Generator, TrueTop};
pub use passes::{Relief, TRUE_TOP_STEP};

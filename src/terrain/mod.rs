//! The generator: a pure function from a recipe, a seed, a level and a chunk to its voxels.
//!
//! What is seen from above is worked out once for each column of chunks (`ground`, `patch`, `harvest`). Then the
//! passes (`shape`, `caves`, `lodes`, `features`, `bounds`) each go over a chunk's voxels in turn.

mod bounds;
mod canopy;
mod caves;
mod column;
mod features;
mod figures;
mod generator;
mod grid;
mod ground;
mod harvest;
mod lodes;
mod patch;
mod plan;
mod regions;
mod roots;
mod shape;
mod soil;
mod spawn;
#[cfg(test)]
mod tests;

pub use column::{Heights, Relief};
pub use generator::{DEFAULT_SEED, Depth, Generator};
pub use patch::centres;

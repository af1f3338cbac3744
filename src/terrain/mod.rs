//! The generator: a pure function from a recipe, a seed, a level and a chunk to its voxels.
//!
//! A recipe is `compiled` once. What is seen from above is worked out once for each column of chunks (`columns`,
//! `structures`, `features`). Then the `passes` each go over a chunk's voxels in turn.
//!
//! - **Not sampling.** 2D fields are read once per column of chunks, and only where a mask needs them. Bounds skip
//!   chunks that are all air or all rock. 3D fields are sampled on a lattice fixed in the field, and interpolated.
//!   Far chunks sample only the band of each column in which a cave's mouth or an overhang can show.
//! - **Coarse levels** drop the octaves finer than a voxel, keep the surface block on top, keep shores on their
//!   side of the sea, and turn trees too small to show into a canopy. Where a feature stands is decided at level 0.
//! - **Skin.** The far rings ask for `Depth::Skin`, which leaves out sealed caves and small ores. They cannot be
//!   seen from there, and would be most of the quads.
//! - **Sight.** In a world filled with balls, nothing shows past a few mean free paths, so the view ends there.

mod columns;
mod compiled;
#[cfg(test)]
mod design_tests;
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
mod plan;
mod scenery;
mod shaped_blocks;
#[cfg(test)]
mod sheet;
mod spawn;
mod specimen;
mod structures;
#[cfg(test)]
mod tests;
mod vista;

pub use columns::{ClimateSample, centres};
pub use compiled::{Inspection, Overlay};
pub use find::{FindError, Found, RINGS, ring_around};
pub use generator::{DEFAULT_SEED, Depth, Generator, TrueTop};
pub use passes::{Relief, TRUE_TOP_STEP};
pub use plan::PLAN_EDGE;

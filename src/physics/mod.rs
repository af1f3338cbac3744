//! A body: a box of any size that does not turn, swept against the voxels of one level.
//!
//! Sizes and speeds are in metres, and a metre is the same number of voxels at every level, so moving feels the same at
//! any scale. Positions are whole numbers of a small fraction of a voxel: contact is exact, with no epsilon, and the
//! edge of the world is as precise as its middle.
//!
//! Bodies are swept against cubes, and then against models, by bisection in sixteenths.

mod body;
mod escape;
mod movement;
mod size;
mod sweep;
#[cfg(test)]
mod tests;

pub use body::Body;
pub use movement::{Intent, Tuning};
pub use size::BodySize;
pub use sweep::{Matter, Sixteenths, Solidity};

//! Noise: its kinds, fractal sums of it, height maps in its place, curves that reshape it, and lattices that sample
//! it in bulk.
//!
//! The `noise` crate defines the gradient noises, with an integer mixer in place of its permutation table, which
//! repeats every 256 cells. Our kernels are plain loops that `simd!` compiles once per CPU family; a property test
//! holds them to the crate's bits. Cellular noise is our own, since the crate's is discontinuous and has no F2.
//! Each octave is turned and shifted so that none shares a lattice with another. In all but the finest octaves a
//! chunk's points share a few cells, whose corners are hashed once (`nearby.rs`).
//!
//! A field is scaled to a standard deviation of 0.38 from its parameters alone.

mod angle;
mod cellular;
mod curve;
mod dunes;
mod extremes;
mod formula;
mod fractal;
mod gradient;
mod hash;
mod height_map;
mod kind;
mod lattice;
mod line;
mod nearby;
mod open_simplex;
mod points;
mod power_of_two;
#[cfg(test)]
mod tests;

pub use angle::unit_vector;
pub use curve::{Curve, ramp, smoothstep};
pub use extremes::extremes;
pub use formula::{Formula, FormulaError};
pub use fractal::{Fractal, Noise, NoiseShape, finest_frequency};
pub use gradient::value_3d;
pub use hash::{Dice, Mixer, Seed};
#[cfg(test)]
pub use height_map::tests::grey_png;
pub use height_map::{
    Encoding, Evidence, HeightMap, HeightMapError, IMAGE_EXTENSIONS, MAX_PIXELS, ScaleNote, has_image_extension,
};
pub use kind::{Kernels, Kind};
pub use lattice::Lattice;
pub use line::{Area, BrushMark, Line, Nearest, area_of, overlap};
pub use points::Points;
pub use power_of_two::power_of_two_below;

//! Noise: its kinds, fractal sums of it, height maps in its place, curves that reshape it, and lattices that sample
//! it in bulk.

mod cellular;
mod curve;
mod extremes;
mod fractal;
mod gradient;
mod hash;
mod height_map;
mod kind;
mod lattice;
mod nearby;
mod open_simplex;
mod power_of_two;
#[cfg(test)]
mod tests;

pub use curve::{Curve, ramp, smoothstep};
pub use extremes::extremes;
pub use fractal::{Fractal, Noise, NoiseShape, Points, finest_frequency};
pub use hash::{Dice, Mixer, Seed};
#[cfg(test)]
pub use height_map::tests::grey_png;
pub use height_map::{HeightMap, HeightMapError, IMAGE_EXTENSIONS, MAX_PIXELS, has_image_extension};
pub use kind::{Kernels, Kind};
pub use lattice::Lattice;
pub use power_of_two::power_of_two_below;

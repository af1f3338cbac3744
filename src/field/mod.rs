//! Noise: its kinds, fractal sums of it, curves that reshape it, and lattices that sample it in bulk.

mod cellular;
mod curve;
mod extremes;
mod fractal;
mod gradient;
mod hash;
mod kind;
mod lattice;
mod nearby;
#[cfg(test)]
mod tests;

pub use curve::{Curve, smoothstep};
pub use extremes::extremes;
pub use fractal::{Fractal, Noise, NoiseShape, Points, finest_frequency};
pub use hash::{Dice, Mixer, Seed};
pub use kind::{Kernels, Kind};
pub use lattice::{Lattice, power_of_two_below};

//! What is known for each (x, z): the height of the ground, its water, its climate, its biome and its soil.

mod after_erosion;
mod calibration;
mod climate;
mod ground_samples;
mod landforms;
mod overlay;
mod grid;
mod height;
mod topography;
mod pads;
mod patch;
mod readings;
mod regions;
mod suitability;
mod surface_rules;

pub use calibration::ClimateSample;
pub use grid::{Grid, Scratch};
pub use topography::Topography;
pub use pads::Pad;
pub use patch::{Lie, Patch, centres, inner};
pub use readings::Readings;

//! What is known for each (x, z): the height of the ground, its water, its climate, its biome and its soil.

mod after_erosion;
mod calibration;
mod climate;
mod grid;
mod ground_samples;
mod height;
mod landforms;
mod overlay;
mod pads;
mod patch;
mod readings;
mod regions;
mod suitability;
mod surface_rules;
mod topography;

pub use calibration::ClimateSample;
pub use grid::{Grid, Scratch};
pub use pads::Pad;
pub use patch::{Lie, Patch, Surveyed, centres, inner};
pub use readings::Readings;
pub use topography::Topography;

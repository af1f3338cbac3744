//! What is known for each (x, z): the height of the ground, its biome and its soil.

mod grid;
mod height;
mod patch;
mod readings;
mod regions;
mod surface_rules;

pub use grid::{Grid, Scratch};
pub use height::NO_GROUND;
pub use patch::{Patch, Surveyed, centres, inner};
pub use readings::Readings;

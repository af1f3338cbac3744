//! What is known for each (x, z): the height of the ground, its water, its climate, its biome and its soil.

mod climate;
mod grid;
mod height;
mod landform;
mod patch;
mod readings;
mod regions;
mod surface_rules;

pub use grid::{Grid, Scratch};
pub use height::NO_GROUND;
pub use landform::Landform;
pub use patch::{Patch, centres, inner};
pub use readings::Readings;

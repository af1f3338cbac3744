//! What is known for each (x, z): the height of the ground, its water, its climate, its biome and its soil.

mod climate;
mod grid;
mod height;
mod landform;
mod pads;
mod patch;
mod readings;
mod regions;
mod suitability;
mod surface_rules;

pub use grid::{Grid, Scratch};
pub use landform::Landform;
pub use pads::Pad;
pub use patch::{Lie, Patch, centres, inner};
pub use readings::Readings;

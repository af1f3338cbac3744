//! Orogen's world generator, and the game built on it.
#![warn(missing_docs)]
#![cfg_attr(not(feature = "game"), allow(dead_code, unused_imports, reason = "parts of the core serve only the game"))]

mod cli;
mod exchange;
mod field;
#[cfg(feature = "game")]
mod game;
mod mesh;
mod physics;
mod recipe;
mod simd;
mod stream;
mod terrain;
mod voxel;
mod world;

pub use cli::run;
pub use recipe::{Recipe, RecipeError};
pub use terrain::Generator;
pub use voxel::{Block, BlockError, Level, VoxelBox, VoxelPos};

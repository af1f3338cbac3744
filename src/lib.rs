//! Orogen's world generator, and the game built on it.
#![warn(missing_docs)]
// `println!` panics when the reader of a pipe has left; `cli::output::print` does not.
#![cfg_attr(not(test), warn(clippy::print_stdout))]
#![cfg_attr(not(feature = "game"), allow(dead_code, unused_imports, reason = "parts of the core serve only the game"))]

mod audio;
mod cli;
mod exchange;
#[expect(missing_docs, reason = "public only to the benchmarks")]
#[cfg_attr(not(test), deny(clippy::disallowed_methods))]
mod field;
#[cfg(feature = "game")]
mod game;
mod life;
#[expect(missing_docs, reason = "public only to the benchmarks")]
mod mesh;
#[cfg_attr(not(test), deny(clippy::disallowed_methods))]
mod model;
mod pack;
mod physics;
mod recipe;
#[cfg(feature = "game")]
mod render;
mod simd;
mod simulation;
mod sound;
mod species;
mod stream;
#[cfg_attr(not(test), deny(clippy::disallowed_methods))]
mod terrain;
mod text;
mod voxel;
#[cfg_attr(not(test), deny(clippy::disallowed_methods))]
mod world;

pub use cli::run;
pub use recipe::{Recipe, RecipeError};
pub use terrain::Generator;
pub use voxel::{Block, BlockError, Level, VoxelBox, VoxelPos};

/// What the benchmarks reach into. Any version may change it.
#[doc(hidden)]
pub mod internals {
    pub use crate::{
        field::{Kernels, Kind, Mixer, Seed},
        life::{Din, Pasture},
        mesh::{Light, Mesher, Openings, Style},
        stream::BuildingSite,
        terrain::Depth,
        voxel::{Chunk, ChunkKey, Draw, Padded},
    };

    pub fn draw(block: crate::Block) -> Draw {
        block.draw()
    }
}

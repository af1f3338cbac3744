//! Which chunks are on show at which level, and the jobs that build them.
//!
//! The world is a forest of octrees whose nodes are chunks. A node near the eye is split into its eight children. The
//! nodes on show never overlap, and one gives way only when all that replaces it is built.

mod build;
mod buried;
mod jobs;
mod plan;
mod recent;
mod redraw;
mod resolve;
mod shading;
mod stage;
mod streamer;
#[cfg(test)]
mod tests;
mod tree;

pub use build::light_of;
pub use plan::View;
pub use stage::Update;
pub use streamer::Streamer;

/// How many threads can run at once; 1 if the system does not say.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

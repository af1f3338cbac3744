//! Which chunks are on show at which level, and the jobs that build them.
//!
//! The world is a forest of octrees whose nodes are chunks. A node near the eye is split into its eight children. The
//! nodes on show never overlap, and one gives way only when all that replaces it is built.

mod building_site;
mod cave_culling;
mod chunk_builder;
mod far_ground;
mod jobs;
mod mesh_cache;
mod pending_edits;
mod read_retry;
mod resolve;
mod shading;
mod streamer;
#[cfg(test)]
mod tests;
mod tree;
mod view_plan;
mod visible_set;

pub use building_site::BuildingSite;
pub use chunk_builder::light_of;
pub use streamer::Streamer;
pub use view_plan::View;
pub use visible_set::Update;

/// How many threads can run at once; 1 if the system does not say.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

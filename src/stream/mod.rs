//! Which chunks are on show at which level, and the jobs that build them.
//!
//! The world is a forest of octrees whose nodes are chunks. A node near the eye is split into its eight children. The
//! nodes on show never overlap, and one gives way only when all that replaces it is built.
//!
//! Jobs run on one rayon pool in this order: edits, the ground at your feet, holes, land of an older recipe, the
//! land just past the view, then detail by apparent size. Among jobs of one kind, a worker takes one that lies away
//! from the others', so that it does not wait for their surveys and erosion. Dropping a job's ticket cancels it. A
//! small edit is meshed within its frame; a large one is swapped in whole when it is ready. A frame takes in
//! finished chunks until they come to 1 MiB of uploads, or more if frames are slow.
//!
//! The plan is remade only after the eye moves four voxels, and nodes join 20% further out than they split. Each
//! node knows how far the eye can travel before anything in it may change, so a new plan visits only the nodes that
//! are due. Work that would hold up a frame, such as the light at the eye or freeing an old land, is a *chore*: a
//! worker does it before its next job.

mod building_site;
mod cave_culling;
mod chunk_builder;
mod far_ground;
mod jobs;
mod lamp_map;
mod mesh_cache;
mod miniatures;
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
pub use lamp_map::LampMap;
pub use miniatures::{Miniature, Miniatures};
pub use streamer::Streamer;
pub use view_plan::View;
pub use visible_set::Update;

/// How many threads can run at once; 1 if the system does not say.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

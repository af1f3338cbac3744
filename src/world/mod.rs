//! The generated land with the player's edits on top, and the history of those edits.

mod cell;
mod census;
mod change;
mod cover;
mod draft;
mod edit_chunk;
mod edits;
mod history;
mod land;
mod overlay;
mod prepare;
mod save;
#[cfg(test)]
mod tests;
mod touched;

pub use cell::Cell;
pub use census::Census;
pub use change::{Applied, Change};
pub use edit_chunk::EditChunk;
pub use edits::{EditSource, Edits};
pub use history::History;
pub use land::Land;
pub use prepare::{MAX_CHUNKS, MAX_RULE_VOXELS, Progress};
pub use save::{
    Autosave, Library, Listing, Origin, SaveReport, SavedPlayer, SavedWorld, home, keep_copy, replace_file,
};
pub use touched::Touched;

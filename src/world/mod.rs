//! The generated land with the player's edits on top, and the history of those edits.

#[cfg(test)]
pub mod building_tests;
mod cell;
mod census;
mod change;
mod cover;
mod draft;
mod edit_chunk;
mod editor;
mod edits;
mod flow;
#[cfg(test)]
mod flow_tests;
mod history;
mod land;
mod model;
mod motion;
mod overlay;
mod placed;
mod places;
mod prepare;
mod save;
mod shapes;
mod sketch;
#[cfg(test)]
mod tests;
mod touched;

pub use cell::Cell;
pub use census::Census;
pub use change::{Applied, Change};
pub use edit_chunk::EditChunk;
pub use editor::{Editor, Stroke};
pub use edits::{EditSource, Edits};
pub use history::History;
pub use land::Land;
pub use model::{LooseVoxels, Model};
pub use placed::{Placed, Turn};
pub use prepare::Progress;
pub use save::{
    Autosave, Library, Listing, Origin, SaveReport, SavedPlayer, SavedWorld, home, keep_copy, replace_file,
};
pub use shapes::{Air, Brush, Dab, Shape};
pub use sketch::Sketch;
pub use touched::Touched;

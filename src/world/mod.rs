//! The generated land with the player's edits on top: storing, reading, changing and saving them.
//!
//! Each folder uses only those before it: `edits`, `land`, `flow`, `building`, `save`.

mod building;
mod edits;
mod flow;
mod land;
mod save;

#[cfg(test)]
pub use building::tests::Site;
pub use building::{
    Air, Brush, BrushLine, BrushShape, Dab, EditSession, GroundReader, ModelPreview, Piece, Placing, Sculpt,
    SculptBrush, Stroke, WorldEdit,
};
#[cfg(test)]
pub use edits::tests::FlakySource;
pub use edits::{Edits, ReadError};
pub use land::{Aimed, Census, CensusError, DirtyRegions, EditError, Land, Precision, VoxelReader};
pub use save::{
    Autosave, Library, Listing, NoHome, Origin, SaveError, SaveReport, SaveResult, SavedAnimal, SavedCarving,
    SavedPlace, SavedPlayer, SavedWorld, WriteError, home, keep_copy, kept_copies, pack_shelf, replace_file,
};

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
    Air, Brush, BrushShape, Dab, EditOutcome, EditSession, LooseVoxels, Model, ModelPreview, ModelTooScattered,
    PlacedModel, Stroke, Turn, WorldEdit,
};
#[cfg(test)]
pub use edits::tests::FlakySource;
pub use edits::{Edits, ReadError};
pub use land::{Census, CensusError, DirtyRegions, EditError, Land, Progress};
pub use save::{
    Autosave, Library, Listing, NoHome, Origin, SaveError, SaveReport, SaveResult, SavedPlayer, SavedWorld, WriteError,
    home, keep_copy,
};

// The earlier names, until `cli` and `exchange` use the present ones.
pub use building::PlacedModel as Placed;
#[cfg(test)]
pub use building::tests as building_tests;
pub fn replace_file(
    path: &std::path::Path,
    write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
) -> Result<(), String> {
    Ok(save::replace_file(path, write)?)
}
macro_rules! as_text { ($($error:ty),+) => {$( impl From<$error> for String { fn from(error: $error) -> Self { error.to_string() } } impl From<$error> for crate::cli::Failure { fn from(error: $error) -> Self { error.to_string().into() } } )+}; }
as_text!(CensusError, EditError, NoHome, ReadError, SaveError, WriteError);

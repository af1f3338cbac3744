//! The generated land with the player's edits on top: storing, reading, changing and saving them.
//!
//! Each folder uses only those before it: `edits`, `land`, `flow`, `building`, `save`.

mod building;
mod edits;
mod flow;
mod land;
mod save;

pub use building::{
    Air, AnimalChange, Author, BoxPart, Brush, BrushLine, BrushShape, Course, CourseKind, Dab, EditSession,
    GroundReader, HistorySize, Mask, MixPicker, ModelPreview, PasteStage, Piece, Placing, Planting, PlayerId,
    PreparedEdit, SavedAnimal, Sculpt, SculptBrush, Stroke, Symmetry, WorldEdit, connected_box, placed_blocks,
    prepare_chisel,
};
#[cfg(test)]
pub use building::{prepare_paste, tests::Site};
#[cfg(test)]
pub use edits::tests::FlakySource;
pub use edits::{Edits, ReadError};
pub use land::{
    Aimed, Census, CensusError, DirtyRegions, EditError, LIGHT_REACH, Land, MiniatureGround, Precision, SKY_EDGE,
    VoxelReader,
};
pub use save::{
    Design, LandError, Lands, Library, Listing, NoHome, Origin, PackLoss, RecipeFile, Recovery, RestorePoint,
    SaveError, SavedCarving, SavedNotes, SavedPlace, SavedPlayer, SavedWorld, Step, UnfinishedFolder, Warnings, Way,
    WorldSnapshot, WriteError, abandon_unfinished, check_destination, home, keep_copy, kept_copies, pack_shelf, repair,
    replace_file, restore,
};

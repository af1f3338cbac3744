//! Saved worlds: a folder with one database, its restore points, and copies of the files that people may edit.
//! `docs/save-format.md` describes the bytes.
//!
//! `SavedWorld` gathers what has changed, and `Storage` writes it as one transaction, with a restore point first if
//! one is due. The database is SQLite because its format is kept for decades and readers can work beside a writer.
//! Its own recovery is not used: one wrong bit in an inner page would cost all that lies under it, so rows describe
//! themselves, and a repair reads them from the raw bytes.
//!
//! A restore point is a whole copy, and not a difference, so that no point depends on another or on the damaged
//! file.

mod chunk_record;
mod copies;
mod database;
mod error;
mod files;
mod flow_record;
mod format_1;
mod head;
mod land_record;
mod lands;
mod layout;
mod library;
mod lock;
mod mending;
mod names;
mod opening;
mod origin;
mod player;
mod recovery;
mod replace_file;
mod restore_points;
mod saved_world;
mod storage;
mod stored_edits;
#[cfg(test)]
mod tests;
mod translation;
mod unfinished;
mod unsaved_edits;
mod world_file;

pub use error::SaveError;
pub use lands::{Design, LandError, Lands, Step, Way};
pub use library::{Library, Listing, NoHome, home, pack_shelf};
pub use opening::PackLoss;
pub use origin::Origin;
pub use player::{SavedCarving, SavedNotes, SavedPlace, SavedPlayer};
pub use recovery::{Recovery, repair, restore};
pub use replace_file::{WriteError, check_destination, keep_copy, kept_copies, replace_file};
pub use restore_points::RestorePoint;
pub use saved_world::{RecipeFile, SavedWorld, Warnings, WorldSnapshot};
pub use unfinished::{UnfinishedFolder, abandon_unfinished};

/// The version of the format that is written. Every earlier one stays readable.
const FORMAT: u32 = 2;

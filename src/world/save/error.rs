//! What can go wrong with a saved world, and how to say it.

use std::{
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use super::{FORMAT, names::NameError, replace_file::WriteError};
use crate::{recipe::RecipeError, voxel::BlockError};

/// Why a world cannot be made, opened, saved or managed.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("cannot {} the world in {}: {cause}", .action.verb(), .folder.display())]
    Store { action: WorldAction, folder: PathBuf, cause: StoreError },
    #[error("cannot open the world in {}; its edits are safe, but mend its recipe:\n{cause}", .folder.display())]
    BrokenRecipe { folder: PathBuf, cause: RecipeError },
    #[error("cannot open the world in {}; its edits are safe, but mend or remove its pack:\n{cause}", .folder.display())]
    BrokenPack { folder: PathBuf, cause: Box<crate::pack::PackError> },
    #[error("cannot make a world in {}: it is a file, and a world is a folder", .0.display())]
    NotAFolder(PathBuf),
    #[error("cannot make a world in {}: it has other files in it; choose an empty folder or a new one", .0.display())]
    FolderNotEmpty(PathBuf),
    #[error(
        "cannot make a world in {}: it already has another recipe.ron; use that recipe, or move it away",
        .0.display()
    )]
    OtherRecipe(PathBuf),
    #[error(
        "the world in {} has its own pack `{pack}`, and the one that was given lacks `{block}`, which is built there; \
         leave out --pack, rename the new pack in its pack.ron, or add --replace-pack",
        .folder.display()
    )]
    PackLacksBlock { folder: PathBuf, pack: String, block: String },
    #[error(
        "cannot repair the world in {}: its seed cannot be read, and it has no restore point; it was left as it is. Put back a copy of its folder, or start a new world from its recipe.ron",
        .0.display()
    )]
    BeyondRepair(PathBuf),
    #[error("another process has just made a world in {}; try again", .0.display())]
    MadeMeanwhile(PathBuf),
    #[error("cannot start the thread that saves: {0}")]
    NoThread(io::Error),
    #[error("the thread that saves stopped after a fault")]
    ThreadPanicked,
    #[error(transparent)]
    Name(#[from] NameError),
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// What was being done to a world when its database failed.
#[derive(Clone, Copy, Debug)]
pub enum WorldAction {
    Make,
    Open,
    Read,
    Save,
    Rename,
    Copy,
    Delete,
    BringBack,
    Restore,
    Repair,
}

impl WorldAction {
    fn verb(self) -> &'static str {
        match self {
            Self::Make => "make",
            Self::Open => "open",
            Self::Read => "read",
            Self::Save => "save",
            Self::Rename => "rename",
            Self::Copy => "copy",
            Self::Delete => "delete",
            Self::BringBack => "bring back",
            Self::Restore => "restore",
            Self::Repair => "repair",
        }
    }
}

/// What can go wrong with a world's database. Its message speaks of the world as "it".
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("it is open elsewhere; close it there first")]
    Busy,
    #[error("it has been closed")]
    Closed,
    #[error("it has been moved or deleted; put it back")]
    Gone,
    #[error("it is damaged ({0}), and needs a repair")]
    Damaged(Damage),
    #[error("that restore point is too damaged to be read; choose another")]
    PointBeyondRepair,
    #[error("it is from a newer Orogen (format {0}; this one reads up to {FORMAT}). Update Orogen to open it")]
    Newer(u32),
    /// This process has no more ids for the blocks of a chunk.
    #[error(transparent)]
    Blocks(BlockError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("{}", advice(.0))]
    Io(io::Error),
}

impl StoreError {
    /// The error for a player who tried `action` on the world in `folder`.
    pub fn during(self, action: WorldAction, folder: &Path) -> SaveError {
        SaveError::Store { action, folder: folder.into(), cause: self }
    }
}

fn advice(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full; free some space".into(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            format!("{}; check who may read and write that folder", error.kind())
        }
        _ => error.to_string(),
    }
}

/// How a database differs from what was written.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Damage {
    #[error("its database is missing")]
    MissingDatabase,
    #[error("the {0} is missing")]
    MissingRecord(&'static str),
    #[error("a part of a record is missing")]
    MissingPiece,
    #[error("the list of its files is malformed")]
    MalformedHead,
    #[error("a model is malformed")]
    MalformedModel,
    #[error("its format has no number")]
    NoFormat,
    #[error("the list of edited places is malformed")]
    MalformedRoots,
    #[error("the edits of a chunk are missing")]
    MissingChunk,
    #[error("a chunk claims edits finer than the finest")]
    TooFine,
    #[error("the seed is not text")]
    SeedIsNotText,
    #[error("the file is cut short")]
    CutShort,
    #[error("the file is not a world's database")]
    NotADatabase,
    #[error("the database has no world in it")]
    NoWorld,
    #[error("the database fails its own checks")]
    FailedChecks,
    #[error("a page of the database makes no sense")]
    BadPage,
    #[error("a record fails its checksum")]
    BadChecksum,
    #[error("the edits of a chunk are malformed")]
    MalformedChunk,
    #[error("the player is malformed")]
    MalformedPlayer,
    #[error("the list of moving water and sand is malformed")]
    MalformedFlow,
}

impl From<io::Error> for StoreError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl SaveError {
    /// The folder of the world, if the error is one that a repair mends.
    pub fn repairable_folder(&self) -> Option<&Path> {
        match self {
            Self::Store { folder, cause: StoreError::Damaged(_), .. }
            | Self::BrokenRecipe { folder, .. }
            | Self::BrokenPack { folder, .. } => Some(folder),
            _ => None,
        }
    }
}

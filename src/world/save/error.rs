//! What can go wrong with a saved world, and how to say it.

use std::{
    cell::Cell,
    io::{self, ErrorKind},
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::Once,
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
}

impl WorldAction {
    fn verb(self) -> &'static str {
        ["make", "open", "read", "save", "rename", "copy", "delete"][self as usize]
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
    #[error("it is damaged ({0}). It was left as it is; restore it from a backup")]
    Damaged(Damage),
    #[error("it is from a newer Orogen (format {0}; this one reads up to {FORMAT}). Update Orogen to open it")]
    Newer(u32),
    /// This process has no more ids for the blocks of a chunk.
    #[error(transparent)]
    Blocks(BlockError),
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
    #[error("the record `{0}` is missing")]
    MissingRecord(&'static str),
    #[error("the file is empty")]
    EmptyFile,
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
    #[error("or else it is from a much newer Orogen")]
    UnknownDatabaseVersion,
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
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::Damaged(Damage::CutShort),
            ErrorKind::InvalidData => Self::Damaged(Damage::NotADatabase),
            _ => Self::Io(error),
        }
    }
}

macro_rules! from_redb {
    ($($error:ident),+) => {$(
        impl From<redb::$error> for StoreError {
            fn from(error: redb::$error) -> Self {
                match redb::Error::from(error) {
                    redb::Error::Io(error) => error.into(),
                    // Another thread met the cause, which says nothing against the file.
                    redb::Error::PreviousIo => Self::Io(io::Error::other("the disk failed a read or a write; try again")),
                    redb::Error::TableDoesNotExist(_) => Self::Damaged(Damage::NoWorld),
                    redb::Error::Corrupted(what) if what.contains("file format version") => {
                        Self::Damaged(Damage::UnknownDatabaseVersion)
                    }
                    redb::Error::Corrupted(what) if what.contains("truncated") => Self::Damaged(Damage::CutShort),
                    _ => Self::Damaged(Damage::FailedChecks),
                }
            }
        }
    )+};
}

from_redb!(CommitError, CompactionError, DatabaseError, StorageError, TableError, TransactionError);

/// Runs code that calls redb, which trusts its file and may panic if that is damaged. Such a panic is not printed.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, StoreError>) -> Result<T, StoreError> {
    thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    // The hook cannot be changed during a panic, which is when a world is saved on the way out.
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !GUARDED.get() {
                    usual(panic);
                }
            }));
        });
    }
    let outer = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|_| Err(StoreError::Damaged(Damage::BadPage)))
}

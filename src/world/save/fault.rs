//! What can go wrong with a world's database, and how to say it.

use std::{
    cell::Cell,
    io::{self, ErrorKind},
    panic::{self, AssertUnwindSafe},
    path::Path,
    sync::Once,
};

use super::FORMAT;

#[derive(Debug)]
pub enum Fault {
    Busy,
    Closed,
    Gone,
    Damaged(String),
    Newer(u32),
    /// This process has no more ids for the blocks of a chunk.
    Blocks(String),
    Io(io::Error),
}

impl Fault {
    pub fn damaged(what: &str) -> Self {
        Self::Damaged(what.into())
    }

    /// The message for a player who tried to `verb` the world in `folder`.
    pub fn explain(&self, verb: &str, folder: &Path) -> String {
        format!("cannot {verb} the world in {}: {}", folder.display(), self.cause())
    }

    pub fn cause(&self) -> String {
        match self {
            Self::Busy => "it is open elsewhere; close it there first".into(),
            Self::Gone => "it has been moved or deleted; put it back".into(),
            Self::Closed => "it has been closed".into(),
            Self::Damaged(what) => format!("it is damaged ({what}). It was left as it is; restore it from a backup"),
            Self::Newer(format) => format!(
                "it is from a newer Orogen (format {format}; this one reads up to {FORMAT}). Update Orogen to open it"
            ),
            Self::Blocks(cause) => cause.clone(),
            Self::Io(error) => match error.kind() {
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full; free some space".into(),
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                    format!("{}; check who may read and write that folder", error.kind())
                }
                _ => error.to_string(),
            },
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::damaged("the file is cut short"),
            ErrorKind::InvalidData => Self::damaged("the file is not a world's database"),
            _ => Self::Io(error),
        }
    }
}

macro_rules! from_redb {
    ($($error:ident),+) => {$(
        impl From<redb::$error> for Fault {
            fn from(error: redb::$error) -> Self {
                match redb::Error::from(error) {
                    redb::Error::Io(error) => error.into(),
                    // Another thread met the cause, which says nothing against the file.
                    redb::Error::PreviousIo => Self::Io(io::Error::other("the disk failed a read or a write; try again")),
                    redb::Error::TableDoesNotExist(_) => Self::damaged("the database has no world in it"),
                    redb::Error::Corrupted(what) if what.contains("file format version") => {
                        Self::damaged("or else it is from a much newer Orogen")
                    }
                    redb::Error::Corrupted(what) if what.contains("truncated") => Self::damaged("the file is cut short"),
                    _ => Self::damaged("the database fails its own checks"),
                }
            }
        }
    )+};
}

from_redb!(CommitError, CompactionError, DatabaseError, StorageError, TableError, TransactionError);

/// Runs code that calls redb, which trusts its file and may panic if that is damaged. Such a panic is not printed.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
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
    outcome.unwrap_or_else(|_| Err(Fault::damaged("a page of the database makes no sense")))
}

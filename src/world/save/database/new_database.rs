//! A database that is built under a hidden name, and gets its own only when it is whole.

use std::{
    fs::{self, File},
    io,
    ops::Deref,
    path::Path,
};

use super::{Database, connection};
use crate::world::save::{error::StoreError, unfinished::UnfinishedFile};

/// Dropping it leaves nothing behind.
pub struct NewDatabase {
    // It is closed before its file is removed.
    database: Database,
    file: UnfinishedFile,
}

impl Deref for NewDatabase {
    type Target = Database;

    fn deref(&self) -> &Database {
        &self.database
    }
}

impl NewDatabase {
    pub fn empty(folder: &Path) -> Result<Self, StoreError> {
        Self::over(UnfinishedFile::new_in(folder)?.0)
    }

    /// Starts from the records of another, without its unused space.
    pub fn copy_of(original: &Database, folder: &Path) -> Result<Self, StoreError> {
        let (file, _) = UnfinishedFile::new_in(folder)?;
        original.state.lock().connection.execute("VACUUM INTO ?", [connection::uri(file.path())?])?;
        Self::over(file)
    }

    fn over(file: UnfinishedFile) -> Result<Self, StoreError> {
        Ok(Self { database: Database::over(connection::to_build(file.path())?), file })
    }

    /// Closes it, and returns when it is on the disk.
    pub fn finish(self) -> Result<FinishedDatabase, StoreError> {
        let Self { database, file } = self;
        database.prepare_to_write(file.path())?;
        drop(database);
        File::options().write(true).open(file.path())?.sync_all()?;
        Ok(FinishedDatabase(file))
    }
}

pub struct FinishedDatabase(UnfinishedFile);

impl FinishedDatabase {
    pub fn duplicate(&self) -> io::Result<Self> {
        UnfinishedFile::copy_of(self.0.path(), self.0.folder()).map(Self)
    }

    /// Gives it a name, in the place of any database that has it. Nobody may have that one open.
    pub fn put_at(self, path: &Path) -> io::Result<()> {
        // The log of another database would be played into this one.
        for stale in [connection::log_of(path), connection::log_index_of(path)] {
            match fs::remove_file(stale) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        self.0.put_at(path)
    }
}

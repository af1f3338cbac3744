//! Opening a world's SQLite file, and what its errors mean.

use std::{
    fs, io,
    path::{self, Path, PathBuf},
    time::Duration,
};

use rusqlite::{Connection, ErrorCode, OpenFlags, config::DbConfig};

use crate::world::save::error::{Damage, StoreError};

pub const SCHEMA: &str = "CREATE TABLE records (key BLOB PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID";
/// Only a process that is recovering or closing the file holds another up.
const PATIENCE: Duration = Duration::from_secs(5);

/// The file in which SQLite keeps the saves that it has not yet moved into the database at `path`.
pub fn log_of(path: &Path) -> PathBuf {
    beside(path, "-wal")
}

/// The file in which the processes that have the database open keep an index of its log.
pub fn log_index_of(path: &Path) -> PathBuf {
    beside(path, "-shm")
}

fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// `parameters` are those of SQLite's URIs. A plain path will not do, since one that starts with `file:` is taken for a URI.
fn open(path: &Path, parameters: &str) -> Result<Connection, StoreError> {
    // SQLite does not say why it cannot open a file.
    if !fs::metadata(path)?.is_file() {
        return Err(StoreError::Damaged(Damage::NotADatabase));
    }
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(format!("{}?{parameters}", uri(path)?), flags)?;
    connection.busy_timeout(PATIENCE)?;
    // A world may come from anyone, and must bring no code of its own.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    connection.execute_batch("PRAGMA cell_size_check = ON")?;
    Ok(connection)
}

pub fn uri(path: &Path) -> io::Result<String> {
    let absolute = path::absolute(path)?;
    let escaped = absolute.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02x}"));
    Ok(format!("file:{}", escaped.collect::<String>()))
}

/// Deleted rows are overwritten, so that a repair does not find them.
pub fn to_write(path: &Path) -> Result<Connection, StoreError> {
    let connection = open(path, "")?;
    connection.execute_batch(
        "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON; PRAGMA cache_size = -16384;
         PRAGMA journal_size_limit = 4194304",
    )?;
    Ok(connection)
}

/// For a file that nobody else knows of, and that is thrown away if anything fails. It may be empty.
pub fn to_build(path: &Path) -> Result<Connection, StoreError> {
    let connection = to_write(path)?;
    if fs::metadata(path)?.len() == 0 {
        connection.execute_batch("PRAGMA page_size = 8192")?;
    }
    connection.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA auto_vacuum = FULL")?;
    connection.execute_batch(&SCHEMA.replace("TABLE", "TABLE IF NOT EXISTS"))?;
    Ok(connection)
}

/// Sees the world as it is now for as long as it is open, whatever is saved meanwhile, and changes no byte of it.
pub fn to_read(path: &Path) -> Result<Connection, StoreError> {
    let log = fs::metadata(log_of(path));
    // The last to close a database moves its log into it and removes that, but only if it may write. A log that is here
    // already is not ours to move, and one that we make must not be left behind.
    let snapshot = open(path, if log.is_ok() { "mode=ro" } else { "" }).and_then(|connection| {
        connection.execute_batch("PRAGMA query_only = ON; BEGIN; SELECT count(*) FROM sqlite_schema")?;
        Ok(connection)
    });
    match snapshot {
        // No log can be made on a disk that is full or read-only, so nobody is writing.
        Err(StoreError::Io(_)) if log.is_err() || log.is_ok_and(|log| log.len() == 0) => to_read_alone(path),
        snapshot => snapshot,
    }
}

/// For a file that nobody is changing.
pub fn to_read_alone(path: &Path) -> Result<Connection, StoreError> {
    open(path, "immutable=1")
}

/// Moves the log into the database, as far as that can be done. It fails if anyone has the database open.
pub fn fold_log(path: &Path) -> Result<(), StoreError> {
    let alone = open(path, "").and_then(|connection| {
        connection.busy_timeout(PATIENCE / 10)?;
        Ok(connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")?)
    });
    match alone {
        Err(StoreError::Busy) => Err(StoreError::Busy),
        _ => Ok(()),
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        let Some(failure) = error.sqlite_error() else { return Self::Damaged(Damage::FailedChecks) };
        // SQLite leaves the cause to the system's last error.
        const NO_ROOM: [io::ErrorKind; 3] =
            [io::ErrorKind::StorageFull, io::ErrorKind::QuotaExceeded, io::ErrorKind::FileTooLarge];
        let last = io::Error::last_os_error();
        let failed = |kind: io::ErrorKind| Self::Io(kind.into());
        match failure.code {
            ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked | ErrorCode::FileLockingProtocolFailed => Self::Busy,
            ErrorCode::DiskFull => failed(io::ErrorKind::StorageFull),
            ErrorCode::SystemIoFailure | ErrorCode::CannotOpen if NO_ROOM.contains(&last.kind()) => Self::Io(last),
            ErrorCode::SystemIoFailure => Self::Io(io::Error::other("the disk failed a read or a write; is it full?")),
            ErrorCode::CannotOpen => Self::Io(io::Error::other(
                "a file of it cannot be opened; check that the disk has room, and who may read and write that folder",
            )),
            ErrorCode::ReadOnly | ErrorCode::PermissionDenied => failed(io::ErrorKind::PermissionDenied),
            ErrorCode::OutOfMemory => failed(io::ErrorKind::OutOfMemory),
            ErrorCode::NotADatabase => Self::Damaged(Damage::NotADatabase),
            _ if error.to_string().contains("no such table") => Self::Damaged(Damage::NoWorld),
            _ => Self::Damaged(Damage::FailedChecks),
        }
    }
}

//! The lock that gives one process the right to change a world. Readers need none.

use std::{
    fs::{File, TryLockError},
    io,
    path::Path,
    time::{Duration, Instant},
};

use super::{error::StoreError, layout::LOCK_FILE};

/// Long enough for another process to finish listing the world, or to die.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Beside others.
    Read,
    /// Alone.
    Write,
}

#[derive(Debug)]
pub struct LockedFile(pub File);

impl LockedFile {
    pub fn of_world(folder: &Path) -> Result<Self, StoreError> {
        Self::new(File::options().create(true).append(true).read(true).open(folder.join(LOCK_FILE))?, Access::Write)
    }

    pub fn new(file: File, access: Access) -> Result<Self, StoreError> {
        let began = Instant::now();
        loop {
            match if access == Access::Write { file.try_lock() } else { file.try_lock_shared() } {
                Err(TryLockError::WouldBlock) if began.elapsed() > PATIENCE => return Err(StoreError::Busy),
                Err(TryLockError::WouldBlock) => std::thread::sleep(PATIENCE / 30),
                Err(TryLockError::Error(error)) if error.kind() != io::ErrorKind::Unsupported => {
                    return Err(error.into());
                }
                _ => return Ok(Self(file)),
            }
        }
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        // Closing alone would leave the lock with any child process that is just being started.
        _ = self.0.unlock();
    }
}

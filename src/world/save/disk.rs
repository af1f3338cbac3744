//! The database's file and its lock, and the two ways in which redb may see it.
//!
//! redb writes to a file merely to open it, and will not open one read-only if its writer was killed. So whatever must
//! leave the file untouched opens it through [`Shadowed`]. The lock is ours and not redb's, so that it outlasts the
//! reopening that redb needs after a failed write.

use std::{
    fs::{File, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use redb::{BackendError, StorageBackend};
use rustc_hash::FxHashMap;

use super::{
    error::StoreError,
    page::{PAGE, disarm},
};

/// Long enough for another process to finish listing the world, or to die.
const LOCK_PATIENCE: Duration = Duration::from_millis(300);

#[cfg(test)]
thread_local! {
    /// The most that redb has asked a [`Shadowed`] file for at once.
    pub static LONGEST_READ: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Beside other readers.
    Read,
    /// Alone.
    Write,
    /// Alone, in a file that may not exist yet.
    Create,
}

#[derive(Debug)]
pub struct LockedFile {
    file: File,
    /// Held from a seek to the end of the read or write that follows.
    cursor: Mutex<()>,
    /// How many more writes and syncs succeed before the disk is full.
    #[cfg(test)]
    pub room: Mutex<Option<usize>>,
}

impl LockedFile {
    pub fn open(path: &Path, access: Access) -> Result<Self, StoreError> {
        let (write, create) = (access != Access::Read, access == Access::Create);
        let file = File::options().read(true).write(write).create(create).truncate(false).open(path)?;
        let began = Instant::now();
        loop {
            match if write { file.try_lock() } else { file.try_lock_shared() } {
                Err(TryLockError::WouldBlock) if began.elapsed() > LOCK_PATIENCE => return Err(StoreError::Busy),
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PATIENCE / 30),
                Err(TryLockError::Error(error)) if error.kind() != io::ErrorKind::Unsupported => {
                    return Err(error.into());
                }
                _ => break,
            }
        }
        Ok(Self {
            file,
            cursor: Mutex::new(()),
            #[cfg(test)]
            room: Mutex::new(None),
        })
    }

    pub fn len(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    pub fn set_len(&self, len: u64) -> io::Result<()> {
        self.to_change()?.set_len(len)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let (_cursor, mut file) = (self.cursor.lock(), &self.file);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(out)
    }

    fn to_change(&self) -> io::Result<&File> {
        #[cfg(test)]
        if let Some(room) = &mut *self.room.lock() {
            *room = room.checked_sub(1).ok_or(io::ErrorKind::StorageFull)?;
        }
        Ok(&self.file)
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        // Closing alone would leave the lock with any child process that is just being started.
        _ = self.file.unlock();
    }
}

/// The file itself.
#[derive(Debug)]
pub struct Direct(pub Arc<LockedFile>);

impl StorageBackend for Direct {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.0.len()?)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        Ok(self.0.read(offset, out)?)
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        Ok(self.0.set_len(len)?)
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(self.0.to_change()?.sync_data()?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let (_cursor, mut file) = (self.0.cursor.lock(), self.0.to_change()?);
        file.seek(SeekFrom::Start(offset))?;
        Ok(file.write_all(data)?)
    }
}

/// The file, with whatever is written to it kept in memory instead. It need not have been verified.
#[derive(Debug)]
pub struct Shadowed {
    file: Arc<LockedFile>,
    shadow: Mutex<Shadow>,
}

#[derive(Debug)]
struct Shadow {
    len: u64,
    /// The file shows through up to here, and zeros beyond.
    file_len: u64,
    pages: FxHashMap<u64, Vec<u8>>,
}

impl Shadowed {
    pub fn new(file: Arc<LockedFile>) -> io::Result<Self> {
        let len = file.len()?;
        Ok(Self { file, shadow: Mutex::new(Shadow { len, file_len: len, pages: FxHashMap::default() }) })
    }

    fn read_through(&self, shadow: &Shadow, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let (from_file, zeros) =
            out.split_at_mut(shadow.file_len.saturating_sub(offset).min(out.len() as u64) as usize);
        zeros.fill(0);
        self.file.read(offset, from_file)
    }
}

/// For each page that a span of bytes touches: its number, and the shared bytes as a range of the page and of the span.
fn pages(offset: u64, len: usize) -> impl Iterator<Item = (u64, std::ops::Range<usize>, std::ops::Range<usize>)> {
    let end = offset + len as u64;
    (offset / PAGE..end.div_ceil(PAGE)).map(move |page| {
        let (from, to) = (offset.max(page * PAGE), end.min((page + 1) * PAGE));
        let within = |start: u64| (from - start) as usize..(to - start) as usize;
        (page, within(page * PAGE), within(offset))
    })
}

impl StorageBackend for Shadowed {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.shadow.lock().len)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        #[cfg(test)]
        LONGEST_READ.set(LONGEST_READ.get().max(out.len()));
        let shadow = self.shadow.lock();
        if offset.saturating_add(out.len() as u64) > shadow.len {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        self.read_through(&shadow, offset, out)?;
        for (page, of_page, of_span) in pages(offset, out.len()) {
            if let Some(page) = shadow.pages.get(&page) {
                out[of_span].copy_from_slice(&page[of_page]);
            }
        }
        disarm(out, shadow.len);
        Ok(())
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        let mut shadow = self.shadow.lock();
        (shadow.len, shadow.file_len) = (len, shadow.file_len.min(len));
        shadow.pages.retain(|&page, _| page * PAGE < len);
        if let Some(page) = shadow.pages.get_mut(&(len / PAGE)) {
            page[(len % PAGE) as usize..].fill(0);
        }
        Ok(())
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let mut shadow = self.shadow.lock();
        for (number, of_page, of_span) in pages(offset, data.len()) {
            let mut page = shadow.pages.remove(&number).unwrap_or_default();
            if page.is_empty() {
                page.resize(PAGE as usize, 0);
                self.read_through(&shadow, number * PAGE, &mut page)?;
            }
            page[of_page].copy_from_slice(&data[of_span]);
            shadow.pages.insert(number, page);
        }
        shadow.len = shadow.len.max(offset + data.len() as u64);
        Ok(())
    }
}

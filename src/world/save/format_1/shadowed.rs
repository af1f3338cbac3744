//! A file as redb may see it without changing it. redb writes to a file to recover from a killed writer.

use std::{
    io::{self, Read, Seek, SeekFrom},
    sync::Arc,
};

use parking_lot::Mutex;
use redb::{BackendError, StorageBackend};
use rustc_hash::FxHashMap;

use crate::world::save::lock::LockedFile;

const PAGE: u64 = 4096;

/// The file, with whatever is written to it kept in memory instead.
#[derive(Clone, Debug)]
pub struct Shadowed {
    file: Arc<LockedFile>,
    /// Its lock is also held from a seek to the end of the read that follows.
    shadow: Arc<Mutex<Shadow>>,
}

#[derive(Debug)]
struct Shadow {
    len: u64,
    /// The file shows through up to here, and zeros beyond.
    file_len: u64,
    pages: FxHashMap<u64, Vec<u8>>,
}

impl Shadowed {
    pub fn new(file: LockedFile) -> io::Result<Self> {
        let len = file.0.metadata()?.len();
        let shadow = Shadow { len, file_len: len, pages: FxHashMap::default() };
        Ok(Self { file: file.into(), shadow: Arc::new(shadow.into()) })
    }

    fn read_through(&self, shadow: &Shadow, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let (from_file, zeros) =
            out.split_at_mut(shadow.file_len.saturating_sub(offset).min(out.len() as u64) as usize);
        zeros.fill(0);
        let mut file = &self.file.0;
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(from_file)
    }
}

/// For each page that a span of bytes touches: its number, and the shared bytes as a range of the page and of the span.
fn pages(offset: u64, len: usize) -> impl Iterator<Item = (u64, std::ops::Range<usize>, std::ops::Range<usize>)> {
    let end = offset + len as u64;
    (offset / PAGE..end.div_ceil(PAGE)).map(move |page| {
        let from = offset.max(page * PAGE);
        let to = end.min((page + 1) * PAGE);
        let within = |start: u64| (from - start) as usize..(to - start) as usize;
        (page, within(page * PAGE), within(offset))
    })
}

impl StorageBackend for Shadowed {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.shadow.lock().len)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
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

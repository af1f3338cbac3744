//! Writing files so that a failure leaves the old one whole.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use super::{layout::is_part_of_world, unfinished::UnfinishedFile};

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("cannot write {}: that file belongs to a saved world; choose another name", .0.display())]
    PartOfWorld(PathBuf),
    #[error("cannot write {}: {}", .path.display(), advice(.cause))]
    Write { path: PathBuf, cause: io::Error },
    #[error("cannot keep a copy of {}: {cause}", .path.display())]
    Backup { path: PathBuf, cause: io::Error },
    #[error("there are too many copies of {}; delete some", .0.display())]
    TooManyBackups(PathBuf),
}

fn advice(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist; make it, or choose another".into(),
        io::ErrorKind::StorageFull => "the disk is full; free some space".into(),
        kind => format!("{kind}; choose another place"),
    }
}

/// Writes a new file beside `path`, and renames it over `path` only when it is complete and on the disk.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
    // What is not a plain file, like a pipe, cannot be renamed over.
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        let written = fs::File::create(path).and_then(|mut file| write(&mut file));
        return written.map_err(|cause| WriteError::Write { path: path.into(), cause });
    }
    Replacement::write(path, write)?.put_in_place()
}

/// A file that is written, and waits to take the place of another.
pub struct Replacement {
    file: UnfinishedFile,
    path: PathBuf,
}

impl Replacement {
    pub fn write(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Self, WriteError> {
        let attempt = || {
            // A link stays a link.
            let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let (unfinished, mut file) = UnfinishedFile::new_in(folder)?;
            let mut buffered = BufWriter::new(&mut file);
            write(&mut buffered)?;
            buffered.into_inner()?.sync_all()?;
            if let Ok(old) = fs::metadata(&path) {
                file.set_permissions(old.permissions())?;
            }
            Ok(Self { file: unfinished, path })
        };
        attempt().map_err(|cause| WriteError::Write { path: path.into(), cause })
    }

    pub fn put_in_place(self) -> Result<(), WriteError> {
        self.file.put_at(&self.path).map_err(|cause| WriteError::Write { path: self.path, cause })
    }
}

/// Refuses a place where no result could be written, or where one would spoil a world, before any work is done for it.
pub fn check_destination(path: &Path) -> Result<(), WriteError> {
    let refusal = |cause| WriteError::Write { path: path.into(), cause };
    if is_part_of_world(&fs::canonicalize(path).unwrap_or_else(|_| path.into())) {
        return Err(WriteError::PartOfWorld(path.into()));
    }
    match fs::metadata(path) {
        Ok(old) if old.is_dir() => Err(refusal(io::ErrorKind::IsADirectory.into())),
        Ok(old) if !old.is_file() => Ok(()),
        _ => Replacement::write(path, |_| Ok(())).map(drop),
    }
}

/// Copies a file that is about to be replaced to `NAME.1.bak` beside it, or to the number after the last copy's, unless one of
/// the copies is the same.
pub fn keep_copy(path: &Path) -> Result<PathBuf, WriteError> {
    let bytes = fs::read(path).map_err(|cause| WriteError::Backup { path: path.into(), cause })?;
    let copies = kept_copies(path);
    let same = copies.values().find(|copy| fs::read(copy).is_ok_and(|kept| kept == bytes)).cloned();
    // A folder that cannot be listed may hold more.
    let last = copies.last_key_value().map_or(0, |(&number, _)| number);
    let free = || (last..u32::MAX).map(|before| copy_name(path, before + 1)).find(|name| !name.exists());
    let copy = same.or_else(free).ok_or_else(|| WriteError::TooManyBackups(path.into()))?;
    replace_file(&copy, |file| file.write_all(&bytes)).map(|()| copy)
}

/// The copies of a file that are still there, by their numbers.
pub fn kept_copies(path: &Path) -> BTreeMap<u32, PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(path).with_file_name("")).into_iter().flatten().flatten();
    let numbers = entries.filter_map(|entry| entry.path().with_extension("").extension()?.to_str()?.parse().ok());
    numbers.map(|number| (number, copy_name(path, number))).filter(|(_, copy)| copy.is_file()).collect()
}

fn copy_name(path: &Path, number: u32) -> PathBuf {
    path.with_added_extension(format!("{number}.bak"))
}

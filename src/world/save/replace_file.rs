//! Writing files so that a failure leaves the old one whole.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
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
    let attempt = || {
        // A link stays a link, and what is not a plain file, like a pipe, cannot be renamed over.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return write(&mut fs::File::create(&path)?);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file =
            tempfile::Builder::new().prefix(".orogen-").make_in(folder, |path| fs::File::create_new(path))?;
        let mut buffered = BufWriter::new(file.as_file_mut());
        write(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        let written = file.into_temp_path();
        crate::text::rename(&written, &path)?;
        // Its old name is free now, and not ours to delete.
        _ = written.keep();
        sync_folder(folder);
        Ok(())
    };
    attempt().map_err(|cause| WriteError::Write { path: path.into(), cause })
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

/// Makes the names in a folder last through a power cut. Windows cannot be asked to, and its journal sees to it.
pub fn sync_folder(folder: &Path) {
    _ = fs::File::open(Path::new(".").join(folder)).and_then(|folder| folder.sync_all());
}

//! Files that are written under a hidden name, and are removed unless they are finished.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use parking_lot::Mutex;

const PREFIX: &str = ".orogen-";

/// The unfinished files and folders that this process has at present.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Dropping it removes the file.
pub struct UnfinishedFile(PathBuf);

impl UnfinishedFile {
    pub fn new_in(folder: &Path) -> io::Result<(Self, File)> {
        let mut all = UNFINISHED.lock();
        let made = tempfile::Builder::new().prefix(PREFIX).make_in(folder, |path| File::create_new(path))?;
        let (file, path) = made.keep()?;
        all.push(path.clone());
        Ok((Self(path), file))
    }

    /// A copy of a file, which is on the disk when this returns.
    pub fn copy_of(original: &Path, folder: &Path) -> io::Result<Self> {
        let (copy, mut file) = Self::new_in(folder)?;
        io::copy(&mut File::open(original)?, &mut file)?;
        file.sync_all()?;
        Ok(copy)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn folder(&self) -> &Path {
        self.0.parent().unwrap_or(&self.0)
    }

    /// Gives it its name, in the place of any file that has it, and returns when that is on the disk.
    pub fn put_at(self, path: &Path) -> io::Result<()> {
        let mut all = UNFINISHED.lock();
        let renamed = crate::text::rename(&self.0, path).map(|()| all.retain(|other| *other != self.0));
        drop(all);
        renamed?;
        sync_folder(path.parent().unwrap_or(path));
        Ok(())
    }
}

impl Drop for UnfinishedFile {
    fn drop(&mut self) {
        for path in UNFINISHED.lock().extract_if(.., |path| *path == self.0) {
            remove(&path);
        }
    }
}

/// Dropping it removes the folder.
pub struct UnfinishedFolder(UnfinishedFile);

impl UnfinishedFolder {
    pub fn beside(path: &Path) -> io::Result<Self> {
        let parent = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut all = UNFINISHED.lock();
        let (_, path) = tempfile::Builder::new().prefix(PREFIX).make_in(parent, |path| fs::create_dir(path))?.keep()?;
        all.push(path.clone());
        Ok(Self(UnfinishedFile(path)))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Gives it its name, which at most an empty folder may have.
    pub fn put_at(self, path: &Path) -> io::Result<()> {
        _ = fs::remove_dir(path);
        self.0.put_at(path)
    }
}

/// Other threads may still be writing into a folder, so it is moved out of their way first.
fn remove(path: &Path) {
    let aside = path.with_added_extension("gone");
    if path.is_dir() && fs::rename(path, &aside).is_ok() {
        _ = fs::remove_dir_all(aside);
    }
    _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// Removes every unfinished file, for a process that is about to end. No other can be begun or finished afterwards.
pub fn abandon_unfinished() {
    let all = UNFINISHED.lock();
    for path in all.iter() {
        remove(path);
    }
    std::mem::forget(all);
}

/// Removes what killed processes left unfinished in a folder that nobody else is writing to.
pub fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(PREFIX) {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Makes the names in a folder last through a power cut. Windows cannot be asked to, and its journal sees to it.
pub fn sync_folder(folder: &Path) {
    _ = File::open(Path::new(".").join(folder)).and_then(|folder| folder.sync_all());
}

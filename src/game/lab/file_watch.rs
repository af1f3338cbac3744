//! Noticing that another program has saved a recipe's file, or one of its images.

use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use crate::recipe::read_text;

/// An image's time and length, if it is there. It may be too large to compare.
type Stamp = Option<(SystemTime, u64)>;

/// Compares a file's text from look to look. Unlike times and file events, that works whether an editor writes in
/// place or renames another file over it, and on any file system.
#[derive(Default)]
pub struct FileWatch {
    path: Option<PathBuf>,
    images: Vec<PathBuf>,
    known: Option<(String, Vec<Stamp>)>,
    /// A state counts once it is seen twice, since an editor may be half way through writing it.
    glimpsed: Option<(String, Vec<Stamp>)>,
}

impl FileWatch {
    /// Gives the file's text if it is not the one given last, or an image has changed. So the first text of each file is
    /// given too: the file may have changed since it was loaded. A file that is missing may be about to come back, and is
    /// waited for.
    pub fn look(&mut self, path: Option<&Path>) -> Option<String> {
        if self.path.as_deref() != path {
            *self = Self { path: path.map(Path::to_owned), ..Self::default() };
        }
        let state = read_text(path?).ok().map(|text| (text, stamps(&self.images)));
        let state = state.filter(|state| Some(state) != self.known.as_ref());
        if std::mem::replace(&mut self.glimpsed, state) != self.glimpsed {
            return None;
        }
        Some(self.known.insert(self.glimpsed.take()?).0.clone())
    }

    /// Says which images the text that was given last has been read with.
    pub fn set_attachments(&mut self, images: Vec<PathBuf>) {
        if let Some((_, known)) = self.known.as_mut().filter(|_| images != self.images) {
            *known = stamps(&images);
            self.images = images;
        }
    }
}

fn stamps(images: &[PathBuf]) -> Vec<Stamp> {
    let stamp = |path| fs::metadata(path).and_then(|facts| Ok((facts.modified()?, facts.len()))).ok();
    images.iter().map(stamp).collect()
}

//! Noticing that another program has saved a file.

use std::path::{Path, PathBuf};

use crate::recipe::read_text;

/// Compares a file's text from look to look. Unlike times and file events, that works whether an editor writes in
/// place or renames another file over it, and on any file system.
#[derive(Default)]
pub struct FileWatch {
    path: Option<PathBuf>,
    known: Option<String>,
    /// A text counts once it is seen twice, since an editor may be half way through writing it.
    glimpsed: Option<String>,
}

impl FileWatch {
    /// Gives the file's text if it is not the one given last. So the first text of each file is given too: the file may
    /// have changed since it was loaded. A file that is missing may be about to come back, and is waited for.
    pub fn look(&mut self, path: Option<&Path>) -> Option<String> {
        if self.path.as_deref() != path {
            *self = Self { path: path.map(Path::to_owned), ..Self::default() };
        }
        let text = read_text(path?).ok().filter(|text| Some(text) != self.known.as_ref());
        if std::mem::replace(&mut self.glimpsed, text) != self.glimpsed {
            return None;
        }
        self.known = Some(self.glimpsed.take()?);
        self.known.clone()
    }
}

//! Noticing that another program has saved a file.

use std::path::{Path, PathBuf};

use crate::recipe::read_text;

/// Compares a file's text from look to look. Unlike times and file events, that works whether an editor writes in
/// place or renames another file over it, and on any file system.
#[derive(Default)]
pub struct Watch {
    path: Option<PathBuf>,
    known: Option<String>,
    /// A text counts once it is seen twice, since an editor may be half way through writing it.
    glimpsed: Option<String>,
}

impl Watch {
    /// Takes the file as it is now to be no news.
    pub fn start(&mut self, path: Option<&Path>) {
        let known = path.and_then(|path| read_text(path).ok());
        *self = Self { path: path.map(Path::to_owned), known, glimpsed: None };
    }

    /// Turns to a file that was read some time ago, so whatever it holds now may be news. Says whether it is another one.
    pub fn turn_to(&mut self, path: Option<&Path>) -> bool {
        let is_another = self.path.as_deref() != path;
        if is_another {
            *self = Self { path: path.map(Path::to_owned), ..Self::default() };
        }
        is_another
    }

    /// Gives the file's text if it has changed. A file that is missing may be about to come back, and is waited for.
    pub fn look(&mut self, path: Option<&Path>) -> Option<String> {
        if self.path.as_deref() != path {
            self.start(path);
        }
        let text = read_text(path?).ok().filter(|text| Some(text) != self.known.as_ref());
        if std::mem::replace(&mut self.glimpsed, text) != self.glimpsed {
            return None;
        }
        self.known = Some(self.glimpsed.take()?);
        self.known.clone()
    }
}

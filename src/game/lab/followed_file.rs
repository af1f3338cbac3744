//! Noticing that another program has saved a recipe's file, or one of its attachments.

use std::path::{Path, PathBuf};

use crate::{
    game::{
        app::{FileWatch, Toasts},
        widgets::words::sentence,
    },
    recipe::{Folder, Recipe},
};

#[derive(Default)]
pub struct FollowedFile {
    path: Option<PathBuf>,
    watch: Option<FileWatch>,
}

impl FollowedFile {
    /// Whether the file at `path` should be read now. A file is read once when it is first followed, since it may have
    /// changed since it was loaded. A missing file may be about to come back, and is waited for.
    pub fn is_due(&mut self, path: Option<&Path>, toasts: &mut Toasts) -> bool {
        if self.path.as_deref() != path {
            *self = Self { path: path.map(Path::to_owned), watch: None };
            if let Some(path) = path {
                self.watch(vec![path.into()], toasts);
            }
        }
        self.watch.as_mut().is_some_and(FileWatch::has_changed) && path.is_some_and(Path::exists)
    }

    /// Has the file read at the next look, because it could not be read just now.
    pub fn look_again(&mut self) {
        if let Some(watch) = &mut self.watch {
            watch.look_again();
        }
    }

    /// Follows the attachments of the recipe that the file was found to hold.
    pub fn follow_attachments(&mut self, recipe: &Recipe, toasts: &mut Toasts) {
        let Some(path) = &self.path else { return };
        let attachments = recipe.attachments().map(|file| Folder::of_file(path).path_of(file.name()));
        let paths: Vec<_> = std::iter::once(path.clone()).chain(attachments).collect();
        if self.watch.as_ref().is_some_and(|watch| watch.paths() != paths) {
            self.watch(paths, toasts);
        }
    }

    fn watch(&mut self, paths: Vec<PathBuf>, toasts: &mut Toasts) {
        self.watch = FileWatch::new(paths).map_err(|error| toasts.error(sentence(error))).ok();
        self.look_again();
    }
}

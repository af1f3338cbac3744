//! Noticing that another program has changed some files.

use std::{
    path::{self, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

#[derive(Debug, thiserror::Error)]
#[error("changes to {} will not be noticed: {cause}", .path.display())]
pub struct WatchError {
    path: PathBuf,
    cause: notify::Error,
}

/// Watches some files, and all that is inside some folders.
pub struct FileWatch {
    paths: Vec<PathBuf>,
    _watcher: RecommendedWatcher,
    /// Whether there has been an event since the last look.
    has_event: Arc<AtomicBool>,
    /// Whether there was an event before the last look, and it has not been reported.
    has_change: bool,
}

impl FileWatch {
    pub fn new(paths: Vec<PathBuf>) -> Result<Self, WatchError> {
        let failure = |cause| WatchError { path: paths.first().cloned().unwrap_or_default(), cause };
        // An event names a link if the link is replaced, and its target if that is written to.
        let names = paths.iter().flat_map(|path| [path::absolute(path), path.canonicalize()]);
        let names: Vec<_> = names.flatten().collect();
        let has_event = Arc::new(AtomicBool::new(false));
        let flag = has_event.clone();
        let watched = names.clone();
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            let is_watched = event.paths.iter().any(|path| watched.iter().any(|name| path.starts_with(name)));
            if event.need_rescan() || (is_watched && !event.kind.is_access()) {
                flag.store(true, Ordering::Relaxed);
            }
        })
        .map_err(failure)?;
        for name in &names {
            // Many editors save by renaming another file over the old one, which only the folder around it notices.
            if let Some(folder) = name.parent().filter(|folder| folder.is_dir()) {
                watcher.watch(folder, RecursiveMode::NonRecursive).map_err(failure)?;
            }
            if name.is_dir() {
                watcher.watch(name, RecursiveMode::Recursive).map_err(failure)?;
            }
        }
        Ok(Self { paths, _watcher: watcher, has_event, has_change: false })
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Whether something has changed, and has then stayed still since the last look: an editor may be half way through
    /// writing. Call it a few times a second.
    pub fn has_changed(&mut self) -> bool {
        if self.has_event.swap(false, Ordering::Relaxed) {
            self.has_change = true;
            return false;
        }
        std::mem::take(&mut self.has_change)
    }

    /// Has a later look report a change, even if nothing happens meanwhile.
    pub fn look_again(&mut self) {
        self.has_change = true;
    }

    /// Waits until the system has told of what a test has just written.
    #[cfg(test)]
    pub fn wait_for_events() {
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
}

//! Saving a picture of the world, without the interface.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::prelude::*;
use parking_lot::Mutex;

use super::render_plugin::Snapshots;
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, TaskError, Toasts},
        input::{Action, on},
    },
    render::{Picture, RenderError},
    world::NoHome,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Screenshots>()
        .add_systems(Update, (capture.run_if(on(Action::Screenshot)), report).in_set(GameSystems::Scene));
}

/// The screenshots that are being written. The render app adds to them.
#[derive(Resource, Clone, Default)]
pub struct Screenshots(Arc<Mutex<Vec<ScreenshotTask>>>);

type ScreenshotTask = BackgroundTask<Result<PathBuf, ScreenshotError>>;

#[derive(Debug, thiserror::Error)]
enum ScreenshotError {
    #[error("cannot write in {}: {cause}", .folder.display())]
    Write { folder: PathBuf, cause: io::Error },
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error(transparent)]
    Home(#[from] NoHome),
    #[error(transparent)]
    Task(#[from] TaskError),
}

impl Screenshots {
    pub fn folder() -> Result<PathBuf, crate::world::NoHome> {
        Ok(crate::world::home(dirs::data_dir())?.join("screenshots"))
    }

    /// Saves this frame at `size`, or else at that of the window.
    pub fn take(&self, snapshots: &Snapshots, size: Option<(u32, u32)>) {
        let tasks = self.0.clone();
        snapshots.take(size, move |picture| tasks.lock().push(BackgroundTask::start(move || save(&picture?))));
    }
}

fn capture(snapshots: Res<Snapshots>, screenshots: Res<Screenshots>) {
    screenshots.take(&snapshots, None);
}

fn report(screenshots: Res<Screenshots>, mut toasts: ResMut<Toasts>) {
    screenshots.0.lock().retain_mut(|task| {
        match task.poll_flattened() {
            Some(Ok(path)) => toasts.say(format!("Saved {}", path.display())),
            Some(Err(error)) => toasts.error(format!("No screenshot: {error}")),
            None => {}
        }
        task.is_running()
    });
}

fn save(picture: &Picture) -> Result<PathBuf, ScreenshotError> {
    let folder = Screenshots::folder()?;
    write_numbered(&folder, &picture.png()?).map_err(|cause| ScreenshotError::Write { folder, cause })
}

/// Writes the file under the first number that is free. Two threads that do so at once get different numbers.
fn write_numbered(folder: &Path, png: &[u8]) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    for path in (1..=u32::MAX).map(|number| folder.join(format!("orogen-{number:04}.png"))) {
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => {
                file?.write_all(png).inspect_err(|_| _ = fs::remove_file(&path))?;
                return Ok(path);
            }
        }
    }
    Err(io::ErrorKind::StorageFull.into())
}

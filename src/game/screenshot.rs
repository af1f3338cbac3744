//! Saving a picture of the world, without the interface.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::{prelude::*, tasks::IoTaskPool};
use parking_lot::Mutex;

use super::{
    GameSystems,
    actions::Action,
    controls::on,
    render::{Picture, Snapshots},
    toasts::Toasts,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Outcomes>()
        .add_systems(Update, (capture.run_if(on(Action::Screenshot)), report).in_set(GameSystems::Scene));
}

/// Where each picture was saved, or why it was not.
#[derive(Resource, Clone, Default)]
struct Outcomes(Arc<Mutex<Vec<Result<PathBuf, String>>>>);

fn capture(snapshots: Res<Snapshots>, outcomes: Res<Outcomes>) {
    let outcomes = outcomes.clone();
    snapshots.take(None, move |picture| {
        let saving = async move {
            let outcome = picture.and_then(|picture| save(&picture));
            outcomes.0.lock().push(outcome);
        };
        IoTaskPool::get().spawn(saving).detach();
    });
}

fn report(outcomes: Res<Outcomes>, mut toasts: ResMut<Toasts>) {
    for outcome in outcomes.0.lock().drain(..) {
        match outcome {
            Ok(path) => toasts.say(format!("Saved {}", path.display())),
            Err(error) => toasts.error(format!("No screenshot: {error}")),
        }
    }
}

fn save(picture: &Picture) -> Result<PathBuf, String> {
    let folder = crate::world::home(dirs::data_dir())?.join("screenshots");
    write_numbered(&folder, &picture.png()?).map_err(|error| format!("cannot write in {}: {error}", folder.display()))
}

/// Writes the file under the first number that is free.
fn write_numbered(folder: &Path, png: &[u8]) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let mut names = (1..=u32::MAX).map(|number| folder.join(format!("orogen-{number:04}.png")));
    let path = names.find(|path| !path.exists()).ok_or(io::ErrorKind::StorageFull)?;
    File::create_new(&path)?.write_all(png).inspect_err(|_| _ = fs::remove_file(&path))?;
    Ok(path)
}

//! Keeping the world that is being played saved.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, mpsc::Receiver},
};

use bevy::prelude::*;

use super::exit_hook::save_on_exit;
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Focus, Panel},
        view::Snapshots,
        world::Streaming,
    },
    simulation::{Autosave, SaveReport, SaveResult, Simulation},
    voxel::LandId,
    world::{Library, SaveError, SavedWorld, Way},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<OpenWorld>()
        .add_systems(Update, (take_thumbnail, tell_of_restore_points).in_set(GameSystems::Decorate));
}

const THUMBNAIL: (u32, u32) = (320, 180);

/// The saved world that is being played, if it is one. It is saved a last time when this is dropped, so every way out
/// of the game saves, a panic included.
#[derive(Resource, Default)]
pub struct OpenWorld {
    saving: Option<Saving>,
    report: SaveReport,
    /// Where in it the player is.
    pub way: Way,
}

struct Saving {
    autosave: Autosave,
    world: Arc<SavedWorld>,
    recipe_path: PathBuf,
    /// Whether the player has not given it a name, and it is saved only in case the game stops.
    is_draft: bool,
    has_thumbnail: bool,
}

impl OpenWorld {
    /// Only the outermost land has a recipe in a file.
    pub fn recipe_path(&self) -> Option<&Path> {
        Some(&self.saving.as_ref().filter(|saving| !saving.is_draft && self.way.land == LandId::TOP)?.recipe_path)
    }

    /// The name of its folder.
    pub fn name(&self) -> Option<String> {
        let folder = std::path::absolute(self.world()?.folder()).ok()?;
        Some(folder.file_name()?.to_string_lossy().into())
    }

    /// What `--world` must be given to mean this world.
    pub fn command_line_arg(&self) -> Option<String> {
        let folder = self.world()?.folder();
        if Library::of_player().is_ok_and(|library| folder.parent() == Some(library.folder())) {
            return self.name();
        }
        Some(std::path::absolute(folder).ok()?.to_string_lossy().into())
    }

    pub fn report(&self) -> &SaveReport {
        &self.report
    }

    /// The world, if the player has it under a name.
    pub fn world(&self) -> Option<&Arc<SavedWorld>> {
        Some(&self.saving.as_ref().filter(|saving| !saving.is_draft)?.world)
    }

    pub fn world_or_draft(&self) -> Option<&Arc<SavedWorld>> {
        Some(&self.saving.as_ref()?.world)
    }

    /// Keeps a world saved from now on, if it has a folder.
    pub fn begin(&mut self, simulation: &Arc<Simulation>) -> Result<(), SaveError> {
        self.end();
        let Some(world) = simulation.saved_world() else { return Ok(()) };
        let recipe_path = SavedWorld::recipe_file(&world.folder());
        save_on_exit(simulation);
        let autosave = Autosave::start(simulation.clone(), self.report.clone())?;
        self.saving = Some(Saving { autosave, world, recipe_path, is_draft: false, has_thumbnail: false });
        Ok(())
    }

    /// Keeps a world that has no name saved in `folder`, until it is kept or discarded.
    pub fn begin_draft(&mut self, folder: &Path, simulation: &Arc<Simulation>) -> Result<(), SaveError> {
        simulation.keep_in(folder)?;
        self.begin(simulation)?;
        if let Some(saving) = &mut self.saving {
            saving.is_draft = true;
        }
        Ok(())
    }

    /// Makes the world that is being played a saved world in `folder`.
    pub fn keep(&mut self, folder: PathBuf, simulation: &Arc<Simulation>) -> Result<(), SaveError> {
        let Some(draft) = &mut self.saving else {
            simulation.keep_in(&folder)?;
            return self.begin(simulation);
        };
        draft.world.move_to(folder.clone())?;
        draft.recipe_path = SavedWorld::recipe_file(&folder);
        draft.is_draft = false;
        Ok(())
    }

    pub fn discard_draft(&mut self) {
        let Some(draft) = self.saving.take_if(|saving| saving.is_draft) else { return };
        let folder = draft.world.folder();
        draft.world.close();
        drop(draft);
        self.report.clear();
        // If this fails, the draft is only offered once more.
        _ = std::fs::remove_dir_all(folder);
    }

    /// Saves a last time and closes the world. A failure goes unreported, so [`Self::save_now`] comes first.
    pub fn end(&mut self) {
        self.saving = None;
        self.report.clear();
    }

    pub fn save_now(&self) -> Option<Receiver<SaveResult>> {
        Some(self.saving.as_ref()?.autosave.save_now())
    }
}

/// Reading a picture back holds up a frame, so it is done only for the first whole view, on the way out, and when the lab
/// opens: a change there makes a restore point, which should show the land that it brings back.
fn take_thumbnail(
    mut open: ResMut<OpenWorld>,
    snapshots: Option<Res<Snapshots>>,
    (streaming, focus): (Res<Streaming>, Res<Focus>),
    mut was_wanted: Local<[bool; 2]>,
) {
    let is_wanted = [Panel::LEAVING, Panel::LAB].map(|panel| focus.is_open(panel));
    let is_due = is_wanted.iter().zip(*was_wanted).any(|(&now, before)| now && !before);
    *was_wanted = is_wanted;
    let (Some(saving), Some(snapshots)) = (&mut open.bypass_change_detection().saving, snapshots) else { return };
    if (is_due && streaming.streamer.is_covered()) || (!saving.has_thumbnail && streaming.streamer.is_settled()) {
        saving.has_thumbnail = true;
        let world = saving.world.clone();
        snapshots.take(Some(THUMBNAIL), move |picture| {
            _ = picture.and_then(|picture| picture.png()).map(|png| world.set_thumbnail(png));
        });
    }
}

fn tell_of_restore_points(open: Res<OpenWorld>, mut toasts: ResMut<Toasts>) {
    if open.world().is_some_and(|world| world.has_kept_land()) {
        toasts.say("The world as it was is kept as a restore point. It is under Worlds on the title screen");
    }
}

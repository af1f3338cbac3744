//! Keeping the world that is being played saved.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, mpsc::Receiver},
};

use bevy::prelude::*;

use super::visit::Visit;
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Focus, Panel},
        life::Fauna,
        player::{Hotbar, KnownPlaces, OfPlayer, PlayerComponents, PlayerState},
        view::Snapshots,
        world::{CurrentWorld, Streaming, TimeOfDay},
    },
    terrain::Generator,
    world::{Autosave, Library, SaveError, SaveReport, SaveResult, SavedWorld},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<OpenWorld>()
        .init_resource::<GeneratorToSave>()
        .add_systems(Update, (take_thumbnail, tell_of_backups).in_set(GameSystems::Decorate))
        .add_systems(Last, update_saved_world);
}

const THUMBNAIL: (u32, u32) = (320, 180);

/// The saved world that is being played, if it is one. It is saved a last time when this is dropped, so every way out
/// of the game saves, a panic included.
#[derive(Resource, Default)]
pub struct OpenWorld {
    saving: Option<Saving>,
    report: SaveReport,
}

/// The generator that a saved world is to keep. The lab sets it: the land has another while a pinned recipe shows.
#[derive(Resource)]
pub struct GeneratorToSave(pub Arc<Generator>);

impl FromWorld for GeneratorToSave {
    fn from_world(world: &mut World) -> Self {
        Self(world.resource::<CurrentWorld>().land().generator().clone())
    }
}

struct Saving {
    autosave: Autosave,
    recipe_path: PathBuf,
    /// The generator that the saved world has heard of.
    generator: Arc<Generator>,
    has_thumbnail: bool,
}

impl OpenWorld {
    pub fn recipe_path(&self) -> Option<&Path> {
        Some(&self.saving.as_ref()?.recipe_path)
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

    pub fn world(&self) -> Option<&Arc<SavedWorld>> {
        Some(self.saving.as_ref()?.autosave.world())
    }

    /// Keeps `world` saved from now on.
    pub fn begin(&mut self, world: Arc<SavedWorld>) -> Result<(), SaveError> {
        self.end();
        let (recipe_path, generator) = (SavedWorld::recipe_file(world.folder()), world.land().generator().clone());
        let autosave = Autosave::start(world, self.report.clone())?;
        self.saving = Some(Saving { autosave, recipe_path, generator, has_thumbnail: false });
        Ok(())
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

/// Gives the saved world the recipe and the player. It sees the edits by itself.
fn update_saved_world(
    mut open: ResMut<OpenWorld>,
    (current, kept): (Res<CurrentWorld>, Res<GeneratorToSave>),
    (player, hotbar, day): (OfPlayer<PlayerComponents>, Single<&Hotbar>, Res<TimeOfDay>),
    (places, fauna): (Res<KnownPlaces>, Res<Fauna>),
) {
    let Some(Saving { autosave, generator, .. }) = &mut open.bypass_change_detection().saving else { return };
    let world = autosave.world();
    if !Arc::ptr_eq(world.land().edits(), current.land().edits()) {
        return;
    }
    if !Arc::ptr_eq(generator, &kept.0) {
        *generator = kept.0.clone();
        world.set_generator(generator.clone());
    }
    let (player, animals) = (PlayerState::of(*player), fauna.animals.kept());
    world.set_player(Visit { player, hotbar: hotbar.clone(), day: *day, places: places.clone(), animals }.into_saved());
}

/// Reading a picture back holds up a frame, so it is done only for the first whole view and on the way out.
fn take_thumbnail(
    mut open: ResMut<OpenWorld>,
    snapshots: Option<Res<Snapshots>>,
    (streaming, focus): (Res<Streaming>, Res<Focus>),
    mut was_leaving: Local<bool>,
) {
    let leaves = !std::mem::replace(&mut *was_leaving, focus.is_open(Panel::LEAVING)) && *was_leaving;
    let (Some(saving), Some(snapshots)) = (&mut open.bypass_change_detection().saving, snapshots) else { return };
    if (leaves && streaming.streamer.is_covered()) || (!saving.has_thumbnail && streaming.streamer.is_settled()) {
        saving.has_thumbnail = true;
        let world = saving.autosave.world().clone();
        snapshots.take(Some(THUMBNAIL), move |picture| {
            _ = picture.and_then(|picture| picture.png()).map(|png| world.set_thumbnail(png));
        });
    }
}

fn tell_of_backups(open: Res<OpenWorld>, mut toasts: ResMut<Toasts>) {
    if open.world().is_some_and(|world| world.has_backed_up()) {
        toasts.say(
            "The new land is saved with this world, and what you built stays where it is. To go back, choose an \
             earlier recipe under Open in the lab",
        );
    }
}

//! Keeping the world that is being played saved.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, mpsc::Receiver},
};

use bevy::{math::DVec3, prelude::*};

use super::{
    GameSystems,
    chunks::Streaming,
    clock::TimeOfDay,
    focus::{Focus, Panel},
    hotbar::Hotbar,
    lab::Lab,
    player::Player,
    render::Snapshots,
    toasts::Toasts,
    world::CurrentWorld,
};
use crate::{
    terrain::Generator,
    voxel::{Block, Level, WorldPos},
    world::{Autosave, Library, SaveReport, SavedPlayer, SavedWorld},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<OpenWorld>()
        .add_systems(Update, (take_thumbnail, tell_of_backups).in_set(GameSystems::Decorate))
        .add_systems(Last, hand_over);
}

const THUMBNAIL: (u32, u32) = (320, 180);

/// The saved world that is being played, if it is one. It is saved a last time when this is dropped, so every way out
/// of the game saves, a panic included.
#[derive(Resource, Default)]
pub struct OpenWorld {
    saving: Option<Saving>,
    report: SaveReport,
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
    pub fn begin(&mut self, world: Arc<SavedWorld>) -> Result<(), String> {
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

    pub fn save_now(&self) -> Option<Receiver<Result<(), String>>> {
        Some(self.saving.as_ref()?.autosave.save_now())
    }
}

/// The player, the hotbar and the clock: what a world remembers besides its land.
#[derive(Clone)]
pub struct Visit {
    pub player: Player,
    pub hotbar: Hotbar,
    pub day: TimeOfDay,
}

impl Visit {
    pub fn first(player: Player) -> Self {
        Self { player, hotbar: Hotbar::default(), day: TimeOfDay::default() }
    }

    /// As the world was left, if it has been played.
    pub fn resumed(world: &SavedWorld) -> Option<Self> {
        let saved = world.player()?;
        let (feet, level) = (WorldPos(DVec3::from(saved.feet)), Level::new(saved.level).unwrap_or_default());
        let mut player = Player::at(feet, level, world.land().generator());
        player.face(saved.yaw, saved.pitch);
        (player.body.flying, player.body.no_clip) = (saved.flying, saved.no_clip);
        (player.flying_speed, player.head_lamp) = (saved.flying_speed, saved.head_lamp);
        let mut hotbar = Hotbar::default();
        hotbar.selected = saved.selected % hotbar.slots.len();
        for (slot, name) in hotbar.slots.iter_mut().zip(&saved.hotbar) {
            *slot = Block::kept(name).unwrap_or(*slot);
        }
        let (running, day_minutes) = (saved.clock_running, saved.day_minutes);
        Some(Self { player, hotbar, day: TimeOfDay { hour: saved.hour.rem_euclid(24.0), running, day_minutes } })
    }
}

/// Tells the saved world all that it cannot see in its edits.
fn hand_over(
    mut open: ResMut<OpenWorld>,
    (current, lab): (Res<CurrentWorld>, Res<Lab>),
    (player, hotbar, day): (Res<Player>, Res<Hotbar>, Res<TimeOfDay>),
) {
    let Some(Saving { autosave, generator, .. }) = &mut open.bypass_change_detection().saving else { return };
    let world = autosave.world();
    if !Arc::ptr_eq(world.land().edits(), current.land().edits()) {
        return;
    }
    if !Arc::ptr_eq(generator, lab.working()) {
        *generator = lab.working().clone();
        world.set_generator(generator.clone());
    }
    world.set_player(SavedPlayer {
        feet: player.body.feet().0.into(),
        level: player.level().get(),
        yaw: player.yaw,
        pitch: player.pitch,
        flying: player.body.flying,
        no_clip: player.body.no_clip,
        flying_speed: player.flying_speed,
        head_lamp: player.head_lamp,
        hotbar: hotbar.slots.iter().map(|block| block.name().into()).collect(),
        selected: hotbar.selected,
        hour: day.hour,
        clock_running: day.running,
        day_minutes: day.day_minutes,
    });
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
    for path in open.world().into_iter().flat_map(|world| world.take_backups()) {
        let name = path.file_name().unwrap_or_default().display();
        toasts.say(format!("Your changes are saved with this world. The old recipe is kept as {name}"));
    }
}

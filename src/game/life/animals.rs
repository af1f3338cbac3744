//! Letting the animals live, and showing them.

use std::time::Duration;

use bevy::prelude::*;

use crate::{
    game::{
        app::{BackgroundTask, GameSystems, PlaySound, Toasts},
        input::Focus,
        player::{Hotbar, OfPlayer},
        settings::Settings,
        view::CurrentScene,
        widgets::words::title,
        world::{ContentWatch, CurrentWorld, Edited, PhysicsBody, Streaming, TimeOfDay, WorldSwapped},
    },
    life::{AnimalEvent, Animals, ScoutReport, Watcher},
    simulation::Command,
    sound::Cue,
    voxel::{Draw, Item},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Fauna>().add_systems(
        Update,
        (
            follow_world.after(GameSystems::World).before(GameSystems::Move),
            (watch, scout, live, send_kept, draw).chain().in_set(GameSystems::Decorate),
        ),
    );
}

const SCOUT_EVERY: Duration = Duration::from_millis(250);
const SEND_EVERY: Duration = Duration::from_millis(500);
/// A call has its full loudness within this many of the caller's lengths, or within this share of its reach.
const CALL_NEAR: (f64, f64) = (4.0, 0.06);

#[derive(Resource, Default)]
pub struct Fauna {
    pub animals: Animals,
    pub(super) watcher: Watcher,
    scout_job: BackgroundTask<ScoutReport>,
    rested: Duration,
    /// The content that the animals are from, and whether wild ones were wanted.
    content: ContentWatch,
    had_wild: Option<bool>,
}

impl Fauna {
    pub fn of(world: &CurrentWorld) -> Self {
        let kept = world.simulation().snapshot().kept_animals(world.land_id()).to_vec();
        Self { animals: Animals::new(kept), ..default() }
    }
}

fn follow_world(
    mut fauna: ResMut<Fauna>,
    (world, settings): (Res<CurrentWorld>, Res<Settings>),
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
) {
    let swap = WorldSwapped::greatest(&mut swaps);
    if swap == Some(WorldSwapped::Whole) {
        *fauna = Fauna::of(&world);
    }
    let has_other_content = fauna.content.has_changed(world.content());
    let has_other_setting = fauna.had_wild.replace(settings.wild_animals) != Some(settings.wild_animals);
    if has_other_content || has_other_setting || swap.is_some() {
        fauna.animals.follow(world.land(), settings.wild_animals);
    }
    if edits.read().count() > 0 {
        fauna.animals.relight();
    }
}

fn watch(mut fauna: ResMut<Fauna>, player: OfPlayer<(&PhysicsBody, &Hotbar)>, settings: Res<Settings>) {
    let (body, hotbar) = *player;
    fauna.watcher = Watcher {
        feet: body.feet(),
        scale: body.scale(),
        level: body.level(),
        detail: settings.detail,
        is_crouching: body.is_crouching(),
        holds_plant: matches!(hotbar.item(), Item::Block(block) if block.draw() == Draw::Plant),
        is_unseen: body.is_ghost(),
    };
}

fn scout(
    mut fauna: ResMut<Fauna>,
    (world, streaming, day): (Res<CurrentWorld>, Res<Streaming>, Res<TimeOfDay>),
    time: Res<Time>,
) {
    let Fauna { animals, watcher, scout_job, rested, .. } = &mut *fauna;
    if let Some(Ok(report)) = scout_job.poll() {
        animals.take(report, world.land());
    }
    // The land that is to be seen comes first.
    if !scout_job.is_running() && time.elapsed() >= *rested && streaming.streamer.is_covered() {
        *rested = time.elapsed() + SCOUT_EVERY;
        let wanted = animals.scout_job(world.land(), watcher, day.hour);
        let land = world.land().clone();
        if !wanted.is_empty() {
            *scout_job = BackgroundTask::routine(move || wanted.run(&land));
        }
    }
}

fn live(
    mut fauna: ResMut<Fauna>,
    (world, day, focus): (Res<CurrentWorld>, Res<TimeOfDay>, Res<Focus>),
    (mut sounds, mut toasts): (MessageWriter<PlaySound>, ResMut<Toasts>),
    time: Res<Time>,
) {
    // The land behind the title screen is alive.
    if focus.is_paused() && !focus.is_open(crate::game::input::Panel::TITLE) {
        return;
    }
    let Fauna { animals, watcher, .. } = &mut *fauna;
    let land = world.land();
    for event in animals.advance(time.delta_secs_f64(), land, watcher, day.hour) {
        match event {
            AnimalEvent::Called(species, at) => {
                let near = (species.length() * CALL_NEAR.0).max(species.reach * CALL_NEAR.1);
                let from = Some((at, near / land.generator().recipe().block_size));
                sounds.write_batch(
                    species.voice.map(|voice| PlaySound { cue: Cue::Call(species.name.as_str().into(), voice), from }),
                );
            }
            AnimalEvent::Tamed(species) => {
                toasts.say(format!("{}: it is yours now, and stays where you leave it", title(&species.name)))
            }
        }
    }
}

/// Tells the simulation at once when an animal is kept or sent away, and now and then where they have walked to.
fn send_kept(fauna: Res<Fauna>, (world, time): (Res<CurrentWorld>, Res<Time>), mut due: Local<Duration>) {
    let known = world.simulation().snapshot().kept_animals(world.land_id()).len();
    if known != fauna.animals.kept_count() || time.elapsed() >= *due {
        *due = time.elapsed() + SEND_EVERY;
        world.tell(Command::SetKeptAnimals(fauna.animals.kept()));
    }
}

fn draw(fauna: Res<Fauna>, mut scene: ResMut<CurrentScene>, window: Option<Single<&Window>>) {
    let scene = &mut scene.0;
    let pixel = scene.pixel(window.map_or(1080, |window| window.physical_height().max(1)));
    fauna.animals.draw(scene.eye, pixel, &mut scene.animals, &mut scene.streaks);
}

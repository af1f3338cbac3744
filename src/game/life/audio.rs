//! Working out what the player hears, and handing it to the speaker.

use std::{
    hash::{BuildHasher, RandomState},
    time::Duration,
};

use bevy::prelude::*;

use super::surroundings::Around;
use crate::{
    audio::{Heard, Mix, Play, Speaker},
    field::Seed,
    game::{
        app::{GameSystems, PlaySound},
        input::{Focus, unpaused},
        player::OfPlayer,
        settings::Settings,
        view::CurrentScene,
        world::{ContentWatch, CurrentWorld, PhysicsBody},
    },
    life::{Ears, Footsteps, Soundscape},
    world::VoxelReader,
};

pub fn plugin(app: &mut App) {
    app.insert_resource(Listening {
        mix: Mix::default(),
        plays: Vec::new(),
        speaker: None,
        place: Soundscape::new(any_seed()),
    })
    .add_systems(Update, (listen, tread.run_if(unpaused)).chain().after(GameSystems::Decorate));
}

pub fn window_plugin(app: &mut App) {
    app.world_mut().resource_mut::<Listening>().speaker = Some(Speaker::start(any_seed()));
    app.add_systems(PostUpdate, speak);
}

/// The mixer glides from one mix to the next, so it needs no more than this.
const MIX_EVERY: Duration = Duration::from_millis(45);

/// Sound decides nothing, and should not be the same at each start.
fn any_seed() -> Seed {
    Seed(RandomState::new().hash_one(0))
}

#[derive(Resource)]
pub struct Listening {
    pub mix: Mix,
    /// The cues of this frame.
    pub plays: Vec<Play>,
    pub speaker: Option<Speaker>,
    place: Soundscape,
}

fn listen(
    mut listening: ResMut<Listening>,
    mut asked: MessageReader<PlaySound>,
    (scene, around): (Res<CurrentScene>, Res<Around>),
    (settings, focus, time): (Res<Settings>, Res<Focus>, Res<Time>),
) {
    let Listening { mix, plays, place, .. } = &mut *listening;
    let ears = Ears { at: scene.eye, yaw: scene.yaw, level: scene.finest, underwater: scene.underwater };
    let play = |PlaySound { cue, from }: &PlaySound| Play {
        cue: cue.clone(),
        heard: from.map_or(Heard::CLOSE, |(at, near)| ears.hear(at, near)),
    };
    *plays = asked.read().map(play).collect();
    *mix = Mix::default();
    if let Some(around) = &around.latest {
        plays.extend(place.pass(time.delta_secs_f64(), around, &scene.weather, scene.hour, &ears));
        *mix = place.mix(around, &scene.weather, scene.hour, &ears);
    }
    mix.volumes = settings.volumes;
    mix.volumes.master *= f64::from(focus.has_window());
    mix.volumes.music *= f64::from(settings.music);
}

fn tread(
    mut listening: ResMut<Listening>,
    (body, world, time): (OfPlayer<&PhysicsBody>, Res<CurrentWorld>, Res<Time>),
    mut footsteps: Local<Footsteps>,
) {
    listening.plays.extend(footsteps.follow(&body, time.delta_secs_f64(), &VoxelReader::new(world.land())));
}

fn speak(
    listening: Res<Listening>,
    time: Res<Time<Real>>,
    world: Res<CurrentWorld>,
    (mut due, mut watch): (Local<Duration>, Local<ContentWatch>),
) {
    let Some(speaker) = &listening.speaker else { return };
    if watch.has_changed(world.content()) {
        speaker.set_recordings(world.content().recordings());
    }
    if time.elapsed() >= *due {
        *due = time.elapsed() + MIX_EVERY;
        speaker.set(listening.mix);
    }
    for play in &listening.plays {
        speaker.play(play.clone());
    }
}

//! The weather where the player is.

use bevy::prelude::*;

use super::surroundings::Around;
use crate::{
    game::{
        app::{GameSystems, PlaySound},
        input::Focus,
        settings::Settings,
        view::CurrentScene,
        world::{CurrentWorld, TimeOfDay},
    },
    life::{Forecast, Strikes, Weather, fall},
    sound::Cue,
    voxel::WorldPos,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (change, strike, let_fall).chain().in_set(GameSystems::Decorate));
}

/// Thunder has its full loudness within this many blocks.
const THUNDER_NEAR: f64 = 600.0;

/// It goes on in a menu, where one can choose it and see it come.
fn change(
    mut scene: ResMut<CurrentScene>,
    (world, day, around): (Res<CurrentWorld>, Res<TimeOfDay>, Res<Around>),
    time: Res<Time>,
    mut has_begun: Local<bool>,
) {
    let had_begun = std::mem::replace(&mut *has_begun, around.latest.is_some());
    let Some(around) = around.latest.as_ref().filter(|around| around.has_sky) else {
        return scene.weather = Weather::default();
    };
    let mut goal = day.weather.map(Weather::of).unwrap_or_else(|| {
        let weather = Forecast::new(world.land().generator().seed()).at(scene.eye, day.weather_seconds, day.hour);
        if around.is_cold { Weather { snow: 1.0, wet: 0.0, storm: 0.0, ..weather } } else { weather }
    });
    goal.fog_floor = around.valley;
    goal.falling *= scene.clouds().shelter_at(scene.eye.0.y);
    if had_begun { scene.weather.approach(goal, time.delta_secs()) } else { scene.weather = goal }
}

fn strike(
    mut scene: ResMut<CurrentScene>,
    (world, day, settings): (Res<CurrentWorld>, Res<TimeOfDay>, Res<Settings>),
    (around, focus): (Res<Around>, Res<Focus>),
    mut sounds: MessageWriter<PlaySound>,
    mut strikes: Local<Strikes>,
) {
    let Some(around) = &around.latest else { return *strikes = Strikes::default() };
    let forecast = Forecast::new(world.land().generator().seed());
    let seconds = day.weather_seconds;
    let ground = WorldPos(scene.eye.0.with_y(around.valley));
    for strike in strikes.advance(forecast, scene.weather.storm, ground, seconds) {
        sounds.write(PlaySound { cue: Cue::Thunder, from: Some((strike.at, THUNDER_NEAR)) });
    }
    // A menu stops their clock, and would hold a flash for as long as it is open.
    scene.weather.flash = 0.0;
    for strike in strikes.iter().filter(|_| settings.flashes && !focus.is_paused()) {
        scene.weather.flash += strike.brightness(seconds);
        strike.bolt(seconds, &mut scene.streaks);
    }
}

fn let_fall(mut scene: ResMut<CurrentScene>, around: Res<Around>) {
    let scene = &mut scene.0;
    if let Some(around) = around.latest.as_ref().filter(|_| !scene.underwater) {
        fall(&scene.weather, around, scene.eye, scene.body_scale, scene.seconds, &mut scene.streaks);
    }
}

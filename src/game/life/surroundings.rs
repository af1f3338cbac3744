//! Keeping a survey of what is around the eye, for the rain and for the sound.

use std::time::Duration;

use bevy::prelude::*;

use crate::{
    game::{
        app::{BackgroundTask, GameSystems},
        world::{CurrentWorld, Edited, Streaming, Viewpoint, WorldSwapped},
    },
    life::Surroundings,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Around>().add_systems(Update, survey.in_set(GameSystems::Scene));
}

/// A new survey waits for this long after the last, and for the eye to move this many blocks or the land to change.
const REST: Duration = Duration::from_millis(300);
const MOVED: f64 = 1.0;

#[derive(Resource, Default)]
pub struct Around {
    pub latest: Option<Surroundings>,
    task: BackgroundTask<Surroundings>,
    is_stale: bool,
    rested: Duration,
}

fn survey(
    mut around: ResMut<Around>,
    (world, viewpoint, streaming): (Res<CurrentWorld>, Res<Viewpoint>, Res<Streaming>),
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
    time: Res<Time<Real>>,
) {
    let swap = WorldSwapped::greatest(&mut swaps);
    if swap == Some(WorldSwapped::Whole) {
        *around = Around::default();
    }
    around.is_stale |= edits.read().count() > 0 || swap.is_some();
    if let Some(surveyed) = around.task.poll() {
        around.latest = surveyed.ok();
        around.rested = time.elapsed() + REST;
    }
    let land = world.land();
    let eye = viewpoint.eye;
    let is_due = around.is_stale || around.latest.as_ref().is_none_or(|latest| latest.eye.0.distance(eye.0) > MOVED);
    // The land that is to be seen comes first.
    if is_due && !around.task.is_running() && time.elapsed() >= around.rested && streaming.streamer.is_covered() {
        let land = land.clone();
        around.task = BackgroundTask::routine(move || Surroundings::survey(&land, eye));
        around.is_stale = false;
    }
}

//! Keeping the map of far lamps up to date, from dusk to dawn.

use std::time::Duration;

use bevy::prelude::*;

use super::scene::CurrentScene;
use crate::{
    game::{
        app::{BackgroundTask, GameSystems},
        world::{CurrentWorld, Edited, WorldSwapped},
    },
    stream::LampMap,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, renew.in_set(GameSystems::Decorate));
}

/// The map is made anew when the eye is this many blocks from its centre, and no more often than the second.
const DRIFT: f64 = 128.0;
const REST: Duration = Duration::from_secs(1);
/// A new land first gets the lamps within this many blocks, which its view has found already.
const FIRST_REACH: f64 = 1536.0;

#[derive(Default)]
struct Renewal {
    task: BackgroundTask<LampMap>,
    /// How far the last map reached. It is 0 for a land that has had none.
    reach: f64,
    is_stale: bool,
    rested: Duration,
}

fn renew(
    mut scene: ResMut<CurrentScene>,
    (world, time): (Res<CurrentWorld>, Res<Time<Real>>),
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
    mut renewal: Local<Renewal>,
) {
    renewal.is_stale |= edits.read().count() > 0;
    // A task for the old land is left to end, so that a dragged slider does not start one in every frame.
    let map = renewal.task.poll().and_then(Result::ok).filter(|_| renewal.reach > 0.0);
    scene.lamps = map.map(Into::into).or(scene.lamps.take());
    if swaps.read().count() > 0 || !scene.wants_lamps() {
        (scene.lamps, renewal.reach) = (None, 0.0);
        return;
    }
    let has_moved = scene.lamps.as_ref().is_some_and(|map| map.centre.0.distance(scene.eye.0) > DRIFT);
    let is_due = renewal.is_stale || has_moved || renewal.reach != scene.distance;
    if is_due && !renewal.task.is_running() && time.elapsed() >= renewal.rested {
        let reach = if renewal.reach == 0.0 { FIRST_REACH.min(scene.distance) } else { scene.distance };
        let (land, eye) = (world.land().clone(), scene.eye);
        let task = BackgroundTask::start(move || LampMap::of(&land, eye, reach));
        *renewal = Renewal { task, reach, is_stale: false, rested: time.elapsed() + REST };
    }
}

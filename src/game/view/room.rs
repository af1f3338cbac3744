//! Keeping the room around the player's globe in the sky.

use std::sync::Arc;

use bevy::prelude::*;

use super::{render_plugin::LastFrameStats, scene::CurrentScene};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems},
        world::{CurrentWorld, TimeOfDay, WorldSwapped},
    },
    render::{Renderer, Room},
    simulation::Clock,
    world::{Lands, Way},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<RoomInSky>().add_systems(Update, renew.in_set(GameSystems::Decorate));
}

/// The room is drawn again when the clock has gone this many hours.
const HOURS: f64 = 0.75;

#[derive(Resource, Default)]
pub struct RoomInSky {
    /// The room of the land that is about to be shown, if it has been drawn.
    pub next: Option<Arc<Room>>,
    task: RoomTask,
    /// When it was last asked for. One that cannot be drawn leaves the usual sky.
    hour: Option<f64>,
}

pub type RoomTask = BackgroundTask<Option<Arc<Room>>>;

/// It has a device of its own, so that no frame waits for it, and no frame is in its way. With `forgets`, nobody is in the
/// outer land, which is then left with empty caches.
pub fn draw_room(lands: &Arc<Lands>, way: &Way, clock: Clock, forgets: bool) -> RoomTask {
    let Some(&step) = way.steps.last() else { return default() };
    let (lands, forgets) = (lands.clone(), forgets && step.outer != way.land);
    BackgroundTask::start(move || {
        let outer = lands.get(step.outer).ok()?;
        let room = Renderer::headless().and_then(|mut it| it.room(outer.clone(), step.globe, clock.hour, clock.moon()));
        if forgets {
            outer.forget();
        }
        room.inspect_err(|error| warn!("the room around the globe was not drawn: {error}")).ok().map(Arc::new)
    })
}

fn renew(
    (mut room, mut scene): (ResMut<RoomInSky>, ResMut<CurrentScene>),
    (world, day, drawing): (Res<CurrentWorld>, Res<TimeOfDay>, Option<Res<LastFrameStats>>),
    mut swaps: MessageReader<WorldSwapped>,
) {
    if WorldSwapped::greatest(&mut swaps) == Some(WorldSwapped::Whole) {
        scene.room = room.next.take();
        *room = RoomInSky { hour: scene.room.as_ref().map(|room| room.hour), ..default() };
    }
    if let Some(Ok(Some(drawn))) = room.task.poll() {
        scene.room = Some(drawn);
    }
    let is_current = |hour: f64| ((day.hour - hour + 12.0).rem_euclid(24.0) - 12.0).abs() < HOURS;
    if drawing.is_some() && !room.task.is_running() && !room.hour.is_some_and(is_current) {
        (room.task, room.hour) = (draw_room(world.simulation().lands(), world.way(), day.0, true), Some(day.hour));
    }
}

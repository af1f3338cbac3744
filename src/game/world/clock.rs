//! Letting the world's time pass.

use bevy::prelude::*;

use super::current::{CurrentWorld, follow_simulation};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        input::unpaused,
        widgets::words::sentence,
    },
    simulation::{Clock, Command, Refusal},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<TimeOfDay>().add_systems(
        Update,
        (send_changes, tick.run_if(unpaused)).chain().in_set(GameSystems::World).after(follow_simulation),
    );
}

/// The simulation's clock, as of this frame. What a panel changes in it is sent back as a command.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct TimeOfDay(pub Clock);

fn send_changes(day: Res<TimeOfDay>, world: Res<CurrentWorld>) {
    if day.is_changed() {
        world.tell(Command::SetClock(day.0));
    }
}

fn tick(
    mut day: ResMut<TimeOfDay>,
    (world, time): (Res<CurrentWorld>, Res<Time>),
    mut flowing: Local<BackgroundTask<Result<(), Refusal>>>,
    mut toasts: ResMut<Toasts>,
) {
    let simulation = world.simulation().clone();
    let due = simulation.tick(time.delta_secs_f64());
    day.bypass_change_detection().0 = simulation.snapshot().clock;
    match flowing.poll() {
        Some(Ok(Err(refusal))) => toasts.error(sentence(refusal)),
        Some(Err(failure)) => toasts.error(format!("Water and sand did not move: {failure}")),
        Some(Ok(Ok(()))) | None => {}
    }
    if !due.is_empty() && !flowing.is_running() {
        *flowing = BackgroundTask::routine(move || due.into_iter().try_for_each(|land| simulation.flow(land)));
    }
}

//! Keeping the miniatures in the globes around the player up to date.

use std::{sync::Arc, time::Duration};

use bevy::prelude::*;

use super::{
    chunks::Streaming,
    current::{CurrentWorld, Edited, WorldSwapped},
};
use crate::{
    game::app::{BackgroundTask, GameSystems},
    stream::{Miniature, Miniatures, View},
    voxel::{GlobeWindow, Level},
    world::MiniatureGround,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<NearGlobes>()
        .add_systems(Update, (follow_world, refine).chain().after(GameSystems::Stream).before(GameSystems::Scene));
}

/// The miniatures are shown anew this often while they are being built.
const SLICE: Duration = Duration::from_millis(250);
/// They are planned again when the eye has gone this share of the way to the nearest, or this many blocks.
const DRIFT: f64 = 0.08;
const FAR_DRIFT: f64 = 8.0;

#[derive(Resource, Default)]
pub struct NearGlobes {
    pub shown: Arc<[Miniature]>,
    /// What has been built for the land that is about to be shown.
    pub next: Option<(Miniatures, Vec<Miniature>)>,
    /// The task has them while it runs.
    built: Miniatures,
    task: BackgroundTask<(Miniatures, Vec<Miniature>, bool)>,
    /// The view that they were last planned for, unless there is more to do.
    planned: Option<View>,
    /// Whether the land on show has changed, which a globe in it may hold.
    has_changed: bool,
}

impl NearGlobes {
    pub fn is_settled(&self) -> bool {
        self.planned.is_some() && !self.task.is_running() && !self.has_changed
    }

    /// What one who has shrunk can stand on.
    pub fn grounds(&self) -> Vec<(GlobeWindow, MiniatureGround)> {
        self.shown.iter().filter_map(|it| Some((it.window, it.ground.clone()?))).collect()
    }

    fn drop_broken(&mut self, world: &CurrentWorld) {
        let is_there = |it: &&Miniature| world.land().block(Level::BLOCK, it.window.at).globe() == Some(it.land);
        if !self.shown.iter().all(|it| is_there(&it)) {
            self.shown = self.shown.iter().filter(is_there).cloned().collect();
        }
    }
}

fn follow_world(
    mut globes: ResMut<NearGlobes>,
    world: Res<CurrentWorld>,
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
) {
    let swap = WorldSwapped::greatest(&mut swaps);
    if swap == Some(WorldSwapped::Whole) {
        let (built, shown) = globes.next.take().unwrap_or_default();
        *globes = NearGlobes { built, shown: shown.into(), ..default() };
    }
    if edits.read().count() > 0 || swap.is_some_and(|swap| swap != WorldSwapped::Whole) {
        globes.has_changed = true;
        globes.drop_broken(&world);
    }
}

fn refine(mut globes: ResMut<NearGlobes>, world: Res<CurrentWorld>, streaming: Res<Streaming>) {
    if let Some(Ok((built, shown, is_complete))) = globes.task.poll() {
        (globes.built, globes.shown) = (built, shown.into());
        globes.planned.take_if(|_| !is_complete);
        if globes.has_changed {
            globes.drop_broken(&world);
        }
    }
    let Some(view) = streaming.view else { return };
    let distances = globes.shown.iter().map(|it| it.window.at.centre(Level::BLOCK).0.distance(view.eye.0) * DRIFT);
    let drift = distances.fold(FAR_DRIFT, f64::min);
    let is_current = |old: View| old.eye.0.distance(view.eye.0) < drift && old.finest == view.finest;
    // The ground at the player's feet comes first, unless that is in a globe.
    let may_build = streaming.streamer.is_near_ready() || view.finest < Level::BLOCK && !globes.shown.is_empty();
    if globes.task.is_running() || !may_build || globes.planned.is_some_and(is_current) && !globes.has_changed {
        return;
    }
    let mut built = std::mem::take(&mut globes.built);
    if std::mem::take(&mut globes.has_changed) {
        built.renew(world.land_id());
    }
    let (land, lands) = (world.land().clone(), world.simulation().lands().clone());
    globes.planned = Some(view);
    globes.task = BackgroundTask::queue(move || {
        let (shown, is_complete) = built.refine(&land, &lands, &view, SLICE);
        (built, shown, is_complete)
    });
}

//! Breaking, placing and picking single blocks.

use bevy::prelude::*;

use super::{
    GameSystems,
    actions::Action,
    aim::{Aim, Target},
    controls::{Controls, on},
    hotbar::Hotbar,
    particles::Burst,
    player::Player,
    render::Scene,
    workshop::{Size, Workshop},
};
use crate::{
    voxel::{Block, Draw, Level, VoxelBox, VoxelPos},
    world::Stroke,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (pick.run_if(on(Action::Pick)), swing, dig, build).chain().in_set(GameSystems::Edit));
}

/// Seconds that a button is held before it repeats, and then between repeats.
const FIRST_REPEAT: f64 = 0.35;
const NEXT_REPEAT: f64 = 0.18;
const SWING_SECONDS: f32 = 0.22;

/// Turns a held button into a series of strokes.
#[derive(Default)]
pub struct Repeat {
    wait: f64,
}

impl Repeat {
    pub fn fires(&mut self, action: Action, controls: &Controls, time: &Time) -> bool {
        // A slow frame must not make one click count twice.
        self.wait -= time.delta_secs_f64().min(NEXT_REPEAT / 2.0);
        let fires = controls.pressed(action) || (controls.held(action) && self.wait <= 0.0);
        if fires {
            self.wait = if controls.pressed(action) { FIRST_REPEAT } else { NEXT_REPEAT };
        }
        fires
    }
}

fn pick(mut hotbar: ResMut<Hotbar>, aim: Res<Aim>) {
    if let Some(target) = aim.0 {
        hotbar.pick(target.block);
    }
}

fn swing(mut scene: ResMut<Scene>, controls: Res<Controls>, time: Res<Time>) {
    if scene.swing > 0.0 || controls.held(Action::Break) || controls.held(Action::Place) {
        let further = scene.swing + time.delta_secs() / SWING_SECONDS;
        scene.swing = if further < 1.0 { further } else { 0.0 };
    }
}

fn dig(
    mut workshop: ResMut<Workshop>,
    (mut aim, player): (ResMut<Aim>, Res<Player>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut bursts: MessageWriter<Burst>,
    mut repeat: Local<Repeat>,
) {
    let (fires, stroke) =
        (repeat.fires(Action::Break, &controls, &time), workshop.stroke(controls.pressed(Action::Break)));
    let Some(Target { hit, block, .. }) = aim.0.take_if(|_| fires && !workshop.is_busy()) else { return };
    set(&mut workshop, player.level(), (hit.voxel, Block::AIR), stroke);
    bursts.write(Burst { level: player.level(), voxel: hit.voxel, block });
    debug!("broke {} at {}", block.name(), hit.voxel.0);
}

fn build(
    mut workshop: ResMut<Workshop>,
    (aim, player, hotbar): (Res<Aim>, Res<Player>, Res<Hotbar>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut repeat: Local<Repeat>,
) {
    let (fires, stroke) =
        (repeat.fires(Action::Place, &controls, &time), workshop.stroke(controls.pressed(Action::Place)));
    let Some(Target { hit, block: aimed, .. }) = aim.0.filter(|_| fires && !workshop.is_busy()) else { return };
    let (level, block) = (player.level(), hotbar.held());
    let at = if aimed.draw() == Draw::Plant { hit.voxel } else { hit.voxel.step(hit.side) };
    if !block.is_solid() || !player.body.overlaps(VoxelBox::single(level, at)) {
        set(&mut workshop, level, (at, block), stroke);
        debug!("placed {} at {}", block.name(), at.0);
    }
}

fn set(workshop: &mut Workshop, level: Level, voxel: (VoxelPos, Block), stroke: Option<Stroke>) {
    workshop.order("Building", Size::Small, move |bench| {
        Ok(bench.make(bench.land.prepare_voxels(level, [voxel])?, stroke))
    });
}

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
    toasts::Toasts,
    world::CurrentWorld,
};
use crate::voxel::{Block, Draw, Level, VoxelBox, VoxelPos};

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
    (mut world, mut toasts): (ResMut<CurrentWorld>, ResMut<Toasts>),
    (mut aim, player): (ResMut<Aim>, Res<Player>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut bursts: MessageWriter<Burst>,
    mut repeat: Local<Repeat>,
) {
    let fires = repeat.fires(Action::Break, &controls, &time);
    let Some(Target { hit, block, .. }) = aim.0.take_if(|_| fires) else { return };
    if set(&mut world, player.level(), hit.voxel, Block::AIR, &mut toasts) {
        bursts.write(Burst { level: player.level(), voxel: hit.voxel, block });
        debug!("broke {} at {}", block.name(), hit.voxel.0);
    }
}

fn build(
    (mut world, mut toasts): (ResMut<CurrentWorld>, ResMut<Toasts>),
    (aim, player, hotbar): (Res<Aim>, Res<Player>, Res<Hotbar>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut repeat: Local<Repeat>,
) {
    let fires = repeat.fires(Action::Place, &controls, &time);
    let Some(Target { hit, block: aimed, .. }) = aim.0.filter(|_| fires) else { return };
    let (level, block) = (player.level(), hotbar.held());
    let at = if aimed.draw() == Draw::Plant { hit.voxel } else { hit.voxel.step(hit.side) };
    let in_the_way = block.is_solid() && player.body.overlaps(VoxelBox::single(level, at));
    if !in_the_way && set(&mut world, level, at, block, &mut toasts) {
        debug!("placed {} at {}", block.name(), at.0);
    }
}

fn set(world: &mut CurrentWorld, level: Level, at: VoxelPos, block: Block, toasts: &mut Toasts) -> bool {
    let applied = world.land().set(level, at, block);
    applied.map(|applied| world.commit(applied)).map_err(|error| toasts.error(error.to_string())).is_ok()
}

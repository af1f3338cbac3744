//! Breaking, placing and picking single blocks.

use bevy::prelude::*;

use super::edit_queue::EditQueue;
use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls, Repeat, on},
        player::{Aim, Hotbar, OfPlayer, Target},
        view::{Burst, CurrentScene},
        world::PhysicsBody,
    },
    voxel::{Block, Draw, VoxelBox},
    world::WorldEdit,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (pick.run_if(on(Action::Pick)), swing, dig, build).chain().in_set(GameSystems::Hands));
}

const SWING_SECONDS: f32 = 0.22;

fn pick(mut hotbar: Single<&mut Hotbar>, aim: Single<&Aim>) {
    if let Some(target) = aim.0 {
        hotbar.pick(target.block);
    }
}

fn swing(mut scene: ResMut<CurrentScene>, controls: Res<Controls>, time: Res<Time>) {
    if scene.swing > 0.0 || controls.held(Action::Break) || controls.held(Action::Place) {
        let further = scene.swing + time.delta_secs() / SWING_SECONDS;
        scene.swing = if further < 1.0 { further } else { 0.0 };
    }
}

fn dig(
    mut queue: ResMut<EditQueue>,
    (mut aim, body): (Single<&mut Aim>, OfPlayer<&PhysicsBody>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut bursts: MessageWriter<Burst>,
    mut repeat: Local<Repeat>,
) {
    let fires = repeat.fires(Action::Break, &controls, &time);
    let stroke = queue.stroke(controls.pressed(Action::Break));
    let Some(Target { hit, block, .. }) = aim.0.take_if(|_| fires && !queue.is_busy()) else { return };
    queue.push_edit(WorldEdit::Set { level: body.level(), at: hit.voxel, block: Block::AIR, stroke });
    bursts.write(Burst { level: body.level(), voxel: hit.voxel, block });
    debug!("broke {} at {}", block.name(), hit.voxel.0);
}

fn build(
    mut queue: ResMut<EditQueue>,
    (aim, body, hotbar): (Single<&Aim>, OfPlayer<&PhysicsBody>, Single<&Hotbar>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut repeat: Local<Repeat>,
) {
    let fires = repeat.fires(Action::Place, &controls, &time);
    let stroke = queue.stroke(controls.pressed(Action::Place));
    let Some(Target { hit, block: aimed, .. }) = aim.0.filter(|_| fires && !queue.is_busy()) else { return };
    let (level, block) = (body.level(), hotbar.held());
    let at = if aimed.draw() == Draw::Plant { hit.voxel } else { hit.voxel.step(hit.side) };
    if !block.is_solid() || !body.overlaps(VoxelBox::single(level, at)) {
        queue.push_edit(WorldEdit::Set { level, at, block, stroke });
        debug!("placed {} at {}", block.name(), at.0);
    }
}

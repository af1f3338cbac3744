//! Breaking, placing and picking single blocks.

use bevy::prelude::*;

use super::{edit_queue::EditQueue, furniture::InUse};
use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls, Repeat, on},
        player::{Aim, Hotbar},
        view::{Burst, CurrentScene},
        world::Viewpoint,
    },
    voxel::{Block, Item, Turn, Usage, VoxelBox},
    world::{Aimed, MixPicker, Placing, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (pick.run_if(on(Action::Pick)), turn.run_if(on(Action::Vary)), swing, dig, build)
            .chain()
            .in_set(GameSystems::Hands),
    );
}

const SWING_SECONDS: f32 = 0.22;

/// A carving is picked as the player sees it, and placed so that the player sees it the same way.
fn pick(mut hotbar: Single<&mut Hotbar>, aim: Single<&Aim>, viewpoint: Res<Viewpoint>) {
    let Some(target) = &aim.0 else { return };
    let look = Placing::new(target, viewpoint.forward, Block::AIR).look;
    hotbar.pick(match target.detail.as_ref().filter(|_| target.is_carved()) {
        Some(carved) => Item::Carving(carved.model.turned(Turn::towards(look).back())),
        None => Item::Block(target.block.unplaced()),
    });
}

fn turn(mut hotbar: Single<&mut Hotbar>) {
    hotbar.turn_carving();
}

fn swing(mut scene: ResMut<CurrentScene>, controls: Res<Controls>, time: Res<Time>) {
    if scene.swing > 0.0 || controls.held(Action::Break) || controls.held(Action::Place) {
        let further = scene.swing + time.delta_secs() / SWING_SECONDS;
        scene.swing = if further < 1.0 { further } else { 0.0 };
    }
}

fn dig(
    mut queue: ResMut<EditQueue>,
    mut aim: Single<&mut Aim>,
    (controls, time): (Res<Controls>, Res<Time>),
    mut bursts: MessageWriter<Burst>,
    mut repeat: Local<Repeat>,
) {
    let fires = repeat.fires(Action::Break, &controls, &time);
    let stroke = queue.stroke(controls.pressed(Action::Break));
    let Some(Aimed { level, voxel, block, .. }) = aim.0.take_if(|_| fires && !queue.is_busy()) else { return };
    queue.push_edit(WorldEdit::Break { level, at: voxel, stroke });
    bursts.write(Burst { level, voxel, block: block.material() });
    debug!("broke {} at {}", block.name(), voxel.0);
}

fn build(
    (mut queue, mut in_use): (ResMut<EditQueue>, ResMut<InUse>),
    (aim, hotbar): (Single<&Aim>, Single<&Hotbar>),
    (controls, time): (Res<Controls>, Res<Time>),
    viewpoint: Res<Viewpoint>,
    mut repeat: Local<Repeat>,
) {
    let fires = repeat.fires(Action::Place, &controls, &time);
    let pressed = controls.pressed(Action::Place);
    let stroke = queue.stroke(pressed);
    let Some(target) = aim.0.as_ref().filter(|_| fires && !queue.is_busy()) else { return };
    let placing = Placing::new(target, viewpoint.forward, hotbar.held());
    match hotbar.item() {
        &Item::Block(block) => {
            queue.push_edit(WorldEdit::Place { placing, block, stroke });
            if block.usage() == Some(Usage::Write) {
                in_use.open(placing.level, placing.at);
            }
            debug!("placing {} at {}", block.name(), placing.at.0);
        }
        &Item::Mix(mix, _) => {
            let block = MixPicker::new(mix, VoxelBox::single(placing.level, placing.at)).at(placing.at);
            queue.push_edit(WorldEdit::Place { placing, block, stroke });
        }
        Item::Carving(model) => {
            let model = model.turned(Turn::towards(placing.look));
            queue.push_edit(WorldEdit::PlaceCarving { placing, model, stroke });
        }
        Item::Animal(..) => {}
    }
}

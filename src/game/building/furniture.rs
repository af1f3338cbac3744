//! Using what is built: doors, chairs, beds and globes, and the signs and chests that open a panel.

use bevy::prelude::*;

use super::edit_queue::EditQueue;
use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls, Focus, Panel},
        player::{Aim, Facing, OfPlayer, Rest, Resting},
        world::{Cross, CurrentWorld},
    },
    simulation::Passage,
    voxel::{BlockData, Level, Usage, VoxelBox, VoxelPos},
    world::{Land, Stroke, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<InUse>().add_systems(
        Update,
        (
            use_aimed.after(GameSystems::Tools).before(GameSystems::Hands),
            open_panel.after(GameSystems::Edit).before(GameSystems::Stream),
        ),
    );
}

/// The sign or chest whose panel is open, or is about to be.
#[derive(Resource, Default)]
pub struct InUse {
    place: (Level, VoxelPos),
    is_opening: bool,
    /// All that is done while the panel is open is undone as one.
    stroke: Stroke,
}

impl InUse {
    /// Opens its panel once this frame's edits are made, if there is a sign or a chest then.
    pub(super) fn open(&mut self, level: Level, at: VoxelPos) {
        (self.place, self.is_opening) = ((level, at), true);
    }

    pub fn data(&self, land: &Land) -> Option<BlockData> {
        land.data(self.place.0, self.place.1).as_deref().cloned()
    }

    pub fn set_data(&self, queue: &mut EditQueue, data: BlockData) {
        let region = VoxelBox::single(self.place.0, self.place.1);
        queue.push_edit(WorldEdit::InStroke(WorldEdit::SetData { region, data }.into(), self.stroke));
    }
}

/// One who crouches builds on these things instead.
fn use_aimed(
    (mut controls, mut queue, mut in_use): (ResMut<Controls>, ResMut<EditQueue>, ResMut<InUse>),
    player: OfPlayer<(&Aim, &mut Resting, &mut Facing)>,
    mut crossings: MessageWriter<Cross>,
    mut has_used: Local<bool>,
) {
    let (aim, mut resting, mut facing) = player.into_inner();
    let is_asked = controls.pressed(Action::Place) && !controls.held(Action::Crouch) && !queue.is_busy();
    *has_used &= !controls.pressed(Action::Place);
    if let Some(target) = aim.0.as_ref().filter(|_| is_asked) {
        let (level, at, block) = (target.level, target.voxel, target.block);
        *has_used = block.state("open").is_some() || block.usage().is_some();
        if block.globe().is_some() && level == Level::BLOCK {
            *has_used = true;
            crossings.write(Cross { passage: Passage::Into(at), by_size: false });
        } else if block.state("open").is_some() {
            queue.push_edit(WorldEdit::Toggle { level, at });
        } else if let Some(rest) = Rest::on(level, at, block) {
            (*facing, resting.0) = (rest.facing(), Some(rest));
        } else if block.usage().is_some() {
            in_use.open(level, at);
        }
    }
    // A button that is still held after opening a door must not build in the room behind it.
    if *has_used {
        controls.consume(Action::Place);
    }
}

fn open_panel(
    (mut in_use, mut queue, mut focus): (ResMut<InUse>, ResMut<EditQueue>, ResMut<Focus>),
    world: Res<CurrentWorld>,
) {
    if !std::mem::take(&mut in_use.is_opening) {
        return;
    }
    in_use.stroke = queue.stroke(true).unwrap_or_default();
    match world.land().block(in_use.place.0, in_use.place.1).usage() {
        Some(Usage::Write) => focus.open(Panel::SIGN),
        Some(Usage::Store) => focus.open(Panel::CHEST),
        _ => {}
    }
}

//! Pasting what was copied or imported, with a preview that stands where the player points.

use bevy::prelude::*;
use glam::I64Vec3;

use super::{AdjustKeys, Tool, ToolSystems, Tools, orders::Order, outline, pointer::Pointer, previews_show, using};
use crate::{
    game::{
        app::GameSystems,
        building::{edit_queue::EditQueue, job::Copied},
        input::{Action, Controls},
        view::CurrentScene,
    },
    model::{Model, PlacedModel},
    render::{Cube, LooseModel},
    voxel::{Level, Turn, VoxelPos, WorldPos},
    world::Air,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (place.in_set(ToolSystems::Use), preview.run_if(previews_show).in_set(GameSystems::Decorate))
            .run_if(using(Tool::Paste)),
    );
}

/// The gaps between a preview's cubes tell it from blocks that are there.
const CUBE_SHARE: f64 = 0.86;

#[derive(Clone, Copy, Default)]
pub struct PasteTool {
    pub level: Level,
    /// Where the middle of its floor is.
    pub foot: VoxelPos,
    /// Whether it has stopped following the crosshair.
    pub pinned: bool,
    /// How many voxels above the aimed place it stands.
    pub lift: i64,
    pub turn: Turn,
    pub with_air: bool,
}

impl PasteTool {
    pub fn placed(self, model: &Model) -> PlacedModel<'_> {
        let half = self.turn.size(model.size()).with_y(0) / 2;
        PlacedModel { model, level: self.level, corner: VoxelPos(self.foot.0 - half), turn: self.turn }
    }

    /// Swaps its left and right, as seen by one who looks along `direction`.
    pub fn mirror(&mut self, direction: glam::DVec3) {
        self.turn = self.turn.mirrored_along(if direction.x.abs() > direction.z.abs() { 2 } else { 0 });
    }

    /// Moves it away along `direction` until it no longer holds `eye`, which would hide the rest of it.
    fn clear_of(&mut self, model: &Model, eye: WorldPos, direction: glam::DVec3) {
        let bounds = self.placed(model).bounds();
        let eye = eye.voxel(self.level);
        if bounds.contains(eye) {
            let bounds = bounds.grown(1);
            let way = direction.with_y(0.0).normalize_or(glam::DVec3::NEG_Z);
            let needed = I64Vec3::select(way.cmpgt(glam::DVec3::ZERO), eye.0 - bounds.min.0, bounds.max.0 - eye.0) + 1;
            self.foot.0 += (way * (needed.as_dvec3() / way.abs()).min_element()).round().as_i64vec3();
        }
    }

    pub fn air(self) -> Air {
        if self.with_air { Air::Pasted } else { Air::Skipped }
    }
}

fn place(
    mut tools: ResMut<Tools>,
    (pointer, queue): (Res<Pointer>, Res<EditQueue>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut orders: MessageWriter<Order>,
    mut keys: Local<AdjustKeys>,
) {
    let paste = &mut tools.paste;
    let lift = keys.distance(&controls, &time);
    let Some(copied) = &queue.clipboard else { return };
    if controls.pressed(Action::Vary) {
        paste.turn = paste.turn.next();
    }
    if controls.pressed(Action::Mirror) {
        paste.mirror(pointer.direction);
    }
    paste.lift += lift;
    paste.foot.0.y += lift;
    if !paste.pinned {
        let aimed = pointer.before(8.0 + 1.5 * copied.model.size().max_element() as f64);
        (paste.level, paste.foot) = (pointer.level, VoxelPos(aimed.0 + I64Vec3::Y * paste.lift));
        paste.clear_of(&copied.model, pointer.eye, pointer.direction);
    }
    paste.pinned ^= controls.pressed(Action::Break);
    if controls.pressed(Action::Place) {
        orders.write(Order::Paste);
    }
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, queue: Res<EditQueue>) {
    let Some(Copied { model, preview }) = &queue.clipboard else { return };
    let placed = tools.paste.placed(model);
    outline::draw_box(&mut scene, placed.bounds(), if tools.paste.pinned { outline::AMBER } else { outline::BLUE });
    let voxel = placed.level.voxel_size();
    scene.cubes.extend(preview.cubes.iter().map(|&(first, block)| {
        let [one, other] = [first, first + preview.step - 1].map(|at| placed.turn.place(at, model.size()));
        let centre = WorldPos((placed.corner.0.as_dvec3() + (one + other + 1).as_dvec3() / 2.0) * voxel);
        Cube { centre, size: preview.step as f64 * voxel * CUBE_SHARE, block }
    }));
    scene.models.extend(preview.models.iter().map(|(at, shape)| LooseModel {
        centre: VoxelPos(placed.corner.0 + placed.turn.place(*at, model.size())).centre(placed.level),
        size: voxel * CUBE_SHARE,
        model: shape.clone(),
        turn: placed.turn,
    }));
}

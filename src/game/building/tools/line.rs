//! The brush's straight lines: one click for the start, and one for the end.

use bevy::prelude::*;
use glam::DVec3;

use super::{Tool, ToolSystems, Tools, outline, pointer::Pointer, previews_show};
use crate::{
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls},
        view::CurrentScene,
    },
    voxel::VoxelPos,
    world::{BrushLine, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        ((switch, draw).chain().in_set(ToolSystems::Use), preview.run_if(previews_show).in_set(GameSystems::Decorate)),
    );
}

/// A line ends this many voxels from its start, however far the player has gone.
const LONGEST: f64 = 1024.0;
/// Seen from straight ahead, up and away look alike. Up wins unless it misses the crosshair by this many radians more.
const UPRIGHT_FAVOUR: f64 = 0.02;

/// The key takes up the brush if need be.
fn switch(mut tools: ResMut<Tools>, controls: Res<Controls>) {
    if controls.pressed(Action::Line) {
        tools.brush.draws_lines = tools.tool != Tool::Brush || !tools.brush.draws_lines;
        tools.take_up(Tool::Brush);
    }
}

fn draw(
    (mut tools, mut queue): (ResMut<Tools>, ResMut<EditQueue>),
    (pointer, controls): (Res<Pointer>, Res<Controls>),
) {
    let is_in_hand = tools.tool == Tool::Brush && tools.brush.draws_lines;
    let (held, mask) = (tools.material(), tools.mask.clone());
    let tool = &mut tools.brush;
    tool.line.take_if(|(line, _)| !is_in_hand || line.level != pointer.level);
    let button = [Action::Break, Action::Place].into_iter().find(|&button| is_in_hand && controls.pressed(button));
    let Some((line, begun_with)) = tool.line else {
        tool.line = button.map(|button| {
            let from = tool.centre(&pointer, tool.dab(button, held).adds());
            (BrushLine { brush: tool.brush, level: pointer.level, from, to: from }, button)
        });
        return;
    };
    let dab = tool.dab(begun_with, held);
    let way = match controls.held(Action::Run) {
        true => along_an_axis(&pointer, line.from),
        false => (tool.centre(&pointer, dab.adds()).0 - line.from.0).as_dvec3(),
    };
    let to = VoxelPos(line.from.0 + way.clamp_length_max(LONGEST - 1.0).round().as_i64vec3());
    let line = BrushLine { brush: tool.brush, to, ..line };
    tool.line = button.is_none().then_some((line, begun_with));
    if button == Some(begun_with) {
        queue.push_edit(WorldEdit::Line { line, dab, mask });
    }
}

/// The way in voxels from `from`, along one of the three axes, to the point that looks nearest to the crosshair.
fn along_an_axis(pointer: &Pointer, from: VoxelPos) -> DVec3 {
    let start = (from.centre(pointer.level).0 - pointer.eye.0) / pointer.level.voxel_size();
    let look = pointer.direction;
    let nearest_on = |axis: DVec3| {
        let way = axis * pointer.nearest_along(from.centre(pointer.level).0, axis).clamp(-LONGEST, LONGEST);
        ((start + way).angle_between(look) - axis.y * UPRIGHT_FAVOUR, way)
    };
    DVec3::AXES.map(nearest_on).into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec3::ZERO, |(_, way)| way)
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>) {
    let Some((line, _)) = tools.brush.line else { return };
    for end in line.ends() {
        outline::draw_brush(&mut scene, line.brush, end, outline::AMBER);
    }
    let [from, to] = line.ends().map(|end| end.corners()).map(|[low, high]| low.0.midpoint(high.0));
    // Its two edges, as the eye sees them.
    let across = (to - from).cross(from - scene.eye.0).normalize_or_zero();
    let radius = f64::from(line.brush.size) * line.level.voxel_size() / 2.0;
    for side in [-radius, radius] {
        outline::draw_curve(&mut scene, outline::AMBER, |share| from.lerp(to, share) + across * side);
    }
}

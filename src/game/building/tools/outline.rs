//! The lines of previews. What the land hides of them still shows faintly.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::{
    game::view::box_lines,
    render::{Line, Scene},
    voxel::{Side, VoxelBox, WorldPos},
    world::{Brush, BrushShape},
};

pub const AMBER: [f32; 4] = [1.0, 0.55, 0.1, 1.0];
pub const BLUE: [f32; 4] = [0.15, 0.65, 1.0, 1.0];
pub const WHITE: [f32; 4] = [1.0, 1.0, 1.0, 0.9];

/// Metres of the player from the eye, where no land can be in front.
const OVERLAY_DISTANCE: f64 = 0.2;
const HIDDEN_ALPHA: f32 = 0.22;
const SEGMENTS: u32 = 40;

pub fn draw_box(scene: &mut Scene, region: VoxelBox, colour: [f32; 4]) {
    for Line { from, to, .. } in box_lines(region.corners(), region.level.voxel_size() * 0.01, colour) {
        draw_curve(scene, colour, |share| from.0.lerp(to.0, share));
    }
}

/// A cross over one side of a box.
pub fn draw_cross(scene: &mut Scene, region: VoxelBox, side: Side, colour: [f32; 4]) {
    let [mut low, mut high] = region.corners().map(|corner| corner.0);
    let axis = side.axis();
    let margin = region.level.voxel_size() * 0.01;
    low[axis] = if side.is_positive() { high[axis] + margin } else { low[axis] - margin };
    high[axis] = low[axis];
    for _ in 0..2 {
        draw_curve(scene, colour, |share| low.lerp(high, share));
        std::mem::swap(&mut low[side.plane()[0]], &mut high[side.plane()[0]]);
    }
}

/// A brush that fills `bounds`. The smallest are cubes whatever their shape.
pub fn draw_brush(scene: &mut Scene, brush: Brush, bounds: VoxelBox, colour: [f32; 4]) {
    match brush.shape {
        BrushShape::Ball if brush.size > 2 => draw_ball(scene, bounds, colour),
        BrushShape::Cylinder if brush.size > 2 => draw_cylinder(scene, bounds, colour),
        _ => draw_box(scene, bounds, colour),
    }
}

/// The upright cylinder in a cube, as its two ends and the two edges that the eye sees.
fn draw_cylinder(scene: &mut Scene, cube: VoxelBox, colour: [f32; 4]) {
    let [low, high] = cube.corners();
    let centre = low.0.midpoint(high.0);
    let radius = (high.0.x - low.0.x) / 2.0;
    let point = |angle: f64, up: f64| centre + DVec3::new(angle.cos(), up, angle.sin()) * radius;
    let to_eye = (scene.eye.0 - centre).with_y(0.0);
    let facing = to_eye.z.atan2(to_eye.x);
    let spread = (radius / to_eye.length()).min(1.0).acos();
    for side in [-1.0, 1.0] {
        draw_curve(scene, colour, |share| point(share * TAU, side));
        draw_curve(scene, colour, |share| point(facing + spread * side, share * 2.0 - 1.0));
    }
}

/// The ball in a cube, as its three great circles and the rim that the eye sees.
fn draw_ball(scene: &mut Scene, cube: VoxelBox, colour: [f32; 4]) {
    let [low, high] = cube.corners();
    let centre = low.0.midpoint(high.0);
    let radius = (high.0.x - low.0.x) / 2.0;
    let mut circles = DVec3::AXES.map(|axis| (centre, axis, radius)).to_vec();
    let to_eye = scene.eye.0 - centre;
    let nearness = radius * radius / to_eye.length_squared();
    if nearness < 1.0 {
        circles.push((centre + to_eye * nearness, to_eye.normalize(), radius * (1.0 - nearness).sqrt()));
    }
    for (centre, axis, radius) in circles {
        let (across, up) = axis.any_orthonormal_pair();
        draw_curve(scene, colour, |share| centre + (across * (share * TAU).cos() + up * (share * TAU).sin()) * radius);
    }
}

/// `point` gives the curve, from 0 to 1.
pub fn draw_curve(scene: &mut Scene, colour: [f32; 4], mut point: impl FnMut(f64) -> DVec3) {
    for segment in 0..SEGMENTS {
        draw_segment(scene, colour, [segment, segment + 1].map(|end| point(f64::from(end) / f64::from(SEGMENTS))));
    }
}

/// A short straight line.
pub fn draw_segment(scene: &mut Scene, colour: [f32; 4], [from, to]: [DVec3; 2]) {
    let eye = scene.eye.0;
    let distance = OVERLAY_DISTANCE * scene.body_scale;
    // Moving a point along its line of sight, to just before the eye, keeps its place on the screen.
    let near = |point: DVec3| WorldPos(eye + (point - eye).normalize_or(DVec3::Y) * distance);
    let faint = [colour[0], colour[1], colour[2], HIDDEN_ALPHA];
    scene.lines.push(Line { from: WorldPos(from), to: WorldPos(to), colour });
    scene.lines.push(Line { from: near(from), to: near(to), colour: faint });
}

//! The path: a road, a wall or a bridge through points that are clicked one after another.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use glam::DVec3;
use strum::VariantArray;

use super::{AdjustKeys, Tool, ToolSystems, Tools, outline, pointer::Pointer, previews_show, using};
use crate::{
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls, Focus},
        view::CurrentScene,
        widgets::accessibility,
    },
    voxel::{Level, VoxelBox, VoxelPos},
    world::{Course, CourseKind, WorldEdit},
};

pub fn plugin(app: &mut App) {
    let systems = (lay_out.in_set(ToolSystems::Use), preview.run_if(previews_show).in_set(GameSystems::Decorate));
    app.add_systems(Update, systems.run_if(using(Tool::Path)));
}

const WIDEST: u16 = 16;
const HIGHEST: u16 = 32;
/// How far away a point in the air is, in voxels.
const IN_THE_AIR: f64 = 16.0;
/// A preview is drawn through about this many places, however long it is.
const PREVIEW_STEPS: f64 = 200.0;

pub struct PathTool {
    pub course: Course,
    /// Whether the panel has asked for it to be built.
    is_ordered: bool,
}

impl Default for PathTool {
    fn default() -> Self {
        let course = Course { kind: CourseKind::Road, level: Level::BLOCK, points: Vec::new(), width: 3, height: 4 };
        Self { course, is_ordered: false }
    }
}

fn lay_out(
    (mut tools, mut queue): (ResMut<Tools>, ResMut<EditQueue>),
    (pointer, controls, time): (Res<Pointer>, Res<Controls>, Res<Time>),
    mut keys: Local<AdjustKeys>,
) {
    let (mix, mask) = (tools.material(), tools.mask.clone());
    let PathTool { course, is_ordered } = &mut tools.path;
    if std::mem::replace(&mut course.level, pointer.level) != pointer.level {
        course.points.clear();
    }
    course.width = (i64::from(course.width) + keys.turn(&controls, &time)).clamp(1, WIDEST.into()) as u16;
    if controls.pressed(Action::Vary) {
        course.kind = CourseKind::VARIANTS[(course.kind as usize + 1) % CourseKind::VARIANTS.len()];
    }
    let aimed = pointer.on(IN_THE_AIR);
    let ends_here = controls.pressed(Action::Place) && !course.points.is_empty();
    if (controls.pressed(Action::Break) || controls.pressed(Action::Place)) && course.points.last() != Some(&aimed) {
        course.points.push(aimed);
    } else if controls.pressed(Action::Erase) {
        course.points.pop();
    }
    if (std::mem::take(is_ordered) || ends_here) && course.points.len() > 1 {
        let course = Course { points: std::mem::take(&mut course.points), ..course.clone() };
        queue.push_edit(WorldEdit::Path { course, mix, mask });
    }
}

pub fn path_panel(ui: &mut Ui, PathTool { course, is_ordered }: &mut PathTool) {
    ui.horizontal(|ui| {
        for &kind in CourseKind::VARIANTS {
            ui.selectable_value(&mut course.kind, kind, <&str>::from(kind));
        }
    });
    let height = (course.kind == CourseKind::Wall).then_some(("Wall height", &mut course.height, HIGHEST, "high"));
    for (label, size, most, word) in [("Path width", &mut course.width, WIDEST, "wide")].into_iter().chain(height) {
        ui.horizontal(|ui| {
            accessibility::label_all(ui, label, |ui| ui.add(egui::Slider::new(size, 1..=most)));
            ui.label(word);
        });
    }
    ui.horizontal(|ui| {
        *is_ordered |= ui.add_enabled(course.points.len() > 1, egui::Button::new("Build it")).clicked();
        if ui.add_enabled(!course.points.is_empty(), egui::Button::new("Take back a point")).clicked() {
            course.points.pop();
        }
    });
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, pointer: Res<Pointer>, focus: Res<Focus>) {
    let mut course = tools.path.course.clone();
    course.points.extend(focus.is_playing().then(|| pointer.on(IN_THE_AIR)));
    for &point in &course.points {
        outline::draw_box(&mut scene, VoxelBox::single(course.level, point), outline::AMBER);
    }
    let voxel = course.level.voxel_size();
    let curve = course.curve((course.length() / PREVIEW_STEPS).max(1.0));
    let top = VoxelPos::default().centre(course.level).0 + DVec3::Y * 0.55 * voxel;
    for side in [-0.5, 0.5] {
        let edge = |pair: &[DVec3]| {
            let across = (pair[1] - pair[0]).cross(DVec3::Y).normalize_or_zero() * side * f64::from(course.width);
            [pair[0], pair[1]].map(|place| top + (place + across) * voxel)
        };
        curve.windows(2).map(edge).for_each(|ends| outline::draw_segment(&mut scene, outline::AMBER, ends));
    }
}

//! The planting brush: the recipe's own trees and structures, one at a time or a wood at once.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use glam::{I64Vec2, I64Vec3, Vec3Swizzles};

use super::{
    AdjustKeys, Tool, ToolSystems, Tools, brush_controls::Hint, outline, pointer::Pointer, previews_show, using,
};
use crate::{
    field::Seed,
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls},
        player::Aim,
        view::CurrentScene,
        widgets::{accessibility, menu::note, words::title},
        world::CurrentWorld,
    },
    voxel::{Block, Group, Level, Side, VoxelBox, VoxelPos},
    world::{Land, Placing, Planting, WorldEdit},
};

pub fn plugin(app: &mut App) {
    let systems = (plant.in_set(ToolSystems::Use), preview.run_if(previews_show).in_set(GameSystems::Decorate));
    app.add_systems(Update, systems.run_if(using(Tool::Plant)));
}

const WIDEST: u16 = 65;
/// The ground is looked for this many voxels over and under the place that is aimed at.
const DEPTH: i64 = 40;

pub struct PlantTool {
    /// What the recipe offers, each with whether it is a structure.
    kinds: Vec<(String, bool)>,
    chosen: usize,
    width: u16,
    /// The least distance between two trees of a stroke.
    spacing: u16,
    /// Where this stroke has planted.
    planted: Vec<VoxelPos>,
    strokes: u32,
}

impl Default for PlantTool {
    fn default() -> Self {
        Self { kinds: Vec::new(), chosen: 0, width: 1, spacing: 7, planted: Vec::new(), strokes: 0 }
    }
}

impl PlantTool {
    fn is_structure(&self) -> bool {
        self.kinds.get(self.chosen).is_some_and(|kind| kind.1)
    }

    /// The places around `aim` that have room for one more.
    fn feet(&mut self, land: &Land, level: Level, aim: VoxelPos) -> Vec<VoxelPos> {
        let radius = if self.is_structure() { 0 } else { i64::from(self.width / 2) };
        let mut offsets: Vec<_> =
            (-radius..=radius).flat_map(|z| (-radius..=radius).map(move |x| I64Vec2::new(x, z))).collect();
        offsets.retain(|offset| offset.length_squared() <= radius * radius);
        offsets.sort_by_cached_key(|offset| Seed(self.strokes.into()).with(offset.x).with(offset.y).0);
        let first_new = self.planted.len();
        for offset in offsets {
            let near = VoxelPos(aim.0 + I64Vec3::new(offset.x, 0, offset.y));
            let is_clear =
                |other: &VoxelPos| other.0.xz().distance_squared(near.0.xz()) >= i64::from(self.spacing).pow(2);
            if self.planted.iter().rev().all(is_clear) {
                self.planted.extend(foot_near(land, level, near, radius > 0));
            }
        }
        self.planted[first_new..].into()
    }
}

/// The open voxel over the nearest ground of a column. Trees are no ground, and a wood keeps out of the water.
fn foot_near(land: &Land, level: Level, near: VoxelPos, is_in_wood: bool) -> Option<VoxelPos> {
    let is_ground = |block: Block| block.is_solid() && block.kind().group != Group::Tree;
    let mut places = (0..DEPTH).flat_map(|gap| [gap + 1, -gap]).map(|up| VoxelPos(near.0 + I64Vec3::Y * up));
    let foot =
        places.find(|&at| !is_ground(land.block(level, at)) && is_ground(land.block(level, at.step(Side::Down))))?;
    (!is_in_wood || land.block(level, foot).is_clear()).then_some(foot)
}

fn plant(
    (mut tools, mut queue, mut pointer): (ResMut<Tools>, ResMut<EditQueue>, ResMut<Pointer>),
    (aim, world): (Single<&Aim>, Res<CurrentWorld>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut keys: Local<AdjustKeys>,
) {
    let (mask, land, tool) = (tools.mask.clone(), world.land(), &mut tools.plant);
    tool.kinds = land.generator().plantable().map(|(name, is_structure)| (name.into(), is_structure)).collect();
    tool.kinds.sort_by_key(|kind| kind.1);
    tool.chosen = (tool.chosen + controls.times(Action::Vary) as usize) % tool.kinds.len().max(1);
    tool.width = (i64::from(tool.width) + 8 * keys.turn(&controls, &time)).clamp(1, WIDEST.into()) as u16;
    let is_pressed = controls.pressed(Action::Place);
    if is_pressed || !controls.held(Action::Place) {
        pointer.forget();
        tool.planted.clear();
        tool.strokes += u32::from(is_pressed);
    }
    let goes_on = controls.held(Action::Place) && !tool.is_structure() && queue.is_idle();
    let (Some(target), Some((feature, _))) =
        (aim.0.as_ref().filter(|_| is_pressed || goes_on), tool.kinds.get(tool.chosen).cloned())
    else {
        return;
    };
    let (stroke, level) = (queue.stroke(is_pressed), pointer.level);
    let feet = tool.feet(land, level, target.voxel);
    let look = Placing::new(target, pointer.direction, Block::AIR).look;
    let planting = Planting { feature, level, feet, look, variant: tool.strokes };
    if let Some(bounds) = planting.bounds() {
        pointer.remember(land, bounds.grown(12));
        queue.push_edit(WorldEdit::Plant { planting, mask, stroke });
    }
}

pub fn plant_panel(ui: &mut Ui, tool: &mut PlantTool) {
    if tool.kinds.is_empty() {
        return note(
            ui,
            "This recipe has no trees or structures. Add some in the lab, or paste a model from the library.",
        );
    }
    for of_structures in [false, true] {
        ui.horizontal_wrapped(|ui| {
            for (index, (name, _)) in tool.kinds.iter().enumerate().filter(|(_, kind)| kind.1 == of_structures) {
                ui.selectable_value(&mut tool.chosen, index, title(name));
            }
        });
    }
    ui.add_enabled_ui(!tool.is_structure(), |ui| {
        let rows =
            [("Planting width", &mut tool.width, 1..=WIDEST, "wide"), ("Spacing", &mut tool.spacing, 3..=32, "apart")];
        for (label, value, range, word) in rows {
            ui.horizontal(|ui| {
                accessibility::label_all(ui, label, |ui| ui.add(egui::Slider::new(value, range)));
                ui.label(word);
            });
        }
    });
}

/// The tool's state, and its keys.
pub fn plant_card(tool: &PlantTool) -> (String, Vec<Hint>) {
    use Action::*;
    let Some((name, is_structure)) = tool.kinds.get(tool.chosen) else {
        return ("This recipe has nothing to plant".into(), vec![(&[Lab], "Add trees in the lab")]);
    };
    let mut hints: Vec<Hint> = vec![(&[Place], "Plant"), (&[Vary], "Next kind"), (&[ToolPanel], "All kinds")];
    hints.extend((!is_structure).then_some((&[Smaller, Larger][..], "One, or a wood")));
    let width = if *is_structure || tool.width == 1 { String::new() } else { format!(", {} wide", tool.width) };
    (title(name) + &width, hints)
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, aim: Single<&Aim>) {
    let Some(target) = &aim.0 else { return };
    let foot = VoxelBox::single(target.level, target.voxel.step(Side::Up));
    outline::draw_box(&mut scene, foot, outline::AMBER);
    if tools.plant.width > 1 && !tools.plant.is_structure() {
        let radius = f64::from(tools.plant.width) / 2.0 * target.level.voxel_size();
        let rim = |share: f64| foot.min.centre(foot.level).0 + crate::voxel::direction(share * 360.0, 0.0) * radius;
        outline::draw_curve(&mut scene, outline::AMBER, rim);
    }
}

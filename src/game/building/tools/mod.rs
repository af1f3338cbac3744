//! The building tools: the brush, sculpting, the chisel, the path, planting, the box and the paste. Each takes over the two
//! buttons of the bare hands.

mod box_panel;
mod brush;
mod brush_controls;
mod chisel;
mod handles;
mod hud_card;
mod library;
mod line;
mod material;
mod mirror;
mod models;
mod orders;
mod outline;
mod panel;
mod paste;
mod path;
mod plant;
mod pointer;
mod sculpt;
mod selection;
mod shortcuts;

use bevy::prelude::*;
use strum::VariantArray;

#[cfg(test)]
pub use self::orders::{BoxOrder, Order};
use self::{
    brush::BrushTool, chisel::ChiselTool, paste::PasteTool, path::PathTool, plant::PlantTool, sculpt::SculptTool,
    selection::Selection,
};
use crate::game::{
    app::{GameSystems, HudVisibility},
    input::{Action, Controls, Focus, Panel, Repeat},
    world::WorldSwapped,
};
use crate::{
    voxel::{Block, Mix},
    world::Mask,
};

pub fn plugin(app: &mut App) {
    use ToolSystems::*;
    app.init_resource::<Tools>()
        .configure_sets(Update, (Choose, Point, Use, Dispatch).chain().in_set(GameSystems::Tools))
        .add_plugins((
            pointer::plugin,
            brush::plugin,
            line::plugin,
            sculpt::plugin,
            chisel::plugin,
            selection::plugin,
            paste::plugin,
            orders::plugin,
            shortcuts::plugin,
            path::plugin,
            plant::plugin,
            material::plugin,
            mirror::plugin,
            models::plugin,
        ))
        .add_systems(Update, toggle_panel.in_set(GameSystems::Focus))
        .add_systems(Update, ((follow_world, choose).in_set(Choose), keep_from_hands.in_set(Dispatch)));
}

pub fn window_plugin(app: &mut App) {
    app.add_plugins((hud_card::plugin, panel::plugin));
}

const PANEL: Panel = Panel::TOOLS;

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum ToolSystems {
    Choose,
    Point,
    Use,
    Dispatch,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
pub enum Tool {
    #[default]
    Hands,
    Brush,
    Sculpt,
    Chisel,
    Path,
    Plant,
    Select,
    Paste,
}

impl Tool {
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The action that takes it up.
    fn action(self) -> Action {
        match self {
            Self::Hands => Action::Hands,
            Self::Brush => Action::Brush,
            Self::Sculpt => Action::Sculpt,
            Self::Chisel => Action::Chisel,
            Self::Path => Action::Path,
            Self::Plant => Action::Plant,
            Self::Select => Action::Select,
            Self::Paste => Action::Paste,
        }
    }
}

#[derive(Resource, Default)]
pub struct Tools {
    pub tool: Tool,
    brush: BrushTool,
    sculpt: SculptTool,
    chisel: ChiselTool,
    pub selection: Selection,
    pub paste: PasteTool,
    path: PathTool,
    plant: PlantTool,
    /// What the tools may change.
    pub mask: Mask,
    /// What is held, turned as the tools are to put it.
    material: Option<Mix>,
}

impl Tools {
    /// Whether the player works with bare hands.
    pub fn are_put_away(&self) -> bool {
        self.tool == Tool::Hands
    }

    fn material(&self) -> Mix {
        self.material.unwrap_or(Block::AIR.into())
    }

    fn take_up(&mut self, tool: Tool) {
        if self.tool != tool {
            self.tool = tool;
            self.selection.finish();
            debug!("took up {tool:?}");
        }
    }
}

/// A run condition: this tool is in hand.
fn using(tool: Tool) -> impl Fn(Res<Tools>) -> bool + Clone {
    move |tools| tools.tool == tool
}

/// A run condition: previews would not spoil a menu, the lab or a picture.
fn previews_show(focus: Res<Focus>, hud: Res<HudVisibility>) -> bool {
    focus.top().is_none_or(|panel| panel == PANEL) && !hud.hidden
}

fn toggle_panel(mut focus: ResMut<Focus>, controls: Res<Controls>) {
    if controls.pressed(Action::ToolPanel) {
        if focus.is_open(PANEL) { focus.close(PANEL) } else { focus.open(PANEL) }
    }
}

fn follow_world(mut tools: ResMut<Tools>, mut swaps: MessageReader<WorldSwapped>) {
    if WorldSwapped::greatest(&mut swaps) == Some(WorldSwapped::Whole) {
        *tools = Tools::default();
    }
}

fn choose(mut tools: ResMut<Tools>, controls: Res<Controls>) {
    match Tool::VARIANTS.iter().copied().find(|tool| controls.pressed(tool.action())) {
        Some(Tool::Brush) if tools.tool == Tool::Brush => tools.brush.brush.shape = tools.brush.brush.shape.next(),
        Some(tool) => tools.take_up(tool),
        None => {}
    }
}

fn keep_from_hands(mut controls: ResMut<Controls>, tools: Res<Tools>) {
    if tools.tool != Tool::Hands {
        [Action::Break, Action::Place, Action::Vary].into_iter().for_each(|action| controls.consume(action));
    }
}

/// The two keys that make a tool's one number larger and smaller, and repeat when they are held.
#[derive(Default)]
struct AdjustKeys([Repeat; 2]);

impl AdjustKeys {
    /// 1, −1 or 0.
    fn turn(&mut self, controls: &Controls, time: &Time) -> i64 {
        i64::from(self.0[0].fires(Action::Larger, controls, time))
            - i64::from(self.0[1].fires(Action::Smaller, controls, time))
    }

    /// In voxels: eight at a time while the key for running is held.
    fn distance(&mut self, controls: &Controls, time: &Time) -> i64 {
        self.turn(controls, time) * if controls.held(Action::Run) { 8 } else { 1 }
    }
}

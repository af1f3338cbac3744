//! The brush: a ball or a cube that adds, removes or paints for as long as a button is held.

use bevy::prelude::*;

use super::{AdjustKeys, Tool, ToolSystems, Tools, outline, pointer::Pointer, previews_show, using};
use crate::{
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls},
        player::Hotbar,
        view::CurrentScene,
        world::CurrentWorld,
    },
    voxel::VoxelBox,
    world::{Brush, BrushShape, Dab, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            (adjust.run_if(using(Tool::Brush)), stroke).chain().in_set(ToolSystems::Use),
            preview.run_if(using(Tool::Brush)).run_if(previews_show).in_set(GameSystems::Decorate),
        ),
    );
}

/// The sizes that the keys step through. The panel sets any size between them.
pub const SIZES: [u16; 14] = [1, 2, 3, 4, 5, 7, 9, 12, 16, 20, 26, 34, 46, 64];

/// A removing brush that is held still digs deeper after this long.
const DEEPER_SECONDS: f64 = 0.3;

pub struct BrushTool {
    pub brush: Brush,
    /// Whether the button that places paints, rather than adds.
    pub paints: bool,
}

impl Default for BrushTool {
    fn default() -> Self {
        Self { brush: Brush { shape: BrushShape::Ball, size: 5 }, paints: false }
    }
}

impl BrushTool {
    pub fn change_shape(&mut self) {
        self.brush.shape = if self.brush.shape == BrushShape::Ball { BrushShape::Cube } else { BrushShape::Ball };
    }

    fn bounds(&self, pointer: &Pointer, adds: bool) -> VoxelBox {
        let distance = 8.0 + 1.5 * f64::from(self.brush.size);
        // The smallest brushes would have nothing to add to if they sat in the ground.
        let centre = if adds && self.brush.size < 3 { pointer.before(distance) } else { pointer.on(distance) };
        self.brush.bounds(pointer.level, centre)
    }
}

fn adjust(mut tools: ResMut<Tools>, controls: Res<Controls>, time: Res<Time>, mut keys: Local<AdjustKeys>) {
    tools.brush.paints ^= controls.pressed(Action::Vary);
    let size = &mut tools.brush.brush.size;
    let next = match keys.turn(&controls, &time) {
        0 => None,
        1 => SIZES.into_iter().find(|other| other > size),
        _ => SIZES.into_iter().rfind(|other| other < size),
    };
    *size = next.unwrap_or(*size);
}

/// The latest dab of the stroke that is going on.
struct Latest {
    bounds: VoxelBox,
    seconds_ago: f64,
}

fn stroke(
    (mut queue, mut pointer): (ResMut<EditQueue>, ResMut<Pointer>),
    (tools, hotbar, world): (Res<Tools>, Single<&Hotbar>, Res<CurrentWorld>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut latest: Local<Option<Latest>>,
) {
    let button = [Action::Break, Action::Place].into_iter().find(|&button| controls.held(button));
    let Some(button) = button.filter(|_| tools.tool == Tool::Brush) else {
        *latest = None;
        return pointer.forget();
    };
    let dab = match button {
        Action::Break => Dab::Remove,
        _ if tools.brush.paints => Dab::Paint(hotbar.held()),
        _ => Dab::Add(hotbar.held()),
    };
    let (brush, bounds) = (tools.brush.brush, tools.brush.bounds(&pointer, matches!(dab, Dab::Add(_))));
    if controls.pressed(button) {
        *latest = None;
    }
    if let Some(latest) = &mut *latest {
        // A slow frame must not make one click count twice.
        latest.seconds_ago += time.delta_secs_f64().min(DEEPER_SECONDS / 3.0);
        if dab == Dab::Remove && latest.seconds_ago > DEEPER_SECONDS {
            pointer.forget();
        }
        let moved = (bounds.min.0 - latest.bounds.min.0).abs().max_element();
        if moved <= i64::from(brush.size / 5) || queue.is_busy() {
            return;
        }
    }
    let path = latest.as_ref().map_or(vec![bounds], |latest| brush.path(latest.bounds, bounds));
    path.iter().for_each(|&place| pointer.remember(world.land(), place));
    let stroke = queue.stroke(latest.replace(Latest { bounds, seconds_ago: 0.0 }).is_none());
    queue.push_edit(WorldEdit::Brush { brush, path, dab, stroke });
    debug!("dabbed {dab:?} at {}", bounds.min.0);
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, pointer: Res<Pointer>) {
    let BrushTool { brush, paints } = tools.brush;
    let (bounds, colour) = (tools.brush.bounds(&pointer, false), if paints { outline::BLUE } else { outline::WHITE });
    match brush.shape {
        BrushShape::Ball if brush.size > 2 => outline::draw_ball(&mut scene, bounds, colour),
        _ => outline::draw_box(&mut scene, bounds, colour),
    }
}

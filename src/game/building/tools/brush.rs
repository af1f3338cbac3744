//! The brush: a ball, a cube or a cylinder that adds, removes or paints for as long as a button is held.

use bevy::prelude::*;

use super::{AdjustKeys, Tool, ToolSystems, Tools, outline, pointer::Pointer, previews_show, using};
use crate::{
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls},
        view::CurrentScene,
        world::CurrentWorld,
    },
    voxel::{Mix, VoxelBox, VoxelPos},
    world::{Brush, BrushLine, BrushShape, Dab, WorldEdit},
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
    /// Whether it draws straight lines, rather than following the crosshair.
    pub draws_lines: bool,
    /// The line that has been begun, and the button that began it.
    pub line: Option<(BrushLine, Action)>,
}

impl Default for BrushTool {
    fn default() -> Self {
        Self { brush: Brush { shape: BrushShape::Ball, size: 5 }, paints: false, draws_lines: false, line: None }
    }
}

impl BrushTool {
    /// What a button does.
    pub fn dab(&self, button: Action, held: Mix) -> Dab {
        match button {
            Action::Break => Dab::Remove,
            _ if self.paints => Dab::Paint(held),
            _ => Dab::Add(held),
        }
    }

    pub fn centre(&self, pointer: &Pointer, adds: bool) -> VoxelPos {
        let distance = match self.line {
            // In the air, a line ends as far away as it began.
            Some((line, _)) => line.from.centre(line.level).0.distance(pointer.eye.0) / line.level.voxel_size(),
            None => 8.0 + 1.5 * f64::from(self.brush.size),
        };
        // The smallest brushes would have nothing to add to if they sat in the ground.
        if adds && self.brush.size < 3 { pointer.before(distance) } else { pointer.on(distance) }
    }

    fn bounds(&self, pointer: &Pointer, adds: bool) -> VoxelBox {
        self.brush.bounds(pointer.level, self.centre(pointer, adds))
    }
}

/// The next of [`SIZES`] in the direction of `turn`, which is 1, −1 or 0.
pub fn resized(size: u16, turn: i64) -> u16 {
    stepped(&SIZES, size, turn)
}

pub fn stepped<T: Ord + Copy>(sizes: &[T], size: T, turn: i64) -> T {
    let next = match turn {
        0 => None,
        1 => sizes.iter().find(|&&other| other > size),
        _ => sizes.iter().rfind(|&&other| other < size),
    };
    next.copied().unwrap_or(size)
}

fn adjust(mut tools: ResMut<Tools>, controls: Res<Controls>, time: Res<Time>, mut keys: Local<AdjustKeys>) {
    tools.brush.paints ^= controls.pressed(Action::Vary);
    tools.brush.brush.size = resized(tools.brush.brush.size, keys.turn(&controls, &time));
}

/// The latest dab of the stroke that is going on.
struct Latest {
    bounds: VoxelBox,
    seconds_ago: f64,
}

fn stroke(
    (mut queue, mut pointer): (ResMut<EditQueue>, ResMut<Pointer>),
    (tools, world): (Res<Tools>, Res<CurrentWorld>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut latest: Local<Option<Latest>>,
) {
    let button = [Action::Break, Action::Place].into_iter().find(|&button| controls.held(button));
    let Some(button) = button.filter(|_| tools.tool == Tool::Brush && !tools.brush.draws_lines) else {
        *latest = None;
        return pointer.forget();
    };
    let dab = tools.brush.dab(button, tools.material());
    let brush = tools.brush.brush;
    let bounds = tools.brush.bounds(&pointer, dab.adds());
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
    for &place in &path {
        pointer.remember(world.land(), place);
    }
    let stroke = queue.stroke(latest.replace(Latest { bounds, seconds_ago: 0.0 }).is_none());
    queue.push_edit(WorldEdit::Brush { brush, path, dab, mask: tools.mask.clone(), stroke });
    debug!("dabbed {dab:?} at {}", bounds.min.0);
}

fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, pointer: Res<Pointer>) {
    let tool = &tools.brush;
    if tool.line.is_none() {
        let colour = if tool.paints { outline::BLUE } else { outline::WHITE };
        outline::draw_brush(&mut scene, tool.brush, tool.bounds(&pointer, false), colour);
    }
}

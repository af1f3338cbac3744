//! The sculpting tool: terrain brushes that raise, lower, smooth and flatten for as long as a button is held.

use std::{f64::consts::TAU, sync::Arc};

use bevy::prelude::*;
use glam::DVec3;
use rustc_hash::FxHashMap;
use strum::VariantArray;

use super::{AdjustKeys, Tool, ToolSystems, Tools, brush, outline, pointer::Pointer, previews_show, using};
use crate::{
    game::{
        app::GameSystems,
        building::edit_queue::EditQueue,
        input::{Action, Controls},
        view::CurrentScene,
        world::CurrentWorld,
    },
    voxel::{Chunk, ChunkKey, Level, Side, VoxelBox, VoxelPos, raycast},
    world::{GroundReader, Land, Sculpt, SculptBrush, WorldEdit},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            (adjust.run_if(using(Tool::Sculpt)), stroke).chain().in_set(ToolSystems::Use),
            preview.run_if(using(Tool::Sculpt)).run_if(previews_show).in_set(GameSystems::Decorate),
        ),
    );
}

/// A brush that is held still dabs this often.
const SECONDS_PER_DAB: f64 = 0.15;
/// A stroke follows the ground this many voxels above or below where it was before the stroke.
const FOLLOWED_VOXELS: i64 = 512;
/// After a stroke has read this many chunks, it forgets how they were before.
const MAX_REMEMBERED: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum SculptMode {
    /// One button raises and the other lowers.
    Height,
    Smooth,
    Flatten,
}

impl SculptMode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Height => "Raise, lower",
            Self::Smooth => "Smooth",
            Self::Flatten => "Flatten",
        }
    }

    pub fn next(self) -> Self {
        Self::VARIANTS[(self as usize + 1) % Self::VARIANTS.len()]
    }
}

pub struct SculptTool {
    pub mode: SculptMode,
    pub size: u16,
    pub strength: u8,
    /// It goes on from one stroke to the next, so that many clicks make as round a hill as one held button.
    counter: u8,
    /// The next dab, if the tool points at ground.
    aimed: Option<SculptBrush>,
}

impl Default for SculptTool {
    fn default() -> Self {
        Self { mode: SculptMode::Height, size: 26, strength: 1, counter: 0, aimed: None }
    }
}

impl SculptTool {
    pub fn finds_ground(&self) -> bool {
        self.aimed.is_some()
    }
}

fn adjust(mut tools: ResMut<Tools>, controls: Res<Controls>, time: Res<Time>, mut keys: Local<AdjustKeys>) {
    let tool = &mut tools.sculpt;
    for _ in 0..controls.times(Action::Vary) {
        tool.mode = tool.mode.next();
    }
    tool.size = brush::resized(tool.size, keys.turn(&controls, &time));
}

/// The stroke that is going on.
struct HeldStroke {
    first: VoxelPos,
    latest: VoxelPos,
    level: Level,
    seconds_ago: f64,
    /// Chunks as they were before it. A brush that aimed at its own hill would creep towards the eye.
    remembered: FxHashMap<ChunkKey, Arc<Chunk>>,
}

/// The top voxel of the ground under the crosshair.
fn aim(pointer: &Pointer, land: &Land, held: Option<&HeldStroke>) -> Option<VoxelPos> {
    let mut before = GroundReader::new(land, pointer.level);
    before.chunks = held.map(|held| held.remembered.clone()).unwrap_or_default();
    let hit = raycast(pointer.eye, pointer.direction, pointer.reach, pointer.level, |at| before.stops_aim(at))?;
    // A cave's roof stands for the floor under it.
    let near = if hit.side == Side::Down { hit.voxel.step(hit.side) } else { hit.voxel };
    let top = GroundReader::new(land, pointer.level).surface(near, FOLLOWED_VOXELS)?;
    Some(VoxelPos(near.0.with_y(top)))
}

fn stroke(
    (mut queue, mut tools): (ResMut<EditQueue>, ResMut<Tools>),
    (pointer, world): (Res<Pointer>, Res<CurrentWorld>),
    (controls, time): (Res<Controls>, Res<Time>),
    mut held: Local<Option<HeldStroke>>,
) {
    if tools.tool != Tool::Sculpt {
        *held = None;
        return;
    }
    let level = pointer.level;
    let button = [Action::Break, Action::Place].into_iter().find(|&button| controls.held(button));
    held.take_if(|held| held.level != level || button.is_none_or(|button| controls.pressed(button)));
    let tool = &mut tools.sculpt;
    tool.aimed = aim(&pointer, world.land(), held.as_ref()).map(|centre| {
        let sculpt = match tool.mode {
            SculptMode::Height if button == Some(Action::Break) => Sculpt::Lower,
            SculptMode::Height => Sculpt::Raise,
            SculptMode::Smooth => Sculpt::Smooth,
            SculptMode::Flatten => Sculpt::Flatten(held.as_ref().map_or(centre, |held| held.first).0.y),
        };
        SculptBrush { sculpt, level, centre, size: tool.size, strength: tool.strength, counter: tool.counter }
    });
    let Some(brush) = tool.aimed.filter(|_| button.is_some()) else { return };
    if let Some(held) = &mut *held {
        // A slow frame must not make one click count twice.
        held.seconds_ago += time.delta_secs_f64().min(SECONDS_PER_DAB / 2.0);
        let moved = (brush.centre.0 - held.latest.0).with_y(0).abs().max_element();
        if !queue.is_idle() || (held.seconds_ago < SECONDS_PER_DAB && moved <= i64::from(brush.size / 4)) {
            return;
        }
    }
    let stroke = queue.stroke(held.is_none());
    let mut before = GroundReader::new(world.land(), level);
    let (first, seconds_ago) = match held.take() {
        Some(held) => {
            before.chunks = Some(held.remembered).filter(|chunks| chunks.len() < MAX_REMEMBERED).unwrap_or_default();
            (held.first, 0.0)
        }
        // The second dab waits longer, so that a click is one dab.
        None => (brush.centre, -SECONDS_PER_DAB),
    };
    before.remember(VoxelBox::single(level, brush.centre).grown(i64::from(brush.size / 2 + u16::from(brush.strength))));
    *held = Some(HeldStroke { first, latest: brush.centre, level, seconds_ago, remembered: before.chunks });
    tool.counter = tool.counter.wrapping_add(1);
    queue.push_edit(WorldEdit::Sculpt { brush, mask: tools.mask.clone(), stroke });
    debug!("sculpted {:?} at {}", brush.sculpt, brush.centre.0);
}

/// The brush's rim, laid over the ground, and a mark at its centre. Flattening also shows the disc that it makes level.
fn preview(mut scene: ResMut<CurrentScene>, tools: Res<Tools>, world: Res<CurrentWorld>) {
    let Some(brush) = tools.sculpt.aimed else { return };
    let mut ground = GroundReader::new(world.land(), brush.level);
    let middle = brush.centre.0.as_dvec3() + 0.5;
    let on_circle =
        |radius: f64, share: f64| middle + DVec3::new((share * TAU).cos(), 0.0, (share * TAU).sin()) * radius;
    let over = |point: DVec3, top: i64| point.with_y(top as f64 + 1.05) * brush.level.voxel_size();
    let colour = match brush.sculpt {
        Sculpt::Raise | Sculpt::Lower => outline::WHITE,
        Sculpt::Smooth => outline::BLUE,
        Sculpt::Flatten(_) => outline::AMBER,
    };
    outline::draw_curve(&mut scene, colour, |share| {
        let point = on_circle(brush.radius(), share);
        over(point, ground.surface(VoxelPos(point.floor().as_i64vec3()), brush.reach()).unwrap_or(brush.centre.0.y))
    });
    if let Sculpt::Flatten(height) = brush.sculpt {
        let radius = brush.radius() * SculptBrush::LEVEL_SHARE;
        outline::draw_curve(&mut scene, colour, |share| over(on_circle(radius, share), height));
    }
    outline::draw_curve(&mut scene, colour, |share| over(on_circle(0.4, share), brush.centre.0.y));
}

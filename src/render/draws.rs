//! Chooses the runs of quads that a frame draws, and their order.

use std::ops::Range;

use glam::Vec3;

use super::{
    chunks::{Chunks, GpuChunk},
    frame::{Frame, plant_reach},
};
use crate::{
    mesh::Group,
    voxel::{Level, Side},
};

/// Blocks after which the random rotations of textures repeat, as in the shaders.
const TURN_PERIOD: f64 = 256.0;
/// The share of the finest ring within which no far shading is blended in, as in `terrain.wgsl`.
const NEAR_SHARE: f64 = 0.3;
/// Daylight within this many blocks shows that a dark place is not a deep cave.
const WAY_OUT: f64 = 80.0;
/// The gaps between leaves have closed where a pixel spans this many blocks, as in `terrain.wgsl`.
const AIRY_SPAN: f64 = 0.14;

/// Has the same layout as `Chunk` in `quad.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Instance {
    /// From the eye; the difference is taken in `f64`, so it is as exact far from the origin as near it.
    corner: [f32; 3],
    voxel: f32,
    /// The corner's place in the world, modulo `TURN_PERIOD`.
    wrapped: [f32; 3],
    tile: [f32; 2],
}

impl Instance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Float32x3, 3 => Float32x2];
}

/// Quads of one chunk that lie together in a page.
pub struct DrawRun {
    pub page: usize,
    pub instance: u32,
    pub quads: Range<u32>,
}

#[derive(Default)]
pub struct DrawRuns(pub Vec<DrawRun>);

impl DrawRuns {
    fn add(&mut self, chunk: &GpuChunk, instance: u32, group: Group) {
        let quads = chunk.range(group);
        match self.0.last_mut() {
            _ if quads.is_empty() => {}
            Some(last) if last.instance == instance && last.quads.end == quads.start => last.quads.end = quads.end,
            _ => self.0.push(DrawRun { page: chunk.page, instance, quads }),
        }
    }
}

/// What throws shadows into one cascade.
#[derive(Default)]
pub struct Casters {
    pub solid: DrawRuns,
    pub leaves: DrawRuns,
}

/// The lists of one frame. Opaque runs are in order from near to far, and blended ones from far to near.
#[derive(Default)]
pub struct Draws {
    pub instances: Vec<Instance>,
    pub near: DrawRuns,
    pub far: DrawRuns,
    pub leaves: DrawRuns,
    pub plants: DrawRuns,
    pub water: DrawRuns,
    pub glass: DrawRuns,
    pub casters: Vec<Casters>,
    /// Whether daylight is in view close by.
    pub way_out: bool,
}

/// A chunk as one frame sees it.
struct PlacedChunk<'a> {
    chunk: &'a GpuChunk,
    instance: u32,
    distance: f64,
    /// The corners of what it draws, from the eye.
    low: Vec3,
    high: Vec3,
}

impl Draws {
    pub fn new(chunks: &Chunks, frame: &Frame<'_>) -> Self {
        let scene = frame.scene;
        let mut sorted: Vec<_> = chunks
            .iter()
            .filter(|chunk| chunk.is_shown())
            .map(|chunk| (chunk.key.distance(scene.eye), chunk))
            .collect();
        // Ties are broken by place, so that a picture does not depend on the order in which its chunks arrived.
        sorted.sort_unstable_by_key(|(distance, chunk)| (distance.to_bits(), chunk.key.pos.0.to_array()));

        let mut draws = Self::default();
        draws.casters.resize_with(frame.cascades.boxes.len(), Casters::default);
        for (instance, (distance, chunk)) in (0..).zip(sorted) {
            let world = chunk.key.corner().0;
            let (corner, voxel) = ((world - scene.eye.0).as_vec3(), chunk.key.level.voxel_size() as f32);
            let wrapped = world.map(|along| along.rem_euclid(TURN_PERIOD)).as_vec3().into();
            let tile = chunk.tile.corner().map(|along| along as f32);
            draws.instances.push(Instance { corner: corner.into(), voxel, wrapped, tile });

            let [low, high] = if chunk.seams == 0 { chunk.bounds } else { [Vec3::ZERO, Vec3::splat(32.0)] };
            let placed =
                PlacedChunk { chunk, instance, distance, low: corner + low * voxel, high: corner + high * voxel };
            // The margin is for plants that lean out of their voxel, and the sea's sheet.
            let (centre, half) = (placed.low.midpoint(placed.high), (placed.high - placed.low) * 0.5 + 0.6 * voxel);
            let in_reach = distance < scene.distance || scene.inspect.backdrop.is_some();
            if in_reach && (!chunk.buried || scene.inspect.opens_land()) && frame.camera.sees(centre, half) {
                draws.add_seen(&placed, frame);
            }
            for (cascade, casters) in draws.casters.iter_mut().enumerate() {
                if frame.cascades.reaches(cascade, centre, half) {
                    casters.add(&placed, frame, cascade < 2);
                }
            }
        }
        draws.water.0.reverse();
        draws.glass.0.reverse();
        draws
    }

    fn add_seen(&mut self, placed: &PlacedChunk<'_>, frame: &Frame<'_>) {
        let (&PlacedChunk { chunk, instance, distance, low, high }, scene) = (placed, frame.scene);
        let has_flood_light = chunk.key.level <= Level::BLOCK;
        if scene.inspect.x_ray && !has_flood_light {
            return;
        }
        self.way_out |= chunk.sunlit && has_flood_light && distance < WAY_OUT;
        let faces_eye = |side: &Side| if side.is_positive() { low[side.axis()] < 0.0 } else { high[side.axis()] > 0.0 };
        let sides = || Side::ALL.into_iter().filter(faces_eye);
        let farthest = f64::from(low.abs().max(high.abs()).length());
        let is_near = has_flood_light && farthest < NEAR_SHARE * scene.detail * scene.finest.voxel_size().min(1.0);
        let opaque = if is_near { &mut self.near } else { &mut self.far };
        sides().for_each(|side| opaque.add(chunk, instance, Group::Opaque(side)));
        if !scene.inspect.x_ray {
            let seams = sides().filter(|&side| chunk.seams >> side as u8 & 1 == 1);
            seams.for_each(|side| opaque.add(chunk, instance, Group::Cap(side)));
            if scene.effects.airy_leaves && distance * f64::from(frame.camera.pixel) < AIRY_SPAN {
                // A crown is hollow, so its far side is what shows through the gaps.
                Side::ALL.into_iter().for_each(|side| self.leaves.add(chunk, instance, Group::CutOut(side)));
            } else {
                sides().for_each(|side| opaque.add(chunk, instance, Group::CutOut(side)));
            }
            if distance < plant_reach(scene) {
                self.plants.add(chunk, instance, Group::Plant);
            }
            self.water.add(chunk, instance, Group::Liquid);
            self.glass.add(chunk, instance, Group::Translucent);
        }
    }
}

impl Casters {
    /// `dappled` is whether the cascade is fine enough to show the gaps between leaves.
    fn add(&mut self, &PlacedChunk { chunk, instance, .. }: &PlacedChunk<'_>, frame: &Frame<'_>, dappled: bool) {
        let light = frame.cascades.axes[2];
        let sides = [0, 1, 2].map(|axis| Side::along(axis, light[axis] > 0.0));
        sides.iter().for_each(|&side| self.solid.add(chunk, instance, Group::Opaque(side)));
        let seams = sides.iter().filter(|&&side| chunk.seams >> side as u8 & 1 == 1);
        seams.for_each(|&side| self.solid.add(chunk, instance, Group::Cap(side)));
        let leaves = if dappled && frame.scene.effects.airy_leaves { &mut self.leaves } else { &mut self.solid };
        sides.iter().for_each(|&side| leaves.add(chunk, instance, Group::CutOut(side)));
    }
}

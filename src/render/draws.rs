//! Chooses the runs of quads that a frame draws, and their order.

use std::ops::Range;

use glam::Vec3;

use super::{
    chunks::{Chunks, GpuChunk},
    frame::{Frame, plant_reach},
    horizon::{self, Subject},
    shadows::{GLASS_SLOT, SeenCascade, ShadowMaps, ShadowPass},
};
use crate::{
    mesh::Group,
    stream::Miniature,
    voxel::{GlobeWindow, Level, Side},
};

/// Blocks after which the random rotations of textures repeat, as in the shaders.
const TURN_PERIOD: f64 = 256.0;
/// The share of the finest ring within which no far shading is blended in.
pub const NEAR_SHARE: f64 = 0.3;
/// Daylight within this many blocks shows that a dark place is not a deep cave.
const WAY_OUT: f64 = 80.0;
/// The gaps between leaves have closed where a pixel spans this many blocks.
pub const AIRY_SPAN: f64 = 0.14;

/// Where one chunk is drawn: the shaders' `Chunk`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Instance {
    /// From the eye; the difference is taken in `f64`, so it is as exact far from the origin as near it.
    corner: [f32; 3],
    voxel: f32,
    /// The corner's place in the world, modulo `TURN_PERIOD`. A miniature has its lamp light here, and its sky light in `tints`.
    wrapped: [f32; 3],
    tile: [f32; 2],
    tints: [u32; 2],
}

impl Instance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Float32x3, 3 => Float32x2, 4 => Uint32x2];
}

/// Quads of one chunk that lie together in a page.
pub struct DrawRun {
    pub page: usize,
    pub instance: u32,
    pub quads: Range<u32>,
    /// It rises by one as the chunk's distance doubles.
    band: u8,
}

#[derive(Default)]
pub struct DrawRuns(pub Vec<DrawRun>);

impl DrawRuns {
    fn add(&mut self, &PlacedChunk { chunk, instance, band, .. }: &PlacedChunk<'_>, group: Group) {
        let quads = chunk.range(group);
        match self.0.last_mut() {
            _ if quads.is_empty() => {}
            Some(last) if last.instance == instance && last.quads.end == quads.start => last.quads.end = quads.end,
            _ => self.0.push(DrawRun { page: chunk.page, instance, quads, band }),
        }
    }

    /// Brings the runs of each page together within each band, since one draw takes any number from one page.
    fn gather(&mut self) {
        self.0.sort_by_key(|run| (run.band, run.page));
    }
}

/// What throws shadows into one cascade.
pub struct Casters {
    pub slot: usize,
    pub clears: bool,
    pub is_near: bool,
    pub solid: DrawRuns,
    pub leaves: DrawRuns,
}

/// The lists of one frame. Opaque runs go from near to far, and blended ones from far to near; all but glass only roughly.
#[derive(Default)]
pub struct Draws {
    pub instances: Vec<Instance>,
    pub near: DrawRuns,
    pub far: DrawRuns,
    pub leaves: DrawRuns,
    pub plants: DrawRuns,
    pub water: DrawRuns,
    pub glass: DrawRuns,
    pub miniatures: DrawRuns,
    pub casters: Vec<Casters>,
    /// What colours the sunlight in the glass map.
    pub stains: DrawRuns,
    /// Whether daylight is in view close by.
    pub way_out: bool,
}

/// A chunk as one frame sees it.
struct PlacedChunk<'a> {
    id: u64,
    chunk: &'a GpuChunk,
    instance: u32,
    distance: f64,
    band: u8,
    /// The corners of what it draws, from the eye.
    low: Vec3,
    high: Vec3,
    /// The centre of that and half its size, with a margin for plants that lean out of their voxel, and the sea's sheet.
    centre: Vec3,
    half: Vec3,
}

impl PlacedChunk<'_> {
    /// The directions in which a face of it may look at the eye.
    fn sides_seen(&self) -> impl Iterator<Item = Side> + use<> {
        let Self { low, high, .. } = *self;
        let faces_eye =
            move |side: &Side| if side.is_positive() { low[side.axis()] < 0.0 } else { high[side.axis()] > 0.0 };
        Side::ALL.into_iter().filter(faces_eye)
    }
}

impl Draws {
    pub fn new(chunks: &Chunks, frame: &Frame<'_>, shadows: Vec<ShadowPass<'_>>) -> Self {
        let scene = frame.scene;
        let mut draws = Self::default();
        let shown = chunks.iter().filter(|(_, chunk)| chunk.is_shown());
        let mut sorted: Vec<_> = shown.map(|(id, chunk)| (chunk.key.distance(scene.eye), id, chunk)).collect();
        // Ties are broken by place, so that a picture does not depend on the order in which its chunks arrived.
        sorted.sort_unstable_by_key(|(distance, _, chunk)| (distance.to_bits(), chunk.key.pos.0.to_array()));
        let placed: Vec<_> =
            sorted.into_iter().map(|(distance, id, chunk)| draws.place(id, chunk, distance, frame)).collect();

        let is_in_view = |placed: &&PlacedChunk<'_>| {
            let in_reach = placed.distance < scene.distance || scene.inspect.backdrop.is_some();
            in_reach
                && (!placed.chunk.buried || scene.inspect.opens_land())
                && frame.camera.sees(placed.centre, placed.half)
        };
        let in_view: Vec<_> = placed.iter().filter(is_in_view).collect();
        let subjects = in_view.iter().filter(|_| !scene.in_rock && !scene.inspect.opens_land()).map(|placed| {
            let Instance { corner, voxel, .. } = draws.instances[placed.instance as usize];
            let drawn = [placed.centre - placed.half, placed.centre + placed.half];
            Subject { drawn, corner: corner.into(), voxel, cores: &placed.chunk.cores }
        });
        let hidden = horizon::hidden(&subjects.collect::<Vec<_>>());
        for (index, placed) in in_view.into_iter().enumerate() {
            let has_flood_light = placed.chunk.key.level <= Level::BLOCK;
            draws.way_out |= placed.chunk.sunlit && has_flood_light && placed.distance < WAY_OUT;
            if hidden.get(index) != Some(&true) && (has_flood_light || !scene.inspect.x_ray) {
                draws.add_seen(placed, frame);
            }
        }
        for miniature in scene.miniatures.iter() {
            draws.add_miniature(miniature, chunks, frame);
        }
        let Self { near, far, leaves, plants, water, miniatures, .. } = &mut draws;
        [near, far, leaves, plants, water, miniatures].into_iter().for_each(DrawRuns::gather);
        draws.water.0.reverse();
        draws.glass.0.reverse();
        if scene.effects.coloured_light && ShadowMaps::layers_for(scene) > 0 {
            let cascade = &frame.cascades.slots[GLASS_SLOT];
            let stained = placed.iter().filter(|it| it.chunk.has_stained_glass && !it.chunk.is_dark);
            for placed in stained.filter(|placed| cascade.reaches(placed.centre, placed.half)) {
                draws.stains.add(placed, Group::Translucent);
            }
        }
        draws.casters = shadows.into_iter().map(|pass| Casters::new(&placed, pass, frame)).collect();
        draws
    }

    fn place<'a>(&mut self, id: u64, chunk: &'a GpuChunk, distance: f64, frame: &Frame<'_>) -> PlacedChunk<'a> {
        let world = chunk.key.corner().0;
        let instance = self.instances.len() as u32;
        let corner = (world - frame.scene.eye.0).as_vec3();
        let voxel = chunk.key.level.voxel_size() as f32;
        let wrapped = world.map(|along| along.rem_euclid(TURN_PERIOD)).as_vec3().into();
        self.instances.push(Instance {
            corner: corner.into(),
            voxel,
            wrapped,
            tile: chunk.tile.corner().map(|along| along as f32),
            tints: chunk.tints,
        });
        let [low, high] = chunk.bounds().map(|it| corner + it * voxel);
        let band = ((distance / (32.0 * frame.scene.finest.voxel_size())) as u64 + 1).ilog2() as u8;
        PlacedChunk {
            id,
            chunk,
            instance,
            distance,
            band,
            low,
            high,
            centre: low.midpoint(high),
            half: (high - low) * 0.5 + 0.6 * voxel,
        }
    }

    fn add_miniature(&mut self, miniature: &Miniature, chunks: &Chunks, frame: &Frame<'_>) {
        for chunk in miniature.chunks.iter().filter_map(|(_, mesh)| chunks.of_miniature(mesh)) {
            let corner = (miniature.window.outward(chunk.key.corner()).0 - frame.scene.eye.0).as_vec3();
            let voxel = (chunk.key.level.voxel_size() / GlobeWindow::SCALE) as f32;
            let [low, high] = chunk.bounds().map(|it| corner + it * voxel);
            let (centre, half) = (low.midpoint(high), (high - low) * 0.5);
            if !frame.camera.sees(centre, half) {
                continue;
            }
            let instance = self.instances.len() as u32;
            let placed = PlacedChunk { id: 0, chunk, instance, distance: 0.0, band: 0, low, high, centre, half };
            let tile = chunk.tile.corner().map(|along| along as f32);
            let (wrapped, tints) = (miniature.lamp.into(), [miniature.sky.to_bits(), 0]);
            self.instances.push(Instance { corner: corner.into(), voxel, wrapped, tile, tints });
            let groups = [Group::Opaque, Group::Cap].into_iter().flat_map(|group| placed.sides_seen().map(group));
            groups.chain([Group::Liquid, Group::Translucent]).for_each(|group| self.miniatures.add(&placed, group));
        }
    }

    fn add_seen(&mut self, placed: &PlacedChunk<'_>, frame: &Frame<'_>) {
        let &PlacedChunk { chunk, distance, low, high, .. } = placed;
        let scene = frame.scene;
        let sides = || placed.sides_seen();
        let farthest = f64::from(low.abs().max(high.abs()).length());
        let is_near = chunk.key.level <= Level::BLOCK
            && farthest < NEAR_SHARE * scene.detail * scene.finest.voxel_size().min(1.0);
        let opaque = if is_near { &mut self.near } else { &mut self.far };
        for side in sides() {
            opaque.add(placed, Group::Opaque(side));
        }
        if !scene.inspect.x_ray {
            let seams = sides().filter(|&side| chunk.seams >> side as u8 & 1 == 1);
            seams.for_each(|side| opaque.add(placed, Group::Cap(side)));
            if scene.effects.airy_leaves && distance * f64::from(frame.camera.pixel) < AIRY_SPAN {
                // A crown is hollow, so its far side is what shows through the gaps.
                Side::ALL.into_iter().for_each(|side| self.leaves.add(placed, Group::CutOut(side)));
            } else {
                for side in sides() {
                    opaque.add(placed, Group::CutOut(side));
                }
            }
            if distance < plant_reach(scene) {
                self.plants.add(placed, Group::Plant);
            }
            self.water.add(placed, Group::Liquid);
            self.glass.add(placed, Group::Translucent);
        }
    }
}

impl Casters {
    fn new(placed: &[PlacedChunk<'_>], pass: ShadowPass<'_>, frame: &Frame<'_>) -> Self {
        let cascade = &frame.cascades.slots[pass.slot];
        let is_near = pass.is_near();
        let mut casters = Self {
            slot: pass.slot,
            clears: pass.clears,
            is_near,
            solid: DrawRuns::default(),
            leaves: DrawRuns::default(),
        };
        // What no daylight falls on, no sun falls on, so it is behind whatever throws the shadow.
        let may_cast = |placed: &&PlacedChunk<'_>| !placed.chunk.is_dark && cascade.reaches(placed.centre, placed.half);
        let mut wanted: Vec<_> = placed.iter().filter(may_cast).collect();
        if let Some((drawn, parts)) = pass.part {
            wanted.retain(|placed| !drawn.contains(&placed.id));
            // Every so many, so that each part has its share of the dense chunks near by.
            wanted = wanted.into_iter().step_by(parts).collect();
            drawn.extend(wanted.iter().map(|placed| placed.id));
        }
        wanted.sort_by_key(|placed| placed.chunk.page);
        for placed in wanted {
            casters.add(placed, cascade, is_near && frame.scene.effects.airy_leaves);
        }
        casters
    }

    /// `dappled` is whether the gaps between leaves show.
    fn add(&mut self, placed: &PlacedChunk<'_>, cascade: &SeenCascade, dappled: bool) {
        let sides = [0, 1, 2].map(|axis| Side::along(axis, cascade.light[axis] > 0.0));
        for &side in &sides {
            self.solid.add(placed, Group::Opaque(side));
        }
        let seams = sides.iter().filter(|&&side| placed.chunk.seams >> side as u8 & 1 == 1);
        seams.for_each(|&side| self.solid.add(placed, Group::Cap(side)));
        let leaves = if dappled { &mut self.leaves } else { &mut self.solid };
        for &side in &sides {
            leaves.add(placed, Group::CutOut(side));
        }
    }
}

//! The sky light and lamp light in and around one chunk: a pure function of the blocks, so it never goes stale.

use std::sync::Arc;

use bytemuck::Zeroable;

use super::{
    colours::{LightColours, Sources},
    detail_light::{HollowGraph, HollowLights},
    flood::{self, BRIGHTEST, Planes, SPAN, Space},
    masks::{LAYER, Rows, row_index},
};
use crate::{
    simd::simd,
    voxel::{Chunk, ChunkKey, DetailedVoxel, EDGE, LightColour, PADDED, VoxelPos},
};

/// Bytes from one row of [`LightCells`] to the next: 34, rounded up to whole words.
pub const ROW_BYTES: usize = 40;
/// The step in bytes along x, y and z.
pub const BYTE_STRIDES: [usize; 3] = [1, PADDED * ROW_BYTES, ROW_BYTES];

/// The light of a chunk and of one voxel around it. Cheap to clone.
#[derive(Clone)]
pub struct Light {
    /// The light of most open voxels: sky in the low four bits, lamp in the high four.
    pub(super) plain: u8,
    /// Nothing, if all of them have that light.
    pub(super) cells: Option<Arc<LightCells>>,
    /// The light inside the models of the padded chunk, if it has any.
    pub(super) hollows: Option<Arc<HollowLights>>,
    /// Nothing, if all its lamps are warm and no glass stains it.
    pub(super) colours: Option<Arc<LightColours>>,
    pub(super) window: LightWindow,
}

/// The light of each voxel of a padded level-0 chunk.
#[derive(Clone, Copy, Zeroable)]
pub struct LightCells {
    /// Meaningful only where `open`.
    pub values: [[u8; ROW_BYTES]; LAYER],
    pub open: Rows,
    /// The voxels that have, or touch one that has, other light than the plain one.
    pub uneven: Rows,
}

/// Where a finer chunk lies in its level-0 chunk.
#[derive(Clone, Copy, Default)]
pub struct LightWindow {
    /// How many levels finer it is.
    pub shift: u32,
    /// Its lowest voxel, in its own voxels.
    pub origin: [i32; 3],
}

impl LightWindow {
    /// The padded level-0 voxel that holds a voxel of the chunk.
    #[inline(always)]
    pub fn cell(self, voxel: [i32; 3]) -> [usize; 3] {
        let along = |axis: usize| (((self.origin[axis] + voxel[axis]) >> self.shift) + 1).clamp(0, PADDED as i32 - 1);
        [along(0) as usize, along(1) as usize, along(2) as usize]
    }
}

impl Light {
    /// Lights the middle one of 27 level-0 chunks, which are ordered like voxels.
    ///
    /// `sky_from` holds, for x and z from −15 to 46 with x fastest, the lowest y that has direct sky, all relative to
    /// the middle chunk. From there and from lamps, light loses one level for each step between voxels that share a
    /// face and are not opaque. The hollows of a model count as voxels.
    pub fn flood(chunks: &[&Chunk; 27], sky_from: &[i32; SPAN * SPAN]) -> Self {
        let lamps = flood::lamps(chunks);
        let [lowest, highest] = extremes(sky_from);
        let sunless = lowest >= EDGE as i32 + i32::from(BRIGHTEST);
        let models = Chunk::details_around(chunks, flood::MARGIN);
        let glows = |(_, detail): &(_, &DetailedVoxel)| detail.model.hollows.iter().any(|hollow| hollow.light > 0);
        let has_lamps = !lamps.is_empty() || models.iter().any(glows);
        let has_stains = || chunks.iter().any(|chunk| chunk.palette().iter().any(|block| block.stain().is_some()));
        if !has_lamps && (sunless || highest < 0 && !has_stains()) {
            let plain = if sunless { 0 } else { BRIGHTEST };
            return Self { plain, cells: None, hollows: None, colours: None, window: LightWindow::default() };
        }
        let mut space = Space::around(chunks);
        let graph = HollowGraph::new(&models, &mut space);
        let mut in_sky = graph.dark();
        let mut in_lamplight = graph.dark();
        let mut sky = (!sunless).then(|| space.sky(sky_from, &mut in_sky));
        let mut lamp = has_lamps.then(|| space.lamps(&lamps, &mut in_lamplight));
        let mut shared = Arc::new(LightCells::zeroed());
        let cells = Arc::make_mut(&mut shared);
        space.inner(&mut cells.open);
        graph.open_models(&mut cells.open);
        sky.iter_mut().for_each(|planes| in_sky.record_models(planes));
        lamp.iter_mut().for_each(|planes| in_lamplight.record_models(planes));
        let plain = unpack(sky.as_deref(), lamp.as_deref(), cells);
        let light_at = |[x, y, z]: [usize; 3]| cells.values[row_index(y, z)][x];
        let hollows = graph.finish(&in_sky, &in_lamplight, &mut cells.open, light_at).map(Arc::new);
        let sources = Sources { chunks, models: &models, lamps: &lamps, sky_from: (!sunless).then_some(sky_from) };
        let colours = LightColours::new(&sources, &space, &graph).map(Arc::new);
        Self { plain, cells: Some(shared), hollows, colours, window: LightWindow::default() }
    }

    /// The light for a chunk of a level below 0 that lies inside this one.
    pub fn finer(&self, key: ChunkKey) -> Self {
        let shift = (-key.level.get()).max(0) as u32;
        let origin = key.origin().0.to_array().map(|at| at.rem_euclid((EDGE as i64) << shift) as i32);
        Self { window: LightWindow { shift, origin }, hollows: None, ..self.clone() }
    }

    /// Sky light and lamp light, 0 to 15, at a voxel from −1 to 32 on each axis.
    ///
    /// An opaque block has the light of its brightest open neighbour, for whoever carves a way into it.
    pub fn at(&self, voxel: [i32; 3]) -> (u8, u8) {
        let value = self.value(voxel);
        (value & 15, value >> 4)
    }

    /// Writes the light of each voxel of a level-0 chunk, with the sky's in the low four bits. Those that are not open may be dark.
    pub fn write_open(&self, out: &mut [u8]) {
        let Some(cells) = &self.cells else { return out.fill(self.plain) };
        for (row, out) in out.chunks_exact_mut(EDGE).enumerate() {
            let index = row_index(row / EDGE + 1, row % EDGE + 1);
            for (x, (out, value)) in (1..).zip(out.iter_mut().zip(&cells.values[index][1..])) {
                *out = value * (cells.open[index] >> x & 1) as u8;
            }
        }
    }

    /// Sky and lamp light, from 0 to 1, at a block of the level-0 chunk that this is the light of.
    pub fn shares_at(&self, block: VoxelPos) -> (f32, f32) {
        let (sky, lamp) = self.at((block.0 & 31i64).as_ivec3().to_array());
        (f32::from(sky) / 15.0, f32::from(lamp) / 15.0)
    }

    /// The linear colour of the lamp light at such a block.
    pub fn lamp_colour_at(&self, block: VoxelPos) -> glam::Vec3 {
        let cell = self.window.cell((block.0 & 31i64).as_ivec3().to_array());
        self.colours.as_ref().map_or(LightColour::WARM.linear(), |colours| colours.at(cell)[0])
    }

    fn value(&self, voxel: [i32; 3]) -> u8 {
        let Some(cells) = &self.cells else { return self.plain };
        let [x, y, z] = self.window.cell(voxel);
        let row = row_index(y, z);
        if cells.open[row] >> x & 1 == 1 { cells.values[row][x] } else { brightest(cells.around([x, y, z]).0) }
    }

    /// `Quad::light` with one voxel's light at every corner.
    pub(super) fn flat(&self, voxel: [i32; 3]) -> u32 {
        u32::from_le_bytes([self.value(voxel); 4])
    }

    /// `Quad::light` for faces that have no open voxel near them.
    pub(super) fn prevailing(&self) -> u32 {
        if self.window.shift == 0 { u32::from_le_bytes([self.plain; 4]) } else { self.flat([EDGE as i32 / 2; 3]) }
    }
}

impl LightCells {
    /// The light of the 3×3×3 voxels around one, x fastest, then y, then z, and a bit for each that is open.
    /// The others, and those beyond the padding, are dark.
    #[inline(always)]
    pub fn around(&self, [x, y, z]: [usize; 3]) -> ([u8; 27], u32) {
        let mut values = [0; 27];
        let mut open = 0;
        for (i, three) in values.as_chunks_mut::<3>().0.iter_mut().enumerate() {
            let y = (y + i % 3).wrapping_sub(1);
            let z = (z + i / 3).wrapping_sub(1);
            if y < PADDED && z < PADDED {
                let bits = (self.open[row_index(y, z)] << 1 >> x & 7) as u8;
                for (step, value) in three.iter_mut().enumerate() {
                    *value = self.values[row_index(y, z)][(x + step).saturating_sub(1)] * (bits >> step & 1);
                }
                open |= u32::from(bits) << (3 * i);
            }
        }
        (values, open)
    }
}

/// The most sky light among `values`, with the most lamp light.
pub fn brightest(values: [u8; 27]) -> u8 {
    let most = |part: u8| values.iter().fold(0, |most, value| most.max(value & part));
    most(0x0f) | most(0xf0)
}

/// Each bit of a byte, as the lowest bit of a byte of its own.
static SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 1;
    while byte < table.len() {
        table[byte] = table[byte >> 1] << 8 | (byte & 1) as u64;
        byte += 1;
    }
    table
};

simd! {
    fn extremes(values: &[i32; SPAN * SPAN]) -> [i32; 2] {
        let mut lowest = i32::MAX;
        let mut highest = i32::MIN;
        for &value in values {
            lowest = lowest.min(value);
            highest = highest.max(value);
        }
        [lowest, highest]
    }

    /// Turns planes of bits into a byte for each voxel, and returns the plain light.
    fn unpack(sky: Option<&Planes>, lamp: Option<&Planes>, cells: &mut LightCells) -> u8 {
        static DARK: Planes = [[0; LAYER]; 4];
        let skies = sky.unwrap_or(&DARK);
        let lamps = lamp.unwrap_or(&DARK);
        let mut balance = 0;
        for row in 0..LAYER {
            let open = cells.open[row];
            let [a, b, c, d] = skies;
            balance += i64::from((open & a[row] & b[row] & c[row] & d[row]).count_ones());
            balance -= i64::from((open & !(a[row] | b[row] | c[row] | d[row])).count_ones());
        }
        let (plain, plain_bits) = if balance > 0 { (BRIGHTEST, u64::MAX) } else { (0, 0) };
        let mut odd = [0; LAYER];
        for bit in 0..4 {
            for row in 0..LAYER {
                odd[row] |= ((skies[bit][row] ^ plain_bits) | lamps[bit][row]) & cells.open[row];
            }
        }
        cells.values.as_flattened_mut().fill(plain);
        for row in (0..LAYER).filter(|&row| odd[row] != 0) {
            let mut words = [0; ROW_BYTES / 8];
            for (planes, first_bit) in [(sky, 0), (lamp, 4)] {
                let Some(planes) = planes else { continue };
                for (bit, plane) in planes.iter().enumerate() {
                    for (word, byte) in words.iter_mut().zip(plane[row].to_le_bytes()) {
                        *word |= SPREAD[usize::from(byte)] << (first_bit + bit);
                    }
                }
            }
            cells.values[row] = bytemuck::cast(words.map(u64::to_le));
        }
        // Rows that wrap from one layer to the next only mark a few voxels too many.
        let mut wide = [0; LAYER + 2 * PADDED];
        for row in 0..LAYER {
            let bits = odd[row.saturating_sub(1)] | odd[row] | odd[(row + 1).min(LAYER - 1)];
            wide[row + PADDED] = bits | bits << 1 | bits >> 1;
        }
        for row in 0..LAYER {
            cells.uneven[row] = wide[row] | wide[row + PADDED] | wide[row + 2 * PADDED];
        }
        plain
    }
}

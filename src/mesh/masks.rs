//! A padded chunk as rows of bits, one set of rows for each way of drawing a block.

use super::quad::{CORE_EDGE, Cores};
use crate::{
    simd::simd,
    voxel::{Block, Draw, EDGE, Level, PADDED, Padded, ones},
};

pub const LAYER: usize = PADDED * PADDED;
/// A row with all its 34 bits set.
pub const FULL: u64 = (1 << PADDED) - 1;

/// A bit for each voxel of a padded chunk: rows along x, ordered by z and then y.
pub type Rows = [u64; LAYER];

/// The step between rows along x, y and z.
pub const ROW_STRIDES: [usize; 3] = [0, PADDED, 1];

#[inline(always)]
pub const fn row_index(y: usize, z: usize) -> usize {
    y * PADDED + z
}

/// The 3×3 bits around a padded voxel in the plane across `AXIS`, along a face's width first.
#[inline(always)]
pub fn nine<const AXIS: usize>(rows: &Rows, [x, y, z]: [usize; 3]) -> usize {
    let step = if AXIS == 1 { 1 } else { PADDED };
    let mut bits = 0;
    for v in 0..3 {
        let row = row_index(y, z) + v * step - step;
        let three = if AXIS == 0 {
            let rows = &rows[row - 1..row + 2];
            (rows[0] >> x & 1) | (rows[1] >> x & 1) << 1 | (rows[2] >> x & 1) << 2
        } else {
            rows[row] >> (x - 1) & 7
        };
        bits |= three << (3 * v);
    }
    bits as usize
}

const CLASSES: [Draw; 5] = [Draw::Plant, Draw::Liquid, Draw::Translucent, Draw::CutOut, Draw::Opaque];

pub struct Masks {
    rows: [Rows; CLASSES.len()],
    /// For each class, a bit for each layer that has any of it.
    layers: [u64; CLASSES.len()],
    /// The voxels that darken the corners beside them: opaque and cut-out ones.
    pub occluders: Rows,
    /// Whether there are models, so that `hiders` holds.
    has_models: bool,
    hiders: Rows,
}

impl Default for Masks {
    fn default() -> Self {
        Self { rows: [[0; LAYER]; _], layers: [0; _], occluders: [0; LAYER], has_models: false, hiders: [0; LAYER] }
    }
}

impl Masks {
    pub fn read(&mut self, voxels: &Padded, level: Level) {
        // Holes in leaves are too small to see from afar, and would be a sieve from close up.
        let first_opaque = if level == Level::BLOCK { Draw::Opaque } else { Draw::CutOut };
        classify(self, voxels, first_opaque.first_id());
        self.has_models = false;
    }

    /// Takes note of a model at a padded voxel, after [`Self::read`].
    pub fn add_model(&mut self, [x, y, z]: [usize; 3], is_bulky: bool) {
        if !std::mem::replace(&mut self.has_models, true) {
            self.hiders = *self.rows(Draw::Opaque);
        }
        self.hiders[row_index(y, z)] |= 1 << x;
        self.occluders[row_index(y, z)] |= u64::from(is_bulky) << x;
    }

    /// The voxels that hide an opaque face: opaque ones, and models, which draw what shows of it themselves.
    #[inline(always)]
    pub fn hiders(&self) -> &Rows {
        if self.has_models { &self.hiders } else { self.rows(Draw::Opaque) }
    }

    #[inline(always)]
    pub fn rows(&self, draw: Draw) -> &Rows {
        &self.rows[draw as usize - 1]
    }

    pub fn cores(&self) -> Cores {
        let mut cores = Cores::default();
        for y in ones(self.layers(Draw::Opaque)) {
            let rows = self.rows(Draw::Opaque)[row_index(y + 1, 1)..][..EDGE].as_chunks::<CORE_EDGE>().0;
            for (cores, rows) in cores.as_chunks_mut::<4>().0.iter_mut().zip(rows) {
                let all = (rows.iter().fold(u64::MAX, |all, row| all & row) >> 1) as u32;
                cores
                    .iter_mut()
                    .zip(all.to_le_bytes())
                    .for_each(|(core, eight)| *core |= u32::from(eight == u8::MAX) << y);
            }
        }
        cores
    }

    /// Whether any voxel, the padding included, is drawn like this.
    pub fn has(&self, draw: Draw) -> bool {
        self.layers[draw as usize - 1] != 0
    }

    /// A bit for each of the chunk's own 32 layers that may hold blocks drawn like this.
    #[inline(always)]
    pub fn layers(&self, draw: Draw) -> u32 {
        (self.layers[draw as usize - 1] >> 1) as u32
    }
}

/// A layer's bytes, rounded up so that loops over them have no tail and a row can be read eight bytes at a time.
const LAYER_BYTES: usize = (LAYER + 64).next_multiple_of(64);

simd! {
    fn classify(masks: &mut Masks, voxels: &Padded, first_opaque: u16) {
        masks.layers = [0; _];
        let mut classes = [0; LAYER_BYTES];
        for (y, layer) in voxels.0.as_chunks::<LAYER>().0.iter().enumerate() {
            let (any, all) = class_bytes(layer, first_opaque, &mut classes);
            for class in 0..CLASSES.len() {
                let rows = &mut masks.rows[class][y * PADDED..][..PADDED];
                masks.layers[class] |= u64::from(any >> class & 1) << y;
                match (any >> class & 1, all >> class & 1) {
                    (0, _) => rows.fill(0),
                    (_, 1) => rows.fill(FULL),
                    _ => gather_bits(&classes, class, rows),
                }
            }
        }
        for row in 0..LAYER {
            masks.occluders[row] = masks.rows(Draw::Opaque)[row] | masks.rows(Draw::CutOut)[row];
        }
    }
}

/// Sets one bit in each voxel's byte, for its class. Returns the classes that any voxel has, and that all have.
#[inline(always)]
fn class_bytes(layer: &[Block; LAYER], first_opaque: u16, classes: &mut [u8; LAYER_BYTES]) -> (u8, u8) {
    let mut lowest = u16::MAX;
    let mut highest = 0;
    for block in layer {
        lowest = lowest.min(block.id() as u16);
        highest = highest.max(block.id() as u16);
    }
    let class = class_byte(lowest, first_opaque);
    if class == class_byte(highest, first_opaque) {
        return (class, class);
    }
    let mut any = 0;
    for (class, block) in classes.iter_mut().zip(layer) {
        *class = class_byte(block.id() as u16, first_opaque);
        any |= *class;
    }
    (any, 0)
}

#[inline(always)]
fn class_byte(id: u16, first_opaque: u16) -> u8 {
    // Comparing bytes takes half the vectors that comparing ids would.
    let byte = (id >> 8) as u8;
    let from = |draw: Draw, bits: u8| if byte >= (draw.first_id() >> 8) as u8 { bits } else { 0 };
    let opaque = if byte >= (first_opaque >> 8) as u8 { 0b11000 } else { 0 };
    from(Draw::Plant, 1)
        ^ from(Draw::Liquid, 0b11)
        ^ from(Draw::Translucent, 0b110)
        ^ from(Draw::CutOut, 0b1100)
        ^ opaque
}

/// Collects bit `class` of every byte of a layer into its rows.
#[inline(always)]
fn gather_bits(classes: &[u8; LAYER_BYTES], class: usize, rows: &mut [u64]) {
    let mut stream = [0u8; LAYER_BYTES / 8];
    for (bits, eight) in stream.iter_mut().zip(classes.as_chunks::<8>().0) {
        // The product has the lowest bit of each byte in its top byte.
        let lowest = u64::from_le_bytes(*eight) >> class & 0x0101_0101_0101_0101;
        *bits = (lowest.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    }
    for (z, row) in rows.iter_mut().enumerate() {
        let bytes: [u8; 8] = bytemuck::pod_read_unaligned(&stream[z * PADDED / 8..][..8]);
        *row = u64::from_le_bytes(bytes) >> (z * PADDED % 8) & FULL;
    }
}

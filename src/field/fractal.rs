//! A field: octaves of one kind of noise, summed and scaled to a known range, or else a height map.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{HeightMap, Kernels, Kind, Mixer, Seed, extremes::extremes_inline, nearby::Nearby};
use crate::simd::simd;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fractal {
    Fbm,
    /// Sharp crests.
    Ridged,
    /// Round tops and sharp creases.
    Billow,
}

/// Every field is scaled to this standard deviation, which leaves about one value in a hundred outside −1 to 1.
const DEVIATION: f64 = 0.38;
/// No field gets further than this from 0. Bounds on the land rely on it; noise comes this far about once in 10^8.
const PEAK: f64 = 2.2;
/// Octaves finer than the finest voxel are never sampled.
const HIGHEST_FREQUENCY: f64 = 4096.0;
/// Where the width of a field's shapes matters, a height map is taken to have this many along its longer side.
const BUMPS_PER_IMAGE: f64 = 4.0;
const FULL_BATCH: usize = 128;
const SMALL_BATCH: usize = 16;

/// The highest frequency, per block, that voxels of this size show. Finer octaves give way to their mean.
pub fn finest_frequency(voxel_size: f64) -> f64 {
    // Coarse levels stop an octave early, because detail one voxel wide reads as speckle from afar.
    if voxel_size > 1.0 { 0.5 / voxel_size } else { 1.0 / voxel_size }
}

/// Positions in blocks, one slice for each axis. An empty `y` stands for zeros.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub z: &'a [f64],
}

/// All that defines a field but its seed.
#[derive(Clone, Debug)]
pub struct NoiseShape {
    pub kind: Kind,
    pub fractal: Fractal,
    /// Whether it varies with height.
    pub solid: bool,
    pub frequency: f64,
    pub octaves: u32,
    pub persistence: f64,
    pub lacunarity: f64,
    pub offset: [f64; 3],
    pub stretch: f64,
    /// A field that displaces this one, and by how many blocks.
    pub warp: Option<(Arc<Noise>, f64)>,
    pub kernels: Kernels,
}

#[derive(Clone, Debug)]
struct Octave {
    frequency: f64,
    amplitude: f64,
    mixer: Mixer,
    /// The cosine and sine of its turn about the vertical, so that no two octaves share the axes of their lattices.
    turn: [f64; 2],
    shift: [f64; 3],
}

impl Octave {
    /// Where a place in blocks is on its lattice.
    #[inline(always)]
    fn place(&self, x: f64, z: f64) -> [f64; 2] {
        let cos = self.turn[0] * self.frequency;
        let sin = self.turn[1] * self.frequency;
        [x * cos - z * sin + self.shift[0], x * sin + z * cos + self.shift[2]]
    }

    /// The cells that hold all the places between these extremes, if they are few. Rounding never swaps the order of
    /// two numbers, so the corners bound the rest exactly.
    #[inline(always)]
    fn cells(&self, [[west, east], [north, south]]: [[f64; 2]; 2]) -> Option<Nearby> {
        let mut low = self.place(west, north);
        let mut high = self.place(west, north);
        for corner in [self.place(east, north), self.place(west, south), self.place(east, south)] {
            for axis in 0..2 {
                low[axis] = if corner[axis] < low[axis] { corner[axis] } else { low[axis] };
                high[axis] = if corner[axis] > high[axis] { corner[axis] } else { high[axis] };
            }
        }
        Nearby::around(self.mixer, low, high)
    }
}

/// A field, ready to sample.
#[derive(Clone, Debug)]
pub struct Noise {
    pub shape: NoiseShape,
    seed: Seed,
    octaves: Vec<Octave>,
    /// What is taken from an octave before it is folded, and after.
    centre: [f64; 2],
    mean: f64,
    /// What takes the place of the octaves, and its pixels per block.
    image: Option<(Arc<HeightMap>, f64)>,
}

impl Noise {
    pub const PEAK: f64 = PEAK;

    pub fn new(shape: NoiseShape, seed: Seed) -> Self {
        let moments = shape.kind.moments(shape.solid);
        let mut frequency = shape.frequency;
        let mut amplitude = 1.0;
        let mut turn = [0.96, 0.28];
        let mut octaves = Vec::new();
        for index in 0..shape.octaves {
            let seed = seed.with(index.into());
            let shift = [1, 2, 3].map(|axis| seed.with(axis).unit() * 64.0);
            octaves.push(Octave { frequency, amplitude, mixer: Mixer::new(seed), turn, shift });
            frequency *= shape.lacunarity;
            amplitude *= shape.persistence;
            turn = [turn[0] * 0.8 - turn[1] * 0.6, turn[0] * 0.6 + turn[1] * 0.8];
        }
        // Octaves are independent, so their variances add.
        let power = octaves.iter().map(|octave| octave.amplitude * octave.amplitude).sum::<f64>().sqrt();
        let folded = (moments.deviation * moments.deviation - moments.folded_mean * moments.folded_mean).sqrt();
        let (scale, fold) = match shape.fractal {
            Fractal::Fbm if shape.kind == Kind::CellularValue && shape.octaves == 1 => (1.0, 0.0),
            Fractal::Fbm => (DEVIATION / moments.deviation, 0.0),
            Fractal::Ridged => (-DEVIATION / folded, moments.folded_mean),
            Fractal::Billow => (DEVIATION / folded, moments.folded_mean),
        };
        octaves.iter_mut().for_each(|octave| octave.amplitude *= scale / power);
        // Folded noise stops short at its crests. It is moved towards them, so that they come near ±1.
        let crest = -fold * octaves.iter().map(|octave| octave.amplitude).sum::<f64>();
        let mean = if crest == 0.0 { 0.0 } else { crest.signum() * (1.0 - crest.abs()).max(0.0) * 0.7 };
        octaves.retain(|octave| octave.frequency <= HIGHEST_FREQUENCY);
        Self { shape, seed, octaves, centre: [moments.mean, fold], mean, image: None }
    }

    /// A field that reads a height map. Of `shape` it takes the offset, the warp, and the frequency as pixels per block.
    pub fn of_image(shape: NoiseShape, map: Arc<HeightMap>, seed: Seed) -> Self {
        let [width, height] = map.size();
        let pixels_per_block = shape.frequency;
        let frequency = pixels_per_block * (BUMPS_PER_IMAGE / width.max(height) as f64).min(0.5);
        let shape = NoiseShape { frequency, solid: false, stretch: 1.0, ..shape };
        Self { shape, seed, octaves: Vec::new(), centre: [0.0; 2], mean: 0.0, image: Some((map, pixels_per_block)) }
    }

    /// How far from 0 nearly all its values stay.
    pub fn usual_reach(&self) -> f64 {
        if self.image.is_some() { 1.0 } else { PEAK * 0.7 }
    }

    /// A field of the same shape that is unrelated to this one. A height map has only itself.
    pub fn sibling(&self) -> Self {
        self.remade(self.shape.clone(), self.seed.salted("sibling"))
    }

    /// The same octaves, summed without folding.
    pub fn unfolded(&self) -> Self {
        self.remade(NoiseShape { fractal: Fractal::Fbm, ..self.shape.clone() }, self.seed)
    }

    fn remade(&self, shape: NoiseShape, seed: Seed) -> Self {
        if self.image.is_some() { self.clone() } else { Self::new(shape, seed) }
    }

    /// The frequency of its finest octave.
    pub fn top_frequency(&self) -> f64 {
        match &self.image {
            Some((_, pixels_per_block)) => pixels_per_block / 2.0,
            None => self.octaves.last().map_or(self.shape.frequency, |octave| octave.frequency),
        }
    }

    /// Its values at `points`, from the octaves up to the frequency `finest`.
    pub fn sample(&self, points: Points<'_>, finest: f64, out: &mut [f64]) {
        self.sample_moved(points, self.shape.offset, finest, out);
    }

    /// Two unrelated values at each point, for displacing things in the plane.
    pub fn sample_pair(&self, points: Points<'_>, finest: f64, out: [&mut [f64]; 2]) {
        for (axis, out) in out.into_iter().enumerate() {
            self.sample_moved(points, self.offset_for(axis), finest, out);
        }
    }

    /// A warp needs a different value for each axis, so each reads the field at a different place. A height map
    /// has no other places, and pushes equally along each.
    fn offset_for(&self, axis: usize) -> [f64; 3] {
        if self.image.is_some() {
            return self.shape.offset;
        }
        let [x, y, z] = self.shape.offset;
        let away = axis as f64 / self.shape.frequency;
        [x + away * 37.3, y, z - away * 19.7]
    }

    /// Like [`Self::sample`], with `offset` in place of the field's own.
    pub(super) fn sample_moved(&self, points: Points<'_>, offset: [f64; 3], finest: f64, out: &mut [f64]) {
        sample_batches(self, points, offset, finest, out);
    }
}

simd! {
    fn sample_batches<'a>(noise: &Noise, points: Points<'a>, offset: [f64; 3], finest: f64, out: &mut [f64]) {
        // Clearing the buffers of a full batch would take longer than sampling a few points.
        if out.len() <= SMALL_BATCH {
            in_batches::<SMALL_BATCH>(noise, points, offset, finest, out);
        } else {
            in_batches::<FULL_BATCH>(noise, points, offset, finest, out);
        }
    }
}

#[inline(always)]
fn in_batches<const BATCH: usize>(noise: &Noise, points: Points<'_>, offset: [f64; 3], finest: f64, out: &mut [f64]) {
    let shape = &noise.shape;
    let mut at = [[0.0; BATCH]; 3];
    let mut scratch = [[0.0; BATCH]; 5];
    for (batch, out) in out.chunks_mut(BATCH).enumerate() {
        let count = out.len();
        for (axis, source) in [points.x, points.y, points.z].into_iter().enumerate() {
            match source.get(batch * BATCH..batch * BATCH + count) {
                _ if axis == 1 && !shape.solid => {}
                Some(source) => at[axis].iter_mut().zip(source).for_each(|(at, source)| *at = source + offset[axis]),
                None => at[axis][..count].fill(offset[axis]),
            }
        }
        if let Some((warp, blocks)) = &shape.warp {
            let [x, y, z] = at;
            let y = if shape.solid { &y[..count] } else { &[] };
            let from = Points { x: &x[..count], y, z: &z[..count] };
            for axis in (0..3).filter(|&axis| axis != 1 || shape.solid) {
                warp.sample_moved(from, warp.offset_for(axis), finest, out);
                at[axis].iter_mut().zip(&*out).for_each(|(at, push)| *at += push * blocks);
            }
        }
        match &noise.image {
            Some((map, pixels_per_block)) => map.sample([&at[0], &at[2]], *pixels_per_block, finest, out),
            None => sum_octaves(noise, &at, finest, &mut scratch, out),
        }
    }
}

#[inline(always)]
fn sum_octaves<const BATCH: usize>(
    noise: &Noise,
    at: &[[f64; BATCH]; 3],
    finest: f64,
    scratch: &mut [[f64; BATCH]; 5],
    out: &mut [f64],
) {
    let shape = &noise.shape;
    let [centre, fold] = noise.centre;
    let [x, y, z, raw, sums] = scratch;
    // Whole vectors are quicker than a scalar tail.
    let count = match shape.kernels {
        Kernels::Simd => out.len().next_multiple_of(16).min(BATCH),
        Kernels::Scalar | Kernels::Reference => out.len().min(BATCH),
    };
    // A loop that might fail a bounds check would end in a whole vector's worth of scalar steps.
    let at_x = &at[0][..count];
    let at_y = &at[1][..count];
    let at_z = &at[2][..count];
    let x = &mut x[..count];
    let y = &mut y[..count];
    let z = &mut z[..count];
    let raw = &mut raw[..count];
    let sums = &mut sums[..count];
    let mut extent = None;
    if (shape.kernels, shape.kind, shape.solid) == (Kernels::Simd, Kind::Perlin, false) {
        extent = Some([extremes_inline(&at[0][..out.len()]), extremes_inline(&at[2][..out.len()])]);
    }
    sums.fill(noise.mean);
    for octave in &noise.octaves {
        if octave.frequency > finest {
            break;
        }
        let cells = if let Some(extent) = extent { octave.cells(extent) } else { None };
        match cells {
            Some(cells) if cells.is_one_cell => {
                for i in 0..count {
                    raw[i] = cells.in_first(octave.place(at_x[i], at_z[i]));
                }
            }
            Some(cells) => {
                for i in 0..count {
                    raw[i] = cells.at(octave.place(at_x[i], at_z[i]));
                }
            }
            None => {
                // The later octaves are finer still.
                extent = None;
                for i in 0..count {
                    [x[i], z[i]] = octave.place(at_x[i], at_z[i]);
                }
                if shape.solid {
                    let frequency = octave.frequency / shape.stretch;
                    for i in 0..count {
                        y[i] = at_y[i] * frequency + octave.shift[1];
                    }
                    shape.kind.solid(shape.kernels, octave.mixer, [x, y, z], raw);
                } else {
                    shape.kind.flat(shape.kernels, octave.mixer, x, z, raw);
                }
            }
        }
        if shape.fractal == Fractal::Fbm {
            for i in 0..count {
                sums[i] += (raw[i] - centre) * octave.amplitude;
            }
        } else {
            for i in 0..count {
                sums[i] += ((raw[i] - centre).abs() - fold) * octave.amplitude;
            }
        }
    }
    for (out, sum) in out.iter_mut().zip(&*sums) {
        *out = sum.clamp(-PEAK, PEAK);
    }
}

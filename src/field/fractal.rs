//! A field: octaves of one kind of noise, summed and scaled to a known range, or else a height map, dunes or a formula.

use std::sync::Arc;

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{
    BrushMark, Formula, HeightMap, Kernels, Kind, Mixer, Points, Seed, area_of, dunes, extremes::extremes_inline,
    nearby::Nearby, unit_vector,
};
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
/// A formula that reads no field counts as having shapes from the first of these frequencies to the second.
const PLAIN_FORMULA_FREQUENCIES: [f64; 2] = [1.0 / 4096.0, 0.125];
const FULL_BATCH: usize = 128;
const SMALL_BATCH: usize = 16;

/// The highest frequency, per block, that voxels of this size show. Finer octaves give way to their mean.
pub fn finest_frequency(voxel_size: f64) -> f64 {
    // Coarse levels stop an octave early, because detail one voxel wide reads as speckle from afar.
    if voxel_size > 1.0 { 0.5 / voxel_size } else { 1.0 / voxel_size }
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

impl NoiseShape {
    /// Smooth, flat noise of the usual roughness.
    pub fn plain(frequency: f64, octaves: u32, kernels: Kernels) -> Self {
        Self {
            kind: Kind::Perlin,
            fractal: Fractal::Fbm,
            solid: false,
            frequency,
            octaves,
            persistence: 0.5,
            lacunarity: 2.0,
            offset: [0.0; 3],
            stretch: 1.0,
            warp: None,
            kernels,
        }
    }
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
    source: Source,
    /// The directions in which the pattern's own x and z grow, if it is turned or drawn out.
    axes: Option<[DVec2; 2]>,
    /// What has been painted over it, in the world's coordinates.
    paint: Vec<BrushMark>,
}

/// Where a field's values come from.
#[derive(Clone, Debug)]
enum Source {
    Octaves,
    Image {
        map: Arc<HeightMap>,
        pixels_per_block: f64,
        /// The value beyond its edges. Without one, the edges go on.
        outside: Option<f64>,
    },
    /// With the noise that bends their crests.
    Dunes(Arc<Noise>),
    /// With the field of each of its mentions.
    Formula(Arc<Formula>, Vec<Arc<Noise>>),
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
        Self {
            shape,
            seed,
            octaves,
            centre: [moments.mean, fold],
            mean,
            source: Source::Octaves,
            axes: None,
            paint: Vec::new(),
        }
    }

    fn of_source(shape: NoiseShape, source: Source, seed: Seed) -> Self {
        Self { shape, seed, octaves: Vec::new(), centre: [0.0; 2], mean: 0.0, source, axes: None, paint: Vec::new() }
    }

    /// Dunes under a wind along x. Of `shape` it takes the offset, the warp, and the frequency as dunes per block.
    pub fn of_dunes(shape: NoiseShape, seed: Seed) -> Self {
        let bends = NoiseShape { persistence: 0.35, ..NoiseShape::plain(shape.frequency * 0.42, 2, shape.kernels) };
        let shape = NoiseShape { solid: false, stretch: 1.0, ..shape };
        Self::of_source(shape, Source::Dunes(Arc::new(Self::new(bends, seed))), seed)
    }

    /// A field made of others, one for each of the formula's mentions. Of `shape` it takes the offset and the warp.
    pub fn of_formula(shape: NoiseShape, formula: Formula, fields: Vec<Arc<Self>>, seed: Seed) -> Self {
        let least = |value: fn(&NoiseShape) -> f64| fields.iter().map(|field| value(&field.shape)).reduce(f64::min);
        let shape = NoiseShape {
            solid: formula.reads_height() || fields.iter().any(|field| field.shape.solid),
            frequency: least(|shape| shape.frequency).unwrap_or(PLAIN_FORMULA_FREQUENCIES[0]),
            stretch: least(|shape| if shape.solid { shape.stretch } else { 1.0 }).unwrap_or(1.0),
            ..shape
        };
        Self::of_source(shape, Source::Formula(Arc::new(formula), fields), seed)
    }

    /// This field turned clockwise, as a map shows it, after its shapes were made so many times longer along x.
    pub fn turned(self, degrees: f64, elongation: f64) -> Self {
        let along = unit_vector(degrees);
        Self { axes: (degrees != 0.0 || elongation != 1.0).then_some([along / elongation, along.perp()]), ..self }
    }

    pub fn painted(self, paint: Vec<BrushMark>) -> Self {
        Self { paint, ..self }
    }

    fn is_image(&self) -> bool {
        matches!(self.source, Source::Image { .. })
    }

    /// A field that reads a height map. Of `shape` it takes the offset, the warp, and the frequency as pixels per block.
    pub fn of_image(shape: NoiseShape, map: Arc<HeightMap>, outside: Option<f64>, seed: Seed) -> Self {
        let [width, height] = map.size();
        let pixels_per_block = shape.frequency;
        let frequency = pixels_per_block * (BUMPS_PER_IMAGE / width.max(height) as f64).min(0.5);
        let shape = NoiseShape { frequency, solid: false, stretch: 1.0, ..shape };
        Self::of_source(shape, Source::Image { map, pixels_per_block, outside }, seed)
    }

    /// How far from 0 nearly all its values stay.
    pub fn usual_reach(&self) -> f64 {
        match &self.source {
            Source::Image { outside, .. } if self.paint.is_empty() => outside.map_or(1.0, |value| value.abs().max(1.0)),
            _ => PEAK * 0.7,
        }
    }

    /// A field of the same shape that is unrelated to this one. A height map has only itself.
    pub fn sibling(&self) -> Self {
        let source = match &self.source {
            Source::Octaves => return self.remade(self.shape.clone(), self.seed.salted("sibling")),
            Source::Image { .. } => self.source.clone(),
            Source::Dunes(bends) => Source::Dunes(Arc::new(bends.sibling())),
            Source::Formula(formula, fields) => {
                Source::Formula(formula.clone(), fields.iter().map(|field| Arc::new(field.sibling())).collect())
            }
        };
        Self { source, ..self.clone() }
    }

    /// The same octaves, summed without folding.
    pub fn unfolded(&self) -> Self {
        match self.source {
            Source::Octaves => self.remade(NoiseShape { fractal: Fractal::Fbm, ..self.shape.clone() }, self.seed),
            _ => self.clone(),
        }
    }

    fn remade(&self, shape: NoiseShape, seed: Seed) -> Self {
        Self { axes: self.axes, paint: self.paint.clone(), ..Self::new(shape, seed) }
    }

    /// The frequency of its finest octave.
    pub fn top_frequency(&self) -> f64 {
        match &self.source {
            Source::Octaves => self.octaves.last().map_or(self.shape.frequency, |octave| octave.frequency),
            Source::Image { pixels_per_block, .. } => pixels_per_block / 2.0,
            Source::Dunes(_) => self.shape.frequency * 4.0,
            Source::Formula(_, fields) => {
                let finest = fields.iter().map(|field| field.top_frequency()).reduce(f64::max);
                finest.unwrap_or(PLAIN_FORMULA_FREQUENCIES[1])
            }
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
        if self.is_image() {
            return self.shape.offset;
        }
        let [x, y, z] = self.shape.offset;
        let away = axis as f64 / self.shape.frequency;
        [x + away * 37.3, y, z - away * 19.7]
    }

    /// Like [`Self::sample`], with `offset` in place of the field's own.
    pub(super) fn sample_moved(&self, points: Points<'_>, offset: [f64; 3], finest: f64, out: &mut [f64]) {
        match &self.source {
            Source::Octaves | Source::Image { .. } => sample_batches(self, points, offset, finest, out),
            Source::Dunes(bends) => self.with_own_points(points, offset, finest, |points| {
                let mut swings = vec![0.0; out.len()];
                bends.sample_pair(points, finest, [&mut swings, out]);
                dunes::shape(self.shape.frequency, points.x, &swings, finest, out);
            }),
            Source::Formula(formula, fields) => self.with_own_points(points, offset, finest, |points| {
                formula.evaluate(points, &mut sampler_of(fields, points, finest), PEAK, out);
            }),
        }
        if !self.paint.is_empty() {
            let area = area_of(points);
            let shift = DVec2::new(offset[0] - self.shape.offset[0], offset[2] - self.shape.offset[2]);
            for (index, added) in self.paint.iter().flat_map(|mark| mark.on(points, area, shift)) {
                out[index] = (out[index] + added).clamp(-PEAK, PEAK);
            }
        }
    }

    /// Gives `work` the points after the offset, the warp and the turn. Octaves and images do this a batch at a time.
    fn with_own_points(&self, points: Points<'_>, offset: [f64; 3], finest: f64, work: impl FnOnce(Points<'_>)) {
        if offset == [0.0; 3] && self.shape.warp.is_none() && self.axes.is_none() {
            return work(points);
        }
        let moved = |values: &[f64], by: f64| -> Vec<_> {
            (0..points.x.len()).map(|index| values.get(index).unwrap_or(&0.0) + by).collect()
        };
        let mut own = [moved(points.x, offset[0]), moved(points.y, offset[1]), moved(points.z, offset[2])];
        if let Some((warp, blocks)) = &self.shape.warp {
            let [x, y, z] = own.clone();
            let from = Points { x: &x, y: if self.shape.solid { &y } else { &[] }, z: &z };
            let mut pushes = vec![0.0; x.len()];
            for axis in (0..3).filter(|&axis| axis != 1 || self.shape.solid) {
                warp.sample_moved(from, warp.offset_for(axis), finest, &mut pushes);
                for (at, push) in own[axis].iter_mut().zip(&pushes) {
                    *at += push * blocks;
                }
            }
        }
        let [x, y, z] = &mut own;
        if let Some(axes) = self.axes {
            turn(axes, x, z);
        }
        work(Points { x, y, z });
    }
}

/// Gives the values of each of `fields` in turn. A field that is named twice is sampled once.
fn sampler_of(fields: &[Arc<Noise>], points: Points<'_>, finest: f64) -> impl FnMut(usize) -> Vec<f64> {
    let mut kept = vec![None; fields.len()];
    move |index| {
        let values = kept[index].take().unwrap_or_else(|| {
            let mut values = vec![0.0; points.x.len()];
            fields[index].sample(points, finest, &mut values);
            values
        });
        if let Some(next) = (index + 1..fields.len()).find(|&later| Arc::ptr_eq(&fields[later], &fields[index])) {
            kept[next] = Some(values.clone());
        }
        values
    }
}

#[inline(always)]
fn turn([along, across]: [DVec2; 2], xs: &mut [f64], zs: &mut [f64]) {
    for (x, z) in xs.iter_mut().zip(zs) {
        let place = DVec2::new(*x, *z);
        *x = along.dot(place);
        *z = across.dot(place);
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
        if let Some(axes) = noise.axes {
            let [x, _, z] = &mut at;
            turn(axes, &mut x[..count], &mut z[..count]);
        }
        if let Source::Image { map, pixels_per_block, outside } = &noise.source {
            map.sample([&at[0], &at[2]], *pixels_per_block, finest, out);
            if let Some(outside) = outside {
                map.fade_outside([&at[0], &at[2]], *pixels_per_block, *outside, out);
            }
        } else {
            sum_octaves(noise, &at, finest, &mut scratch, out);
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

//! A 3D field over a box of voxels: sampled on a lattice that is fixed in the field, and interpolated.

use std::ops::Range;

use super::{Kernels, Noise, Points, extremes, finest_frequency, power_of_two_below};
use crate::simd::simd;

/// Rows are interpolated this many voxels at a time. What runs past the end of one is overwritten by the next.
const LANES: usize = 16;

/// Where a voxel's centre is along one axis of the lattice.
#[derive(Clone, Copy, Default)]
struct Knot {
    /// The lattice point that it lies on or after.
    before: u32,
    /// How far it is from that one to the next.
    share: f32,
}

impl Knot {
    #[inline(always)]
    fn low(self) -> usize {
        self.before as usize
    }

    /// The same as [`Self::low`], if it lies on a lattice point.
    #[inline(always)]
    fn high(self) -> usize {
        self.low() + usize::from(self.share > 0.0)
    }
}

/// Holds its buffers from one box to the next.
#[derive(Default)]
pub struct Lattice {
    knots: [Vec<Knot>; 3],
    /// Lattice points along x, y and z.
    counts: [usize; 3],
    /// The coordinates of those points along each axis.
    lines: [Vec<f64>; 3],
    points: [Vec<f64>; 3],
    /// By y, then z, then x. It only grows, since growing again would clear it.
    samples: Vec<f64>,
    /// For [`Self::cover_bands`]: the planes that each column of the lattice needs, and the samples there.
    needed: Vec<Range<usize>>,
    banded: Vec<f64>,
    /// Each horizontal plane of the lattice, interpolated to the box's voxels.
    planes: Vec<f32>,
    rows: Vec<f32>,
    /// The shares of the knots along x, and the first voxel of each piece of a row that lies within one cell.
    shares: Vec<f32>,
    pieces: Vec<usize>,
    /// Which of `planes` are made so far. Bounds rule most out before they are needed.
    is_spread: Vec<bool>,
    /// The bounds of each plane that they have been asked for.
    bounded: Vec<Option<[f32; 2]>>,
}

impl Lattice {
    /// The lattice's spacing in blocks, and the highest frequency that it is given.
    ///
    /// At level 0 and below both depend on the field alone, so finer levels see the same shapes.
    fn spacing(noise: &Noise, voxel_size: f64) -> (f64, f64) {
        if noise.shape.kernels == Kernels::Reference {
            return (voxel_size, finest_frequency(voxel_size));
        }
        let squeeze = noise.shape.stretch.min(1.0).sqrt();
        let base = noise.shape.frequency / squeeze;
        let top = noise.top_frequency() / squeeze;
        let own = power_of_two_below(0.5 / top).max(power_of_two_below(0.4 / base).min(4.0));
        if voxel_size <= 1.0 {
            let step = own.max(voxel_size);
            return (step, finest_frequency(step.min(1.0)));
        }
        let step = own.max(power_of_two_below(0.3 / base).min(4.0 * voxel_size)).max(voxel_size);
        (step, finest_frequency(voxel_size).min(0.6 / step))
    }

    /// Samples `noise` for the `size` voxels from `origin`, and returns bounds on its values there.
    pub fn cover(&mut self, noise: &Noise, origin: [i64; 3], size: [usize; 3], voxel_size: f64) -> [f32; 2] {
        let (step, finest) = Self::spacing(noise, voxel_size);
        lay_out(self, noise.shape.offset, origin, size, voxel_size, step);
        list_points(self);
        let [x, y, z] = &self.points;
        noise.sample_moved(Points { x, y, z }, [0.0; 3], finest, &mut self.samples[..x.len()]);
        bounds(&self.samples[..x.len()])
    }

    /// Like [`Self::cover`], but only for a band of layers in each column, x fastest. The other voxels get arbitrary
    /// values within [`Noise::PEAK`], which the bounds leave out.
    pub fn cover_bands(
        &mut self,
        noise: &Noise,
        origin: [i64; 3],
        size: [usize; 3],
        voxel_size: f64,
        bands: &[Range<usize>],
    ) -> [f32; 2] {
        let (step, finest) = Self::spacing(noise, voxel_size);
        lay_out(self, noise.shape.offset, origin, size, voxel_size, step);
        let Self { knots: [xs, ys, zs], counts: [across, up, along], lines, points, samples, needed, banded, .. } =
            self;
        needed.clear();
        needed.resize(*across * *along, *up..0);
        for (z, bands) in zs.iter().zip(bands.chunks_exact(size[0])) {
            for (x, band) in xs.iter().zip(bands).filter(|(_, band)| !band.is_empty()) {
                let start = ys[band.start].low();
                let end = ys[band.end - 1].high() + 1;
                for (x, z) in [(x.low(), z.low()), (x.high(), z.low()), (x.low(), z.high()), (x.high(), z.high())] {
                    let planes = &mut needed[z * *across + x];
                    *planes = planes.start.min(start)..planes.end.max(end);
                }
            }
        }
        points.iter_mut().for_each(Vec::clear);
        for (&z, needed) in lines[2].iter().zip(needed.chunks_exact(*across)) {
            for (&x, planes) in lines[0].iter().zip(needed) {
                for &y in lines[1].get(planes.clone()).unwrap_or_default() {
                    points.iter_mut().zip([x, y, z]).for_each(|(list, at)| list.push(at));
                }
            }
        }
        let [x, y, z] = &*points;
        banded.resize(x.len(), 0.0);
        noise.sample_moved(Points { x, y, z }, [0.0; 3], finest, banded);
        let mut next = 0;
        for (column, planes) in needed.iter().enumerate() {
            for plane in planes.clone() {
                samples[plane * needed.len() + column] = banded[next];
                next += 1;
            }
        }
        if banded.is_empty() { [0.0; 2] } else { bounds(banded) }
    }

    /// Bounds on the values of one horizontal layer of the box.
    pub fn layer_bounds(&mut self, y: usize) -> [f32; 2] {
        let area = self.counts[0] * self.counts[2];
        let knot = self.knots[1][y];
        let [low, high] = [knot.low(), knot.high()]
            .map(|plane| *self.bounded[plane].get_or_insert_with(|| bounds(&self.samples[plane * area..][..area])));
        [low[0].min(high[0]), low[1].max(high[1])]
    }

    /// The values of one horizontal layer of the box, x fastest.
    #[inline(always)]
    pub fn layer(&mut self, y: usize) -> impl Iterator<Item = f32> {
        let area = self.knots[0].len() * self.knots[2].len();
        let knot = self.knots[1][y];
        let low = knot.low();
        let high = knot.high();
        let share = knot.share;
        for plane in [low, high] {
            if !std::mem::replace(&mut self.is_spread[plane], true) {
                spread(self, plane);
            }
        }
        let [low, high] = [low, high].map(|plane| &self.planes[plane * (area + LANES)..][..area]);
        low.iter().zip(high).map(move |(&low, &high)| lerp(low, high, share))
    }

    /// The value of one voxel of the box.
    #[inline(always)]
    pub fn at(&self, x: usize, y: usize, z: usize) -> f32 {
        let x = self.knots[0][x];
        let y = self.knots[1][y];
        let z = self.knots[2][z];
        let [across, _, along] = self.counts;
        let row =
            |start: usize| lerp(self.samples[start + x.low()] as f32, self.samples[start + x.high()] as f32, x.share);
        let plane = |y: usize| lerp(row((y * along + z.low()) * across), row((y * along + z.high()) * across), z.share);
        lerp(plane(y.low()), plane(y.high()), y.share)
    }
}

/// The margin covers the rounding of the interpolation.
fn bounds(samples: &[f64]) -> [f32; 2] {
    let [low, high] = extremes(samples);
    [low as f32 - 1e-5, high as f32 + 1e-5]
}

#[inline(always)]
fn lerp(low: f32, high: f32, share: f32) -> f32 {
    low + (high - low) * share
}

fn grow<T: Copy + Default>(list: &mut Vec<T>, length: usize) {
    list.resize(list.len().max(length), T::default());
}

simd! {
    /// Finds the lattice points around a box, and where its voxels lie among them.
    fn lay_out(lattice: &mut Lattice, offset: [f64; 3], origin: [i64; 3], size: [usize; 3], voxel_size: f64, step: f64) {
        // Lattice points lie on the centres of blocks, and of coarser voxels.
        let phase = voxel_size.max(1.0) / 2.0;
        // The step is a power of two, so this loses nothing.
        let per_step = 1.0 / step;
        for axis in 0..3 {
            let place = |voxel: i32| ((origin[axis] as f64 + f64::from(voxel) + 0.5) * voxel_size + offset[axis] - phase) * per_step;
            let first = place(0).floor();
            lattice.knots[axis].resize(size[axis], Knot::default());
            for (voxel, knot) in lattice.knots[axis].iter_mut().enumerate() {
                let at = place(voxel as i32) - first;
                // Adding 2^52 leaves the integer in the low bits. A cast would not vectorise.
                *knot = Knot { before: (at.trunc() + (1u64 << 52) as f64).to_bits() as u32, share: (at - at.trunc()) as f32 };
            }
            lattice.counts[axis] = lattice.knots[axis].last().map_or(0, |knot| knot.high()) + 1;
            lattice.lines[axis].clear();
            lattice.lines[axis].extend((0..lattice.counts[axis] as i32).map(|index| (first + f64::from(index)) * step + phase));
        }
        grow(&mut lattice.samples, lattice.counts.iter().product());
        lattice.is_spread.clear();
        lattice.is_spread.resize(lattice.counts[1], false);
        lattice.pieces.clear();
        lattice.bounded.clear();
        lattice.bounded.resize(lattice.counts[1], None);
    }

    fn list_points(lattice: &mut Lattice) {
        let [across, up, along] = lattice.counts;
        let [x, y, z] = &mut lattice.points;
        let lines = &lattice.lines;
        let area = across * along;
        [&mut *x, y, z].into_iter().for_each(|list| list.resize(area * up, 0.0));
        for ((x, z), &at) in x[..area].chunks_exact_mut(across).zip(z.chunks_exact_mut(across)).zip(&lines[2]) {
            x.copy_from_slice(&lines[0]);
            z.fill(at);
        }
        for ((plane, y), &at) in y.chunks_exact_mut(area).enumerate().zip(&lines[1]) {
            y.fill(at);
            x.copy_within(..area, plane * area);
            z.copy_within(..area, plane * area);
        }
    }

    fn spread(lattice: &mut Lattice, plane: usize) {
        let Lattice { knots: [xs, _, zs], counts: [across, up, along], samples, planes, rows, shares, pieces, .. } = lattice;
        let width = xs.len();
        let across = *across;
        let row_length = width + LANES;
        let plane_length = width * zs.len() + LANES;
        if pieces.is_empty() {
            pieces.extend((0..width).filter(|&x| x % LANES == 0 || xs[x].low() != xs[x - 1].low()));
            shares.clear();
            shares.extend(xs.iter().map(|knot| knot.share).chain([0.0; LANES]));
            grow(rows, row_length * *along);
            grow(planes, plane_length * *up);
        }
        let samples = &samples[plane * across * *along..][..across * *along];
        for (samples, row) in samples.chunks_exact(across).zip(rows.chunks_exact_mut(row_length)) {
            for &x in &*pieces {
                let low = samples[xs[x].low()] as f32;
                let high = samples[(xs[x].low() + 1).min(across - 1)] as f32;
                let shares = &shares[x..][..LANES];
                let values: [f32; LANES] = std::array::from_fn(|lane| lerp(low, high, shares[lane]));
                row[x..][..LANES].copy_from_slice(&values);
            }
        }
        let plane = &mut planes[plane * plane_length..][..plane_length];
        for (z, knot) in zs.iter().enumerate() {
            for x in (0..width.div_ceil(LANES)).map(|piece| piece * LANES) {
                let low = &rows[knot.low() * row_length + x..][..LANES];
                let high = &rows[knot.high() * row_length + x..][..LANES];
                let values: [f32; LANES] = std::array::from_fn(|lane| lerp(low[lane], high[lane], knot.share));
                plane[z * width + x..][..LANES].copy_from_slice(&values);
            }
        }
    }
}

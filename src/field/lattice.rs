//! A 3D field over a box of voxels: sampled on a lattice that is fixed in the field, and interpolated.

use super::{Kernels, Noise, Points, extremes, finest_frequency, power_of_two_below};
use crate::simd::simd;

/// The lattice cell that a voxel's centre is in, and how far across it.
type Knot = (usize, f32);

/// Holds its buffers from one box to the next.
#[derive(Default)]
pub struct Lattice {
    places: [Vec<Knot>; 3],
    /// Lattice points along x, y and z.
    counts: [usize; 3],
    points: [Vec<f64>; 3],
    samples: Vec<f64>,
    /// Each horizontal plane of the lattice, interpolated to the box's voxels.
    planes: Vec<f32>,
    rows: Vec<f32>,
    /// Which of `planes` are made so far. Bounds rule most out before they are needed.
    is_spread: Vec<bool>,
    /// The last plane that bounds were asked for, and the bounds from there to the next.
    bounded: Option<(usize, [f32; 2])>,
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
        let (base, top) = (noise.shape.frequency / squeeze, noise.top_frequency() / squeeze);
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
        let [x, y, z] = &self.points;
        self.samples.resize(x.len(), 0.0);
        noise.sample_moved(Points { x, y, z }, [0.0; 3], finest, &mut self.samples);
        self.is_spread.clear();
        self.is_spread.resize(self.counts[1], false);
        self.bounded = None;
        bounds(&self.samples)
    }

    /// Bounds on the values of one horizontal layer of the box.
    pub fn layer_bounds(&mut self, y: usize) -> [f32; 2] {
        let (area, plane) = (self.counts[0] * self.counts[2], self.places[1][y].0);
        self.bounded.take_if(|bounded| bounded.0 != plane);
        self.bounded.get_or_insert_with(|| (plane, bounds(&self.samples[plane * area..][..2 * area]))).1
    }

    /// The values of one horizontal layer of the box, x fastest.
    pub fn layer(&mut self, y: usize, out: &mut Vec<f32>) {
        let (area, (plane, t)) = (self.places[0].len() * self.places[2].len(), self.places[1][y]);
        for plane in [plane, plane + 1] {
            if !std::mem::replace(&mut self.is_spread[plane], true) {
                spread(self, plane);
            }
        }
        out.resize(area, 0.0);
        between(&self.planes[plane * area..][..area], &self.planes[(plane + 1) * area..][..area], t, out);
    }
}

/// The margin covers the rounding of the interpolation.
fn bounds(samples: &[f64]) -> [f32; 2] {
    let [low, high] = extremes(samples);
    [low as f32 - 1e-5, high as f32 + 1e-5]
}

#[inline(always)]
fn lerp(low: &[f32], high: &[f32], t: f32, out: &mut [f32]) {
    for ((out, low), high) in out.iter_mut().zip(low).zip(high) {
        *out = low + (high - low) * t;
    }
}

simd! {
    fn between(low: &[f32], high: &[f32], t: f32, out: &mut [f32]) {
        lerp(low, high, t, out);
    }

    /// Finds the lattice points around a box, and where its voxels lie among them.
    fn lay_out(lattice: &mut Lattice, offset: [f64; 3], origin: [i64; 3], size: [usize; 3], voxel_size: f64, step: f64) {
        // Lattice points lie on the centres of blocks, and of coarser voxels.
        let phase = voxel_size.max(1.0) / 2.0;
        // The step is a power of two, so this loses nothing.
        let per_step = 1.0 / step;
        let mut first = [0.0; 3];
        for axis in 0..3 {
            let place = |voxel: usize| (((origin[axis] + voxel as i64) as f64 + 0.5) * voxel_size + offset[axis] - phase) * per_step;
            first[axis] = place(0).floor();
            lattice.places[axis].resize(size[axis], (0, 0.0));
            for (voxel, knot) in lattice.places[axis].iter_mut().enumerate() {
                let at = place(voxel) - first[axis];
                let cell = at as i32;
                *knot = (cell as usize, (at - f64::from(cell)) as f32);
            }
            lattice.counts[axis] = lattice.places[axis].last().map_or(0, |place| place.0) + 2;
        }
        let ([across, up, along], [x, y, z]) = (lattice.counts, &mut lattice.points);
        let (at, area) = (|axis: usize, index: usize| (first[axis] + index as f64) * step + phase, across * along);
        [&mut *x, y, z].into_iter().for_each(|list| list.resize(area * up, 0.0));
        for (row, (x, z)) in x[..area].chunks_exact_mut(across).zip(z.chunks_exact_mut(across)).enumerate() {
            x.iter_mut().enumerate().for_each(|(index, x)| *x = at(0, index));
            z.fill(at(2, row));
        }
        for (plane, y) in y.chunks_exact_mut(area).enumerate() {
            y.fill(at(1, plane));
            x.copy_within(..area, plane * area);
            z.copy_within(..area, plane * area);
        }
    }

    fn spread(lattice: &mut Lattice, plane: usize) {
        let Lattice { places: [xs, _, zs], counts: [across, up, along], samples, planes, rows, .. } = lattice;
        let (width, area) = (xs.len(), xs.len() * zs.len());
        // They only grow, since growing again would clear them.
        rows.resize(rows.len().max(width * *along), 0.0);
        planes.resize(planes.len().max(area * *up), 0.0);
        let samples = &samples[plane * *across * *along..][..*across * *along];
        for (samples, row) in samples.chunks_exact(*across).zip(rows.chunks_exact_mut(width)) {
            for (out, &(cell, t)) in row.iter_mut().zip(&*xs) {
                let (low, high) = (samples[cell] as f32, samples[cell + 1] as f32);
                *out = low + (high - low) * t;
            }
        }
        for (out, &(cell, t)) in planes[plane * area..][..area].chunks_exact_mut(width).zip(&*zs) {
            lerp(&rows[cell * width..][..width], &rows[(cell + 1) * width..][..width], t, out);
        }
    }
}

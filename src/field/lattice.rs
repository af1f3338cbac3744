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
    spread: bool,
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
        // Lattice points lie on the centres of blocks, and of coarser voxels.
        let phase = voxel_size.max(1.0) / 2.0;
        // The step is a power of two, so this loses nothing.
        let per_step = 1.0 / step;
        let mut first = [0.0; 3];
        for axis in 0..3 {
            let place = |voxel: usize| {
                (((origin[axis] + voxel as i64) as f64 + 0.5) * voxel_size + noise.shape.offset[axis] - phase)
                    * per_step
            };
            first[axis] = place(0).floor();
            self.places[axis].clear();
            self.places[axis].extend((0..size[axis]).map(place).map(|at| {
                let cell = (at - first[axis]) as i32;
                (cell as usize, (at - first[axis] - f64::from(cell)) as f32)
            }));
            self.counts[axis] = self.places[axis].last().map_or(0, |place| place.0) + 2;
        }
        let [across, up, along] = self.counts;
        let at = |axis: usize, index: usize| (first[axis] + index as f64) * step + phase;
        let [x, y, z] = &mut self.points;
        let area = across * along;
        [&mut *x, y, z, &mut self.samples].into_iter().for_each(|list| list.resize(area * up, 0.0));
        for index in 0..area {
            (x[index], z[index]) = (at(0, index % across), at(2, index / across));
        }
        for index in area..area * up {
            (x[index], z[index]) = (x[index - area], z[index - area]);
        }
        y.chunks_exact_mut(area).enumerate().for_each(|(plane, y)| y.fill(at(1, plane)));
        noise.sample_moved(Points { x, y, z }, [0.0; 3], finest, &mut self.samples);
        (self.spread, self.bounded) = (false, None);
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
        if !std::mem::replace(&mut self.spread, true) {
            spread(self);
        }
        let (area, (plane, t)) = (self.places[0].len() * self.places[2].len(), self.places[1][y]);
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

    fn spread(lattice: &mut Lattice) {
        let Lattice { places: [xs, _, zs], counts: [across, up, along], samples, planes, rows, .. } = lattice;
        let (width, area) = (xs.len(), xs.len() * zs.len());
        rows.resize(width * *along, 0.0);
        planes.resize(area * *up, 0.0);
        for (samples, plane) in samples.chunks_exact(*across * *along).zip(planes.chunks_exact_mut(area)) {
            for (samples, row) in samples.chunks_exact(*across).zip(rows.chunks_exact_mut(width)) {
                for (out, &(cell, t)) in row.iter_mut().zip(&*xs) {
                    let (low, high) = (samples[cell] as f32, samples[cell + 1] as f32);
                    *out = low + (high - low) * t;
                }
            }
            for (out, &(cell, t)) in plane.chunks_exact_mut(width).zip(&*zs) {
                lerp(&rows[cell * width..][..width], &rows[(cell + 1) * width..][..width], t, out);
            }
        }
    }
}

//! Packing elevations into 16 bits as they are read, before their range is known.
//!
//! Each row is rounded down to the finest power of two that fits its own range. Rounding it down again, to the power
//! that fits them all, gives just what rounding the original would have. So equal elevations stay equal, whole metres
//! lose nothing, and the grid is never held as floats.

use super::{
    HeightMapError,
    no_data::{self, NO_DATA},
    raster::{Raster, Survey},
};
use crate::{
    field::{extremes, power_of_two_below},
    simd::simd,
};

/// These stand for no data in many files that do not say so.
pub const USUAL_NO_DATA: [f64; 3] = [-9999.0, -32_767.0, -32_768.0];
/// So does the lowest float, however it was rounded.
pub const FURTHEST: f64 = 1e30;
/// The most steps in a range. Its ends may round apart by one more, and that must stay under [`NO_DATA`].
const MOST_STEPS: f64 = 65_532.0;
/// No step is finer than this, or than the same share of the elevation, so every count of steps is exact.
const FINEST_STEP: f64 = 1.0 / (1u64 << 40) as f64;
/// Whole numbers show as terraces if a step between them is at least this many samples.
const COARSE_STEP: f64 = 256.0;

/// Sample `n` is the elevation `(base + n) × step`.
#[derive(Clone, Copy)]
struct Scale {
    base: f64,
    step: f64,
}

impl Scale {
    fn fitting([lowest, highest]: [f64; 2]) -> Self {
        let least = ((highest - lowest) / MOST_STEPS).max(FINEST_STEP * lowest.abs().max(highest.abs()).max(1.0));
        let step = power_of_two_below(least) * 2.0;
        Self { base: (lowest / step).floor(), step }
    }
}

pub struct Elevations {
    raster: Raster,
    no_data: f32,
    /// Nothing for a row that has no data.
    rows: Vec<Option<Scale>>,
    range: [f64; 2],
}

impl Elevations {
    pub fn new(raster: Raster, no_data: Option<f64>) -> Self {
        let no_data = no_data.map_or(f32::NAN, |value| value as f32);
        Self { raster, no_data, rows: Vec::new(), range: [f64::MAX, f64::MIN] }
    }

    /// Takes the next row, and overwrites `values`.
    pub fn push_row(&mut self, values: &mut [f64]) {
        mark_no_data(values, self.no_data);
        let [lowest, highest] = extremes(values);
        let scale = (lowest <= highest).then(|| Scale::fitting([lowest, highest]));
        let samples = self.raster.row(self.rows.len());
        match scale {
            Some(scale) => pack(values, scale, samples),
            None => samples.fill(NO_DATA),
        }
        self.range = [self.range[0].min(lowest), self.range[1].max(highest)];
        self.rows.push(scale);
    }

    /// `cell` is the size of a cell in metres, if the file gives it. A grid of one elevation is −1 everywhere.
    pub fn finish(self, cell: Option<[f64; 2]>) -> Result<Raster, HeightMapError> {
        let Self { mut raster, rows, range: [lowest, highest], .. } = self;
        if lowest > highest {
            return Err(HeightMapError::NoData);
        }
        let whole = Scale::fitting([lowest, highest]);
        let mut bits = 0;
        let mut has_gaps = false;
        for (row, scale) in rows.into_iter().enumerate() {
            let (row_bits, row_has_gaps) = repack(raster.row(row), scale.unwrap_or(whole), whole);
            bits |= row_bits;
            has_gaps |= row_has_gaps;
        }
        if has_gaps {
            no_data::fill(&mut raster.samples, raster.size[0]);
        }
        let unit = 1.0 / whole.step;
        let is_coarse = bits != 0 && unit >= COARSE_STEP && f64::from(bits) % unit == 0.0;
        Ok(Raster {
            white: ((highest / whole.step).floor() - whole.base).max(1.0) as u16,
            rounding: if is_coarse { (unit / 2.0) as u16 } else { 0 },
            survey: Some(Survey { lowest, highest, cell }),
            ..raster
        })
    }
}

/// A whole number from 0 to 65,535. Adding 2^52 leaves it in the low bits, which is quicker in bulk than a cast.
#[inline(always)]
fn low_bits(whole: f64) -> u16 {
    (whole + 4_503_599_627_370_496.0).to_bits() as u16
}

simd! {
    /// Makes NaN of all that stands for no data.
    fn mark_no_data(values: &mut [f64], no_data: f32) {
        let [first, second, third] = USUAL_NO_DATA;
        for value in values {
            let is_usual = (*value == first) | (*value == second) | (*value == third) | (value.abs() > FURTHEST);
            *value = if is_usual | (*value as f32 == no_data) { f64::NAN } else { *value };
        }
    }

    fn pack(values: &[f64], scale: Scale, samples: &mut [u16]) {
        let per_step = 1.0 / scale.step;
        for (sample, value) in samples.iter_mut().zip(values) {
            *sample = if value.is_nan() { NO_DATA } else { low_bits((value * per_step).floor() - scale.base) };
        }
    }

    /// Gives the bits that any sample has, and whether any has no data.
    fn repack(samples: &mut [u16], from: Scale, to: Scale) -> (u16, bool) {
        // Both steps are powers of two, so this is a shift. The row's base is split into new steps and a remainder,
        // of which only the last 65,536 old steps can carry a sample over into the next new one.
        let ratio = to.step / from.step;
        let steps = (from.base / ratio).floor();
        let short = ((steps + 1.0) * ratio - from.base).min(65_536.0) as u32;
        let shift = (ratio.min(65_536.0) as u32).trailing_zeros();
        let carry = (1 << shift) - short;
        let offset = (steps - to.base) as u32;
        let mut bits = 0;
        let mut gaps = 0;
        for sample in samples {
            let is_gap = *sample == NO_DATA;
            let packed = (((u32::from(*sample) + carry) >> shift) + offset) as u16;
            *sample = if is_gap { NO_DATA } else { packed };
            bits |= if is_gap { 0 } else { packed };
            gaps |= u16::from(is_gap);
        }
        (bits, gaps != 0)
    }
}

//! A height map at one size.

use super::{HeightMapError, raster::zeros};
use crate::simd::simd;

/// All but the image itself have a margin of one pixel, which is the mean of the image's very edge. Without it, the
/// sea around an island would rise with distance, as the coarse pixels at the edge took in more of the land.
pub struct Mipmap {
    /// Without the margin.
    size: [usize; 2],
    margin: usize,
    samples: Vec<u16>,
}

impl Mipmap {
    pub fn new(size: [usize; 2], samples: Vec<u16>) -> Self {
        Self { size, margin: 0, samples }
    }

    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// Where the pixel at any place along an axis is kept.
    fn index(&self, axis: usize, place: i64) -> usize {
        (place + self.margin as i64).clamp(0, (self.size[axis] + 2 * self.margin - 1) as i64) as usize
    }

    fn row(&self, row: i64) -> &[u16] {
        let stride = self.size[0] + 2 * self.margin;
        &self.samples[self.index(1, row) * stride..][..stride]
    }

    /// The pixel at any place, inside or out.
    pub fn at(&self, column: i64, row: i64) -> u16 {
        self.row(row)[self.index(0, column)]
    }

    /// The four rows of four pixels that have this one second in the second.
    pub fn around(&self, [column, row]: [i64; 2]) -> [[u16; 4]; 4] {
        let columns = [-1, 0, 1, 2].map(|step| self.index(0, column + step));
        [-1, 0, 1, 2].map(|step| self.row(row + step)).map(|row| columns.map(|column| row[column]))
    }

    /// Each pixel of the result is the mean of four.
    pub fn halved(&self) -> Result<Self, HeightMapError> {
        let size = self.size.map(|count| count.div_ceil(2));
        let mut samples = zeros((size[0] + 2) * (size[1] + 2))?;
        let pairs = self.size[0] / 2;
        for (out, row) in samples.chunks_exact_mut(size[0] + 2).zip(-1..) {
            let [upper, lower] = [2 * row, 2 * row + 1].map(|row| self.row(row));
            halve_rows(&upper[self.margin..], &lower[self.margin..], &mut out[1..=pairs]);
            for column in std::iter::once(-1).chain(pairs as i64..=size[0] as i64) {
                let [left, right] = [2 * column, 2 * column + 1].map(|column| self.index(0, column));
                out[(column + 1) as usize] = mean([upper[left], upper[right]], [lower[left], lower[right]]);
            }
        }
        Ok(Self { size, margin: 1, samples })
    }
}

#[inline(always)]
fn mean([a, b]: [u16; 2], [c, d]: [u16; 2]) -> u16 {
    ((u32::from(a) + u32::from(b) + u32::from(c) + u32::from(d) + 2) / 4) as u16
}

simd! {
    fn halve_rows(upper: &[u16], lower: &[u16], out: &mut [u16]) {
        for ((out, upper), lower) in out.iter_mut().zip(upper.as_chunks().0).zip(lower.as_chunks().0) {
            *out = mean(*upper, *lower);
        }
    }
}

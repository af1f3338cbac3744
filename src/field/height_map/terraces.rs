//! Taking the terraces out of a map that has few steps of height.
//!
//! A gentle slope in 8 bits is a flight of treads many pixels wide, which no curve between neighbouring pixels hides.
//! So the map is blurred again and again, ever more narrowly, and after each blur every pixel is put back to within
//! half a step of the file's. Treads become slopes, and cliffs and peaks stay. Black and white do not move at all, so
//! a painted mask is wholly off and wholly on.

use std::sync::OnceLock;

use super::mipmap::Mipmap;

/// Tiles are worked out when they are first read, so that a large map opens at once.
const TILE: usize = 128;
/// A tile holds the pixels that the cells along its sides read, too.
const STRIDE: usize = TILE + 3;
/// These level treads up to about twice the first in width.
const RADII: [usize; 9] = [12, 8, 6, 4, 3, 2, 2, 1, 1];

pub struct Smoothed {
    tiles: Vec<OnceLock<Box<[u16]>>>,
    across: usize,
    rounding: u16,
    white: u16,
}

impl Smoothed {
    pub fn new(size: [usize; 2], rounding: u16, white: u16) -> Self {
        let [across, down] = size.map(|count| count.div_ceil(TILE));
        Self { tiles: vec![OnceLock::new(); across * down], across, rounding, white }
    }

    /// Like [`Mipmap::around`], for the `image` that this was made for.
    pub fn around(&self, image: &Mipmap, cell: [i64; 2]) -> [[u16; 4]; 4] {
        let inside = |axis: usize, step: i64| (cell[axis] + step).clamp(0, image.size()[axis] as i64 - 1) as usize;
        let tile = [0, 1].map(|axis| inside(axis, 0) / TILE);
        let samples = self.tiles[tile[1] * self.across + tile[0]].get_or_init(|| self.tile(image, tile));
        let [columns, rows] = [0, 1].map(|axis| [-1, 0, 1, 2].map(|step| inside(axis, step) + 1 - tile[axis] * TILE));
        rows.map(|row| columns.map(|column| samples[row * STRIDE + column]))
    }

    /// It starts with all the pixels that its blurs reach, and works in whole numbers, so tiles agree where they meet.
    fn tile(&self, image: &Mipmap, tile: [usize; 2]) -> Box<[u16]> {
        let reach: usize = RADII.iter().sum();
        let [left, top] = tile.map(|tile| (tile * TILE) as i64 - 1 - reach as i64);
        let whole = STRIDE + 2 * reach;
        let places = (0..whole as i64).flat_map(|row| (0..whole as i64).map(move |column| (column, row)));
        let original: Vec<_> = places.map(|(column, row)| image.at(left + column, top + row)).collect();
        let mut samples = original.clone();
        let mut width = whole;
        for radius in RADII {
            samples = blur_and_transpose(&blur_and_transpose(&samples, width, radius), width, radius);
            width -= 2 * radius;
            let inset = (whole - width) / 2;
            for (row, originals) in samples.chunks_exact_mut(width).zip(original.chunks_exact(whole).skip(inset)) {
                for (sample, &original) in row.iter_mut().zip(&originals[inset..]) {
                    let play = if original == 0 || original == self.white { 0 } else { self.rounding };
                    *sample = (*sample).clamp(original.saturating_sub(play), original.saturating_add(play));
                }
            }
        }
        samples.into()
    }
}

/// A box blur along rows of this `width`, without the `radius` pixels at each end. The rows become columns.
fn blur_and_transpose(samples: &[u16], width: usize, radius: usize) -> Vec<u16> {
    let rows = samples.len() / width;
    let taps = 2 * radius + 1;
    let mut out = vec![0; rows * (width + 1 - taps)];
    for (index, row) in samples.chunks_exact(width).enumerate() {
        let mut sum: u32 = row[..taps - 1].iter().copied().map(u32::from).sum();
        for (column, window) in row.windows(taps).enumerate() {
            sum += u32::from(window[taps - 1]);
            out[column * rows + index] = ((sum + radius as u32) / taps as u32) as u16;
            sum -= u32::from(window[0]);
        }
    }
    out
}

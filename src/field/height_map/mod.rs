//! Height maps: pictures and grids of elevations, read from their files and sampled as fields.

mod ascii_grid;
mod elevations;
mod encoding;
#[cfg(test)]
mod encoding_tests;
mod error;
mod exr_reader;
mod format;
mod hgt_reader;
mod jpeg_reader;
mod mipmap;
mod no_data;
mod packed_colours;
mod png_reader;
mod raster;
mod raw_reader;
mod scale_note;
mod terraces;
#[cfg(test)]
pub mod tests;
mod tiff_mask;
mod tiff_reader;

use glam::DVec2;

pub use encoding::{Encoding, Evidence};
pub use error::HeightMapError;
pub use format::{IMAGE_EXTENSIONS, has_image_extension};
pub use raster::{MAX_PIXELS, Survey};
pub use scale_note::ScaleNote;

use self::{format::Format, mipmap::Mipmap, terraces::Smoothed};
use super::smoothstep;

/// Beyond its edges a map falls to its outside value within this share of its longer side.
const OUTSIDE_FADE: f64 = 0.06;

/// Values from −1 to 1 on a grid. Pixel (0, 0) covers the square from (0, 0) to (1, 1), and the edges continue outside.
pub struct HeightMap {
    /// The image itself, and then each half of the one before, down to one pixel.
    mipmaps: Vec<Mipmap>,
    /// Takes the place of the first mipmap, if the file has few enough steps to show them.
    smoothed: Option<Smoothed>,
    /// The sample that stands for 1.
    white: f64,
    survey: Option<Survey>,
    evidence: Evidence,
}

impl HeightMap {
    /// Reads a file. Its `name` matters only to raw files and `.hgt`, whose bytes do not say what they are.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, HeightMapError> {
        Self::decode_as(name, bytes, Encoding::Unstated)
    }

    pub fn decode_as(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Self, HeightMapError> {
        let raster = match Format::of(name, bytes)? {
            Format::Png => png_reader::read(bytes, encoding),
            Format::Tiff => tiff_reader::read(bytes, encoding),
            Format::AsciiGrid => ascii_grid::read(bytes, encoding),
            Format::Raw => raw_reader::read(name, bytes, encoding),
            _ if !encoding.is_usual() => Err(HeightMapError::Lacks(encoding)),
            Format::Jpeg => jpeg_reader::read(bytes),
            Format::Exr => exr_reader::read(bytes),
            Format::Hgt => hgt_reader::read(name, bytes),
        }?;
        let smoothed = (raster.rounding > 0).then(|| Smoothed::new(raster.size, raster.rounding, raster.white));
        let mut mipmaps = vec![Mipmap::new(raster.size, raster.samples)];
        while let Some(last) = mipmaps.last().filter(|last| last.size() != [1, 1]) {
            mipmaps.push(last.halved()?);
        }
        let evidence = if encoding == Encoding::Unstated { raster.evidence } else { Evidence::None };
        Ok(Self { mipmaps, smoothed, white: raster.white.into(), survey: raster.survey, evidence })
    }

    /// What its file says of its encoding, if that was not stated.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.mipmaps[0].size()
    }

    /// What a grid of elevations says of the real land. A picture says nothing.
    pub fn survey(&self) -> Option<Survey> {
        self.survey
    }

    /// Its values at places given in blocks, from the first mipmap that voxels showing `finest` can resolve.
    pub(super) fn sample(&self, [x, z]: [&[f64]; 2], pixels_per_block: f64, finest: f64, out: &mut [f64]) {
        let mut level = 0;
        let mut scale = pixels_per_block;
        // A bump takes two pixels.
        while scale / 2.0 > finest && level + 1 < self.mipmaps.len() {
            level += 1;
            scale /= 2.0;
        }
        let mipmap = &self.mipmaps[level];
        let smoothed = self.smoothed.as_ref().filter(|_| level == 0);
        let [width, height] = mipmap.size();
        // Neighbouring places mostly lie between the same pixels.
        let mut cell = [i64::MIN; 2];
        let mut rows = [Cubic::default(); 4];
        for ((out, x), z) in out.iter_mut().zip(x).zip(z) {
            let (column, across) = split(x * scale, width);
            let (row, down) = split(z * scale, height);
            if cell != [column, row] {
                cell = [column, row];
                let pixels = smoothed.map_or_else(|| mipmap.around(cell), |smoothed| smoothed.around(mipmap, cell));
                rows = pixels.map(|row| Cubic::through(row.map(f64::from)));
            }
            let sample = Cubic::through(rows.map(|row| row.at(across))).at(down);
            *out = (sample / self.white * 2.0 - 1.0).clamp(-1.0, 1.0);
        }
    }

    /// Has sampled values fall to `outside` within a short way of its edges.
    pub(super) fn fade_outside(&self, [x, z]: [&[f64]; 2], pixels_per_block: f64, outside: f64, values: &mut [f64]) {
        let [width, length] = self.size().map(|pixels| pixels as f64 / pixels_per_block);
        let fade = OUTSIDE_FADE * width.max(length);
        for ((value, x), z) in values.iter_mut().zip(x).zip(z) {
            let beyond = DVec2::new((-x).max(x - width), (-z).max(z - length)).max(DVec2::ZERO).length();
            *value += (outside - *value) * smoothstep(beyond / fade);
        }
    }
}

impl std::fmt::Debug for HeightMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("HeightMap").field("size", &self.size()).finish_non_exhaustive()
    }
}

/// The last pixel, from −1 to `count`, whose centre is not past `place`, and how far it is from there to the next.
fn split(place: f64, count: usize) -> (i64, f64) {
    let from_margin = (place + 0.5).clamp(0.0, count as f64 + 1.0);
    let whole = from_margin as i64;
    (whole - 1, from_margin - whole as f64)
}

/// The curve between the middle two of four samples. It has no corner at a sample, and never leaves the range of
/// those two, so a painted cliff has no ditch at its foot (Fritsch and Carlson's monotone interpolation).
#[derive(Clone, Copy, Default)]
struct Cubic([f64; 4]);

impl Cubic {
    fn through([before, start, end, after]: [f64; 4]) -> Self {
        let slope = |into: f64, out: f64| {
            let steepest = if into * out > 0.0 { 3.0 * into.abs().min(out.abs()) } else { 0.0 };
            ((into + out) / 2.0).max(-steepest).min(steepest)
        };
        let rise = end - start;
        let leaving = slope(start - before, rise);
        let arriving = slope(rise, after - end);
        Self([start, leaving, 3.0 * rise - 2.0 * leaving - arriving, leaving + arriving - 2.0 * rise])
    }

    fn at(self, t: f64) -> f64 {
        let [constant, linear, square, cube] = self.0;
        constant + t * (linear + t * (square + t * cube))
    }
}

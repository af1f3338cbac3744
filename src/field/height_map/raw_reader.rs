//! Raw files: pixels with no header. The usual ones are unsigned, little-endian and of 16 bits.
//!
//! Land is smooth and misread bytes are not, which tells the other layouts apart.

use super::{
    Encoding, Evidence, HeightMapError, ScaleNote,
    elevations::{Elevations, FURTHEST, USUAL_NO_DATA},
    format::foreign,
    raster::{Raster, widened},
};

/// Noise has a roughness of about 1.6. Land is far under this.
const ROUGHEST_LAND: f64 = 0.7;
/// Another layout is likelier than the usual one if it is this many times smoother.
const PLAINLY_SMOOTHER: f64 = 3.0;
/// About this many rows are judged.
const JUDGED_ROWS: usize = 32;
/// The magnitudes that a float may have if it is an elevation. Whole numbers that are taken for floats fall outside.
const LIKELY_FLOATS: std::ops::Range<f64> = 1e-20..1e7;

#[derive(Clone, Copy)]
struct Layout {
    encoding: Encoding,
    bytes: usize,
    value: fn(&[u8]) -> f64,
}

/// The usual one is first. Of two that are about as smooth, the earlier is taken.
const LAYOUTS: [Layout; 9] = {
    use Encoding::*;
    const fn layout(encoding: Encoding, bytes: usize, value: fn(&[u8]) -> f64) -> Layout {
        Layout { encoding, bytes, value }
    }
    [
        layout(Usual, 2, |it| u16::from_le_bytes([it[0], it[1]]).into()),
        layout(Raw16BigEndian, 2, |it| u16::from_be_bytes([it[0], it[1]]).into()),
        layout(Signed16, 2, |it| i16::from_le_bytes([it[0], it[1]]).into()),
        layout(Signed16BigEndian, 2, |it| i16::from_be_bytes([it[0], it[1]]).into()),
        layout(Raw8, 1, |it| it[0].into()),
        layout(Float32, 4, |it| f32::from_le_bytes([it[0], it[1], it[2], it[3]]).into()),
        layout(Float32BigEndian, 4, |it| f32::from_be_bytes([it[0], it[1], it[2], it[3]]).into()),
        layout(Raw32, 4, |it| u32::from_le_bytes([it[0], it[1], it[2], it[3]]).into()),
        layout(Raw32BigEndian, 4, |it| u32::from_be_bytes([it[0], it[1], it[2], it[3]]).into()),
    ]
};

pub fn read(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Raster, HeightMapError> {
    let (bytes, note) = ScaleNote::split_off(bytes);
    let usual = LAYOUTS[0];
    if let Some(note) = note.filter(|_| encoding.is_usual()) {
        return Ok(Raster { survey: Some(note.survey()), ..usual.read(bytes, note.size.map(u64::from))? });
    }
    if encoding != Encoding::Unstated {
        let layout = LAYOUTS.iter().find(|it| it.encoding == encoding).ok_or(HeightMapError::Lacks(encoding))?;
        return layout.read(bytes, layout.size(name, bytes)?);
    }
    let usual_size = usual.size(name, bytes);
    if let Some(error) = foreign(bytes).filter(|_| usual_size.is_err()) {
        return Err(error);
    }
    let judged = LAYOUTS.iter().filter_map(|&layout| {
        let size = layout.size(name, bytes).ok()?;
        Some((layout, size, layout.roughness(bytes, size[0] as usize)))
    });
    let best = judged.reduce(|best, other| if other.2 * PLAINLY_SMOOTHER < best.2 { other } else { best });
    match (usual_size, best) {
        (Ok(size), Some((layout, _, roughness))) if layout.encoding != usual.encoding && roughness < ROUGHEST_LAND => {
            Ok(Raster { evidence: Evidence::Likelier(layout.encoding), ..usual.read(bytes, size)? })
        }
        (Err(_), Some((layout, size, roughness))) => {
            let evidence =
                if roughness < ROUGHEST_LAND { Evidence::Only(layout.encoding) } else { Evidence::Undecided };
            Ok(Raster { evidence, ..layout.read(bytes, size)? })
        }
        (size, _) => usual.read(bytes, size?),
    }
}

impl Layout {
    /// Unsigned pixels of 8 and 16 bits are a picture, and the others are elevations.
    fn read(self, bytes: &[u8], [width, height]: [u64; 2]) -> Result<Raster, HeightMapError> {
        let mut raster = Raster::black(width, height)?;
        let pairs = bytes.as_chunks().0.iter().copied();
        let samples = raster.samples.iter_mut();
        match self.encoding {
            Encoding::Usual => samples.zip(pairs).for_each(|(out, pair)| *out = u16::from_le_bytes(pair)),
            Encoding::Raw16BigEndian => samples.zip(pairs).for_each(|(out, pair)| *out = u16::from_be_bytes(pair)),
            Encoding::Raw8 => {
                samples.zip(bytes).for_each(|(out, &byte)| *out = widened(byte));
                return Ok(raster.of_eight_bits());
            }
            _ => {
                let mut elevations = Elevations::new(raster, None);
                for row in bytes.chunks_exact(width as usize * self.bytes) {
                    elevations.push_row(&mut self.values(row).collect::<Vec<_>>());
                }
                return elevations.finish(None);
            }
        }
        Ok(raster)
    }

    fn values(self, row: &[u8]) -> impl Iterator<Item = f64> {
        row.chunks_exact(self.bytes).map(self.value)
    }

    /// The size in the file's name if that fits, or else a square.
    fn size(self, name: &str, bytes: &[u8]) -> Result<[u64; 2], HeightMapError> {
        let (pixel, bytes) = (self.bytes, bytes.len());
        let fits = |size: &[u64; 2]| size[0].saturating_mul(size[1]).saturating_mul(pixel as u64) == bytes as u64;
        let named = size_in_name(name);
        let square = [((bytes / pixel) as u64).isqrt(); 2];
        // A size in the name that misses the usual layout must not be outvoted by a square of another.
        let square = (named.is_none() || pixel == 2).then_some(square);
        named.into_iter().chain(square).find(fits).ok_or(match named {
            Some([width, height]) => HeightMapError::WrongSizeInName { width, height, pixel, bytes },
            None => HeightMapError::NotSquare { bytes, bits: pixel * 8 },
        })
    }

    /// The root mean square of the steps from a pixel to the next, as a share of the mean distance from the mean.
    fn roughness(self, bytes: &[u8], width: usize) -> f64 {
        let rows = bytes.chunks_exact(width * self.bytes);
        let stride = rows.len().div_ceil(JUDGED_ROWS);
        let is_data = |value: &f64| value.abs() <= FURTHEST && !USUAL_NO_DATA.contains(value);
        let rows: Vec<Vec<f64>> = rows.step_by(stride).map(|row| self.values(row).filter(is_data).collect()).collect();
        let all = || rows.iter().flatten();
        let is_float = matches!(self.encoding, Encoding::Float32 | Encoding::Float32BigEndian);
        let count = all().count() as f64;
        if count == 0.0 || is_float && all().any(|value| *value != 0.0 && !LIKELY_FLOATS.contains(&value.abs())) {
            return f64::MAX;
        }
        let mean = all().sum::<f64>() / count;
        let spread: f64 = all().map(|value| (value - mean).abs()).sum();
        let steps: f64 =
            rows.iter().flat_map(|row| row.windows(2)).map(|pair| (pair[0] - pair[1]) * (pair[0] - pair[1])).sum();
        if spread > 0.0 { (steps * count).sqrt() / spread } else { 0.0 }
    }
}

/// The last `WxH` in a file's name.
fn size_in_name(name: &str) -> Option<[u64; 2]> {
    let name = name.rsplit(['/', '\\']).next()?;
    let is_no_digit = |letter: char| !letter.is_ascii_digit();
    name.rmatch_indices(['x', 'X']).find_map(|(at, _)| {
        let width = name[..at].rsplit(is_no_digit).next()?.parse().ok()?;
        Some([width, name[at + 1..].split(is_no_digit).next()?.parse().ok()?])
    })
}

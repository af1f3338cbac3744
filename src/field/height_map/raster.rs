//! What every reader gives: 16-bit samples, and what they stand for.

use super::{Evidence, HeightMapError};
use crate::field::unit_vector;

/// Terrain tools like sizes one above a power of two.
pub const MAX_PIXELS: usize = 16_385 * 16_385;
const MAX_SIDE: u64 = 65_536;
/// An 8-bit sample is widened by this factor, which makes 255 into 65,535.
const WIDEN: u16 = 257;
const METRES_PER_DEGREE: f64 = 111_195.0;
/// A cell narrower than this is taken to be measured in degrees.
const NARROWEST_IN_METRES: f64 = 0.05;

/// What a grid of elevations says of the real land.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Survey {
    /// The elevation that is −1.
    pub lowest: f64,
    /// The elevation that is 1.
    pub highest: f64,
    /// A cell's width from west to east and its length from north to south, in metres.
    pub cell: Option<[f64; 2]>,
}

impl Survey {
    /// About how many cells' lengths lie between its lowest and highest points.
    pub fn relief_in_cells(&self) -> Option<f64> {
        Some((self.highest - self.lowest) / self.cell?[1])
    }
}

/// A cell's size in metres, given it in a file's own unit, and the y of the grid's middle. Degrees of longitude narrow
/// towards the poles.
pub fn cell_in_metres(cell: [f64; 2], middle: Option<f64>) -> Option<[f64; 2]> {
    let [width, length] = cell.map(f64::abs);
    let latitude = middle.unwrap_or(0.0);
    if !(width > 0.0 && length > 0.0 && (width * length).is_finite()) {
        None
    } else if length < NARROWEST_IN_METRES && latitude.abs() < 90.0 {
        Some([width * METRES_PER_DEGREE * unit_vector(latitude).x, length * METRES_PER_DEGREE])
    } else {
        Some([width, length])
    }
}

pub struct Raster {
    pub size: [usize; 2],
    /// Row by row from the top. 0 stands for −1.
    pub samples: Vec<u16>,
    /// The sample that stands for 1. It is above 0.
    pub white: u16,
    /// How far the file's coarse steps may have moved a sample from the true height; 0 if its steps are fine.
    pub rounding: u16,
    pub survey: Option<Survey>,
    pub evidence: Evidence,
}

impl Raster {
    /// A black picture, unless that size is past the limits. Its memory is not used until it is written to.
    pub fn black(width: u64, height: u64) -> Result<Self, HeightMapError> {
        if width == 0 || height == 0 {
            return Err(HeightMapError::NoPixels);
        } else if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS as u64 {
            return Err(HeightMapError::TooLarge(width, height));
        }
        let size = [width as usize, height as usize];
        Ok(Self {
            size,
            samples: zeros(size[0] * size[1])?,
            white: u16::MAX,
            rounding: 0,
            survey: None,
            evidence: Evidence::None,
        })
    }

    /// Says that its samples went through [`widened`].
    pub fn of_eight_bits(self) -> Self {
        Self { rounding: WIDEN / 2, ..self }
    }

    pub fn row(&mut self, row: usize) -> &mut [u16] {
        &mut self.samples[row * self.size[0]..][..self.size[0]]
    }
}

pub fn zeros(count: usize) -> Result<Vec<u16>, HeightMapError> {
    bytemuck::try_zeroed_vec(count).map_err(|()| HeightMapError::NoMemory)
}

#[inline(always)]
pub fn widened(sample: u8) -> u16 {
    u16::from(sample) * WIDEN
}

/// The brightness of a pixel of grey or of red, green and blue, with or without alpha, as it looks over black.
#[inline(always)]
pub fn brightness(channels: &[u16]) -> u16 {
    // The weights of Rec. 709. They add up to 2^16, so a grey keeps its value.
    let luma = |red: u16, green: u16, blue: u16| {
        ((13_933 * u32::from(red) + 46_871 * u32::from(green) + 4_732 * u32::from(blue)) >> 16) as u16
    };
    let over_black = |grey: u16, alpha: u16| (u32::from(grey) * u32::from(alpha) / 65_535) as u16;
    match *channels {
        [] => 0,
        [grey] => grey,
        [grey, alpha] => over_black(grey, alpha),
        [red, green, blue] => luma(red, green, blue),
        [red, green, blue, alpha, ..] => over_black(luma(red, green, blue), alpha),
    }
}

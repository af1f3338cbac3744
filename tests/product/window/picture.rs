//! A picture of the screen, and what tests ask of it.

use std::{fs::File, path::Path};

use serde::Deserialize;

/// A rectangle of pixels: left, top, right and bottom. The last two are just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Region(pub [i32; 4]);

impl Region {
    /// The pixels within `reach` of a place, along both axes.
    pub const fn around([x, y]: [i32; 2], reach: i32) -> Self {
        Self([x - reach, y - reach, x + reach + 1, y + reach + 1])
    }

    pub fn centre(self) -> [i32; 2] {
        self.along(0.5)
    }

    /// The place halfway down that is this share of the way from left to right.
    pub fn along(self, share: f64) -> [i32; 2] {
        let [left, top, right, bottom] = self.0;
        [left + (f64::from(right - left) * share).round() as i32, (top + bottom) / 2]
    }

    pub fn grown(self, by: i32) -> Self {
        let [left, top, right, bottom] = self.0;
        Self([left - by, top - by, right + by, bottom + by])
    }

    pub fn is_within(self, [width, height]: [u32; 2]) -> bool {
        let [left, top, right, bottom] = self.0;
        left >= 0 && top >= 0 && right <= width as i32 && bottom <= height as i32
    }
}

pub struct Picture {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// Reads an X window dump of a screen with 24-bit colour.
    pub fn from_xwd(bytes: &[u8]) -> Self {
        let field = |index: usize| u32::from_be_bytes(bytes[index * 4..][..4].try_into().unwrap()) as usize;
        let [header, width, big_endian, bits, stride, colours] = [0, 4, 7, 11, 12, 19].map(field);
        let rows = bytes[header + colours * 12..].chunks_exact(stride);
        let pixels =
            rows.flat_map(|row| row.chunks_exact(bits / 8).take(width)).map(|pixel| match (big_endian, pixel) {
                (0, &[b, g, r, ..]) | (_, &[.., r, g, b]) => [r, g, b],
                _ => panic!("the screen has {bits} bits to a pixel"),
            });
        Self { width, pixels: pixels.collect() }
    }

    /// The share of a region's pixels whose colour passes `test`.
    pub fn share(&self, region: Region, test: impl Fn([i32; 3]) -> bool) -> f64 {
        let height = self.pixels.len() / self.width;
        assert!(region.is_within([self.width as u32, height as u32]), "{region:?} is not on the screen");
        let [left, top, right, bottom] = region.0.map(|edge| edge as usize);
        let pixels = (top..bottom).flat_map(|y| &self.pixels[y * self.width..][left..right]);
        let passed = pixels.filter(|pixel| test(pixel.map(i32::from))).count();
        passed as f64 / ((right - left) * (bottom - top)) as f64
    }

    pub fn save(&self, path: &Path) {
        let height = self.pixels.len() / self.width;
        let mut encoder = png::Encoder::new(File::create(path).unwrap(), self.width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(self.pixels.as_flattened()).unwrap();
    }
}

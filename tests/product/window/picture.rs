//! A picture of the screen, and what tests ask of it.

use std::{fs::File, path::Path};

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

    /// The share of the pixels within `reach` of a place, along both axes, whose colour passes `test`.
    pub fn share(&self, [x, y]: [u32; 2], reach: u32, test: impl Fn([i32; 3]) -> bool) -> f64 {
        let places =
            (y - reach..=y + reach).flat_map(|y| (x - reach..=x + reach).map(move |x| (x as usize, y as usize)));
        let passed = places.filter(|(x, y)| test(self.pixels[y * self.width + x].map(i32::from))).count();
        passed as f64 / f64::from(2 * reach + 1).powi(2)
    }

    pub fn save(&self, path: &Path) {
        let height = self.pixels.len() / self.width;
        let mut encoder = png::Encoder::new(File::create(path).unwrap(), self.width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(self.pixels.as_flattened()).unwrap();
    }
}

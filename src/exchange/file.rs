//! Writing pictures.

use std::path::Path;

use crate::world::replace_file;

/// A picture's pixels, top row first.
#[derive(Clone, Copy)]
pub enum Pixels<'a> {
    Rgb(&'a [[u8; 3]]),
    Grey16(&'a [u16]),
}

pub fn write_png(path: &Path, (width, height): (u32, u32), pixels: Pixels<'_>) -> Result<(), String> {
    let wide: Vec<u8>;
    let (colour, depth, bytes) = match pixels {
        Pixels::Rgb(pixels) => (png::ColorType::Rgb, png::BitDepth::Eight, pixels.as_flattened()),
        Pixels::Grey16(pixels) => {
            wide = pixels.iter().flat_map(|pixel| pixel.to_be_bytes()).collect();
            (png::ColorType::Grayscale, png::BitDepth::Sixteen, &wide[..])
        }
    };
    replace_file(path, |file| {
        let mut encoder = png::Encoder::new(file, width, height);
        encoder.set_color(colour);
        encoder.set_depth(depth);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(bytes)?;
        Ok(writer.finish()?)
    })
}

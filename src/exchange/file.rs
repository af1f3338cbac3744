//! Writing pictures.

use std::{
    io::{self, Write},
    path::Path,
};

use crate::world::replace_file;

/// A picture's pixels, top row first.
#[derive(Clone, Copy)]
pub enum Pixels<'a> {
    Rgb(&'a [[u8; 3]]),
    Grey16(&'a [u16]),
}

/// A failure leaves whatever was at `path` as it was.
pub fn write_png(path: &Path, size: (u32, u32), pixels: Pixels<'_>) -> Result<(), String> {
    replace_file(path, |file| encode_png(file, size, pixels))
}

pub fn encode_png(out: &mut dyn Write, (width, height): (u32, u32), pixels: Pixels<'_>) -> io::Result<()> {
    let wide: Vec<u8>;
    let (colour, depth, bytes) = match pixels {
        Pixels::Rgb(pixels) => (png::ColorType::Rgb, png::BitDepth::Eight, pixels.as_flattened()),
        Pixels::Grey16(pixels) => {
            wide = pixels.iter().flat_map(|pixel| pixel.to_be_bytes()).collect();
            (png::ColorType::Grayscale, png::BitDepth::Sixteen, &wide[..])
        }
    };
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(bytes).and(writer.finish()));
    // The crate's own conversion would lose the cause.
    written.map_err(|error| if let png::EncodingError::IoError(error) = error { error } else { error.into() })
}

//! Writing pictures, which are always PNG files.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::{
    field::ScaleNote,
    world::{WriteError, replace_file},
};

/// Endings that promise a picture in another format. Any other name gets a PNG.
const OTHER_FORMATS: [&str; 30] = [
    "avif", "bmp", "dds", "eps", "exr", "gif", "hdr", "heic", "heif", "ico", "jfif", "jp2", "jpe", "jpeg", "jpg",
    "jxl", "ktx", "ktx2", "pbm", "pdf", "pgm", "pnm", "ppm", "psd", "qoi", "svg", "tga", "tif", "tiff", "webp",
];

/// Why a picture was not written.
#[derive(Debug, thiserror::Error)]
pub enum PngError {
    #[error("cannot write {}: the only format for pictures is PNG; end its name with .png", path.display())]
    OtherFormat { path: PathBuf },
    #[error(transparent)]
    Write(WriteError),
}

/// Refuses a name like `a.jpg`. [`write_png`] does so too, but by then the picture has been made.
pub fn check_png_name(path: &Path) -> Result<(), PngError> {
    let ending = path.extension().unwrap_or_default();
    if OTHER_FORMATS.iter().any(|other| ending.eq_ignore_ascii_case(other)) {
        return Err(PngError::OtherFormat { path: path.into() });
    }
    Ok(())
}

/// A picture's pixels, top row first.
#[derive(Clone, Copy)]
pub enum Pixels<'a> {
    Rgb(&'a [[u8; 3]]),
    Grey8(&'a [u8]),
    /// With the scale of its greys, if they are heights.
    Grey16(&'a [u16], Option<ScaleNote>),
}

/// A failure leaves whatever was at `path` as it was.
pub fn write_png(path: &Path, size: (u32, u32), pixels: Pixels<'_>) -> Result<(), PngError> {
    check_png_name(path)?;
    replace_file(path, |file| encode_png(file, size, pixels)).map_err(PngError::Write)
}

pub fn encode_png(out: &mut dyn Write, (width, height): (u32, u32), pixels: Pixels<'_>) -> io::Result<()> {
    let wide: Vec<u8>;
    let (colour, depth, bytes) = match pixels {
        Pixels::Rgb(pixels) => (png::ColorType::Rgb, png::BitDepth::Eight, pixels.as_flattened()),
        Pixels::Grey8(pixels) => (png::ColorType::Grayscale, png::BitDepth::Eight, pixels),
        Pixels::Grey16(pixels, _) => {
            wide = pixels.iter().flat_map(|pixel| pixel.to_be_bytes()).collect();
            (png::ColorType::Grayscale, png::BitDepth::Sixteen, &wide[..])
        }
    };
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    if let Pixels::Grey16(_, Some(note)) = pixels {
        encoder.add_text_chunk(ScaleNote::KEYWORD.into(), note.to_string())?;
    }
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(bytes).and(writer.finish()));
    // The crate's own conversion would lose the cause.
    written.map_err(|error| if let png::EncodingError::IoError(error) = error { error } else { error.into() })
}

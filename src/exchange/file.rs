//! Writing files so that a failure leaves the old one whole.

use std::{
    fs,
    io::{self, BufWriter, Write},
    path::Path,
};

/// Writes a new file beside `path`, and renames it over `path` only when it is complete and on the disk.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), String> {
    let attempt = || {
        // A link stays a link, and what is not a plain file, like a pipe, cannot be renamed over.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return write(&mut fs::File::create(&path)?);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file =
            tempfile::Builder::new().prefix(".orogen-").make_in(folder, |path| fs::File::create_new(path))?;
        let mut buffered = BufWriter::new(file.as_file_mut());
        write(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(file.persist(&path).map(drop)?)
    };
    attempt().map_err(|error: io::Error| {
        let advice = match error.kind() {
            io::ErrorKind::NotFound => "its folder does not exist; make it, or choose another".into(),
            io::ErrorKind::StorageFull => "the disk is full; free some space".into(),
            kind => format!("{kind}; choose another place"),
        };
        format!("cannot write {}: {advice}", path.display())
    })
}

/// A picture's pixels, top row first.
#[derive(Clone, Copy)]
pub enum Pixels<'a> {
    Rgb(&'a [[u8; 3]]),
    Rgba(&'a [[u8; 4]]),
    Grey16(&'a [u16]),
}

pub fn write_png(path: &Path, (width, height): (u32, u32), pixels: Pixels<'_>) -> Result<(), String> {
    let wide: Vec<u8>;
    let (colour, depth, bytes) = match pixels {
        Pixels::Rgb(pixels) => (png::ColorType::Rgb, png::BitDepth::Eight, pixels.as_flattened()),
        Pixels::Rgba(pixels) => (png::ColorType::Rgba, png::BitDepth::Eight, pixels.as_flattened()),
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

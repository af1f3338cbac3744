//! `.r16` files: unsigned little-endian 16-bit pixels, with no header.

use super::{HeightMapError, ScaleNote, format::foreign, raster::Raster};

pub fn read(name: &str, bytes: &[u8]) -> Result<Raster, HeightMapError> {
    let (bytes, note) = ScaleNote::split_off(bytes);
    let [width, height] = match note {
        Some(note) => note.size.map(u64::from),
        None => size(name, bytes.len()).map_err(|error| foreign(bytes).unwrap_or(error))?,
    };
    let mut raster = Raster { survey: note.map(ScaleNote::survey), ..Raster::black(width, height)? };
    for (sample, &pair) in raster.samples.iter_mut().zip(bytes.as_chunks().0) {
        *sample = u16::from_le_bytes(pair);
    }
    Ok(raster)
}

/// The size in its name if that fits, or else a square.
fn size(name: &str, bytes: usize) -> Result<[u64; 2], HeightMapError> {
    let fits = |[width, height]: &[u64; 2]| width.saturating_mul(*height).saturating_mul(2) == bytes as u64;
    let named = size_in_name(name);
    let square = [(bytes as u64 / 2).isqrt(); 2];
    named.into_iter().chain([square]).find(fits).ok_or(match named {
        Some([width, height]) => HeightMapError::WrongSizeInName { width, height, bytes },
        None => HeightMapError::NotSquare(bytes),
    })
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

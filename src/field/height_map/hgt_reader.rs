//! SRTM's `.hgt` files: a square of signed big-endian metres that spans one degree, whose corner is in the file's name.

use super::{
    HeightMapError,
    elevations::Elevations,
    format::foreign,
    raster::{Raster, cell_in_metres},
};

pub fn read(name: &str, bytes: &[u8]) -> Result<Raster, HeightMapError> {
    let width = (bytes.len() / 2).isqrt();
    if width < 2 || width * width * 2 != bytes.len() {
        return Err(foreign(bytes).unwrap_or(HeightMapError::Truncated(".hgt file")));
    }
    let mut elevations = Elevations::new(Raster::black(width as u64, width as u64)?, None);
    for row in bytes.as_chunks().0.chunks_exact(width) {
        elevations.push_row(&mut row.iter().map(|&pair| i16::from_be_bytes(pair).into()).collect::<Vec<_>>());
    }
    let degrees = 1.0 / (width - 1) as f64;
    elevations.finish(south_edge(name).and_then(|south| cell_in_metres([degrees; 2], Some(south + 0.5))))
}

/// The latitude in a name like `N46E007.hgt`.
fn south_edge(name: &str) -> Option<f64> {
    let letters = name.rsplit(['/', '\\']).next()?.to_ascii_uppercase().into_bytes();
    letters.windows(4).find_map(|part| match *part {
        [side @ (b'N' | b'S'), tens @ b'0'..=b'8', ones @ b'0'..=b'9', b'E' | b'W'] => {
            Some(f64::from((tens - b'0') * 10 + (ones - b'0')) * if side == b'N' { 1.0 } else { -1.0 })
        }
        _ => None,
    })
}

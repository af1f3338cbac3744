//! Telling what kind of file a height map is.

use std::path::Path;

use super::{HeightMapError, ascii_grid};

/// What the names of height maps usually end with.
pub const IMAGE_EXTENSIONS: [&str; 12] =
    ["png", "r16", "raw", "r8", "r32", "tif", "tiff", "asc", "hgt", "exr", "jpg", "jpeg"];

/// Whether a file's name ends like a height map's, in any letter case.
pub fn has_image_extension(path: &Path) -> bool {
    has_extension(path, &IMAGE_EXTENSIONS)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub enum Format {
    Png,
    Tiff,
    AsciiGrid,
    Raw,
    Hgt,
    Jpeg,
    Exr,
}

impl Format {
    pub fn of(name: &str, bytes: &[u8]) -> Result<Self, HeightMapError> {
        match bytes {
            [] => Err(HeightMapError::Empty),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(Self::Tiff),
            _ if ascii_grid::has_header(bytes) => Ok(Self::AsciiGrid),
            // The signatures below are short enough to be heights.
            _ if has_extension(Path::new(name), &["r16", "raw", "r8", "r32"]) => Ok(Self::Raw),
            _ if has_extension(Path::new(name), &["hgt"]) => Ok(Self::Hgt),
            [0xff, 0xd8, 0xff, ..] => Ok(Self::Jpeg),
            [0x76, 0x2f, 0x31, 0x01, ..] => Ok(Self::Exr),
            _ => Err(foreign(bytes).unwrap_or(HeightMapError::Unknown)),
        }
    }
}

/// Names a kind of file that people may take for a height map.
pub fn foreign(bytes: &[u8]) -> Option<HeightMapError> {
    use HeightMapError::{OtherFormat, Packed};
    Some(match bytes {
        [0xff, 0xd8, 0xff, ..] => OtherFormat("a JPEG"),
        [b'G', b'I', b'F', b'8', ..] => OtherFormat("a GIF"),
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => OtherFormat("a BMP"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => OtherFormat("a WebP"),
        [0x76, 0x2f, 0x31, 0x01, ..] => OtherFormat("an OpenEXR"),
        [b'8', b'B', b'P', b'S', ..] => OtherFormat("a Photoshop document"),
        [b'P', b'K', 3, 4, ..] => Packed("a zip"),
        [0x1f, 0x8b, 8, ..] => Packed("packed with gzip"),
        _ => return None,
    })
}

//! Writing a map as a PNG or an `.r16`, by the end of the file's name.

use std::path::{Path, PathBuf};

use super::{Map, MapLayer, Normalise};
use crate::{
    exchange::png_file::{Pixels, PngError, check_png_name, write_png},
    field::ScaleNote,
    world::{WriteError, replace_file},
};

/// Endings that promise heights in a format that is not written.
const OTHER_HEIGHTS: [&str; 5] = ["asc", "hgt", "r8", "r32", "ter"];

/// Why a map was not written.
#[derive(Debug, thiserror::Error)]
pub enum MapFileError {
    #[error("cannot write {}: the formats for maps are PNG and raw heights; end its name with .png or .r16", .0.display())]
    OtherFormat(PathBuf),
    #[error("cannot write {}: an .r16 file has no colours; add --layer height, or end its name with .png", .0.display())]
    NoColours(PathBuf),
    #[error(transparent)]
    Png(#[from] PngError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapFormat {
    Png,
    /// Unsigned little-endian 16-bit greys, top row first, with no header.
    Raw,
}

impl MapFormat {
    /// The format that a map of `layer` gets under this name. A name that promises no other gets a PNG.
    pub fn of(path: &Path, layer: MapLayer) -> Result<Self, MapFileError> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match ending.as_str() {
            "r16" | "raw" if !layer.is_grey() => Err(MapFileError::NoColours(path.into())),
            "r16" | "raw" => Ok(Self::Raw),
            other if OTHER_HEIGHTS.contains(&other) || check_png_name(path).is_err() => {
                Err(MapFileError::OtherFormat(path.into()))
            }
            _ => Ok(Self::Png),
        }
    }
}

impl Map {
    /// Heights and fields are written as 16-bit grey, which is black where the map is empty.
    pub fn save(&self, path: &Path, normalise: Normalise) -> Result<(), MapFileError> {
        let range = self.range(normalise);
        let note =
            ScaleNote { size: self.area.size.into(), range: range.map(f64::from), pixel: self.area.level.voxel_size() };
        let note = matches!(self.layer, MapLayer::Height | MapLayer::Water).then_some(note);
        match MapFormat::of(path, self.layer)? {
            MapFormat::Raw => {
                let bytes: Vec<_> = self.greys(range).flat_map(u16::to_le_bytes).collect();
                replace_file(path, |file| file.write_all(&bytes))?;
                if let Some(note) = note {
                    replace_file(&ScaleNote::file_beside(path), |file| writeln!(file, "{note}"))?;
                }
            }
            MapFormat::Png if self.layer.is_grey() => {
                write_png(path, self.area.size, Pixels::Grey16(&self.greys(range).collect::<Vec<_>>(), note))?;
            }
            MapFormat::Png => write_png(path, self.area.size, Pixels::Rgb(&self.colours(range)))?,
        }
        Ok(())
    }
}

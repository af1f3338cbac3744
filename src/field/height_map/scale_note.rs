//! The size and scale of a map of heights that Orogen wrote, as one line of text.
//!
//! A PNG holds the line in a text chunk. An `.r16` has no room for it, so it goes in a file beside it. When the `.r16` is
//! read, the line is added after its pixels, so that it goes wherever those bytes are copied.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use super::Survey;

const OPENING: &str = "Orogen heights:";
/// No note is longer than this many bytes.
const LONGEST: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleNote {
    pub size: [u32; 2],
    /// The heights of black and white, in blocks.
    pub range: [f64; 2],
    /// The width of a pixel, in blocks.
    pub pixel: f64,
}

impl ScaleNote {
    /// The keyword of a PNG's text chunk.
    pub const KEYWORD: &str = "Description";

    /// The file that holds the note for an `.r16`.
    pub fn file_beside(raw: &Path) -> PathBuf {
        raw.with_added_extension("txt")
    }

    pub fn parse(text: &str) -> Option<Self> {
        let words = text.trim().strip_prefix(OPENING)?.split([' ', ',']);
        let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).filter(|it: &f64| it.is_finite()).collect();
        let [width, height, pixel, black, white] = numbers.try_into().ok()?;
        (pixel > 0.0 && black <= white).then_some(Self {
            size: [width as u32, height as u32],
            range: [black, white],
            pixel,
        })
    }

    /// Whether this many bytes are the pixels of an `.r16` of its size.
    pub fn fits(self, bytes: usize) -> bool {
        u128::from(self.size[0]) * u128::from(self.size[1]) * 2 == bytes as u128
    }

    /// The pixels of an `.r16`, and the note after them if there is one.
    pub(super) fn split_off(bytes: &[u8]) -> (&[u8], Option<Self>) {
        let mut starts = bytes.len().saturating_sub(LONGEST)..bytes.len();
        let start = starts.find(|&start| bytes[start..].starts_with(OPENING.as_bytes()));
        let note = start.and_then(|start| Some((start, Self::parse(str::from_utf8(&bytes[start..]).ok()?)?)));
        note.filter(|(start, note)| note.fits(*start)).map_or((bytes, None), |(end, note)| (&bytes[..end], Some(note)))
    }

    pub(super) fn survey(self) -> Survey {
        Survey { lowest: self.range[0], highest: self.range[1], cell: Some([self.pixel; 2]) }
    }
}

impl fmt::Display for ScaleNote {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size: [width, height], range: [black, white], pixel } = self;
        write!(
            formatter,
            "{OPENING} {width} by {height} pixels, each {pixel} blocks wide, black {black}, white {white}"
        )
    }
}

//! Text files as editors really save them, and renaming files that others may hold.

mod portable_name;
mod printable;
mod rename;
mod typed_ron;
#[cfg(feature = "game")]
pub mod typeface;

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use portable_name::is_windows_device;
pub use printable::printable;
pub use rename::rename;
pub use typed_ron::read_ron;

/// A hundred times the largest built-in recipe.
pub const MAX_BYTES: usize = 1 << 20;

/// Why the system would not give a file's bytes. Whoever shows it adds the path.
#[derive(Debug, thiserror::Error)]
pub enum FileReadError {
    #[error("No such file; check the path")]
    Missing,
    #[error("it is a folder; name a file")]
    Folder,
    #[error("permission denied; check who may read it")]
    Forbidden,
    #[error(transparent)]
    Other(io::Error),
}

impl From<io::Error> for FileReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::Missing,
            io::ErrorKind::IsADirectory => Self::Folder,
            io::ErrorKind::PermissionDenied => Self::Forbidden,
            _ => Self::Other(error),
        }
    }
}

/// Opens a file that a user has named. Of a folder, Windows would only say that permission is denied.
pub fn open_file(path: &Path) -> Result<File, FileReadError> {
    if path.is_dir() { Err(FileReadError::Folder) } else { Ok(File::open(path)?) }
}

/// Why [`read_text`] gave no text. Whoever shows it adds the path.
#[derive(Debug, thiserror::Error)]
pub enum TextFileError {
    #[error("cannot read it: {0}")]
    Unreadable(#[from] FileReadError),
    #[error("it is larger than the limit of 1 MiB; is it the right file?")]
    TooLarge,
    #[error(transparent)]
    NotText(#[from] NotText),
}

/// Text has no zero bytes, unless it is in UTF-32, or in UTF-16 without its byte-order mark.
#[derive(Debug, thiserror::Error)]
#[error("it has zero bytes in it, so it is not text in a usual encoding; save it as UTF-8")]
pub struct NotText {
    /// The line and the column of the first, from 1.
    pub place: (usize, usize),
}

/// Reads a small text file in any usual encoding.
pub fn read_text(path: &Path) -> Result<String, TextFileError> {
    Ok(decode_text(&read_small_file(path)?)?)
}

/// The bytes of a file that is to be decoded as text.
pub fn read_small_file(path: &Path) -> Result<Vec<u8>, TextFileError> {
    let mut bytes = Vec::new();
    open_file(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(FileReadError::from)?;
    if bytes.len() > MAX_BYTES { Err(TextFileError::TooLarge) } else { Ok(bytes) }
}

/// Decodes UTF-8, UTF-16 with a byte-order mark, or the legacy code page that fits best.
pub fn decode_text(bytes: &[u8]) -> Result<String, NotText> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let text = tidy_text(&detector.guess(None, Utf8Detection::Allow).decode(bytes).0);
    let Some((before, _)) = text.split_once('\0') else { return Ok(text) };
    let column = before.chars().rev().take_while(|&sign| sign != '\n').count() + 1;
    Err(NotText { place: (before.split('\n').count(), column) })
}

/// The text with `\n` at the ends of its lines, plain spaces, and none of the marks that editors put at its ends.
pub fn tidy_text(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")
}

/// Whether the encoding of a file's bytes is certain, and not a guess.
pub fn is_unicode(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok() || encoding_rs::Encoding::for_bom(bytes).is_some()
}

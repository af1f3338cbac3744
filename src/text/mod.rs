//! Text files as editors really save them, and renaming files that others may hold.

mod rename;

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use rename::rename;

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
}

/// Reads a small text file in any usual encoding.
pub fn read_text(path: &Path) -> Result<String, TextFileError> {
    let mut bytes = Vec::new();
    open_file(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(FileReadError::from)?;
    if bytes.len() > MAX_BYTES {
        return Err(TextFileError::TooLarge);
    }
    Ok(decode_text(&bytes))
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else a legacy code page. Lines end in `\n`.
pub fn decode_text(bytes: &[u8]) -> String {
    let wide = |decode: fn([u8; 4]) -> u32| -> String {
        bytes.as_chunks().0.iter().map(|&unit| char::from_u32(decode(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let with = |encoding: &'static Encoding| encoding.decode(bytes).0.into_owned();
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => wide(u32::from_le_bytes),
        [0, 0, ..] => wide(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => with(UTF_16LE),
        [0xfe, 0xff, ..] | [0, ..] => with(UTF_16BE),
        // Only the invalid bytes are read as Windows-1252. Names seed the noise, so one stray byte in a comment must not
        // change how the names are read.
        _ => bytes
            .utf8_chunks()
            .map(|run| run.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(run.invalid()).0)
            .collect(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")
}

//! Text files as editors really save them.

use std::{fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A hundred times the largest built-in recipe.
pub(super) const MAX_BYTES: usize = 1 << 20;

/// Reads a small text file in any usual encoding. The error gives the cause, without the path.
pub fn read_text(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read it: {error}"))?;
    if bytes.len() > MAX_BYTES {
        return Err("it is larger than the limit of 1 MiB; is it the right file?".into());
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
        // Byte by byte, since names are seeds: one stray byte must not change how the others are read.
        _ => bytes
            .utf8_chunks()
            .map(|run| run.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(run.invalid()).0)
            .collect(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")
}

//! Esri ASCII grids (`.asc`): a few lines of `key value`, and then the elevations from the north-west corner.

use std::borrow::Cow;

use encoding_rs::UTF_8;

use super::{
    Encoding, Evidence, HeightMapError,
    elevations::Elevations,
    raster::{Raster, cell_in_metres},
};

const KEYS: [&str; 10] =
    ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];

/// Whether the first word is a key of the header.
pub fn has_header(bytes: &[u8]) -> bool {
    words(&plain(&bytes[..bytes.len().min(256)])).next().and_then(key).is_some()
}

pub fn read(bytes: &[u8], encoding: Encoding) -> Result<Raster, HeightMapError> {
    let text = plain(bytes);
    match encoding {
        Encoding::Thousands => read_numbers(&text, grouped_number),
        Encoding::Unstated if groups_thousands(&text) => match read_numbers(&text, number) {
            Ok(raster) => Ok(Raster { evidence: Evidence::Likelier(Encoding::Thousands), ..raster }),
            Err(_) => {
                Ok(Raster { evidence: Evidence::Only(Encoding::Thousands), ..read_numbers(&text, grouped_number)? })
            }
        },
        Encoding::Unstated | Encoding::Usual => read_numbers(&text, number),
        other => Err(HeightMapError::Lacks(other)),
    }
}

/// Whether some of the elevations have decimal points, and some have commas, each before just three digits.
fn groups_thousands(text: &[u8]) -> bool {
    let is_group = |part: &[u8]| part.iter().take_while(|byte| byte.is_ascii_digit()).count() == 3;
    let mut words = words(text).peekable();
    while words.next_if(|word| key(word).is_some()).is_some() {
        words.next();
    }
    text.contains(&b',')
        && text.split(|&byte| byte == b',').skip(1).all(is_group)
        && words.any(|word| word.contains(&b'.'))
}

fn read_numbers(text: &[u8], number: impl Fn(&[u8]) -> Option<f64>) -> Result<Raster, HeightMapError> {
    let parse = |word: &[u8]| number(word).ok_or_else(|| not_a_number(text, word));
    let mut words = words(text).peekable();
    let mut header = [None; KEYS.len()];
    while let Some(key) = words.peek().copied().and_then(key) {
        header[key] = Some(parse(words.nth(1).ok_or(HeightMapError::Truncated("grid"))?)?);
    }
    let [columns, rows, _, south_edge, _, south_centre, cell_size, cell_width, cell_length, no_data] = header;
    let count = |value: Option<f64>, key| {
        let whole = value.filter(|value| *value >= 0.0 && value.fract() == 0.0);
        whole.map(|value| value as u64).ok_or(HeightMapError::MissingHeader(key))
    };
    let raster = Raster::black(count(columns, "ncols")?, count(rows, "nrows")?)?;
    let [width, height] = raster.size;
    let mut elevations = Elevations::new(raster, no_data);
    // Rows may be wrapped anywhere, so line ends mean nothing.
    let mut values = vec![0.0; width];
    for row in 0..height {
        for (column, value) in values.iter_mut().enumerate() {
            let missing = || HeightMapError::WrongCount { found: row * width + column, width, height };
            *value = parse(words.next().ok_or_else(missing)?)?;
        }
        elevations.push_row(&mut values);
    }
    let cell = cell_size.or(cell_length).and_then(|length| {
        let middle = south_edge.or(south_centre).map(|south| south + length * height as f64 / 2.0);
        cell_in_metres([cell_size.or(cell_width).unwrap_or(length), length], middle)
    });
    match words.count() {
        0 => elevations.finish(cell),
        extra => Err(HeightMapError::WrongCount { found: width * height + extra, width, height }),
    }
}

/// The text without a byte-order mark, and with a byte for each letter.
fn plain(bytes: &[u8]) -> Cow<'_, [u8]> {
    match encoding_rs::Encoding::for_bom(bytes) {
        None => bytes.into(),
        Some((encoding, mark)) if encoding == UTF_8 => bytes[mark..].into(),
        Some((encoding, _)) => encoding.decode(bytes).0.into_owned().into_bytes().into(),
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| *byte <= b' ').filter(|word| !word.is_empty())
}

fn key(word: &[u8]) -> Option<usize> {
    KEYS.iter().position(|key| word.eq_ignore_ascii_case(key.as_bytes()))
}

/// Programs write these files with the decimal comma of the computer's language.
fn number(word: &[u8]) -> Option<f64> {
    let word = str::from_utf8(word).ok()?;
    word.parse().or_else(|_| word.replacen(',', ".", 1).parse()).ok()
}

fn grouped_number(word: &[u8]) -> Option<f64> {
    str::from_utf8(word).ok()?.replace(',', "").parse().ok()
}

/// `word` is a part of `text`.
fn not_a_number(text: &[u8], word: &[u8]) -> HeightMapError {
    let before = &text[..word.as_ptr().addr() - text.as_ptr().addr()];
    let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
    HeightMapError::NotANumber { text: String::from_utf8_lossy(&word[..word.len().min(24)]).into(), line }
}

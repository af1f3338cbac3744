//! What a pack may be named. Its name stands before those of its blocks, and is that of its copy in a world.

use unicode_normalization::UnicodeNormalization;

const MOST_LETTERS: usize = 32;
/// With a shape and its states, a block's name must still fit the 255 bytes that a save has for it.
const MOST_BYTES: usize = 64;

pub fn is_pack_name(name: &str) -> bool {
    !name.is_empty() && name_from(name) == name
}

/// A folder's name as a pack's: in lower case, with `_` for what a block's name cannot have.
pub fn name_from(folder: &str) -> String {
    let is_kept = |sign: char| match sign.is_ascii() {
        true => sign.is_ascii_alphanumeric() || sign == '-',
        false => !sign.is_whitespace() && !sign.is_control(),
    };
    let lower = folder.trim().to_lowercase();
    let signs = lower.nfc().map(|sign| if is_kept(sign) { sign } else { '_' });
    let mut name: String = signs.take(MOST_LETTERS).collect();
    name.truncate(name.floor_char_boundary(MOST_BYTES));
    name
}

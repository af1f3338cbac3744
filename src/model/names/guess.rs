//! A colour for a name that no rule matches.

use std::collections::BTreeMap;

/// The colour of the first word in `name` that has one, or else a muted one that the name alone decides.
pub fn guess_colour(name: &str, colours: &BTreeMap<String, [u8; 3]>) -> [u8; 3] {
    let words = format!("_{}_", name.replace(|sign: char| !sign.is_alphanumeric(), "_"));
    let found = colours.iter().filter_map(|(word, colour)| {
        let whole = words.find(&format!("_{word}_"));
        // A short word inside another, like `red` in `powered`, is chance.
        let place = whole.or_else(|| words.find(word).filter(|_| word.len() > 3))?;
        Some(((whole.is_none(), place, std::cmp::Reverse(word.len())), word, *colour))
    });
    let Some((_, word, colour)) = found.min() else {
        // There are 64 of these, so that a file of unknown names cannot use up the ids of blocks.
        let number = crc32fast::hash(name.as_bytes());
        return [0, 2, 4].map(|shift| 0x68 + (number >> shift & 3) as u8 * 0x10);
    };
    let is_said = |shade: &str| words.contains(&format!("_{shade}_")) && !word.starts_with(shade);
    match (is_said("dark"), is_said("light") || is_said("pale")) {
        (true, _) => colour.map(|channel| channel / 3 * 2),
        (_, true) => colour.map(|channel| channel + (255 - channel) / 3),
        _ => colour,
    }
}

//! Seeds that look the same, and are different texts.

use unicode_normalization::UnicodeNormalization;

/// A typed seed as its writer sees it: with no spaces at its ends, and each accented letter in its composed form (NFC).
///
/// The generator takes a seed byte for byte, so this is only for new input. A saved world's seed must stay as it is.
pub fn tidy_seed(typed: &str) -> String {
    typed.trim().nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::tidy_seed;

    #[test]
    fn a_seed_loses_its_outer_spaces_and_is_composed_but_is_otherwise_kept() {
        assert_eq!(tidy_seed("\u{a0} Cafe\u{301}  2\t\n"), "Caf\u{e9}  2");
        assert_eq!(tidy_seed("\u{1112}\u{1161}\u{11ab}"), "한");
        assert_eq!(tidy_seed("x² 世界"), "x² 世界");
    }
}

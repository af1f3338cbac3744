//! Suggestions for mistyped names.

/// No more of a typed name than this is compared, since the work grows with its length.
const MAX_COMPARED: usize = 64;
/// A shorter start, like `bed` for `bedrock`, is more often another word than an abbreviation.
const LEAST_PREFIX: usize = 4;

/// The name among `valid` that `typed` most likely stands for, or nothing if none is close.
///
/// Closest is a name one typo away; then one that is part of `typed`, or the reverse; then one a few typos away.
pub(super) fn nearest<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = comparable(typed);
    let score = |name: &'a str| {
        let other = comparable(name);
        let closeness = match typo_count(&typed, &other) {
            Some(..=1) => 2,
            _ if is_part(&typed, &other) || is_part(&other, &typed) => 1,
            Some(_) => 0,
            None => return None,
        };
        let likeness = strsim::jaro_winkler(&typed, &other) + strsim::normalized_damerau_levenshtein(&typed, &other);
        Some((closeness, likeness, name))
    };
    let best = valid.into_iter().filter_map(score).max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map(|(_, _, name)| name)
}

/// The end of an error message: "; did you mean `x`?", or nothing if no valid name is close.
pub fn hint<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, valid).map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// In lower case, with `_` between its words.
fn comparable(name: &str) -> String {
    name.trim().chars().take(MAX_COMPARED).collect::<String>().to_lowercase().replace([' ', '-'], "_")
}

/// How many typos turn `name` into `typed`, if they are few for its length.
fn typo_count(typed: &str, name: &str) -> Option<usize> {
    let length = typed.chars().count();
    let allowed = match length {
        ..6 => 1,
        6..12 => 2,
        _ => 3,
    };
    let distance = strsim::osa_distance(typed, name);
    (distance <= allowed && distance < length.max(name.chars().count())).then_some(distance)
}

/// Whether `whole` starts with `part`, or has all of its words.
fn is_part(part: &str, whole: &str) -> bool {
    let is_prefix = part.len() >= LEAST_PREFIX && whole.starts_with(part);
    is_prefix || part.split('_').all(|word| !word.is_empty() && whole.split('_').any(|other| other == word))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn a_typo_an_abbreviation_or_a_word_of_a_name_finds_it_and_nothing_else_does() {
        let valid = ["frequency", "sea_level", "fov", "a"];
        for (typed, meant) in [
            ("freqeuncy", Some("frequency")),
            ("freq", Some("frequency")),
            ("Sea Level", Some("sea_level")),
            ("sea", Some("sea_level")),
            ("fvo", Some("fov")),
            ("water_level", None),
            ("wings", None),
            ("x", None),
            ("", None),
        ] {
            assert_eq!(nearest(typed, valid), meant, "{typed}");
        }
    }
}

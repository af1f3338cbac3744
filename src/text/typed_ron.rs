//! RON as people type it.

use ron::{Error, error::SpannedResult};
use serde::de::DeserializeOwned;

/// Each slip costs one more reading of the text. A word that is mended is mended everywhere.
const MOST_SLIPS: usize = 256;

/// Reads a text whose keys, choices, `true` and `false` may be in any letter case.
pub fn read_ron<T: DeserializeOwned>(text: &str) -> SpannedResult<T> {
    let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let mut text = text.to_owned();
    for _ in 0..MOST_SLIPS {
        let error = match options.from_str(&text) {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        let mut valid = |words: &[&str], is_key: bool| words.iter().any(|word| respell(&mut text, word, is_key));
        let is_mended = match &error.code {
            Error::NoSuchStructField { expected, .. } => valid(expected, true),
            Error::NoSuchEnumVariant { expected, .. } => valid(expected, false),
            Error::ExpectedBoolean => valid(&["true", "false"], false),
            _ => false,
        };
        if !is_mended {
            return Err(error);
        }
    }
    options.from_str(&text)
}

/// Corrects the case of a word wherever it is a key, or else a value, outside strings and line comments. False if that
/// changed nothing.
fn respell(text: &mut String, right: &str, is_key: bool) -> bool {
    let mut mended = String::with_capacity(text.len());
    let mut rest = text.as_str();
    while let Some(first) = rest.chars().next() {
        let mut is_escaped = false;
        let mut ends_string = |sign: char| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = sign == '\\' && !was_escaped;
            sign == '"' && !was_escaped
        };
        let end = match first {
            '"' => rest[1..].find(&mut ends_string).map(|end| end + 2),
            '/' if rest.starts_with("//") => rest.find('\n'),
            _ if first.is_alphabetic() => rest.find(|sign: char| !sign.is_alphanumeric() && sign != '_'),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(end.unwrap_or(rest.len()));
        let is_slip = token.eq_ignore_ascii_case(right) && after.trim_start().starts_with(':') == is_key;
        mended.push_str(if is_slip { right } else { token });
        rest = after;
    }
    std::mem::replace(text, mended) != *text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, serde::Deserialize)]
    enum Kind {
        Light,
        CutOut,
    }

    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Entry {
        name: String,
        light: bool,
        kinds: Vec<Kind>,
    }

    #[test]
    fn keys_and_choices_may_have_any_case_and_strings_keep_theirs() {
        let typed = "// a \" in a comment\n(Name: \"a \\\" light\", LIGHT: True, kinds: [light, cutout])";
        let clean = Entry { name: "a \" light".into(), light: true, kinds: vec![Kind::Light, Kind::CutOut] };
        assert_eq!(read_ron(typed), Ok(clean));
        assert!(
            read_ron::<Entry>("(name: \"\", light: true, kinds: [lite])").unwrap_err().to_string().contains("lite")
        );
    }
}

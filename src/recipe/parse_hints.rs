//! Saying what is wrong with RON that does not parse, in terms of what its writer probably meant.

use ron::Error;

pub const MISSING_COMMA: &str = "expected a comma or a closing bracket";

const THOUSANDS: &str = "a thousands separator; write the digits with nothing between them, as in 1000";

/// `rest` is the text from where the parser stopped, and `before` all the text up to there.
pub fn explain(error: &Error, before: &[char], rest: &[char], has_entries: bool) -> String {
    let is_after = |signs: &[char]| before.iter().rev().take(2).any(|c| signs.contains(c));
    let advice = match (error, rest) {
        (_, ['\u{1b}', ..]) => "a terminal's colour code; copy the text without colours",
        (_, ['−' | '–' | '—', ..]) => "a typographic dash; write a plain minus, -",
        (_, ['`', ..]) => "a backquote; keep only the recipe itself, from its first bracket to its last",
        (_, ['{', ..]) => "a curly bracket; a recipe is RON, not JSON, and its items have round brackets",
        (_, ['#', ..]) | (Error::ExpectedAttribute, _) => "a comment starts with //, and a colour needs double quotes",
        _ if !has_entries => "this is not a recipe; `orogen recipes hills` prints one to start from",
        (Error::Eof, _) => "the file ends too soon; close every bracket",
        (Error::TrailingCharacters, _) => "there is more after the recipe's last bracket; is there one too many?",
        (Error::ExpectedComma, ['0'..='9', '0'..='9', '0'..='9', ..] | ['\'' | '’' | '\u{202f}', '0'..='9', ..]) => {
            THOUSANDS
        }
        (Error::ExpectedComma, ['.', ..]) => "expected a whole number",
        (Error::ExpectedComma, ['%', ..]) => "a percentage; write a share, like 0.5",
        (Error::UnexpectedChar(_), _) if is_after(&['/']) => "a fraction; work it out, like 0.25",
        (Error::ExpectedComma, _) => MISSING_COMMA,
        (Error::ExpectedMapColon, _) => "expected a colon between a key and its value",
        (Error::ExpectedString, _) => "expected a text in straight double quotes",
        (Error::ExpectedStringEnd, _) => "a text lacks its closing quote",
        (Error::InvalidEscape(_), _) => r"a backslash in a text must be doubled, as in \\",
        (Error::ExpectedFloat, _) => "expected a number, like 0.5",
        (Error::ExpectedInteger, _) => "expected a whole number",
        (Error::ExpectedBoolean, _) => "expected `true` or `false`",
        (Error::ExpectedArray, _) => "expected a list in square brackets",
        (Error::ExpectedIdentifier, ['"', ..]) => "keys and choices are written without quotes",
        (Error::ExpectedIdentifier, [',', ..]) => "a comma too many, or a value that is missing",
        (Error::ExpectedIdentifier, _) => "expected the name of a key or a choice",
        (Error::ExpectedStructLike, _) => "expected numbers in round brackets, like (0, 1)",
        (Error::ExpectedStructLikeEnd, _) if has_thousands(before, rest) => THOUSANDS,
        (Error::ExpectedStructLikeEnd | Error::ExpectedDifferentLength { .. }, _) => {
            "the wrong count of numbers in these brackets; decimals take a point, as in (0.5, 1), and a landform's place is (x, z)"
        }
        (Error::ExpectedNamedStructLike(_), _) => "expected an item in round brackets, like (key: value)",
        (Error::DuplicateStructField { field, .. }, _) => return format!("`{field}` is given twice; remove one"),
        (other, _) => return other.to_string(),
    };
    advice.into()
}

/// Whether the brackets that the parser stopped in hold a number like `1,000` or `-12,500`.
fn has_thousands(before: &[char], rest: &[char]) -> bool {
    let start = before.iter().rposition(|&c| c == '(').map_or(0, |bracket| bracket + 1);
    let inside: String = before[start..].iter().chain(rest.iter().take_while(|&&c| c != ')')).collect();
    inside.split(", ").any(|number| without_thousands(number.trim()).is_some())
}

/// The number without its commas, if they stand between groups of three digits.
fn without_thousands(number: &str) -> Option<String> {
    let whole = number.trim_start_matches(['-', '+']).split('.').next()?;
    let (first, groups) = whole.split_once(',')?;
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let starts_well = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    (starts_well && groups.split(',').all(|group| group.len() == 3 && is_digits(group)))
        .then(|| number.replace(',', ""))
}

/// What is wrong with one number that has commas in it, and the number that was probably meant, which is no longer.
pub fn explain_commas(number: &str) -> (String, String) {
    let decimal = number.replace('.', "").replacen(',', ".", 1).replace(',', "");
    let Some(plain) = without_thousands(number) else {
        return ("a decimal comma; write a point, as in 0.5".into(), decimal);
    };
    // Nobody writes 1 as 1,000, but 1,125 may be either.
    let may_be_decimal = number.matches([',', '.']).count() == 1 && !number.ends_with("000");
    let message = if may_be_decimal {
        format!("a comma in a number; write {plain}, or {decimal} if it stands for a point")
    } else {
        format!("a thousands separator; write {plain:.64}")
    };
    (message, plain)
}

//! Values that the shell split at their spaces, like `--at 0, 10, 0` and `--seed my world`.
//!
//! Numbers are joined again, since their count says where they end. For a text the error says how to quote it, since a
//! guess might make another world or write another file.

use std::{ffi::OsString, path::Path};

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::model::has_model_ending;

/// The options whose value is several numbers, and how many.
const NUMBER_LISTS: [(&str, usize); 8] = [
    ("--at", 3),
    ("--from", 3),
    ("--to", 3),
    ("--look", 2),
    ("--center", 2),
    ("--centre", 2),
    ("--size", 2),
    ("--near", 2),
];

/// Makes one word of each list of numbers.
pub fn join_numbers(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.peekable();
    let mut joined = Vec::<OsString>::new();
    while let Some(mut word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let previous = joined.last().and_then(|previous| previous.to_str()).unwrap_or_default();
        let (option, value) = text.split_once('=').unwrap_or((previous, &text));
        if let Some((_, wanted)) = NUMBER_LISTS.iter().find(|(name, _)| *name == option) {
            let mut count = count_numbers(value);
            while count < *wanted
                && let Some(next) = words.next_if(|next| next.to_str().is_some_and(is_part_of_list))
            {
                count += count_numbers(&next.to_string_lossy());
                word.push(" ");
                word.push(next);
            }
        }
        joined.push(word);
    }
    joined
}

fn count_numbers(text: &str) -> usize {
    text.split([',', ' ', 'x', 'X', '×']).filter(|part| part.contains(|c: char| c.is_ascii_digit())).count()
}

fn is_part_of_list(word: &str) -> bool {
    !word.starts_with("--") && word.chars().all(|c| c.is_ascii_digit() || ",.+-−exX×()[]".contains(c))
}

/// Adds a tip to an error about a stray word, if that may be the rest of a value with spaces.
pub fn suggest_quotes(mut error: clap::Error, command: &clap::Command, words: &[OsString]) -> clap::Error {
    let stray = error.get(ContextKind::InvalidSubcommand).or(error.get(ContextKind::InvalidArg));
    let is_stray_word = matches!(stray, Some(ContextValue::String(word)) if !word.starts_with('-'));
    let kinds = [ErrorKind::UnknownArgument, ErrorKind::InvalidSubcommand, ErrorKind::ArgumentConflict];
    let words: Vec<_> = words.iter().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if is_stray_word
        && kinds.contains(&error.kind())
        && let Some(quoted) = quoted(command, &words)
    {
        let tip = format!("if that is one value with spaces in it, put it in quotes: {quoted}");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

/// The first value in `words` that seems to be split, in quotes and after its option, if it has one.
fn quoted(command: &clap::Command, words: &[String]) -> Option<String> {
    let (command, words) = match command.find_subcommand(words.first()?) {
        Some(subcommand) => (subcommand, &words[1..]),
        None => (command, words),
    };
    let takes_value = |name: &str| {
        command.get_arguments().any(|arg| arg.get_long() == name.strip_prefix("--") && arg.get_action().takes_values())
    };
    let takes_file = command.get_positionals().next().is_some();
    let split_value = |run: &[String]| {
        let mut run: Vec<_> = run.iter().map(String::as_str).collect();
        if !run[0].starts_with("--") {
            return (takes_file && run.len() > 1).then(|| format!("\"{}\"", run.join(" ")));
        }
        let (option, first) = run[0].split_once('=').map_or((run[0], None), |(option, first)| (option, Some(first)));
        run.splice(..1, first);
        // The model to import may follow an option's value, and a command may have been put after one by mistake.
        run.pop_if(|last| takes_file && has_model_ending(Path::new(last)));
        let is_split = run.len() > 1 && takes_value(option) && command.find_subcommand(run[1]).is_none();
        is_split.then(|| format!("{option} \"{}\"", run.join(" ")))
    };
    words.chunk_by(|_, next| !next.starts_with("--")).find_map(split_value)
}

//! Lists of numbers that the shell split at their spaces, like `--at 0, -10, 0`.
//!
//! clap cannot take those as several values: it would have to accept `-10,`, and would then take the next option too.

use std::ffi::OsString;

/// Makes one word of each list. Its option's value name, like `X,Y,Z`, says how many numbers it has.
pub fn join_number_lists(words: impl Iterator<Item = OsString>, command: &clap::Command) -> Vec<OsString> {
    let options: Vec<_> = command.get_subcommands().flat_map(clap::Command::get_arguments).collect();
    let wanted_by = |word: &str| {
        let name = word.strip_prefix("--")?;
        let is_named =
            |it: &&&clap::Arg| it.get_all_aliases().into_iter().flatten().chain(it.get_long()).any(|it| it == name);
        let count = options.iter().find(is_named)?.get_value_names()?.first()?.split([',', 'x']).count();
        (count > 1).then_some(count)
    };
    let count = |text: &str| text.split([',', ' ', 'x', 'X', '×']).filter(|it| it.contains(char::is_numeric)).count();
    let is_of_list = |word: &str| word.chars().all(|sign| sign.is_ascii_digit() || ",.+-−exX×()[]".contains(sign));
    let mut joined = Vec::<OsString>::new();
    let mut missing = 0;
    for word in words {
        let text = word.to_string_lossy().into_owned();
        match joined.last_mut() {
            Some(list) if missing > 0 && is_of_list(&text) => {
                missing = usize::saturating_sub(missing, count(&text));
                list.push(if wanted_by(&list.to_string_lossy()).is_some() { "=" } else { " " });
                list.push(word);
            }
            _ => {
                let (option, value) = text.split_once('=').unwrap_or((&text, ""));
                missing = wanted_by(option).map_or(0, |wanted| wanted.saturating_sub(count(value)));
                joined.push(word);
            }
        }
    }
    joined
}

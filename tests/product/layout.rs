//! The source keeps to the table of folders in `docs/architecture.md`.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// Each folder, and the cell of the table that says what it may use.
fn table() -> Vec<(&'static str, &'static str)> {
    let rows = include_str!("../../docs/architecture.md").lines().filter_map(|line| line.strip_prefix("| `"));
    rows.map(|row| (row.split('`').next().unwrap(), row.rsplit('|').nth(1).unwrap())).collect()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The first name of each path that starts with `crate::`, those in braces included.
fn folders_used(source: &str) -> Vec<String> {
    let word = |text: &str| text.trim_start().chars().take_while(char::is_ascii_lowercase).collect();
    let mut used = Vec::new();
    for rest in source.split("crate::").skip(1) {
        let mut depth = 0;
        used.push(word(rest));
        for (index, sign) in rest.char_indices() {
            depth += i32::from(sign == '{') - i32::from(sign == '}');
            match (depth, sign) {
                (0, _) => break,
                (1, '{' | ',') => used.push(word(&rest[index + 1..])),
                _ => {}
            }
        }
    }
    used
}

#[test]
fn each_folder_uses_only_what_the_architecture_page_allows() {
    assert_eq!(folders_used("use crate::{a::{x, y}, b::Z};\nfn f() { crate::c::g() }"), ["", "a", "b", "c"]);
    let (table, source) = (table(), Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert_eq!(
        fs::read_dir(&source).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir()).count(),
        table.len()
    );
    for (index, &(folder, may_use)) in table.iter().enumerate() {
        let is_allowed = |other: usize| match may_use.trim() {
            "all of the above" => other <= index,
            names => other == index || names.split(", ").any(|name| name == table[other].0),
        };
        for file in files(&source.join(folder)) {
            for used in folders_used(&fs::read_to_string(&file).unwrap()) {
                let other = table.iter().position(|row| row.0 == used);
                assert!(other.is_none_or(is_allowed), "{} uses {used}", file.display());
            }
        }
    }
}

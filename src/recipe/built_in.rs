//! The recipes that come with the game.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use super::RecipeError;
use crate::voxel::hint;

/// What commands use when they are given none, and what the title screen shows and offers first.
pub const DEFAULT_RECIPE: &str = "terra";
/// The recipes that are meant to be lived in. The others each show one thing that a recipe can do.
pub const REAL_WORLDS: [&str; 6] = [DEFAULT_RECIPE, "canyonlands", "archipelago", "fjords", "dunes", "karst"];

const DEMONSTRATIONS: [&str; 11] = [
    "earth",
    "hills",
    "classic",
    "landmass",
    "caverns",
    "fine",
    "balls",
    "big-balls",
    "carved-balls",
    "islands",
    "flat",
];
static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/recipes");

/// Each recipe's name and its whole text.
pub static BUILT_IN: LazyLock<[(&str, &str); 17]> = LazyLock::new(|| {
    let mut names = DEMONSTRATIONS.into_iter().chain(REAL_WORLDS);
    std::array::from_fn(|_| {
        let name = names.next().expect("the length is the number of names");
        (name, &*with_parts(&format!("{name}.ron")).leak())
    })
});

/// The text of one of our files. A line that holds only `@NAME` is replaced by `parts/NAME.ron`, so recipes can share
/// parts, and what is printed or saved needs no other file.
pub(super) fn with_parts(file: &str) -> String {
    let text = FILES.get_file(file).and_then(|file| file.contents_utf8()).expect("the recipes name only our own files");
    let line = |line: &str| match line.trim().strip_prefix('@') {
        Some(part) => with_parts(&format!("parts/{part}.ron")),
        None => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

pub fn built_in_text(name: &str) -> Result<&'static str, RecipeError> {
    BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| *text).ok_or_else(|| {
        let hint = hint(name, BUILT_IN.map(|(name, _)| name));
        let hint = if hint.is_empty() { ";" } else { &hint };
        RecipeError::whole(name, format!("no recipe has this name{hint} `orogen recipes` lists them"))
    })
}

//! The models that come with the game. Recipes name them, so one that has been released never changes.

use include_dir::{Dir, include_dir};

pub const BUILT_IN_PREFIX: &str = "orogen:";

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/models");

/// Each one's name, like `orogen:cottage`, and its text.
pub fn built_in_models() -> impl Iterator<Item = (String, &'static [u8])> {
    let named = |file: &'static include_dir::File<'static>| {
        Some((format!("{BUILT_IN_PREFIX}{}", file.path().file_stem()?.to_str()?), file.contents()))
    };
    FILES.files().filter_map(named)
}

pub fn built_in_model(name: &str) -> Option<&'static [u8]> {
    let file = format!("{}.model", name.to_lowercase().strip_prefix(BUILT_IN_PREFIX)?);
    Some(FILES.get_file(file)?.contents())
}

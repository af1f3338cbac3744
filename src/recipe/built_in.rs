//! The recipes that come with the game.

use super::RecipeError;
use crate::voxel::hint;

/// What commands use when they are given none, and what the title screen shows and offers first.
pub const DEFAULT_RECIPE: &str = "terra";

macro_rules! recipes {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../assets/recipes/", $name, ".ron")))),+]
    };
}

/// Each recipe's name and text.
pub const BUILT_IN: [(&str, &str); 12] = recipes!(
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
    "terra"
);

pub fn built_in_text(name: &str) -> Result<&'static str, RecipeError> {
    BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| *text).ok_or_else(|| {
        let hint = hint(name, BUILT_IN.map(|(name, _)| name));
        let hint = if hint.is_empty() { ";" } else { &hint };
        RecipeError::whole(name, format!("no recipe has this name{hint} `orogen recipes` lists them"))
    })
}

//! Names and errors as the player reads them.

/// An error, which is worded for the command line, as a sentence.
pub fn sentence(error: &str) -> String {
    let mut signs = error.chars();
    signs.next().into_iter().flat_map(char::to_uppercase).chain(signs).collect()
}

/// The name of a block, a key or a recipe.
pub fn title(name: &str) -> String {
    sentence(&name.replace(['_', '-'], " "))
}

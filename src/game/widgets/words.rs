//! Names and errors as the player reads them.

/// An error, which is worded for the command line, as a sentence.
pub fn sentence(error: impl ToString) -> String {
    let text = error.to_string();
    let mut signs = text.chars();
    signs.next().into_iter().flat_map(char::to_uppercase).chain(signs).collect()
}

/// The name of a block, a key or a recipe.
pub fn title(name: &str) -> String {
    sentence(name.replace(['_', '-'], " "))
}

/// The size of a box or a model.
pub fn size_text(size: glam::I64Vec3) -> String {
    format!("{} × {} × {}", size.x, size.y, size.z)
}

/// A length for a caption.
pub fn blocks_text(blocks: f64) -> String {
    match blocks {
        1.0 => "1 block".into(),
        ..1.0 => format!("1/{:.0} block", 1.0 / blocks),
        ..10_000.0 => format!("{blocks:.0} blocks"),
        _ => format!("{:.0},{:03.0} blocks", (blocks / 1000.0).floor(), blocks % 1000.0),
    }
}

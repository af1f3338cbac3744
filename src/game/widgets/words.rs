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

/// A key's help, which is written for the manual, with quotation marks for its backticks.
pub fn prose(help: &str) -> String {
    let mut marks = ['“', '”'].into_iter().cycle();
    help.chars().map(|sign| if sign == '`' { marks.next().unwrap_or(sign) } else { sign }).collect()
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
        _ => {
            let digits = format!("{blocks:.0}");
            let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
            groups.join(",") + " blocks"
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn backticks_open_and_close_quotations() {
        assert_eq!(super::prose("`erosion` needs a `ground`."), "“erosion” needs a “ground”.");
    }

    #[test]
    fn long_distances_are_grouped_in_threes() {
        let texts = [9999.0, 10_999.7, 1_234_567.0].map(super::blocks_text);
        assert_eq!(texts, ["9999 blocks", "11,000 blocks", "1,234,567 blocks"]);
    }
}

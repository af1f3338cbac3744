//! Showing a user's text without letting it act on the terminal.

/// The text with each control character written as JSON would, but for those in `kept`.
pub fn printable(text: &str, kept: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for sign in text.chars() {
        match sign.is_control() && !kept.contains(&sign) {
            true => shown += &format!("\\u{:04x}", u32::from(sign)),
            false => shown.push(sign),
        }
    }
    shown
}

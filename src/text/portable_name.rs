//! Names that a file or a folder cannot have on some platform.

/// Whether Windows keeps this name for a device, as it does `CON` and `com1.txt`.
pub fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT")).is_some_and(|number| {
        number.chars().count() == 1 && number.starts_with(|digit: char| digit.is_ascii_digit() || "¹²³".contains(digit))
    });
    is_port || ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str())
}

//! What a world may be named. The name is also its folder's, and must work on every platform.

/// At four bytes to a letter, this fits every file system's limit of 255 bytes.
pub const LONGEST_NAME: usize = 60;

#[derive(Debug, thiserror::Error)]
pub enum NameError {
    #[error("a world needs a name")]
    Empty,
    #[error("a world's name cannot have `{0}` in it, because it is also the name of a folder")]
    ForbiddenSign(char),
    #[error("a world's name cannot have tabs, line breaks or other control characters in it")]
    ControlCharacter,
    #[error("a world's name cannot begin or end with a dot or a space")]
    DotOrSpaceAtEnd,
    #[error("a world cannot be named `{0}`, because Windows keeps that name for a device")]
    WindowsDevice(String),
    #[error("a world's name can have at most {LONGEST_NAME} characters")]
    TooLong,
    #[error("there is already a world named `{0}`")]
    Taken(String),
}

pub fn check_name(name: &str) -> Result<(), NameError> {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT")).is_some_and(|number| {
        number.chars().count() == 1 && number.starts_with(|digit: char| digit.is_ascii_digit() || "¹²³".contains(digit))
    });
    Err(if name.trim().is_empty() {
        NameError::Empty
    } else if let Some(sign) = name.chars().find(|sign| r#"/\:*?"<>|"#.contains(*sign)) {
        NameError::ForbiddenSign(sign)
    } else if name.contains(char::is_control) {
        NameError::ControlCharacter
    } else if name.trim() != name || name.trim_matches('.') != name {
        NameError::DotOrSpaceAtEnd
    } else if port || ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()) {
        NameError::WindowsDevice(name.into())
    } else if name.chars().count() > LONGEST_NAME {
        NameError::TooLong
    } else {
        return Ok(());
    })
}

//! What a world may be named. The name is also its folder's, and must work on every platform.

use unicode_normalization::UnicodeNormalization;

use crate::text::is_windows_device;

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
    Err(if name.trim().is_empty() {
        NameError::Empty
    } else if let Some(sign) = name.chars().find(|sign| r#"/\:*?"<>|"#.contains(*sign)) {
        NameError::ForbiddenSign(sign)
    } else if name.contains(char::is_control) {
        NameError::ControlCharacter
    } else if name.trim() != name || name.trim_matches('.') != name {
        NameError::DotOrSpaceAtEnd
    } else if is_windows_device(name) {
        NameError::WindowsDevice(name.into())
    } else if name.chars().count() > LONGEST_NAME {
        NameError::TooLong
    } else {
        return Ok(());
    })
}

/// What two names have in common if they are the same to a reader: letter case and the form of accents do not count.
pub fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

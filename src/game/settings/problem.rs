//! What can be wrong in `settings.ron`.

use crate::{game::input::BindingError, recipe::explain_commas};

/// Why none of a file can be used.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SettingsTextError {
    #[error("it is too large to be a settings file")]
    TooLarge,
    #[error("line {line}: the brackets are nested too deep")]
    TooDeep { line: usize },
    #[error("line {line}: {}", explain_commas(.number).0)]
    CommaInNumber { line: usize, number: String },
    #[error("line {line}: {cause}")]
    Syntax { line: usize, cause: ron::Error },
    #[error("it has no settings in it")]
    Empty,
}

/// What is wrong with one key. Each `hint` is empty, or suggests a name that exists.
#[derive(Debug, thiserror::Error)]
pub enum SettingError {
    #[error("unknown key `{key}`{hint}")]
    UnknownKey { key: String, hint: String },
    #[error("`{path}` must be {expected}")]
    WrongType { path: String, expected: String },
    #[error("`{path}` is out of range, so the nearest value is used")]
    OutOfRange { path: String },
    #[error("unknown action `{name}`{hint}")]
    UnknownAction { name: String, hint: String },
    #[error("`{action}` needs a key or a button, like Key(KeyW) or Mouse(Left)")]
    NotABinding { action: String },
    #[error("`{action}` needs a pad's button, like \"A\", \"LT\" or \"Y+Left\", or \"None\"")]
    NotAPadBinding { action: String },
    #[error(transparent)]
    Binding(#[from] BindingError),
}

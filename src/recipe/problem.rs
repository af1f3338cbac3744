//! What can be wrong with a recipe.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The key that it is about, like `fields[2].frequency`; empty for the file as a whole.
    pub path: String,
    /// Its line and column in the file, from 1.
    pub place: Option<(usize, usize)>,
    pub message: String,
    /// A warning does not stop the recipe from being used.
    pub is_warning: bool,
}

impl Problem {
    pub(crate) fn error(path: &str, message: impl Into<String>) -> Self {
        Self { path: path.into(), place: None, message: message.into(), is_warning: false }
    }

    pub(super) fn warning(path: &str, message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::error(path, message) }
    }

    /// One line in the form that editors understand: `file:line:column: error: …`.
    pub fn report(&self, file: &str) -> String {
        let place = self.place.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
        let path = if self.path.is_empty() { String::new() } else { format!("{}: ", self.path) };
        format!("{file}{place}: {}: {path}{}", if self.is_warning { "warning" } else { "error" }, self.message)
    }
}

/// Why a recipe cannot be used. It displays every problem that was found, one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecipeError {
    pub(crate) file: String,
    pub(crate) problems: Vec<Problem>,
}

impl RecipeError {
    pub(super) fn whole(file: &str, message: String) -> Self {
        Self { file: file.into(), problems: vec![Problem::error("", message)] }
    }
}

impl fmt::Display for RecipeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problems.iter().map(|problem| problem.report(&self.file)).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for RecipeError {}

impl From<RecipeError> for String {
    fn from(error: RecipeError) -> Self {
        error.to_string()
    }
}

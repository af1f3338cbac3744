//! What can be wrong with a recipe.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The key that it is about, like `fields[2].frequency`; empty for the file as a whole.
    pub path: String,
    /// Its line and column in the file, from 1.
    pub place: Option<(usize, usize)>,
    /// If it lies inside a text, the index of its letter there.
    pub letter: Option<usize>,
    pub message: String,
    /// A warning does not stop the recipe from being used.
    pub is_warning: bool,
}

impl Problem {
    pub(crate) fn error(path: &str, message: impl Into<String>) -> Self {
        Self { path: path.into(), place: None, letter: None, message: message.into(), is_warning: false }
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
///
/// ```
/// let error: orogen::RecipeError = orogen::Recipe::from_ron("(sea_levl: 3, ambient: 2)").unwrap_err();
/// assert_eq!(
///     error.to_string().lines().collect::<Vec<_>>(),
///     [
///         "recipe:1:2: error: sea_levl: unknown key `sea_levl`; did you mean `sea_level`?",
///         "recipe:1:24: error: ambient: 2 is out of range; use a number from 0 to 1",
///     ]
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", problems.iter().map(|problem| problem.report(file)).collect::<Vec<_>>().join("\n"))]
pub struct RecipeError {
    pub(crate) file: String,
    pub(crate) problems: Vec<Problem>,
}

impl RecipeError {
    /// An error about the file as a whole.
    pub(crate) fn whole(file: &str, message: impl ToString) -> Self {
        Self { file: file.into(), problems: vec![Problem::error("", message.to_string())] }
    }
}

impl From<RecipeError> for String {
    fn from(error: RecipeError) -> Self {
        error.to_string()
    }
}

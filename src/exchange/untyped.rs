//! Carries the errors that other folders give as text.

/// A message from a function that has no error type yet.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UntypedError(pub String);

//! The physics module.

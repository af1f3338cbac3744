//! The exchange module.

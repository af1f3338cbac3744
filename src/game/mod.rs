//! The game module.

pub mod render;

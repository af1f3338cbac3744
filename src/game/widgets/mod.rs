//! The egui parts that the tools, the lab and the menus are all built from.

mod docks;
pub mod file_picker;
pub mod icon;
pub mod menu;
pub mod theme;
pub mod words;

pub use self::docks::DockArea;

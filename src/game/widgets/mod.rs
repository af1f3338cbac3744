//! The egui parts that the tools, the lab and the menus are all built from.

pub mod accessibility;
pub mod canvas;
pub mod content;
mod docks;
pub mod file_picker;
pub mod folder;
mod font;
pub mod icon;
pub mod menu;
pub mod navigation;
pub mod seed_box;
pub mod setting_rows;
pub mod theme;
pub mod tiles;
pub mod weather_choice;
pub mod words;

pub use self::docks::DockArea;

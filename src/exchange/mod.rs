//! Taking the land elsewhere: maps and pictures.

mod file;
mod map;
mod top_view;

pub use file::{Pixels, replace_file, write_png};
pub use map::{Map, MapArea, MapLayer, Normalise};

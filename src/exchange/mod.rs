//! Taking the land elsewhere: maps, pictures and models.

mod export;
mod file;
mod gltf;
mod map;
mod top_view;
mod vox;

pub use export::ModelFile;
pub use file::{Pixels, encode_png, write_png};
pub use map::{Map, MapArea, MapLayer, Normalise};
pub use vox::read_vox;

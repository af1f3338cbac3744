//! Taking the land elsewhere: maps, pictures and models.

mod export;
mod gltf;
mod map;
mod png_file;
mod vox;

pub use export::{ExportError, ModelFile};
pub use gltf::MeshKind;
pub use map::{Map, MapArea, MapLayer, Normalise, UnknownLayer};
pub use png_file::{Pixels, PngError, check_png_name, encode_png, write_png};
pub use vox::{ImportError, read_vox};

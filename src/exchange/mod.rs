//! Taking the land elsewhere as maps, pictures, models, terrain for engines, and other games' worlds.

mod export;
mod folder;
mod gltf;
mod map;
mod model_folder;
mod png_file;
#[cfg(test)]
mod tests;
mod thumbnail;

pub use export::{ExportError, ModelFile};
pub use folder::{Engine, FolderError, FolderExport, FolderFormat, TerrainOptions};
pub use gltf::MeshKind;
pub use map::{Map, MapArea, MapFileError, MapFormat, MapLayer, Normalise, UnknownLayer};
pub use model_folder::ModelFolder;
pub use png_file::{Pixels, PngError, check_png_name, encode_png, write_png};
pub use thumbnail::{THUMBNAIL_SIZE, thumbnail};

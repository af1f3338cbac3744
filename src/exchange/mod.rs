//! Taking the land elsewhere as maps, pictures and models, and bringing models in.

mod export;
mod gltf;
mod import;
mod map;
mod model_folder;
mod names;
mod png_file;
mod schematic;
mod thumbnail;
mod vox;

pub use export::{ExportError, ModelFile};
pub use gltf::MeshKind;
pub use import::{ImportError, Imported, MODEL_ENDINGS, ModelContents, ModelSource, has_model_ending};
pub use map::{Map, MapArea, MapFileError, MapFormat, MapLayer, Normalise, UnknownLayer};
pub use model_folder::ModelFolder;
pub use names::{NameTable, PackNamesError};
pub use png_file::{Pixels, PngError, check_png_name, encode_png, write_png};
pub use thumbnail::{THUMBNAIL_SIZE, thumbnail};

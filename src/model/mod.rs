//! Blocks that are in no world, and the files that hold them.
//!
//! `dot_vox` is given one chunk at a time, because on a whole file it recurses without limit, drops damaged chunks
//! silently and forgets node ids. `fastnbt` is driven by a visitor of ours (`schematic/nbt.rs`), which bounds depth
//! and memory. Readers pack each row into runs as it comes, and look a block's name up once. An export finds its
//! Minecraft blocks by importing the candidates, so one table serves both directions.

mod blocks;
mod blueprint;
mod builder;
mod built_in;
mod chunk;
mod import;
mod names;
mod placed;
mod schematic;
mod text_model;
pub mod vox;

pub use blocks::{
    CARVING_BYTES, FinerCarving, LooseVoxels, MAX_BYTES, MAX_CHUNKS, Model, ModelTooScattered, row_starts,
};
pub use blueprint::{Blueprint, Joint};
pub use builder::{GAP, ModelBuilder, ModelTooLarge};
pub use built_in::{BUILT_IN_PREFIX, built_in_model, built_in_models};
pub use chunk::ModelChunk;
pub use import::{
    ImportCause, ImportError, Imported, MODEL_ENDINGS, ModelContents, ModelSource, has_model_ending, is_text_model,
};
pub use names::{
    DATA_VERSION, LuantiNames, MinecraftNames, NameTable, Node, PackNamesError, Surroundings, split_states,
};
pub use placed::PlacedModel;
pub use schematic::{BlockEntity, SchemTooLarge, SchemWriter};

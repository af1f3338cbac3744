//! Buildings from Minecraft's tools and from Luanti, and the `.schem` files that we write.
//!
//! Minecraft's axes are ours. Each reader gives rows of blocks to an `Assembly`, by their names in the other game.

mod assembly;
mod bedrock;
mod block_entities;
mod error;
mod exact;
mod limits;
mod litematic;
mod luanti;
mod mcedit;
mod mcedit_ids;
mod nbt;
mod report;
mod sponge;
mod structure;
#[cfg(test)]
mod tests;
mod unpack;
mod varint;
mod world_edit;
mod write;

use std::io::Read;

pub use block_entities::BlockEntity;
pub use error::SchematicError;
#[cfg(test)]
pub use luanti::states as luanti_states;
pub use report::ImportReport;
pub use write::{SchemTooLarge, SchemWriter};

use self::{nbt::Document, unpack::Unpacked};
use super::names::NameTable;
use crate::{model::Model, voxel::Progress};

/// The building in a file, in the box that the file gives it.
pub fn read(file: impl Read, names: &NameTable, progress: Progress) -> Result<(Model, ImportReport), SchematicError> {
    let assembly = match unpack::unpack(file)? {
        Unpacked::Luanti(bytes) => luanti::read(&bytes, names, progress)?,
        Unpacked::WorldEdit(bytes) => world_edit::read(&bytes, names, progress)?,
        Unpacked::Bedrock(mut bytes) => {
            bedrock::make_big_endian(&mut bytes)?;
            bedrock::read(Document::parse(&bytes)?.root(), names, progress)?
        }
        Unpacked::Nbt(bytes) => {
            let document = Document::parse(&bytes)?;
            let root = document.root().find("Schematic").unwrap_or(document.root());
            let has = |name| root.find(name).is_some();
            if has("Regions") {
                litematic::read(root, names, progress)?
            } else if root.find("Blocks").is_some_and(|blocks| blocks.bytes().is_ok()) {
                mcedit::read(root, names, progress)?
            } else if has("Width") || has("BlockData") {
                sponge::read(root, names, progress)?
            } else if has("size") && has("blocks") {
                structure::read(root, names, progress)?
            } else if has("size_x") && has("blocks") {
                return Err(SchematicError::OtherFormat {
                    name: "a MineColonies blueprint",
                    way: "save it with a structure block",
                });
            } else {
                return Err(SchematicError::OtherNbt);
            }
        }
    };
    assembly.finish()
}

//! Taking a file out of its packing, and telling from its first bytes what it is.

use std::io::{self, Read};

use flate2::read::{GzDecoder, ZlibDecoder};

use super::{
    error::{SchematicError, packing_error},
    limits::MAX_UNPACKED,
    world_edit,
};
use crate::text::FileReadError;

/// Some web servers pack a packed file again.
const MAX_LAYERS: usize = 2;
const HEAD: u64 = 32;
/// Past this many bytes, room is reserved for the most that there may be. Growing by steps would hold two copies.
const SMALL: u64 = 32 << 20;
const NBT_COMPOUND: u8 = 10;

pub enum Unpacked {
    Nbt(Vec<u8>),
    Bedrock(Vec<u8>),
    Luanti(Vec<u8>),
    WorldEdit(Vec<u8>),
}

/// A file that is not one of ours is refused from its first bytes.
pub fn unpack(mut file: impl Read) -> Result<Unpacked, SchematicError> {
    unpack_layer(&mut file, 0)
}

fn unpack_layer(file: &mut dyn Read, layers: usize) -> Result<Unpacked, SchematicError> {
    let failed = |error| if layers == 0 { FileReadError::from(error).into() } else { packing_error(error) };
    let mut head = Vec::new();
    file.take(HEAD).read_to_end(&mut head).map_err(failed)?;
    let whole = head.as_slice().chain(file);
    let all = |whole: io::Chain<&[u8], &mut dyn Read>| {
        let mut bytes = Vec::new();
        let mut whole = whole.take(MAX_UNPACKED as u64 + 1);
        if whole.by_ref().take(SMALL).read_to_end(&mut bytes).map_err(failed)? as u64 == SMALL {
            _ = bytes.try_reserve_exact(whole.limit() as usize);
            whole.read_to_end(&mut bytes).map_err(failed)?;
        }
        if bytes.len() > MAX_UNPACKED { Err(SchematicError::TooManyBytes) } else { Ok(bytes) }
    };
    let other_format = |name, way| Err(SchematicError::OtherFormat { name, way });
    let text = head.trim_ascii_start().to_ascii_lowercase();
    match head[..] {
        [] => Err(SchematicError::NoBytes),
        [0x1f, 0x8b, ..] if layers < MAX_LAYERS => unpack_layer(&mut GzDecoder::new(whole), layers + 1),
        [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..] if layers < MAX_LAYERS => {
            unpack_layer(&mut ZlibDecoder::new(whole), layers + 1)
        }
        [b'M', b'T', b'S', b'M', ..] => Ok(Unpacked::Luanti(all(whole)?)),
        // Its lengths have their low byte first.
        [NBT_COMPOUND, 0, 0, 1..=12, 1..=255, 0, ..] => Ok(Unpacked::Bedrock(all(whole)?)),
        [NBT_COMPOUND] | [NBT_COMPOUND, 0, ..] => Ok(Unpacked::Nbt(all(whole)?)),
        [b'P', b'K', 3, 4, ..] | [b'R', b'a', b'r', b'!', ..] | [b'7', b'z', 0xbc, ..] => Err(SchematicError::Archive),
        [b'G', b'O', b'X', b' ', ..] => other_format("a Goxel file", "export it as .vox from Goxel"),
        [1..=3, 1, 0..=2, 0, 0 | 1, 0, 0, 0, 0 | 1, 0, 0, 0, ..] => {
            other_format("a Qubicle file", "export it as .vox, or convert it with vengi")
        }
        _ if world_edit::has_head(&head) => Ok(Unpacked::WorldEdit(all(whole)?)),
        _ if text.starts_with(b"<!doctype") || text.starts_with(b"<html") => Err(SchematicError::WebPage),
        _ => Err(SchematicError::Foreign),
    }
}

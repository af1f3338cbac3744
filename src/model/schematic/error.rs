//! Why a building's file cannot be imported.

use std::io;

use glam::I64Vec3;

use super::limits::*;
use crate::{
    model::ModelTooLarge,
    text::FileReadError,
    voxel::{BlockError, Cancelled},
};

const SAVE_AGAIN: &str = "save it again from the program that made it";
const SAVE_PARTS: &str = "save it in parts";

#[derive(Debug, thiserror::Error)]
pub enum SchematicError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Unreadable(#[from] FileReadError),
    #[error("the file is empty; copy or save it again")]
    NoBytes,
    #[error(
        "it is not a MagicaVoxel file, nor a .schem, .litematic, .schematic, structure .nbt, .mcstructure, .mts or .we; choose one"
    )]
    Foreign,
    #[error("it is an archive; unpack it, and choose the model inside")]
    Archive,
    #[error("it is a web page; download the model itself")]
    WebPage,
    #[error("it is {name}, which Orogen does not read; {way}")]
    OtherFormat { name: &'static str, way: &'static str },
    #[error("its line {0} is damaged; {SAVE_AGAIN}")]
    DamagedLine(usize),
    #[error("its blocks have the numbers of Minecraft's Classic or Pocket edition; convert it to .schem")]
    OtherNumbers,
    #[error("it is Minecraft data, but no building; save one as a .schem, a .litematic or a structure")]
    OtherNbt,
    #[error("it is cut short; copy or save it again")]
    CutShort,
    #[error("its packed data is damaged; copy or save it again")]
    DamagedPacking,
    #[error("its NBT data is damaged; {SAVE_AGAIN}")]
    DamagedNbt,
    #[error("it lacks the tag `{0}`; {SAVE_AGAIN}")]
    MissingTag(&'static str),
    #[error("its tag `{}` is damaged; {SAVE_AGAIN}", .0.escape_debug())]
    DamagedTag(String),
    #[error("its blocks do not add up to its size of {} × {} × {}; {SAVE_AGAIN}", .0.x, .0.y, .0.z)]
    WrongCount(I64Vec3),
    #[error("it uses block {0}, which its palette lacks; {SAVE_AGAIN}")]
    NotInPalette(u64),
    #[error("it is of {format} version {version}; save it as version 1 to {newest}")]
    Version { format: &'static str, version: i64, newest: i64 },
    #[error("it unpacks to more than the limit of {MAX_UNPACKED_MIB} MiB; {SAVE_PARTS}")]
    TooManyBytes,
    #[error("its tags are nested deeper than the limit of {MAX_DEPTH}; save it without entities")]
    TooDeep,
    #[error("it has more than the limit of {MAX_TAGS} tags; save it as .schem, or in parts")]
    TooManyTags,
    #[error(
        "it is {} × {} × {}, and the limit is {MAX_VOLUME} blocks and {MAX_SIDE} a side; {SAVE_PARTS}", .0.x, .0.y, .0.z
    )]
    TooLarge(I64Vec3),
    #[error("its regions pass the limit of {MAX_REGIONS}, or of {MAX_VOLUME} blocks together; {SAVE_PARTS}")]
    TooManyRegions,
    #[error("it has more than the limit of {MAX_KINDS} kinds of block; {SAVE_PARTS}")]
    TooManyKinds,
    #[error("it has more than the limit of {MAX_CARVINGS} different carvings; {SAVE_PARTS}")]
    TooManyCarvings,
    #[error("{0}; {SAVE_PARTS}")]
    TooMuchMemory(#[from] ModelTooLarge),
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error("it is empty: it has nothing but air")]
    OnlyAir,
}

pub fn packing_error(error: io::Error) -> SchematicError {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => SchematicError::CutShort,
        _ => SchematicError::DamagedPacking,
    }
}

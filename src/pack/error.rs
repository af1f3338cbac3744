//! Why a pack cannot be used.

use std::{io, path::PathBuf};

use crate::{
    sound::RecordingFault,
    species::SpeciesError,
    text::{FileReadError, NotText},
    voxel::{ShapeFault, TextureError, TooManyBlocks},
};

#[derive(Debug, thiserror::Error)]
pub enum PackError {
    #[error("cannot use the pack {}: {fault}", .path.display())]
    Faulty { path: PathBuf, fault: Box<PackFault> },
    #[error("there is no pack named `{name}` in {}{hint}; `orogen packs` lists them", .folder.display())]
    Unknown { name: String, folder: PathBuf, hint: String },
    #[error("a pack's name has 1 to 32 small letters, digits, _ or -; `{0}` does not")]
    BadName(String),
    #[error("a pack cannot be named `{0}`, because Windows keeps that name for a device")]
    WindowsDevice(String),
    #[error("{} and {} are different packs that are both named `{name}`; give one another name in its pack.ron", .paths[0].display(), .paths[1].display())]
    SameName { name: String, paths: [PathBuf; 2] },
    #[error("there is already something at {}; choose another name", .0.display())]
    Exists(PathBuf),
    #[error("cannot write {}: {cause}", .path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("the packs `{0}` and `{1}` both have the shape `{2}`; use one of them")]
    SameShape(String, String, String),
    #[error(transparent)]
    TooManyBlocks(#[from] TooManyBlocks),
}

/// Its message speaks of the pack as "it".
#[derive(Debug, thiserror::Error)]
pub enum PackFault {
    #[error(transparent)]
    Unreadable(#[from] FileReadError),
    #[error("it is not a folder, and not a whole zip file ({0}); zip it again")]
    NotZip(#[from] rawzip::Error),
    #[error("{0} is packed in a way that Orogen cannot read; make a plain zip, with no password")]
    Compression(String),
    #[error("{file} cannot be read: {cause}")]
    UnreadableFile { file: String, cause: io::Error },
    #[error("{0} leads out of the pack; put the file itself in it")]
    Outside(String),
    #[error("it has more than the limit of {0} files; split it")]
    TooManyFiles(usize),
    #[error("with {file} it is larger than the limit of {mebibytes} MiB, unpacked; split it")]
    TooLarge { file: String, mebibytes: usize },
    #[error(
        "it has none of blocks.ron, shapes.ron, names.ron, species.ron, textures, models, recipes and sounds; is it the \
         right folder?"
    )]
    Empty,
    #[error("it is another game's pack, but has no picture of a block that Orogen has too; is it the right one?")]
    NoBlockPictures,
    #[error("{file}: {cause}")]
    NotText { file: String, cause: NotText },
    #[error("{file}:{cause}")]
    Syntax { file: &'static str, cause: Box<ron::error::SpannedError> },
    #[error("`{0}` cannot be its name; give it one of 1 to 32 small letters, digits, _ or - in pack.ron")]
    BadName(String),
    #[error("{file}: {cause}")]
    Texture { file: String, cause: TextureError },
    #[error("sounds/{file}: {cause}")]
    Sound { file: String, cause: RecordingFault },
    #[error(transparent)]
    Species(#[from] SpeciesError),
    #[error("blocks.ron: `{name}`: {fault}")]
    Block { name: String, fault: EntryFault },
    #[error("shapes.ron: `{name}`: {fault}")]
    Shape { name: String, fault: EntryFault },
}

/// What is wrong with one block or shape.
#[derive(Debug, thiserror::Error)]
pub enum EntryFault {
    #[error("a name has 1 to 48 small letters, digits or _")]
    BadName,
    #[error("the name of a shape that takes a material is one word, with no _")]
    NotOneWord,
    #[error("that name is taken; choose another")]
    Taken,
    #[error("there is no texture `{0}`; add textures/{0}.png, or name one with `texture`")]
    NoTexture(String),
    #[error("there is no solid block `{0}`, in the pack or built in")]
    NoBlock(String),
    #[error("`{key}` must be from {least} to {most}")]
    OutOfRange { key: &'static str, least: u8, most: u8 },
    #[error("only air is `Invisible`; choose another `draw`")]
    Invisible,
    #[error("a liquid cannot have `lies`; leave it out")]
    LyingLiquid,
    #[error(transparent)]
    Shape(#[from] ShapeFault),
}

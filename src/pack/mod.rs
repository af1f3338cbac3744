//! Packs: blocks, shapes, textures, models, recipes, animals and sounds that are not built in.

mod content;
mod definitions;
mod error;
mod files;
mod foreign;
mod name;
mod shelf;
mod unchecked;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub use content::Content;
pub use error::PackError;
use files::PackFiles;
use name::is_pack_name;
pub use name::name_from;
pub use shelf::{PackShelf, distinct, joined};
pub use unchecked::UncheckedPack;

use crate::{
    sound::Recordings,
    species::Species,
    text::decode_text,
    voxel::{Definitions, Texture},
};

/// A pack as it was when it was read. It holds all of its files, so it can be copied and used without them.
pub struct Pack {
    pub name: String,
    pub about: String,
    /// The folder or zip that it was read from.
    pub path: PathBuf,
    files: PackFiles,
    fingerprint: (u64, u32),
    definitions: Definitions,
    textures: Vec<Texture>,
    species: Vec<Arc<Species>>,
    recordings: Recordings,
}

impl Pack {
    /// Reads and checks a folder or a zip.
    pub fn open(path: &Path) -> Result<Arc<Self>, PackError> {
        UncheckedPack::read(path)?.check()
    }

    /// The length and the checksum of its files.
    pub fn fingerprint(&self) -> (u64, u32) {
        self.fingerprint
    }

    /// Whether both have the same name and files.
    pub fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.name == other.name && self.files == other.files)
    }

    pub fn to_zip(&self) -> std::io::Result<Vec<u8>> {
        self.files.to_zip(&self.name)
    }

    /// A file by its path within the pack.
    pub fn file(&self, path: &str) -> Option<&Arc<[u8]>> {
        self.files.0.get(path)
    }

    /// Each recipe's name, without the pack's, and its text.
    pub fn recipes(&self) -> impl Iterator<Item = (String, String)> {
        let named = |(file, bytes): (&str, &Arc<[u8]>)| {
            let name = file.to_lowercase().strip_suffix(".ron").filter(|it| !it.contains('/'))?.to_owned();
            Some((name, decode_text(bytes).ok()?))
        };
        self.files.under("recipes").filter_map(named)
    }

    /// The files of `models`, by their paths within it.
    pub fn models(&self) -> impl Iterator<Item = (&str, &Arc<[u8]>)> {
        self.files.under("models")
    }

    /// The text of `names.ron`.
    pub fn names_text(&self) -> Option<String> {
        decode_text(self.file("names.ron")?).ok()
    }

    /// What it has, like "3 blocks, 1 texture".
    pub fn summary(&self) -> String {
        let counts = [
            (self.definitions.blocks.len(), "block"),
            (self.definitions.shapes.len(), "shape"),
            (self.textures.iter().filter(|texture| texture.name.contains(':')).count(), "texture"),
            (self.models().count(), "model"),
            (self.recipes().count(), "recipe"),
            (self.species.len(), "animal"),
            (self.recordings.count(), "sound"),
        ];
        let words = |(count, kind)| format!("{count} {kind}{}", if count == 1 { "" } else { "s" });
        let mut parts: Vec<_> = counts.into_iter().filter(|(count, _)| *count > 0).map(words).collect();
        parts.extend(self.file("names.ron").map(|_| "names for imports".into()));
        if parts.is_empty() { "nothing yet".into() } else { parts.join(", ") }
    }
}

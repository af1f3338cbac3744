//! Packs: blocks, shapes, textures, models, recipes, animals and sounds that are not built in.

mod contents;
mod error;
mod files;
mod in_use;
mod shelf;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub use error::PackError;
use error::PackFault;
use files::PackFiles;
pub use files::stamp;
pub use in_use::{
    in_use, pin, pinned, recipe_names, recipe_source, recordings, revision, species, species_named, tolerate_missing,
    use_packs,
};
pub use shelf::{PackShelf, joined};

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
    definitions: Definitions,
    textures: Vec<Texture>,
    species: Vec<Arc<Species>>,
    recordings: Recordings,
}

/// `pack.ron`.
#[derive(Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Manifest {
    name: String,
    about: String,
}

fn is_pack_name(name: &str) -> bool {
    (1..=32).contains(&name.len()) && name.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'))
}

/// A folder's name as a pack's: in lower case, with `_` for what a block's name cannot have.
fn name_from(folder: &str) -> String {
    let sign = |sign: char| if sign.is_ascii_alphanumeric() || sign == '-' { sign.to_ascii_lowercase() } else { '_' };
    folder.trim().chars().map(sign).take(32).collect()
}

impl Pack {
    /// Reads and checks a folder or a zip.
    pub fn open(path: &Path) -> Result<Arc<Self>, PackError> {
        let read = || {
            let (files, folder) = PackFiles::read(path)?;
            let Manifest { name, about } = contents::parse(&files, "pack.ron")?;
            let name = name_from(if name.is_empty() { &folder } else { &name });
            if !is_pack_name(&name) {
                return Err(PackFault::BadName(name));
            }
            let textures = contents::textures(&files, &name)?;
            let definitions = contents::definitions(&files, &name, &textures)?;
            let species = contents::species(&files, &name, &definitions)?;
            let recordings = contents::recordings(&files, &species)?;
            Ok(Arc::new(Self { name, about, path: path.into(), files, definitions, textures, species, recordings }))
        };
        read().map_err(|fault| PackError::Faulty { path: path.into(), fault: fault.into() })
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
            Some((file.to_lowercase().strip_suffix(".ron").filter(|it| !it.contains('/'))?.into(), decode_text(bytes)))
        };
        self.files.under("recipes").filter_map(named)
    }

    /// The files of `models`, by their paths within it.
    pub fn models(&self) -> impl Iterator<Item = (&str, &Arc<[u8]>)> {
        self.files.under("models")
    }

    /// The text of `names.ron`.
    pub fn names_text(&self) -> Option<String> {
        self.file("names.ron").map(|bytes| decode_text(bytes))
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

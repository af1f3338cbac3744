//! Reading a model from a file of any format, which is known by its content.

use std::{
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    blueprint::{Blueprint, BlueprintTooLarge},
    names::NameTable,
    schematic::{self, ImportReport, SchematicError},
    text_model::{self, TextModelError},
    vox::{self, VoxError},
};
use crate::{
    model::Model,
    pack::Content,
    text::{FileReadError, NotText, decode_text, open_file},
    voxel::Progress,
};

/// How the names of model files usually end. This only decides what lists show.
pub const MODEL_ENDINGS: [&str; 9] =
    ["vox", "schem", "schematic", "litematic", "nbt", "mcstructure", "mts", "we", "model"];
/// Twice what the largest text model needs, at four bytes to a letter.
const MAX_TEXT_BYTES: u64 = 64 << 20;
/// Enough of a file to know its format by.
const HEAD: u64 = 4096;

pub fn has_model_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| MODEL_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

#[derive(Debug, thiserror::Error)]
#[error("cannot import {name}: {cause}")]
pub struct ImportError {
    name: String,
    cause: ImportCause,
}

#[derive(Debug, thiserror::Error)]
pub enum ImportCause {
    #[error(transparent)]
    Text(#[from] TextModelError),
    #[error(transparent)]
    NotText(#[from] NotText),
    #[error(transparent)]
    TooLarge(#[from] BlueprintTooLarge),
    #[error(transparent)]
    Names(#[from] super::PackNamesError),
    #[error(transparent)]
    Unreadable(#[from] FileReadError),
    #[error(transparent)]
    Vox(#[from] VoxError),
    #[error(transparent)]
    Schematic(#[from] SchematicError),
}

/// A model file that is not read yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelSource {
    /// What the player knows it by.
    pub name: String,
    pub contents: ModelContents,
}

#[derive(Clone, PartialEq, Eq)]
pub enum ModelContents {
    Path(PathBuf),
    Bytes(Arc<[u8]>),
}

/// Its bytes would swamp a log.
impl std::fmt::Debug for ModelContents {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Path(path) => path.fmt(f),
            Self::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
        }
    }
}

pub struct Imported {
    pub model: Model,
    /// Only the formats of other games have one, since only their names can be unknown.
    pub report: Option<ImportReport>,
}

impl ModelSource {
    /// The models of a pack, each named `pack:file`.
    pub fn of_pack(pack: &crate::pack::Pack) -> impl Iterator<Item = Self> {
        let models = pack.models().filter(|(file, _)| has_model_ending(Path::new(file)));
        models.map(|(file, bytes)| Self {
            name: format!("{}:{file}", pack.name),
            contents: ModelContents::Bytes(bytes.clone()),
        })
    }

    /// The game's own buildings.
    pub fn built_in() -> impl Iterator<Item = Self> {
        /// Those whose names start so make sense only as parts of a structure.
        const PARTS: [&str; 10] = [
            "cistern",
            "corridor",
            "crypt",
            "gallery",
            "great_hall",
            "hall_gate",
            "lane",
            "library",
            "plinth",
            "stope",
        ];
        let is_part = |name: &str| PARTS.iter().any(|part| name.contains(&format!(":{part}")));
        super::built_in::built_in_models().filter(move |(name, _)| !is_part(name)).map(|(name, bytes)| Self {
            name: name.trim_start_matches(super::built_in::BUILT_IN_PREFIX).replace('_', " "),
            contents: ModelContents::Bytes(bytes.into()),
        })
    }

    pub fn file(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { name, contents: ModelContents::Path(path.into()) }
    }

    pub fn read(&self, names: &NameTable, progress: Progress) -> Result<Imported, ImportError> {
        match &self.contents {
            // A region's first bytes say nothing of what it is.
            ModelContents::Path(path) if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mca")) => {
                let way = "cut the building out as a .schem with WorldEdit or Amulet";
                let cause = SchematicError::OtherFormat { name: "a region of a Minecraft world", way }.into();
                Err(ImportError { name: path.display().to_string(), cause })
            }
            ModelContents::Path(path) => open_file(path)
                .map_err(ImportCause::from)
                .and_then(|file| read(file, names, progress))
                .map_err(|cause| ImportError { name: path.display().to_string(), cause }),
            ModelContents::Bytes(bytes) => {
                read(&**bytes, names, progress).map_err(|cause| ImportError { name: self.name.clone(), cause })
            }
        }
    }
}

/// Whether a file's bytes are those of a model that is written as text.
pub fn is_text_model(bytes: &[u8]) -> bool {
    text_model::is_text_model(&bytes[..bytes.len().min(HEAD as usize)])
}

impl Blueprint {
    pub fn of_bytes(bytes: &[u8], content: &Arc<Content>) -> Result<Self, ImportCause> {
        if is_text_model(bytes) {
            return Ok(text_model::read(&decode_text(bytes)?, content.blocks())?);
        }
        Ok(Self::of_model(&read(bytes, &NameTable::for_recipes(content)?, &|_| Ok(()))?.model)?)
    }

    /// Whether an import of the file that it was read from would give other blocks.
    pub fn differs_from_import(&self, bytes: &[u8], content: &Arc<Content>) -> bool {
        let imported = || Self::of_model(&read(bytes, &*NameTable::of(content).ok()?, &|_| Ok(())).ok()?.model).ok();
        !is_text_model(bytes) && imported().is_some_and(|imported| imported != *self)
    }
}

fn read(mut file: impl Read, names: &NameTable, progress: Progress) -> Result<Imported, ImportCause> {
    let mut head = Vec::new();
    file.by_ref().take(HEAD).read_to_end(&mut head).map_err(FileReadError::from)?;
    let whole = head.as_slice().chain(file);
    if text_model::is_text_model(&head) {
        let mut bytes = Vec::new();
        whole.take(MAX_TEXT_BYTES).read_to_end(&mut bytes).map_err(FileReadError::from)?;
        let model = Blueprint::of_bytes(&bytes, names.content())?
            .to_model(names.content().blocks())
            .map_err(SchematicError::from)?;
        return Ok(Imported { model, report: None });
    }
    if head.starts_with(b"VOX ") {
        return Ok(Imported { model: vox::read(whole, progress)?, report: None });
    }
    let (model, report) = schematic::read(whole, names, progress)?;
    Ok(Imported { model, report: Some(report) })
}

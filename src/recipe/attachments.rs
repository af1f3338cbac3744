//! The height maps and models that a recipe names, and where their bytes come from.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Component, Path, PathBuf},
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::{
    field::{Encoding, HeightMap, HeightMapError, ScaleNote, has_image_extension},
    model::{Blueprint, ImportCause, has_model_ending},
    pack::Content,
    text::{FileReadError, read_text},
};

/// Room for 8,192² elevations written out as text.
const MAX_FILE_BYTES: u64 = 1 << 30;
/// A copy's name keeps this many letters of the original's.
const LONGEST_STEM: usize = 48;

/// Why a recipe cannot use a file. Whoever shows it adds the name.
#[derive(Debug, thiserror::Error)]
pub enum AttachmentError {
    #[error(transparent)]
    Unreadable(#[from] FileReadError),
    #[error("it is not a plain file; name one")]
    NotAFile,
    #[error("it is larger than the limit of 1 GiB; crop it, or save it as a compressed PNG or GeoTIFF")]
    TooLarge,
    #[error("with it, the recipe's images pass the limit of 16,385² pixels in all; use fewer or smaller ones")]
    TooManyPixels,
    #[error("this recipe has no folder to find it in; save the recipe to a file beside it")]
    NoFolder,
    #[error("neither the game nor a pack in use has this model{hint}")]
    UnknownModel { hint: String },
    #[error(transparent)]
    Undecodable(#[from] HeightMapError),
    #[error(transparent)]
    NoModel(#[from] ImportCause),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    HeightMap,
    Model,
}

/// Gives a recipe its files: a [`Folder`], or any function from a name to a file's bytes.
pub trait AttachmentSource {
    /// `name` is as the recipe has it, and may hold `..` or be absolute.
    fn attachment(
        &self,
        kind: FileKind,
        name: &str,
        content: &Arc<Content>,
    ) -> Result<Arc<Attachment>, AttachmentError>;
}

impl<F: Fn(&str) -> io::Result<Vec<u8>>> AttachmentSource for F {
    fn attachment(
        &self,
        kind: FileKind,
        name: &str,
        content: &Arc<Content>,
    ) -> Result<Arc<Attachment>, AttachmentError> {
        Attachment::of_bytes(kind, name, self(name).map_err(FileReadError::from)?, content)
    }
}

/// The folder of a recipe's file. Names may lead out of it.
#[derive(Clone, Copy)]
pub struct Folder<'a>(pub &'a Path);

impl<'a> Folder<'a> {
    pub fn of_file(file: &'a Path) -> Self {
        Self(file.parent().unwrap_or(file))
    }

    /// The file that is read for `name`. The folder's copy goes before a file outside it, and stands in for a lost one.
    pub fn path_of(self, name: &str) -> PathBuf {
        let copy = self.own_file(name);
        if copy.exists() { copy } else { self.0.join(name.replace('\\', "/")) }
    }

    /// The file inside the folder that stands for `name`: the one that it names if that is there, or else the copy.
    pub fn own_file(self, name: &str) -> PathBuf {
        let relative = PathBuf::from(name.replace('\\', "/"));
        let is_inside = relative.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        let named = self.0.join(relative);
        if is_inside && named.exists() { named } else { self.copy_of(name) }
    }

    /// Where the folder keeps a copy of an attachment. That is always directly inside it, and never one of a world's own
    /// files: any name but a plain one of a height map or a model is made plain, with a checksum to keep it apart from others.
    pub fn copy_of(self, name: &str) -> PathBuf {
        let is_portable = |letter: char| !letter.is_control() && !r#"/\:*?"<>|"#.contains(letter);
        let is_known = |path: &Path| has_image_extension(path) || has_model_ending(path);
        let last = Path::new(name.rsplit(['/', '\\']).next().unwrap_or(name));
        if name.chars().all(is_portable) && is_known(last) {
            return self.0.join(name);
        }
        let stem = last.file_stem().unwrap_or_default().to_string_lossy();
        let stem: String = stem.chars().filter(|&letter| is_portable(letter)).take(LONGEST_STEM).collect();
        let extension = last.extension().filter(|_| is_known(last)).unwrap_or("image".as_ref());
        self.0.join(format!("{stem}.{:08x}.{}", crc32fast::hash(name.as_bytes()), extension.display()))
    }
}

impl AttachmentSource for Folder<'_> {
    fn attachment(
        &self,
        kind: FileKind,
        name: &str,
        content: &Arc<Content>,
    ) -> Result<Arc<Attachment>, AttachmentError> {
        Attachment::of_file(kind, name, &self.path_of(name), content)
    }
}

/// A height map or a model, and the file that it was read from. Files of the same name and bytes are read once and shared.
pub struct Attachment {
    name: String,
    bytes: Vec<u8>,
    checksum: u32,
    decoded: Decoded,
    /// Whether it is a model that an import would read better.
    pub(super) is_dated: bool,
    /// A height map in each other encoding that it has been asked for.
    other_maps: Mutex<Vec<(Encoding, MapReading)>>,
}

type MapReading = Result<Arc<HeightMap>, HeightMapError>;

static IN_USE: Mutex<Vec<Weak<Attachment>>> = Mutex::new(Vec::new());

enum Decoded {
    HeightMap(Arc<HeightMap>),
    Model(Arc<Blueprint>),
}

impl Attachment {
    /// `name` is what a recipe is to call it.
    pub fn of_file(
        kind: FileKind,
        name: &str,
        path: &Path,
        content: &Arc<Content>,
    ) -> Result<Arc<Self>, AttachmentError> {
        Self::of_bytes(kind, name, Self::read_file(path)?, content)
    }

    /// The bytes of a file that is within the limit. Those of an `.r16` end with the [`ScaleNote`] beside it.
    pub fn read_file(path: &Path) -> Result<Vec<u8>, AttachmentError> {
        // Opening a pipe would wait for ever.
        let facts = fs::metadata(path).map_err(FileReadError::from)?;
        if !facts.is_file() {
            return Err(AttachmentError::NotAFile);
        } else if facts.len() > MAX_FILE_BYTES {
            return Err(AttachmentError::TooLarge);
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(facts.len() as usize).map_err(|_| HeightMapError::NoMemory)?;
        let read = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(FileReadError::from)?;
        let note = read_text(&ScaleNote::file_beside(path)).ok().and_then(|text| ScaleNote::parse(&text));
        if let Some(note) = note.filter(|note| note.fits(bytes.len())) {
            bytes.extend(note.to_string().bytes());
        }
        Ok(bytes)
    }

    /// A model's blocks are looked up in `content`.
    pub fn of_bytes(
        kind: FileKind,
        name: &str,
        bytes: Vec<u8>,
        content: &Arc<Content>,
    ) -> Result<Arc<Self>, AttachmentError> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(AttachmentError::TooLarge);
        }
        // The lock is held while decoding, so that two threads never make two of one file.
        let mut in_use = IN_USE.lock();
        in_use.retain(|file| file.strong_count() > 0);
        let is_same = |file: &Arc<Self>| file.kind() == kind && file.name == name && file.bytes == bytes;
        if let Some(file) = in_use.iter().filter_map(Weak::upgrade).find(is_same) {
            return Ok(file);
        }
        let decoded = match kind {
            FileKind::HeightMap => Decoded::HeightMap(Arc::new(HeightMap::decode(name, &bytes)?)),
            FileKind::Model => Decoded::Model(Arc::new(Blueprint::of_bytes(&bytes, content)?)),
        };
        let checksum = crc32fast::hash(&bytes);
        let is_dated = matches!(&decoded, Decoded::Model(model) if model.differs_from_import(&bytes, content));
        let file =
            Arc::new(Self { name: name.into(), checksum, bytes, decoded, is_dated, other_maps: Mutex::default() });
        in_use.push(Arc::downgrade(&file));
        Ok(file)
    }

    /// The same file, taken to hold another model. For as long as that lives, reading the file gives it.
    pub fn read_as(&self, blueprint: Blueprint) -> Arc<Self> {
        let decoded = Decoded::Model(Arc::new(blueprint));
        let (name, bytes) = (self.name.clone(), self.bytes.clone());
        let file = Arc::new(Self { name, bytes, decoded, other_maps: Mutex::default(), ..*self });
        IN_USE.lock().insert(0, Arc::downgrade(&file));
        file
    }

    pub fn kind(&self) -> FileKind {
        if self.map().is_some() { FileKind::HeightMap } else { FileKind::Model }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    pub fn map(&self) -> Option<&Arc<HeightMap>> {
        if let Decoded::HeightMap(map) = &self.decoded { Some(map) } else { None }
    }

    pub fn map_as(&self, encoding: Encoding) -> MapReading {
        if let Some(map) = self.map().filter(|_| encoding == Encoding::Unstated) {
            return Ok(map.clone());
        }
        let mut others = self.other_maps.lock();
        let known = others.iter().find(|(known, _)| *known == encoding).map(|(_, map)| map.clone());
        known.unwrap_or_else(|| {
            let map = HeightMap::decode_as(&self.name, &self.bytes, encoding).map(Arc::new);
            others.push((encoding, map.clone()));
            map
        })
    }

    /// The encoding that its content speaks for, which a new field is given.
    pub fn evident_encoding(&self) -> Encoding {
        self.map().map(|map| map.evidence().encoding()).unwrap_or_default()
    }

    pub fn evident_map(&self) -> Option<Arc<HeightMap>> {
        self.map_as(self.evident_encoding()).ok()
    }

    pub fn blueprint(&self) -> Option<&Arc<Blueprint>> {
        if let Decoded::Model(blueprint) = &self.decoded { Some(blueprint) } else { None }
    }

    /// Whether the file at `path` has just these bytes.
    pub fn is_in(&self, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|facts| facts.len() <= self.bytes.len() as u64)
            && Self::read_file(path).is_ok_and(|bytes| bytes == self.bytes)
    }

    /// Its size and, for elevations, their range.
    pub fn summary(&self, encoding: Encoding) -> String {
        match &self.decoded {
            Decoded::Model(model) => format!("{} × {} × {} blocks", model.size.x, model.size.y, model.size.z),
            Decoded::HeightMap(usual) => {
                let map = self.map_as(encoding).unwrap_or_else(|_| usual.clone());
                let [width, height] = map.size();
                let range = map.survey().map(|it| format!(", from {} to {}", it.lowest as f32, it.highest as f32));
                format!("{width} × {height} pixels{}", range.unwrap_or_default())
            }
        }
    }
}

impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Attachment {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} ({:08x})", self.name, self.checksum)
    }
}

/// The value of an `image` or `model` key. The recipe's text has only the name; two are equal if their bytes are too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NamedFile {
    /// Empty for no file.
    pub name: String,
    /// Nothing until it is read; an error is the reason why it could not be.
    #[serde(skip)]
    pub content: Option<Result<Arc<Attachment>, String>>,
}

impl NamedFile {
    pub fn attachment(&self) -> Option<&Arc<Attachment>> {
        self.content.as_ref()?.as_ref().ok()
    }

    /// Why the file that it names cannot be used.
    pub fn fault(&self) -> Option<String> {
        let cause = match &self.content {
            None if !self.name.is_empty() => AttachmentError::NoFolder.to_string(),
            Some(Err(cause)) => cause.clone(),
            _ => return None,
        };
        Some(format!("cannot use `{:.200}`: {cause}", self.name))
    }
}

impl From<Arc<Attachment>> for NamedFile {
    fn from(file: Arc<Attachment>) -> Self {
        Self { name: file.name.clone(), content: Some(Ok(file)) }
    }
}

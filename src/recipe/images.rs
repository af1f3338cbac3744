//! The images that a recipe's fields name, and where their bytes come from.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Component, Path, PathBuf},
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::field::{HeightMap, HeightMapError, has_image_extension};
use crate::text::FileReadError;

/// Room for 8,192² elevations written out as text.
const MAX_IMAGE_BYTES: u64 = 1 << 30;
/// A copy's name keeps this many letters of the original's.
const LONGEST_STEM: usize = 48;

/// Why a field has no image. Whoever shows it adds the name.
#[derive(Debug, thiserror::Error)]
pub enum ImageError {
    #[error(transparent)]
    Unreadable(#[from] FileReadError),
    #[error("it is not a plain file; name one")]
    NotAFile,
    #[error("it is larger than the limit of 1 GiB; crop it, or save it as a compressed PNG or GeoTIFF")]
    TooLarge,
    #[error("with it, the recipe's images pass the limit of 16,385² pixels in all; use fewer or smaller ones")]
    TooManyPixels,
    #[error("this recipe has no folder to find it in; save the recipe to a file beside the image")]
    NoFolder,
    #[error(transparent)]
    Undecodable(#[from] HeightMapError),
}

/// Gives a recipe its images: a [`Folder`], or any function from a name to a file's bytes.
pub trait ImageSource {
    /// `name` is as the recipe has it, and may hold `..` or be absolute.
    fn image(&self, name: &str) -> Result<Arc<Image>, ImageError>;
}

impl<F: Fn(&str) -> io::Result<Vec<u8>>> ImageSource for F {
    fn image(&self, name: &str) -> Result<Arc<Image>, ImageError> {
        Image::of_bytes(name, self(name).map_err(FileReadError::from)?)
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
        let relative = PathBuf::from(name.replace('\\', "/"));
        let is_inside = relative.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        let [named, copy] = [self.0.join(relative), self.copy_of(name)];
        if copy.exists() && !(is_inside && named.exists()) { copy } else { named }
    }

    /// Where the folder keeps a copy of an image. That is always directly inside it, and never one of a world's own
    /// files: any name but a plain one of a height map is made plain, with a checksum to keep it apart from others.
    pub fn copy_of(self, name: &str) -> PathBuf {
        let is_portable = |letter: char| !letter.is_control() && !r#"/\:*?"<>|"#.contains(letter);
        let last = Path::new(name.rsplit(['/', '\\']).next().unwrap_or(name));
        if name.chars().all(is_portable) && has_image_extension(last) {
            return self.0.join(name);
        }
        let stem = last.file_stem().unwrap_or_default().to_string_lossy();
        let stem: String = stem.chars().filter(|&letter| is_portable(letter)).take(LONGEST_STEM).collect();
        let extension = last.extension().filter(|_| has_image_extension(last)).unwrap_or("image".as_ref());
        self.0.join(format!("{stem}.{:08x}.{}", crc32fast::hash(name.as_bytes()), extension.display()))
    }
}

impl ImageSource for Folder<'_> {
    fn image(&self, name: &str) -> Result<Arc<Image>, ImageError> {
        Image::of_file(name, &self.path_of(name))
    }
}

/// A height map, and the file that it was read from. Files of the same name and bytes are read once and shared.
pub struct Image {
    name: String,
    bytes: Vec<u8>,
    checksum: u32,
    map: Arc<HeightMap>,
}

impl Image {
    /// `name` is what a recipe is to call it.
    pub fn of_file(name: &str, path: &Path) -> Result<Arc<Self>, ImageError> {
        // Opening a pipe would wait for ever.
        let facts = fs::metadata(path).map_err(FileReadError::from)?;
        if !facts.is_file() {
            return Err(ImageError::NotAFile);
        } else if facts.len() > MAX_IMAGE_BYTES {
            return Err(ImageError::TooLarge);
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(facts.len() as usize).map_err(|_| HeightMapError::NoMemory)?;
        let read = File::open(path).and_then(|file| file.take(MAX_IMAGE_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(FileReadError::from)?;
        Self::of_bytes(name, bytes)
    }

    pub fn of_bytes(name: &str, bytes: Vec<u8>) -> Result<Arc<Self>, ImageError> {
        static IN_USE: Mutex<Vec<Weak<Image>>> = Mutex::new(Vec::new());
        if bytes.len() as u64 > MAX_IMAGE_BYTES {
            return Err(ImageError::TooLarge);
        }
        // The lock is held while decoding, so that two threads never make two of one image.
        let mut in_use = IN_USE.lock();
        in_use.retain(|image| image.strong_count() > 0);
        let is_same = |image: &Arc<Self>| image.name == name && image.bytes == bytes;
        if let Some(image) = in_use.iter().filter_map(Weak::upgrade).find(is_same) {
            return Ok(image);
        }
        let map = Arc::new(HeightMap::decode(name, &bytes)?);
        let image = Arc::new(Self { name: name.into(), checksum: crc32fast::hash(&bytes), bytes, map });
        in_use.push(Arc::downgrade(&image));
        Ok(image)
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

    pub fn map(&self) -> &Arc<HeightMap> {
        &self.map
    }

    /// Whether the file at `path` has just these bytes.
    pub fn is_in(&self, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|facts| facts.is_file() && facts.len() == self.bytes.len() as u64)
            && fs::read(path).is_ok_and(|bytes| bytes == self.bytes)
    }

    /// Its size and, for elevations, their range.
    pub fn summary(&self) -> String {
        let [width, height] = self.map.size();
        let range =
            self.map.survey().map(|survey| format!(", from {} to {}", survey.lowest as f32, survey.highest as f32));
        format!("{width} × {height} pixels{}", range.unwrap_or_default())
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} ({:08x})", self.name, self.checksum)
    }
}

/// The value of a field's `image` key. The recipe's text has only the name; two are equal if their bytes are too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NamedImage {
    /// Empty for no image.
    pub name: String,
    /// Nothing until it is read; an error is the reason why it could not be.
    #[serde(skip)]
    pub content: Option<Result<Arc<Image>, String>>,
}

impl NamedImage {
    pub fn image(&self) -> Option<&Arc<Image>> {
        self.content.as_ref()?.as_ref().ok()
    }
}

impl From<Arc<Image>> for NamedImage {
    fn from(image: Arc<Image>) -> Self {
        Self { name: image.name.clone(), content: Some(Ok(image)) }
    }
}

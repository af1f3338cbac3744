//! A file that a world's database keeps: its recipe, an attachment, a pack or a translated model.

use std::{borrow::Cow, io, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{
    database::{Database, Kind, RecordKey},
    error::{Damage, StoreError},
    layout::RECIPE_FILE,
    translation::encode_translation,
};
use crate::{
    model::Blueprint,
    pack::{Pack, UncheckedPack},
    recipe::{Attachment, Reading},
};

/// What the head says of a file. The names of the fields are part of the format.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FileEntry {
    pub role: Role,
    pub name: String,
    /// The length and the CRC-32 of its contents.
    pub fingerprint: (u64, u32),
}

/// The numbers are part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role {
    Recipe = 0,
    Attachment = 1,
    Pack = 2,
    /// Our blocks for a model file of another game. The entry is that of the file, and the folder has no copy.
    Translation = 3,
}

impl FileEntry {
    pub fn of(role: Role, name: &str, bytes: &[u8]) -> Self {
        Self { role, name: name.into(), fingerprint: (bytes.len() as u64, crc32fast::hash(bytes)) }
    }

    pub fn key(&self) -> RecordKey {
        let (length, checksum) = self.fingerprint;
        let name = u128::from(crc32fast::hash(self.name.as_bytes()));
        let place = (self.role as u128) << 120 | name << 88 | u128::from(length) << 32 | u128::from(checksum);
        RecordKey::from(Kind::File).at(place)
    }

    pub fn read(&self, database: &Database) -> Result<Vec<u8>, StoreError> {
        database.get(self.key())?.ok_or(StoreError::Damaged(Damage::MissingRecord(Kind::File.noun())))
    }
}

/// A file that is to be saved.
pub struct WorldFile {
    pub entry: FileEntry,
    content: Content,
}

enum Content {
    Bytes(Vec<u8>),
    Attachment(Arc<Attachment>),
    Pack(Arc<Pack>),
    Translation(Arc<Blueprint>),
}

impl WorldFile {
    pub fn new(entry: FileEntry, bytes: Vec<u8>) -> Self {
        Self { entry, content: Content::Bytes(bytes) }
    }

    /// All that a world with this recipe and these packs keeps.
    pub fn all_of(recipe: &Reading, packs: &[Arc<Pack>]) -> Vec<Self> {
        let text = recipe.text.as_bytes();
        let mut files = vec![Self::new(FileEntry::of(Role::Recipe, RECIPE_FILE, text), text.into())];
        for file in recipe.recipe.attachments() {
            files.push(Self { entry: entry_of(Role::Attachment, file), content: Content::Attachment(file.clone()) });
        }
        for file in recipe.recipe.translated_models() {
            let content = file.blueprint().cloned().map(Content::Translation);
            files.extend(content.map(|content| Self { entry: entry_of(Role::Translation, file), content }));
        }
        for pack in packs {
            let entry = FileEntry { role: Role::Pack, name: pack.name.clone(), fingerprint: pack.fingerprint() };
            files.push(Self { entry, content: Content::Pack(pack.clone()) });
        }
        files
    }

    /// These, as a database keeps them.
    pub fn all_in(database: &Database, entries: &[FileEntry]) -> Result<Vec<Self>, StoreError> {
        entries.iter().map(|entry| Ok(Self::new(entry.clone(), entry.read(database)?))).collect()
    }

    pub fn bytes(&self) -> io::Result<Cow<'_, [u8]>> {
        Ok(match &self.content {
            Content::Bytes(bytes) => bytes.into(),
            Content::Attachment(file) => file.bytes().into(),
            Content::Pack(pack) => pack.to_zip()?.into(),
            Content::Translation(model) => encode_translation(model).into(),
        })
    }
}

pub fn entry_of(role: Role, file: &Attachment) -> FileEntry {
    FileEntry { role, name: file.name().into(), fingerprint: (file.bytes().len() as u64, file.checksum()) }
}

pub fn entry_of_pack(pack: &UncheckedPack) -> FileEntry {
    FileEntry { role: Role::Pack, name: pack.name(), fingerprint: pack.fingerprint() }
}

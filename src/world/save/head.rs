//! The record that says what a world's land is made from: its seed, and which files.

use serde::{Deserialize, Serialize};

use super::{
    database::{Database, Kind, Writer},
    error::{Damage, StoreError},
    world_file::{FileEntry, Role, WorldFile},
};

/// It is stored as RON. The names of the fields are part of the format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Head {
    pub seed: String,
    /// In order. The database has a record of each.
    pub files: Vec<FileEntry>,
    /// While the copies in the folder have not caught up with `files`, those that are still to be replaced or removed.
    pub outdated: Option<Vec<FileEntry>>,
}

impl Head {
    pub fn of(seed: &str, files: &[WorldFile]) -> Self {
        let mut files: Vec<_> = files.iter().map(|file| file.entry.clone()).collect();
        files.sort();
        files.dedup();
        Self { seed: seed.into(), files, outdated: None }
    }

    pub fn read(database: &Database) -> Result<Self, StoreError> {
        Self::decode(&database.required(Kind::Head)?)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StoreError> {
        ron::de::from_bytes(bytes).map_err(|_| StoreError::Damaged(Damage::MalformedHead))
    }

    pub fn encode(&self) -> Vec<u8> {
        ron::to_string(self).expect("numbers and text can be written as RON").into()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &FileEntry> {
        self.files.iter().filter(move |entry| entry.role == role)
    }

    pub fn entry(&self, role: Role, name: &str) -> Option<&FileEntry> {
        self.with_role(role).find(|entry| entry.name == name)
    }

    pub fn is_outdated(&self, entry: &FileEntry) -> bool {
        self.outdated.as_ref().is_some_and(|outdated| outdated.contains(entry))
    }

    /// Writes it with those of its `files` that are new, and removes the files that only the head before it had.
    pub fn write(&self, writer: &Writer, files: &[WorldFile]) -> Result<(), StoreError> {
        let before = writer.get(Kind::Head)?.map(|bytes| Self::decode(&bytes)).transpose()?.unwrap_or_default();
        for dropped in before.files.iter().filter(|entry| !self.files.contains(entry)) {
            writer.remove(dropped.key())?;
        }
        for file in files {
            if !writer.has(file.entry.key())? {
                writer.put(file.entry.key(), &file.bytes()?)?;
            }
        }
        writer.put(Kind::Head, &self.encode())
    }
}

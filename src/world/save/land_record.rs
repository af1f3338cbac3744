//! The records that say what the land in a globe is made from.

use std::{collections::BTreeMap, io, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{
    database::{Database, Kind, Owner, RecordKey},
    error::{Damage, StoreError},
    files::earlier_translations,
    world_file::{FileEntry, Role},
};
use crate::{
    pack::Content,
    recipe::{Reading, RecipeError},
};

/// It is stored as RON. The names of the fields are part of the format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LandHead {
    /// The name of its globes.
    pub globe: String,
    pub seed: String,
    /// Its recipe and what that names. Lands share the record of a file that they have in common.
    pub files: Vec<FileEntry>,
}

impl FileEntry {
    pub fn key_among_lands(&self) -> RecordKey {
        RecordKey::from(Kind::LandFile).at(self.key().place)
    }

    fn read_among_lands(&self, database: &Database) -> Result<Vec<u8>, StoreError> {
        database.get(self.key_among_lands())?.ok_or(StoreError::Damaged(Damage::MissingRecord(Kind::LandFile.noun())))
    }
}

impl LandHead {
    pub fn encode(&self) -> Vec<u8> {
        ron::to_string(self).expect("numbers and text can be written as RON").into()
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StoreError> {
        ron::de::from_bytes(bytes).map_err(|_| StoreError::Damaged(Damage::MalformedHead))
    }

    pub fn all_in(database: &Database) -> Result<BTreeMap<Owner, Self>, StoreError> {
        let mut all = BTreeMap::new();
        database
            .for_each_of(Kind::Land, |key, _, bytes| Self::decode(bytes).map(|it| _ = all.insert(key.owner, it)))?;
        Ok(all)
    }

    /// It has none if a repair could not find it.
    pub fn recipe(
        &self,
        database: &Database,
        content: &Content,
    ) -> Result<Option<Result<Reading, RecipeError>>, StoreError> {
        let Some(entry) = self.files.iter().find(|entry| entry.role == Role::Recipe) else { return Ok(None) };
        let text = String::from_utf8_lossy(&entry.read_among_lands(database)?).into_owned();
        let bytes_of = |name: &str| {
            let entry = self.files.iter().find(|entry| entry.role == Role::Attachment && entry.name == name);
            entry.ok_or(io::ErrorKind::NotFound)?.read_among_lands(database).map_err(io::Error::other)
        };
        let content: Arc<Content> = content.tolerating(&text, &[]);
        let read = || Reading::with_files(&text, &self.globe, &bytes_of, &content);
        let Ok(reading) = read() else { return Ok(Some(read())) };
        let earlier = earlier_translations(&reading, |entry| database.get(entry.key_among_lands()))?;
        Ok(Some(if earlier.is_empty() { Ok(reading) } else { read() }))
    }
}

/// Makes sure that every land has its files, and every chunk that its tree names.
pub fn check_lands(database: &Database) -> Result<(), StoreError> {
    database.check_tree(Owner::TOP)?;
    for (owner, head) in LandHead::all_in(database)? {
        database.check_tree(owner)?;
        head.files.iter().try_for_each(|entry| entry.read_among_lands(database).map(drop))?;
    }
    Ok(())
}

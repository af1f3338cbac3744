//! The player's own models: a folder beside the worlds.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::{
    model::{ModelContents, ModelSource, has_model_ending},
    world::{NoHome, home},
};

/// Folders inside it are read to this depth, which also ends a circle of links.
const MAX_DEPTH: usize = 4;
/// So many files and folders are looked at.
const MAX_ENTRIES: usize = 10_000;
const LONGEST_NAME: usize = 60;

#[derive(Debug, thiserror::Error)]
pub enum ModelFolderError {
    #[error("cannot use {}: {cause}; check that it is a folder, and who may use it", folder.display())]
    Unusable { folder: PathBuf, cause: io::Error },
    #[error("name the model with up to {LONGEST_NAME} letters, digits, spaces, hyphens and underscores")]
    BadName,
    #[error("the library has a model named `{0}` already; choose another name")]
    Taken(String),
}

#[derive(Clone, Debug)]
pub struct ModelFolder(PathBuf);

impl ModelFolder {
    pub fn of_player() -> Result<Self, NoHome> {
        Ok(Self(home(dirs::data_dir())?.join("models")))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Its models, named by their paths within it without their endings, in the order of those names.
    pub fn sources(&self) -> Result<Vec<ModelSource>, ModelFolderError> {
        let mut sources = Vec::new();
        let mut folders = vec![(self.0.clone(), String::new(), 0)];
        let mut entries_left = MAX_ENTRIES;
        while let Some((folder, prefix, depth)) = folders.pop() {
            let entries = match fs::read_dir(&folder) {
                Ok(entries) => entries,
                Err(error) if depth > 0 || error.kind() == io::ErrorKind::NotFound => continue,
                Err(cause) => return Err(ModelFolderError::Unusable { folder, cause }),
            };
            for entry in entries.flatten().take(entries_left) {
                entries_left -= 1;
                let path = entry.path();
                let name = entry.file_name().to_string_lossy().into_owned();
                if name.starts_with('.') || name == "__MACOSX" {
                    continue;
                }
                if path.is_dir() && depth < MAX_DEPTH {
                    folders.push((path, format!("{prefix}{name}/"), depth + 1));
                } else if has_model_ending(&path) && path.is_file() {
                    let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().display());
                    sources.push(ModelSource { name, contents: ModelContents::Path(path) });
                }
            }
        }
        sources.sort_by_cached_key(|source| source.name.to_lowercase());
        Ok(sources)
    }

    /// Where to write a new model. This makes the folder, if there is none.
    pub fn path_for_new(&self, name: &str) -> Result<PathBuf, ModelFolderError> {
        let name = name.trim();
        let is_plain = name.chars().all(|sign| sign.is_alphanumeric() || " -_".contains(sign));
        if !is_plain || !(1..=LONGEST_NAME).contains(&name.chars().count()) {
            return Err(ModelFolderError::BadName);
        }
        if self.sources()?.iter().any(|source| source.name.to_lowercase() == name.to_lowercase()) {
            return Err(ModelFolderError::Taken(name.into()));
        }
        fs::create_dir_all(&self.0).map_err(|cause| ModelFolderError::Unusable { folder: self.0.clone(), cause })?;
        Ok(self.0.join(format!("{name}.schem")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn models_are_listed_from_inner_folders_and_a_new_one_replaces_none() {
        let home = tempfile::tempdir().unwrap();
        let folder = ModelFolder(home.path().join("models"));
        assert_eq!(folder.sources().unwrap(), []);
        fs::write(folder.path_for_new(" Mill 2 ").unwrap(), "").unwrap();
        fs::create_dir(folder.path().join("trees")).unwrap();
        for name in ["trees/oak.MTS", "barn.vox", "notes.txt", "._barn.vox"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let names: Vec<_> = folder.sources().unwrap().into_iter().map(|source| source.name).collect();
        assert_eq!(names, ["barn", "Mill 2", "trees/oak"]);
        assert!(matches!(folder.path_for_new("mill 2"), Err(ModelFolderError::Taken(_))));
        for name in ["", "../up", "a/b", "c:"] {
            assert!(matches!(folder.path_for_new(name), Err(ModelFolderError::BadName)), "{name}");
        }
    }
}

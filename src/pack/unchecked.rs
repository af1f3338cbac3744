//! A pack whose files have been read, and not looked into yet.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Pack, PackError, definitions, error::PackFault, files::PackFiles, is_pack_name, name_from};
use crate::text::decode_text;

/// `pack.ron`.
#[derive(Default, serde::Deserialize, serde::Serialize)]
#[serde(default, deny_unknown_fields)]
struct Manifest {
    name: String,
    about: String,
}

pub struct UncheckedPack {
    path: PathBuf,
    /// The name of its folder, on the disk or inside its zip.
    folder: String,
    files: PackFiles,
}

fn faulty(path: &Path, fault: PackFault) -> PackError {
    PackError::Faulty { path: path.into(), fault: fault.into() }
}

impl UncheckedPack {
    /// Reads a folder or a zip.
    pub fn read(path: &Path) -> Result<Self, PackError> {
        let (files, folder) = PackFiles::read(path).map_err(|fault| faulty(path, fault))?;
        Ok(Self { path: path.into(), folder, files })
    }

    /// Reads the bytes of a zip, as if they were the file at `path`.
    pub fn of_zip(bytes: &[u8], path: &Path) -> Result<Self, PackError> {
        let (files, folder) = PackFiles::of_zip(bytes, path).map_err(|fault| faulty(path, fault))?;
        Ok(Self { path: path.into(), folder, files })
    }

    /// The name as its author wrote it: in `pack.ron`, or else as that of its folder.
    pub fn given_name(&self) -> String {
        let Manifest { name, .. } = definitions::parse(&self.files, "pack.ron").unwrap_or_default();
        if name.is_empty() { self.folder.clone() } else { name }
    }

    pub fn name(&self) -> String {
        name_from(&self.given_name())
    }

    /// Gives it a `pack.ron` with this name.
    pub fn rename(&mut self, name: String) {
        let manifest = Manifest { name, ..definitions::parse(&self.files, "pack.ron").unwrap_or_default() };
        let text = ron::to_string(&manifest).expect("text can be written as RON");
        self.files.0.insert("pack.ron".into(), text.into_bytes().into());
    }

    /// Each file's path within the pack, and its bytes.
    pub fn files_mut(&mut self) -> impl Iterator<Item = (&String, &mut Arc<[u8]>)> {
        self.files.0.iter_mut()
    }

    /// As [`Pack::fingerprint`].
    pub fn fingerprint(&self) -> (u64, u32) {
        self.files.fingerprint()
    }

    pub fn to_zip(&self) -> std::io::Result<Vec<u8>> {
        self.files.to_zip(&self.name())
    }

    pub fn check(self) -> Result<Arc<Pack>, PackError> {
        let path = self.path.clone();
        self.into_pack().map(Arc::new).map_err(|fault| faulty(&path, fault))
    }

    fn into_pack(self) -> Result<Pack, PackFault> {
        let name = self.name();
        let Self { path, files, .. } = self;
        for (file, bytes) in files.0.iter().filter(|(file, _)| file.to_lowercase().ends_with(".ron")) {
            decode_text(bytes).map_err(|cause| PackFault::NotText { file: file.clone(), cause })?;
        }
        let Manifest { about, .. } = definitions::parse(&files, "pack.ron")?;
        if !is_pack_name(&name) {
            return Err(PackFault::BadName(name));
        }
        let textures = definitions::textures(&files, &name)?;
        let definitions = definitions::definitions(&files, &name, &textures)?;
        let species = definitions::species(&files, &name, &definitions)?;
        let recordings = definitions::recordings(&files, &species)?;
        let fingerprint = files.fingerprint();
        Ok(Pack { name, about, path, files, fingerprint, definitions, textures, species, recordings })
    }
}

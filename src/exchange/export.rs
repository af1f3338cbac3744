//! Writing a box of the land as a model file.

use std::path::{Path, PathBuf};

use super::{gltf::GlbFile, vox::VoxFile};
use crate::{
    voxel::{VoxelBox, VoxelPos},
    world::{Land, Model, Progress, replace_file},
};

#[derive(Clone, Copy)]
enum Format {
    Vox,
    Glb,
}

/// A path whose ending names a format that can be written.
#[derive(Clone)]
pub struct ModelFile {
    path: PathBuf,
    format: Format,
}

impl ModelFile {
    pub fn new(path: &Path) -> Result<Self, String> {
        let format = match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("vox") => Format::Vox,
            Some("glb") => Format::Glb,
            _ => return Err(format!("cannot tell the format of {}; end its name with .vox or .glb", path.display())),
        };
        Ok(Self { path: path.into(), format })
    }

    /// Writes the file whole or not at all, and says what it wrote.
    pub fn export(&self, land: &Land, region: VoxelBox, progress: Progress) -> Result<String, String> {
        let model = Model::copy(land, region, &|share| progress(share * 0.6))?;
        if model.is_empty() {
            return Err("the box holds nothing but air; choose one with blocks in it".into());
        }
        let progress = |share| progress(0.6 + share * 0.35);
        let summary = match self.format {
            Format::Vox => {
                let vox = VoxFile::new(&model)?;
                replace_file(&self.path, |file| vox.write(file, &progress))?;
                vox.summary()
            }
            Format::Glb => {
                let middle = VoxelPos((region.min.0 + region.max.0) / 2).chunk(region.level);
                let relief = land.generator().relief(middle);
                let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
                let glb = GlbFile::new(&model, &name, relief[relief.len() / 2].tint, &progress)?;
                replace_file(&self.path, |file| glb.write(file))?;
                glb.summary()
            }
        };
        Ok(format!("Wrote {}: {summary}", self.path.display()))
    }
}

//! Writing a box of the land as a model file.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use super::gltf::{GlbError, GlbFile, MeshKind};
use crate::{
    model::{
        Model, NameTable, SchemFile, SchemTooLarge,
        vox::{TooManyVoxels, VoxFile},
    },
    voxel::{Progress, VoxelBox, VoxelPos},
    world::{EditError, Land, WriteError, replace_file},
};

/// Why a box was not exported.
#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("cannot tell the format of {}; end its name with .schem, .vox or .glb", path.display())]
    UnknownFormat { path: PathBuf },
    #[error("the box holds nothing but air; choose one with blocks in it")]
    OnlyAir,
    #[error(transparent)]
    Vox(#[from] TooManyVoxels),
    #[error(transparent)]
    Schem(#[from] SchemTooLarge),
    #[error(transparent)]
    Glb(#[from] GlbError),
    #[error(transparent)]
    Copy(EditError),
    #[error(transparent)]
    Write(WriteError),
}

/// What the user should know about a file that was written whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportWarning {
    /// The box, of this size, reaches outside MagicaVoxel's scene.
    PastMagicaVoxel { size: [i64; 3] },
}

impl fmt::Display for ExportWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::PastMagicaVoxel { size: [x, y, z] } = self;
        write!(
            f,
            "the box is {x} × {y} × {z} voxels, and MagicaVoxel shows only ±1,000 around the middle of its floor; the \
             file is whole, but use a smaller box or a coarser level to see all of it there"
        )
    }
}

/// What an export has to tell the user.
#[derive(Debug)]
pub struct ExportReport {
    /// One line that says what was written, and where.
    pub summary: String,
    pub warning: Option<ExportWarning>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Schem,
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
    pub fn new(path: &Path) -> Result<Self, ExportError> {
        let format = match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("schem") => Format::Schem,
            Some("vox") => Format::Vox,
            Some("glb") => Format::Glb,
            _ => return Err(ExportError::UnknownFormat { path: path.into() }),
        };
        Ok(Self { path: path.into(), format })
    }

    /// Whether its format holds a mesh, so that a [`MeshKind`] matters.
    pub fn is_mesh(&self) -> bool {
        self.format == Format::Glb
    }

    /// Writes the file whole or not at all. A format that holds no mesh ignores `mesh`, and only a `.schem` uses `names`.
    pub fn export(
        &self,
        land: &Land,
        region: VoxelBox,
        mesh: MeshKind,
        names: &NameTable,
        progress: Progress,
    ) -> Result<ExportReport, ExportError> {
        if self.format == Format::Schem {
            SchemFile::check_size(region.size())?;
        }
        let model = Model::copy(land, region, &|share| progress(share * 0.6)).map_err(ExportError::Copy)?;
        if model.is_empty() || (self.format == Format::Vox && model.counts().is_empty()) {
            return Err(ExportError::OnlyAir);
        }
        let progress = |share| progress(0.6 + share * 0.35);
        let mut warning = None;
        let (written, contents) = match self.format {
            Format::Schem => {
                let schem = SchemFile::new(&model, names, &progress)?;
                (replace_file(&self.path, |file| schem.write(file)), schem.summary())
            }
            Format::Vox => {
                let vox = VoxFile::new(&model)?;
                if !vox.fits_magica_voxel() {
                    warning = Some(ExportWarning::PastMagicaVoxel { size: model.size().to_array() });
                }
                (replace_file(&self.path, |file| vox.write(file, &progress)), vox.summary())
            }
            Format::Glb => {
                let middle = VoxelPos((region.min.0 + region.max.0) / 2).chunk(region.level);
                let relief = land.generator().relief(middle);
                let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
                let glb = GlbFile::new(&model, mesh, &name, relief[relief.len() / 2].tint, &progress)?;
                (replace_file(&self.path, |file| glb.write(file)), glb.summary())
            }
        };
        written.map_err(ExportError::Write)?;
        Ok(ExportReport { summary: format!("Wrote {}: {contents}", self.path.display()), warning })
    }
}

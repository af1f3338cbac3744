//! Writing a box of the land as a model file.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use super::gltf::{GlbError, GlbFile, MeshKind, SmoothGlb, refuse_hopeless};
use crate::{
    model::{
        Model, NameTable, SchemTooLarge, SchemWriter,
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

    /// Writes the ground as a `.glb` of one surface, which strays by at most `error` blocks.
    pub fn export_smooth(
        &self,
        land: &Land,
        region: VoxelBox,
        error: f64,
        progress: Progress,
    ) -> Result<ExportReport, ExportError> {
        let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let glb = SmoothGlb::new(land, region, error, &name, progress)?;
        replace_file(&self.path, |file| glb.write(file)).map_err(ExportError::Write)?;
        Ok(ExportReport { summary: format!("Wrote {}: {}", self.path.display(), glb.summary()), warning: None })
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
        let mut warning = None;
        let copy = || {
            let model = Model::copy(land, region, &|share| progress(share * 0.6)).map_err(ExportError::Copy)?;
            if model.is_empty() { Err(ExportError::OnlyAir) } else { Ok(model) }
        };
        let after_copy = |share| progress(0.6 + share * 0.35);
        let (written, contents) = match self.format {
            Format::Schem => {
                let schem = schem_of(land, region, names, &|share| progress(share * 0.8))?.finish()?;
                (replace_file(&self.path, |file| schem.write(file)), schem.summary())
            }
            Format::Vox => {
                let model = Some(copy()?).filter(|model| !model.counts().is_empty()).ok_or(ExportError::OnlyAir)?;
                let vox = VoxFile::new(&model, land.content().textures())?;
                if !vox.fits_magica_voxel() {
                    warning = Some(ExportWarning::PastMagicaVoxel { size: model.size().to_array() });
                }
                (replace_file(&self.path, |file| vox.write(file, &after_copy)), vox.summary())
            }
            Format::Glb => {
                refuse_hopeless(region, mesh, &|sample| Model::copy(land, sample, &|_| progress(0.0)).ok())?;
                let model = copy()?;
                let middle = VoxelPos((region.min.0 + region.max.0) / 2).chunk(region.level);
                let relief = land.generator().relief(middle);
                let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
                let glb = GlbFile::new(
                    &model,
                    land.content().textures(),
                    mesh,
                    &name,
                    relief[relief.len() / 2].tint,
                    &after_copy,
                )?;
                (replace_file(&self.path, |file| glb.write(file)), glb.summary())
            }
        };
        written.map_err(ExportError::Write)?;
        Ok(ExportReport { summary: format!("Wrote {}: {contents}", self.path.display()), warning })
    }
}

/// Copies a box one layer of chunks at a time, so that it is never in memory whole.
fn schem_of(land: &Land, region: VoxelBox, names: &NameTable, progress: Progress) -> Result<SchemWriter, ExportError> {
    let mut writer = SchemWriter::new(region.size(), names)?;
    let column = VoxelBox { max: VoxelPos(region.min.0.with_y(region.max.0.y)), ..region };
    let mut layers: Vec<_> = column.chunks().filter_map(|key| column.overlap(key.voxels())).collect();
    layers.sort_by_key(|layer| layer.min.0.y);
    let mut is_empty = true;
    for (done, layer) in layers.iter().enumerate() {
        let slab = VoxelBox { max: VoxelPos(region.max.0.with_y(layer.max.0.y)), ..*layer };
        let slab = Model::copy(land, slab, &|share| progress((done as f64 + share) / layers.len() as f64));
        let slab = slab.map_err(ExportError::Copy)?;
        is_empty &= slab.is_empty();
        writer.add(&slab)?;
    }
    if is_empty { Err(ExportError::OnlyAir) } else { Ok(writer) }
}

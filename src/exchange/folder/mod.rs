//! Writing a box of the land as a folder: a world for another game, or terrain for an engine.
//!
//! The folder is filled under a hidden name, and gets its own only when it is whole. Each writer works through the box
//! in squares, so its memory does not grow with the area.

mod kinds;
mod luanti;
mod minecraft;
mod source;
mod terrain_set;

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use glam::I64Vec3;

use self::source::Source;
pub use self::terrain_set::{Engine, TerrainOptions};
use crate::{
    model::PackNamesError,
    voxel::{Cancelled, EDGE, Progress, VoxelBox, VoxelPos},
    world::{Land, ReadError, UnfinishedFolder, WriteError},
};

/// Some hours of work, and some hundreds of gigabytes.
const MOST_CHUNKS: f64 = (1u64 << 26) as f64;
/// The size on disk is judged from squares this many voxels wide.
const SAMPLE: i64 = 2 * EDGE as i64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum FolderFormat {
    /// A world for Minecraft Java's `saves` folder
    #[default]
    Minecraft,
    /// A world for Luanti's `worlds` folder, for Minetest Game
    #[value(alias = "minetest")]
    Luanti,
    /// Heights, masks and trees, for Unreal, Unity, Godot and Blender
    Terrain,
}

#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    #[error("{} exists already, and an export overwrites nothing; choose another name", .0.display())]
    Exists(PathBuf),
    #[error(
        "the box is {size} voxels {way}, and {game} holds at most {most}; choose a smaller box, or a coarser level"
    )]
    DoesNotFit { game: &'static str, way: &'static str, size: i64, most: i64 },
    #[error("the box touches more than {MOST_CHUNKS} chunks of 32³ voxels; export it in parts, or at a coarser level")]
    TooLarge,
    #[error("the box holds nothing but air; choose one with the ground in it")]
    OnlyAir,
    #[error("this recipe has no ground, so it has no heights; export it as a world or as a model")]
    NoGround,
    #[error(transparent)]
    Names(#[from] PackNamesError),
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("the export was cancelled")]
    Cancelled,
    /// [`FolderExport::write`] turns this into [`Self::Write`].
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<Cancelled> for FolderError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FolderExport {
    pub format: FolderFormat,
    pub voxels: VoxelBox,
    pub terrain: TerrainOptions,
}

impl FolderExport {
    /// Refuses at once what [`Self::write`] would refuse for its size alone.
    pub fn check(&self) -> Result<(), FolderError> {
        match self.format {
            FolderFormat::Terrain => terrain_set::Layout::new(self.voxels, self.terrain).map(drop),
            _ if self.voxels.chunk_count() > MOST_CHUNKS => Err(FolderError::TooLarge),
            FolderFormat::Minecraft => minecraft::shift_for(self.voxels).map(drop),
            FolderFormat::Luanti => luanti::shift_for(self.voxels).map(drop),
        }
    }

    /// Writes the folder whole or not at all, on the current rayon pool. It gives sentences that say what is in it.
    pub fn write(&self, land: &Land, path: &Path, progress: Progress) -> Result<Vec<String>, FolderError> {
        self.check()?;
        if path.symlink_metadata().is_ok() && !fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none()) {
            return Err(FolderError::Exists(path.into()));
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let write = || {
            let folder = UnfinishedFolder::beside(path)?;
            let mark = land.edits().begin_reading()?;
            let report = self.fill(land, folder.path(), &name, progress)?;
            land.edits().check_whole_since(mark)?;
            progress(1.0)?;
            folder.put_at(path)?;
            Ok(report)
        };
        write().map_err(|error| match error {
            FolderError::Io(cause) => WriteError::Write { path: path.into(), cause }.into(),
            other => other,
        })
    }

    fn fill(&self, land: &Land, folder: &Path, name: &str, progress: Progress) -> Result<Vec<String>, FolderError> {
        let source = Source::new(land, self.voxels, progress);
        match self.format {
            FolderFormat::Minecraft => minecraft::write(&source, folder, name),
            FolderFormat::Luanti => luanti::write(&source, folder, name),
            FolderFormat::Terrain => terrain_set::write(land, self.voxels, self.terrain, folder, progress),
        }
    }

    /// About how many bytes the folder will take. It exports a few squares along the box's diagonal to find out.
    pub fn estimate(&self, land: &Land) -> Result<f64, FolderError> {
        self.check()?;
        let area = |voxels: VoxelBox| voxels.size().x as f64 * voxels.size().z as f64;
        let whole = match self.format {
            FolderFormat::Terrain => terrain_set::Layout::new(self.voxels, self.terrain)?.voxels,
            _ => self.voxels,
        };
        let shares = [0.2, 0.5, 0.8];
        let mut bytes_per_voxel = 0.0;
        for share in shares {
            let corner = (whole.min.0 + (whole.size().as_dvec3() * share).as_i64vec3()) & !(SAMPLE - 1);
            let last = (corner + I64Vec3::splat(SAMPLE - 1)).with_y(whole.max.0.y);
            let voxels = VoxelBox::new(whole.level, VoxelPos(corner.with_y(whole.min.0.y)), VoxelPos(last));
            let folder = tempfile::tempdir()?;
            match (Self { voxels, terrain: TerrainOptions::default(), ..*self })
                .fill(land, folder.path(), "", &|_| Ok(()))
            {
                Ok(_) | Err(FolderError::OnlyAir) => bytes_per_voxel += bytes_in(folder.path())? as f64 / area(voxels),
                Err(error) => return Err(error),
            }
        }
        Ok(bytes_per_voxel / shares.len() as f64 * area(whole))
    }
}

fn bytes_in(folder: &Path) -> io::Result<u64> {
    let size =
        |entry: fs::DirEntry| if entry.path().is_dir() { bytes_in(&entry.path()) } else { Ok(entry.metadata()?.len()) };
    fs::read_dir(folder)?.map(|entry| size(entry?)).sum()
}

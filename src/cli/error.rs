//! Why a command failed.

use std::{io, path::PathBuf};

use crate::{
    exchange::{ExportError, MapFileError, PngError, UnknownLayer},
    model::ImportError,
    recipe::RecipeError,
    simulation::Refusal,
    voxel::BlockError,
    world::{CensusError, EditError, NoHome, ReadError, SaveError, WriteError},
};

#[derive(Debug, thiserror::Error)]
pub enum CommandError {
    #[error(
        "--text needs a box that is all signs; give one as --block, like planks_sign, with no --only, --surface, --walls or --roof"
    )]
    TextWithoutSigns,
    #[cfg(not(feature = "game"))]
    #[error("this build has no game; build it with the default features, or see `orogen --help`")]
    NoGame,
    #[cfg(not(feature = "game"))]
    #[error("cannot fly: {}", Self::NoGame)]
    NoGameToFly,
    #[error("the box leaves the world; keep it from -{reach} to {}", reach - 1.0)]
    BoxOutsideWorld { reach: f64 },
    #[error("cannot start the threads: {0}; try a lower --threads")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot print the result: {0}")]
    Print(io::Error),
    #[error("{failed} of {checked} {kind} cannot be used")]
    FailedChecks { failed: usize, checked: usize, kind: &'static str },
    #[error(transparent)]
    Land(#[from] crate::world::LandError),
    #[error(
        "there is no globe in reach; place one with `orogen fill --block globe`, or give a structure of the recipe `globes`"
    )]
    NoGlobe,
    #[error(transparent)]
    Pack(#[from] crate::pack::PackError),
    #[error(transparent)]
    PackNames(#[from] crate::model::PackNamesError),
    #[error("a chunk could not be built; please report this, with the recipe and the seed")]
    ChunkFailed,
    #[error("{0} is for meshes; end the file's name with .glb, or leave it out")]
    OnlyForMeshes(&'static str),
    #[error("--engine and --tile are for --format terrain; leave them out")]
    OnlyForTerrain,
    #[error(transparent)]
    Folder(#[from] crate::exchange::FolderError),
    #[error("this command changes a saved world; name one with --world, like --world castle")]
    WorldNeeded,
    #[error("there is no world in {}{advice}", folder.display())]
    NoSuchWorld { folder: PathBuf, advice: String },
    #[error("--world needs a name, and `{}` looks like an option", .0.display())]
    WorldNamedLikeOption(PathBuf),
    #[error(
        "{} has a world's recipe, but its database is missing and it has no backup; put that file back, or give --seed \
         to start a new world there",
        .0.display()
    )]
    OnlyRecipeLeft(PathBuf),
    #[error("the world in {} has no restore point; each world gets one when it is saved", .0.display())]
    NoRestorePoint(PathBuf),
    #[error("there is no restore point {number}; the world has {count}, which `orogen backups` lists")]
    NoSuchRestorePoint { number: usize, count: usize },
    #[error("a world's name must be valid Unicode")]
    WorldNameNotUnicode,
    #[error("{0}. To name a folder, write it with a /")]
    WorldName(SaveError),
    #[error("the world in {} has the seed `{own}`, not `{given}`; leave out --seed", folder.display())]
    OtherSeed { folder: PathBuf, own: String, given: String },
    #[error(
        "the world in {} has another recipe than `{}`; leave out --recipe, or edit {}",
        folder.display(), given.display(), own.display()
    )]
    OtherRecipe { folder: PathBuf, own: PathBuf, given: PathBuf },
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error(transparent)]
    Mix(#[from] crate::voxel::MixError),
    #[error(transparent)]
    Find(#[from] crate::terrain::FindError),
    #[error(transparent)]
    Layer(#[from] UnknownLayer),
    #[error(transparent)]
    Png(#[from] PngError),
    #[error(transparent)]
    MapFile(#[from] MapFileError),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error(transparent)]
    Census(#[from] CensusError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(
        "--set would change the recipe of the saved world {}; change it in the lab or in {}, or leave out --world and give that file to --recipe",
        .folder.display(), .own.display()
    )]
    SetOnSavedWorld { folder: PathBuf, own: PathBuf },
    #[error("cannot use {}: {cause}", .file.display())]
    RealLand { file: PathBuf, cause: String },
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Home(#[from] NoHome),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[cfg(feature = "game")]
    #[error(transparent)]
    Game(#[from] crate::game::GameError),
    #[cfg(feature = "game")]
    #[error(transparent)]
    Render(#[from] crate::render::RenderError),
}

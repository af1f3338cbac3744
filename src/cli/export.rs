//! `orogen export`: writes a box as a model.

use std::path::PathBuf;

use super::{
    Failure,
    args::{BoxArgs, WorldArgs},
    output::{print, progress},
};
use crate::exchange::ModelFile;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen export --world castle --from -32,40,-32 --to 31,103,31 --out castle.glb")]
pub struct Args {
    /// The file to write: MagicaVoxel, or binary glTF
    #[arg(long, value_name = "F.vox|F.glb")]
    out: PathBuf,
    #[command(flatten)]
    voxels: BoxArgs,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let (file, voxels, land) = (ModelFile::new(&args.out)?, args.voxels.voxels()?, args.world.open()?);
    let bar = progress("Exporting", 100);
    let summary = file.export(&land, voxels, &|share| bar.set_position((share * 100.0) as u64))?;
    drop(bar);
    print(&summary)
}

//! `orogen import`: puts a MagicaVoxel model into a saved world.

use std::path::PathBuf;

use super::{
    CommandError,
    args::WorldArgs,
    output::{print, progress},
    values,
};
use crate::{
    exchange::read_vox,
    voxel::{Level, VoxelPos},
    world::{Air, PlacedModel},
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen import knight.vox --world castle --at -8,64,12")]
pub struct Args {
    /// The MagicaVoxel file
    #[arg(value_name = "F.vox")]
    file: PathBuf,
    /// Where the lowest corner of its voxels goes, in voxels of the level
    #[arg(long, value_name = "X,Y,Z", value_parser = values::voxel, allow_hyphen_values = true)]
    at: VoxelPos,
    /// Each of its voxels becomes 2^L blocks wide, for L from -12 to 12
    #[arg(long, value_name = "L", default_value = "0", value_parser = values::level, allow_hyphen_values = true)]
    level: Level,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    // A third each for reading, placing and saving.
    let bar = progress("Importing", 300);
    let model = read_vox(&args.file, &|share| bar.set_position((share * 100.0) as u64))?;
    let placed = PlacedModel { model: &model, level: args.level, corner: args.at, turn: Default::default() };
    let world = bar.suspend(|| args.world.open_to_write())?;
    let change =
        world.land().prepare_paste(placed, Air::Skipped, &|share| bar.set_position((100.0 + share * 100.0) as u64));
    world.land().apply(change?);
    world.save()?;
    drop(bar);
    let voxels: u64 = model.counts().values().sum();
    let [from, to] =
        [placed.bounds().min, placed.bounds().max].map(|VoxelPos(at)| format!("{},{},{}", at.x, at.y, at.z));
    print(&format!("Imported {voxels} voxel{} from {from} to {to}", if voxels == 1 { "" } else { "s" }))
}

//! `orogen import`: puts a model or a building into a saved world.

use std::path::PathBuf;

use super::{
    CommandError,
    args::WorldArgs,
    output::{print, progress, shown_on, warn},
    values,
};
use crate::{
    model::{ModelSource, NameTable, PlacedModel},
    voxel::{LandId, Level, VoxelPos},
    world::Air,
};

/// The report names this many of the guesses.
const MOST_GUESSES: usize = 100;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen import knight.vox --world castle --at -8,64,12")]
pub struct Args {
    /// A .vox, .schem, .litematic, .schematic, structure .nbt, .mcstructure, .mts, .we or .model file
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Where the lowest corner of its box goes, in voxels of the level
    #[arg(long, value_name = "X,Y,Z", value_parser = values::voxel, allow_hyphen_values = true)]
    at: VoxelPos,
    /// Each of its voxels becomes 2^L blocks wide, for L from -12 to 12
    #[arg(long, value_name = "L", default_value = "0", value_parser = values::level, allow_hyphen_values = true)]
    level: Level,
    /// Empty the rest of its box, which otherwise keeps what is there
    #[arg(long)]
    with_air: bool,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    // A third is for reading, and the rest for placing and saving.
    let bar = progress("Importing", 300);
    // The world brings the blocks and the names of its packs.
    let world = bar.suspend(|| args.world.script())?;
    let source = ModelSource::file(&args.file);
    let imported = source.read(&*NameTable::of(world.land().content())?, &shown_on(&bar, 100))?;
    let air = if args.with_air { Air::Pasted } else { Air::Skipped };
    let placed = PlacedModel { model: &imported.model, level: args.level, corner: args.at, turn: Default::default() };
    let globes = imported.model.counts().into_keys().filter_map(|block| LandId::of_globe(block.name()));
    let missing: Vec<_> = globes.filter_map(|land| world.lands().get(land).err()).collect();
    world.paste::<CommandError>(placed, air, &|share| {
        bar.set_position(100 + (200.0 * share) as u64);
        Ok(())
    })?;
    drop(bar);
    missing.iter().for_each(|error| warn(&format!("warning: a globe stays empty, as {error}")));
    let voxels = imported.model.block_count();
    let [from, to] =
        [placed.bounds().min, placed.bounds().max].map(|VoxelPos(at)| format!("{},{},{}", at.x, at.y, at.z));
    print(&format!("Imported {voxels} voxel{} from {from} to {to}", if voxels == 1 { "" } else { "s" }))?;
    imported.report.iter().flat_map(|report| report.lines(MOST_GUESSES)).try_for_each(|line| print(&line))
}

//! `orogen fill`: fills a box in a saved world.

use super::{
    CommandError,
    args::{BoxArgs, WorldArgs},
    output::{print, progress, shown_on},
};
use crate::{simulation::Script, world::WorldEdit};

const STEPS: u64 = 100;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen fill --world castle --from -8,64,-8 --to 8,64,8 --block stone_bricks")]
pub struct Args {
    /// A block's name, `air`, or a colour like "#c08040"
    #[arg(long, value_name = "NAME")]
    block: String,
    #[command(flatten)]
    voxels: BoxArgs,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let voxels = args.voxels.voxels()?;
    let world = Script::new(args.world.open_to_write()?);
    // The world brings the blocks of its packs.
    let block = world.land().blocks().named(&args.block)?;
    let bar = progress("Filling", STEPS);
    // The other half of the time goes to saving.
    world.edit::<CommandError>(WorldEdit::Fill { region: voxels, block }, &shown_on(&bar, STEPS / 2))?;
    drop(bar);
    let plural = if voxels.volume() == 1.0 { "" } else { "s" };
    print(&format!("Filled {} voxel{plural} with {}", voxels.volume(), block.name()))
}

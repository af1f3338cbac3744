//! `orogen export`: writes a box as a model.

use std::path::PathBuf;

use super::{
    CommandError,
    args::{BoxArgs, WorldArgs},
    output::{print, progress, shown_on, warn},
};
use crate::{
    exchange::{MeshKind, ModelFile},
    model::NameTable,
    world::check_destination,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen export --world castle --from -32,40,-32 --to 31,103,31 --out castle.glb")]
pub struct Args {
    /// The file to write: a Sponge schematic, which keeps every block exactly; MagicaVoxel; or binary glTF
    #[arg(long, value_name = "F.schem|F.vox|F.glb")]
    out: PathBuf,
    /// For a .glb to print: one closed skin around the solid blocks, with no T-junctions, water or plants
    #[arg(long)]
    watertight: bool,
    #[command(flatten)]
    voxels: BoxArgs,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let file = ModelFile::new(&args.out)?;
    if args.watertight && !file.is_mesh() {
        return Err(CommandError::WatertightVoxels);
    }
    let mesh = if args.watertight { MeshKind::Watertight } else { MeshKind::Greedy };
    let voxels = args.voxels.voxels()?;
    check_destination(&args.out)?;
    let land = args.world.open()?;
    let bar = progress("Exporting", 100);
    let report = file.export(&land, voxels, mesh, &*NameTable::of(land.content())?, &shown_on(&bar, 100))?;
    drop(bar);
    if let Some(warning) = report.warning {
        warn(&format!("warning: {warning}"));
    }
    print(&report.summary)
}

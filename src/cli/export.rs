//! `orogen export`: writes a box as a model, as another game's world, or as terrain for an engine.

use std::path::PathBuf;

use super::{
    CommandError,
    args::{BoxArgs, ThreadArgs, WorldArgs},
    output::{print, progress, shown_on, warn},
};
use crate::{
    exchange::{Engine, FolderExport, FolderFormat, MeshKind, ModelFile, TerrainOptions},
    model::NameTable,
    world::check_destination,
};

#[derive(clap::Args)]
#[command(after_help = "Example:
  orogen export --world castle --from -32,40,-32 --to 31,103,31 --out castle.glb
  orogen export --seed 7 --from 0,-64,0 --to 1023,319,1023 --format minecraft --out Valley
  orogen export --seed 7 --from 0,0,0 --to 2016,0,2016 --format terrain --engine unreal --out valley")]
pub struct Args {
    /// The file to write: a Sponge schematic, which keeps every block exactly; MagicaVoxel; or binary glTF. With
    /// --format, the folder to make
    #[arg(long, value_name = "F.schem|F.vox|F.glb|DIR")]
    out: PathBuf,
    /// Make a folder: a world for another game, or terrain for an engine
    #[arg(long, value_enum, ignore_case = true, conflicts_with_all = ["watertight", "smooth"])]
    format: Option<FolderFormat>,
    /// For terrain: grow the box to a size that this engine takes
    #[arg(long, value_enum, ignore_case = true, requires = "format")]
    engine: Option<Engine>,
    /// For terrain: cut it into tiles this many pixels wide
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u16).range(33..=8193), requires = "format")]
    tile: Option<u16>,
    /// For a .glb to print: one closed skin around the solid blocks, with no T-junctions, water or plants
    #[arg(long)]
    watertight: bool,
    /// For a .glb: the ground as one simplified surface with a colour texture, which strays by at most this many blocks
    #[arg(long, value_name = "BLOCKS", num_args = 0..=1, default_missing_value = "0.5", value_parser = error)]
    #[arg(conflicts_with = "watertight")]
    smooth: Option<f64>,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    voxels: BoxArgs,
    #[command(flatten)]
    world: WorldArgs,
}

fn error(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|blocks| (0.01..=10_000.0).contains(blocks))
        .ok_or("use a number from 0.01 to 10000")
}

pub fn run(args: Args) -> Result<(), CommandError> {
    args.threads.pool()?.install(|| match args.format {
        Some(format) => export_folder(&args, format),
        None => export_model(&args),
    })
}

fn export_folder(args: &Args, format: FolderFormat) -> Result<(), CommandError> {
    let terrain = TerrainOptions { engine: args.engine, tile: args.tile };
    if format != FolderFormat::Terrain && terrain != TerrainOptions::default() {
        return Err(CommandError::OnlyForTerrain);
    }
    let export = FolderExport { format, voxels: args.voxels.voxels()?, terrain };
    export.check()?;
    let land = args.world.open()?;
    let bar = progress("Exporting", 1000);
    let report = export.write(&land, &args.out, &shown_on(&bar, 1000))?;
    drop(bar);
    print(&format!("Wrote {}: {}.", args.out.display(), report.join(".\n")))
}

fn export_model(args: &Args) -> Result<(), CommandError> {
    let file = ModelFile::new(&args.out)?;
    if (args.watertight || args.smooth.is_some()) && !file.is_mesh() {
        return Err(CommandError::OnlyForMeshes(if args.watertight { "--watertight" } else { "--smooth" }));
    }
    let mesh = if args.watertight { MeshKind::Watertight } else { MeshKind::Greedy };
    let voxels = args.voxels.voxels()?;
    check_destination(&args.out)?;
    let land = args.world.open()?;
    let bar = progress("Exporting", 100);
    let report = match args.smooth {
        Some(error) => file.export_smooth(&land, voxels, error, &shown_on(&bar, 100))?,
        None => file.export(&land, voxels, mesh, &*NameTable::of(land.content())?, &shown_on(&bar, 100))?,
    };
    drop(bar);
    if let Some(warning) = report.warning {
        warn(&format!("warning: {warning}"));
    }
    print(&report.summary)
}

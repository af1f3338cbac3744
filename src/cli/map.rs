//! `orogen map`: draws the land from above.

use std::path::PathBuf;

use super::{
    CommandError,
    args::WorldArgs,
    output::{print, progress, warn},
    values,
};
use crate::{
    exchange::{Map, MapArea, MapFormat, MapLayer, Normalise},
    voxel::{Block, Level},
    world::check_destination,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen map --seed 7 --level 4 --size 1024x1024 --out continent.png")]
pub struct Args {
    /// The middle of the map, in blocks
    #[arg(long, alias = "centre", value_name = "X,Z", default_value = "0,0", allow_hyphen_values = true)]
    #[arg(value_parser = values::coordinates::<2>)]
    center: [f64; 2],
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "512x512", value_parser = values::size)]
    size: (u32, u32),
    /// A pixel is 2^L blocks wide, for L from -12 to 12
    #[arg(long, value_name = "L", default_value = "0", value_parser = values::level, allow_hyphen_values = true)]
    level: Level,
    /// What to draw: also slope, normals, flow, ground, biome:NAME or material:BLOCK. Where a field and a layer have one name,
    /// write field:NAME or layer:NAME
    #[arg(long, value_name = "colour|height|water|biome|FIELD", default_value = "colour")]
    layer: String,
    /// What black and white stand for, for heights and fields
    #[arg(long, alias = "normalize", value_enum, default_value_t, ignore_case = true)]
    normalise: Normalise,
    /// The file to write: a PNG, or for heights and fields raw 16-bit greys
    #[arg(long, value_name = "F.png|F.r16")]
    out: PathBuf,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    // A name that suits no layer is refused before the world is opened.
    MapFormat::of(&args.out, MapLayer::Height)?;
    check_destination(&args.out)?;
    let land = args.world.open()?;
    let recipe = land.generator().recipe();
    let layer = MapLayer::named(&args.layer, land.generator())?;
    let area = MapArea::around(args.center, args.size, args.level);
    let format = MapFormat::of(&args.out, layer)?;
    let bar = progress("Drawing", area.voxels().chunk_count() as u64);
    let map = Map::draw(&land, area, layer, &|| bar.inc(1));
    drop(bar);
    land.edits().fault().map_or(Ok(()), Err)?;
    map.save(&args.out, args.normalise)?;
    let (width, height) = args.size;
    let size = format!("{width}x{height}");
    let has_note = matches!(layer, MapLayer::Height | MapLayer::Water);
    if format == MapFormat::Raw && !has_note && width != height && !args.out.to_string_lossy().contains(&size) {
        warn(&format!("warning: an .r16 file does not hold its size; to use it in a recipe, put {size} in its name"));
    }
    match layer {
        MapLayer::Colour | MapLayer::Normals | MapLayer::Flow | MapLayer::Ground => Ok(()),
        MapLayer::Biome if recipe.biomes.is_empty() => print("This recipe has no biomes."),
        MapLayer::Biome => recipe.biomes.iter().enumerate().try_for_each(|(index, biome)| {
            let colour = Block::colour_name(land.generator().biome_colour(index));
            print(&format!("{colour} {:>5.1}% {}", map.share(index) * 100.0, biome.name))
        }),
        _ => {
            let [low, high] = map.range(args.normalise);
            print(&format!("Black is {low} and white is {high}."))
        }
    }
}

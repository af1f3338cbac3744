//! `orogen recipes`: lists the built-in recipes, prints one, or makes one for a file of elevations.

use std::path::{self, Path, PathBuf};

use super::{CommandError, output::print};
use crate::{
    pack::Content,
    recipe::{Attachment, BUILT_IN, FileKind, RealLand, Recipe, built_in_text},
};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  orogen recipes hills > my-world.ron\n  orogen recipes --real-land alps.tif > alps.ron"
)]
pub struct Args {
    /// The recipe to print, comments included
    name: Option<String>,
    /// Print a recipe for a file of elevations, like a GeoTIFF, .hgt or .asc, with rivers in its valleys, climate and trees
    #[arg(long, value_name = "FILE", conflicts_with = "name")]
    real_land: Option<PathBuf>,
    /// With --real-land: the metres that one block stands for
    #[arg(long, value_name = "METRES", default_value = "1", requires = "real_land", value_parser = metres)]
    scale: f64,
    /// With --real-land: the width of a pixel, for a file that does not say, like a web map's tile
    #[arg(long, value_name = "METRES", requires = "real_land", value_parser = metres)]
    pixel: Option<f64>,
    /// With --real-land: put a sea around the land, where the world would otherwise end
    #[arg(long, requires = "real_land")]
    sea: bool,
}

fn metres(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|metres| (0.1..=1000.0).contains(metres)).ok_or("use a number from 0.1 to 1000")
}

pub fn run(args: Args) -> Result<(), CommandError> {
    if let Some(file) = args.real_land {
        let text =
            recipe_for(&file, RealLand { metres_per_block: args.scale, has_sea_around: args.sea, pixel: args.pixel });
        return print(text.map_err(|cause| CommandError::RealLand { file, cause: cause.to_string() })?.trim_end());
    }
    match args.name {
        Some(name) => print(built_in_text(&name)?.trim_end()),
        None => BUILT_IN.iter().try_for_each(|(name, _)| print(&format!("{name:14}{}", Recipe::built_in(name)?.about))),
    }
}

/// The recipe names the file by its whole path, since nothing says where the recipe will be saved.
fn recipe_for(file: &Path, choices: RealLand) -> Result<String, Box<dyn std::error::Error>> {
    let name = path::absolute(file)?.to_string_lossy().into_owned();
    Ok(choices.recipe(Attachment::of_file(FileKind::HeightMap, &name, file, Content::built_in())?)?.text)
}

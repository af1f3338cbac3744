//! `orogen find`: the nearest biome, feature or structure of a name.

use glam::{DVec2, Vec3Swizzles};

use super::{CommandError, args::WorldArgs, output::print, values};
use crate::{
    terrain::{FindError, Found},
    voxel::VoxelPos,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen find --recipe terra --seed 7 village --near 1200,-300")]
pub struct Args {
    /// A biome, cave biome, feature or structure of the recipe, or `globe`. An unknown name lists them
    name: String,
    /// Where to look from, in blocks
    #[arg(long, value_name = "X,Z", default_value = "0,0", allow_hyphen_values = true)]
    #[arg(value_parser = values::coordinates::<2>)]
    near: [f64; 2],
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let near = DVec2::from(args.near);
    let land = args.world.open()?;
    let found = match land.generator().find(&args.name, near) {
        Err(FindError::Unknown { .. }) if ["globe", "globes"].contains(&args.name.trim().to_lowercase().as_str()) => {
            let nearest = land.nearest_globe(near);
            land.edits().fault().map_or(Ok(()), Err)?;
            let (at, globe) = nearest.ok_or(CommandError::NoGlobe)?;
            Found { name: globe.name().into(), at, bounds: None, is_underground: false, exactly: None }
        }
        found => found?,
    };
    let distance = found.at.0.xz().as_dvec2().distance(near).round();
    if args.json {
        let mut json =
            serde_json::json!({ "name": found.name, "at": found.at.coordinates(), "distance": distance as i64 });
        if crate::voxel::LandName::parse(&found.name).is_some() && found.name.contains('[') {
            (json["name"], json["block"]) = ("globe".into(), found.name.into());
        }
        if let Some(bounds) = found.bounds {
            json["from"] = bounds.min.coordinates().into();
            json["to"] = bounds.max.coordinates().into();
        }
        if let Some(exactly) = found.exactly {
            json["exactly"] = exactly.0.to_array().into();
        }
        return print(&json.to_string());
    }
    let text = |at: VoxelPos| at.coordinates().map(|it| it.to_string()).join(",");
    let bounds = found.bounds.map(|it| format!(", from {} to {}", text(it.min), text(it.max))).unwrap_or_default();
    print(&format!("{} at {}, {distance} blocks away{bounds}", found.name, text(found.at)))?;
    found.exactly.map_or(Ok(()), |at| print(&format!("exactly at {:.4},{:.4},{:.4}", at.0.x, at.0.y, at.0.z)))
}

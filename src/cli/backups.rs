//! `orogen backups`: lists a saved world's restore points.

use chrono::SecondsFormat;

use super::{
    CommandError,
    output::{print, warn},
    world_args::SavedWorldArg,
};
use crate::{text::printable, world::RestorePoint};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen backups --world castle")]
pub struct Args {
    #[command(flatten)]
    world: SavedWorldArg,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<(), CommandError> {
    let folder = args.world.folder()?;
    let points = RestorePoint::all_of(&folder);
    let seed_of = |point: &RestorePoint| point.contents().ok().map(|contents| contents.seed);
    if args.json {
        let json = points.iter().zip(1..).map(|(point, number)| {
            serde_json::json!({
                "number": number,
                "time": point.time.to_rfc3339_opts(SecondsFormat::Secs, true),
                "reason": point.reason.word(),
                "seed": seed_of(point),
                "bytes": point.bytes(),
            })
        });
        return print(&json.collect::<serde_json::Value>().to_string());
    }
    if points.is_empty() {
        warn(&CommandError::NoRestorePoint(folder).to_string());
    }
    for (point, number) in points.iter().zip(1..) {
        let seed = seed_of(point).map_or("damaged".into(), |seed| format!("seed {}", printable(&seed, &[])));
        print(&format!("{number:>2}  {}  {:<33}  {seed}", point.local_time(), point.reason.description()))?;
    }
    Ok(())
}

//! `orogen census`: counts the blocks in a box.

use super::{
    CommandError,
    args::{BoxArgs, ThreadArgs, WorldArgs},
    output::{print, progress},
};
use crate::world::Census;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen census --recipe caverns --from -64,-32,-64 --to 63,31,63 --json")]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    voxels: BoxArgs,
    #[command(flatten)]
    world: WorldArgs,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let voxels = args.voxels.voxels()?;
    let land = args.world.open()?;
    let pool = args.threads.pool()?;
    let bar = progress("Counting", voxels.chunk_count() as u64);
    let census = pool.install(|| Census::take(&land, voxels, &|chunks| bar.inc(chunks)))?;
    drop(bar);
    if args.json {
        let json = serde_json::json!({ "voxels": census.voxels(), "blocks": census.blocks, "hash": census.hash });
        return print(&json.to_string());
    }
    let mut blocks: Vec<_> = census.blocks.iter().collect();
    blocks.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let total = census.voxels();
    let share = |count: u64| count as f64 / total as f64 * 100.0;
    let width = blocks.iter().map(|(name, _)| name.chars().count()).fold(16, usize::max);
    let lines = blocks.into_iter().map(|(name, &count)| format!("{name:width$}{count:>12} {:>8.3}%\n", share(count)));
    print(&format!("{}{:width$}{total:>12}\nhash {}", lines.collect::<String>(), "voxels", census.hash))
}

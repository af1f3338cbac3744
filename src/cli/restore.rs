//! `orogen restore`: goes back to a restore point, or brings back a deleted world.

use std::num::NonZero;

use super::{
    CommandError,
    output::print,
    repair::print_losses,
    world_args::{SavedWorldArg, library_with_deleted},
};
use crate::world::{RestorePoint, restore};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen restore --world castle 2")]
pub struct Args {
    #[command(flatten)]
    world: SavedWorldArg,
    /// The restore point's number in `orogen backups` [default: 1, the newest]
    #[arg(value_name = "N", value_parser = |text: &str| text.parse::<NonZero<usize>>().or(Err("give a number; the newest is 1")))]
    number: Option<NonZero<usize>>,
}

pub fn run(args: &Args) -> Result<(), CommandError> {
    if let Some(library) = library_with_deleted(&args.world.world) {
        let name = library.bring_back(&args.world.world.to_string_lossy())?;
        print(&format!("Brought back the deleted world {name}."))?;
        if args.number.is_none() {
            return Ok(());
        }
    }
    let folder = args.world.folder()?;
    let points = RestorePoint::all_of(&folder);
    let number = args.number.map_or(1, NonZero::get);
    let point = points.get(number - 1).ok_or_else(|| match points.len() {
        0 => CommandError::NoRestorePoint(folder.clone()),
        count => CommandError::NoSuchRestorePoint { number, count },
    })?;
    let recovery = restore(&folder, point)?;
    print(&format!("The world is back as on {}, {}.", point.local_time(), point.reason.description()))?;
    if !recovery.was_damaged {
        print("The world as it was until now is restore point 1, so restoring again undoes this.")?;
    }
    print_losses(&recovery)
}

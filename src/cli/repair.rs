//! `orogen repair`: mends a damaged world.

use super::{CommandError, output::print, world_args::SavedWorldArg};
use crate::world::{Recovery, repair};

/// The report names this many of the places where something was lost.
const MOST_LOSSES: usize = 100;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen repair --world castle")]
pub struct Args {
    #[command(flatten)]
    world: SavedWorldArg,
}

pub fn run(args: &Args) -> Result<(), CommandError> {
    let recovery = repair(&args.world.folder()?)?;
    print(recovery.summary())?;
    print_losses(&recovery)
}

pub fn print_losses(recovery: &Recovery) -> Result<(), CommandError> {
    recovery.details(MOST_LOSSES).iter().try_for_each(|line| print(line))
}

//! `orogen play`: opens the game.

use super::{
    Failure,
    args::{ViewArgs, WorldArgs},
};
use crate::game::{self, Launch};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    world: WorldArgs,
    #[command(flatten)]
    view: ViewArgs,
    /// Start flying
    #[arg(long)]
    fly: bool,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let ViewArgs { at, look, view, size } = args.view;
    Ok(game::play(Launch { land: args.world.open()?, at, look, view, size, fly: args.fly })?)
}

//! `orogen play`: opens the game.

use std::{io::IsTerminal, sync::Arc};

use super::{
    CommandError,
    args::{ViewArgs, WorldArgs},
    world_args::find_packs,
};
use crate::{
    game::{self, Launch},
    recipe::built_in_text,
};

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

pub fn run(args: Args) -> Result<(), CommandError> {
    start(args, false)
}

/// With no command, and no word of a world or a place in one, the game begins at the title screen.
pub fn run_bare(args: Args) -> Result<(), CommandError> {
    let WorldArgs { world, recipe, set, inside, .. } = &args.world;
    let ViewArgs { at, look, .. } = &args.view;
    let seed = args.world.seed();
    let title = world.is_none()
        && recipe.is_none()
        && set.is_empty()
        && inside.is_empty()
        && seed.is_none()
        && at.is_none()
        && look.is_none()
        && !args.fly;
    let ended = start(args, title);
    // A double click gives no arguments, and no terminal to read a failure in.
    if let (Err(error), 1, false) = (&ended, std::env::args_os().len(), std::io::stderr().is_terminal()) {
        game::show_failure(error);
    }
    ended
}

fn start(args: Args, title: bool) -> Result<(), CommandError> {
    let ViewArgs { at, look, view, size } = args.view;
    let extra_packs = find_packs(&args.world.pack)?;
    let world = match args.world.world {
        Some(_) => Some(Arc::new(args.world.open_to_write_with(extra_packs.clone())?)),
        None => None,
    };
    let lands = match &world {
        Some(world) => world.lands().clone(),
        None => args.world.snapshot_with(extra_packs.clone())?.lands,
    };
    let (land, way) = (lands.top(), lands.follow(&args.world.inside)?);
    let inside = (way.depth() > 0).then(|| lands.get(way.land).map(|land| (way, land))).transpose()?;
    let recipe_file = args.world.recipe.filter(|name| {
        world.is_none()
            && inside.is_none()
            && args.world.set.is_empty()
            && built_in_text(&name.to_string_lossy()).is_err()
            && name.exists()
    });
    Ok(game::play(Launch {
        land,
        world,
        inside,
        extra_packs,
        recipe_file,
        title,
        at,
        look,
        view,
        size,
        fly: args.fly,
    })?)
}

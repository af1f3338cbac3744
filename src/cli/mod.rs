//! The command line: one file for each command.

mod args;
mod bench;
mod census;
mod check;
mod export;
mod fill;
mod import;
mod map;
mod output;
#[cfg(feature = "game")]
mod play;
mod recipes;
#[cfg(feature = "game")]
mod shot;
mod world_args;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub use output::Failure;

#[cfg(not(feature = "game"))]
const NO_GAME: &str = "this build has no game; build it with the default features, or see `orogen --help`";

#[derive(Parser)]
#[command(name = "orogen", version, args_conflicts_with_subcommands = true)]
#[command(about = "A voxel sandbox: play a world, fly over it, and tune the recipe that makes it")]
#[command(after_help = "With no command, orogen opens the game.\n\nExample:\n  orogen --recipe islands --seed 7")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "game")]
    #[command(flatten)]
    play: play::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Open the game
    #[cfg(feature = "game")]
    #[command(after_help = "Example:\n  orogen play --recipe hills --seed 7 --at 0,120,0 --look 90,-20 --fly")]
    Play(play::Args),
    /// Render one finished frame, with no display
    #[cfg(feature = "game")]
    Shot(shot::Args),
    /// Draw the land from above
    Map(map::Args),
    /// Count the blocks in a box
    Census(census::Args),
    /// Fill a box in a saved world
    Fill(fill::Args),
    /// Put a MagicaVoxel model into a saved world
    Import(import::Args),
    /// Write a box as a MagicaVoxel or glTF model
    Export(export::Args),
    /// List the built-in recipes, or print one
    Recipes(recipes::Args),
    /// Check recipes, and report every problem with its place
    Check(check::Args),
    /// Time the building of the whole view, from a cold start
    Bench(bench::Args),
}

/// Runs the command that this process was started with.
pub fn run() -> ExitCode {
    output::explain_panics();
    std::panic::catch_unwind(|| dispatch(Cli::parse())).map_or(ExitCode::FAILURE, output::exit_code)
}

fn dispatch(cli: Cli) -> Result<(), Failure> {
    match cli.command {
        #[cfg(not(feature = "game"))]
        None => Err(String::from(NO_GAME).into()),
        #[cfg(feature = "game")]
        None => play::run_bare(cli.play),
        #[cfg(feature = "game")]
        Some(Command::Play(args)) => play::run(args),
        #[cfg(feature = "game")]
        Some(Command::Shot(args)) => shot::run(args),
        Some(Command::Map(args)) => map::run(args),
        Some(Command::Census(args)) => census::run(args),
        Some(Command::Fill(args)) => fill::run(args),
        Some(Command::Import(args)) => import::run(args),
        Some(Command::Export(args)) => export::run(args),
        Some(Command::Recipes(args)) => recipes::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Bench(args)) => bench::run(args),
    }
}

//! The command line: one file for each command.

mod args;
mod bench;
mod census;
mod check;
mod map;
mod output;
mod recipes;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use output::Failure;

#[derive(Parser)]
#[command(name = "orogen", version, args_conflicts_with_subcommands = true)]
#[command(about = "A voxel sandbox: play a world, fly over it, and tune the recipe that makes it")]
#[command(after_help = "With no command, orogen opens the game.\n\nExample:\n  orogen --recipe islands --seed 7")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Draw the land from above
    Map(map::Args),
    /// Count the blocks in a box
    Census(census::Args),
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
    let result = std::panic::catch_unwind(|| match Cli::parse().command {
        None => Ok(Cli::command().print_help().map_err(|error| error.to_string())?),
        Some(Command::Map(args)) => map::run(args),
        Some(Command::Census(args)) => census::run(args),
        Some(Command::Recipes(args)) => recipes::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Bench(args)) => bench::run(args),
    });
    result.map_or(ExitCode::FAILURE, output::exit_code)
}

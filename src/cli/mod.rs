//! The command line: one file for each command.

mod args;
mod backups;
mod bench;
mod census;
mod check;
mod completions;
#[cfg(feature = "game")]
mod draw_bench;
mod error;
mod export;
mod fill;
mod find;
mod footing;
#[cfg(feature = "game")]
mod frame_costs;
mod globes;
mod import;
mod interruption;
mod map;
mod number_lists;
mod output;
mod packs;
#[cfg(feature = "game")]
mod play;
mod recipes;
mod repair;
mod restore;
#[cfg(feature = "game")]
mod shot;
mod values;
mod world_args;

use std::process::ExitCode;

use clap::{
    CommandFactory, Parser, Subcommand,
    error::{ContextKind, ContextValue, ErrorKind},
};

use self::error::CommandError;
use crate::{text::printable, voxel::Placeholders};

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
    /// Find the nearest biome, feature or structure of a name
    Find(find::Args),
    /// Fill a box in a saved world
    Fill(fill::Args),
    /// Put a MagicaVoxel model, or a Minecraft or Luanti building, into a saved world
    Import(import::Args),
    /// Write a box as a Minecraft or Luanti world, as terrain for an engine, or as a .schem, .vox or .glb file
    Export(export::Args),
    /// List a saved world's restore points, the newest first
    Backups(backups::Args),
    /// Go back to a restore point, or bring back a deleted world
    Restore(restore::Args),
    /// Mend a damaged world from what is whole and from its restore points
    Repair(repair::Args),
    /// List the built-in recipes, or print one
    Recipes(recipes::Args),
    /// List your packs, or start a new one
    Packs(packs::Args),
    /// Check recipes and packs, and report every problem with its place
    Check(check::Args),
    /// Time the building of the whole view, from a cold start
    Bench(bench::Args),
    /// Print the script that completes these commands in a shell
    Completions(completions::Args),
}

/// Runs the command that this process was started with.
///
/// It gives 0, or 1 for bad input or a failure. After `--help`, or with status 2 after bad usage, it ends the process.
/// This is a whole `orogen` program:
///
/// ```standalone_crate
/// fn main() -> std::process::ExitCode {
/// #   // With no arguments it would open the game, so the test starts itself again with some.
/// #   if std::env::args().len() == 1 {
/// #       let mut again = std::process::Command::new(std::env::current_exe().unwrap());
/// #       let output = again.args(["recipes", "flat"]).output().unwrap();
/// #       assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains("ground: 0"));
/// #       return std::process::ExitCode::SUCCESS;
/// #   }
///     orogen::run()
/// }
/// ```
pub fn run() -> ExitCode {
    #[cfg(windows)]
    output::attach_to_console();
    output::explain_panics();
    std::panic::catch_unwind(|| run_command(parse())).map_or(ExitCode::FAILURE, output::exit_code)
}

fn parse() -> Cli {
    let words = number_lists::join_number_lists(std::env::args_os(), &Cli::command());
    Cli::try_parse_from(&words).unwrap_or_else(|mut error| {
        let quoted: Vec<_> = error.context().map(|(kind, value)| (kind, value.clone())).collect();
        for (kind, value) in quoted {
            let ContextValue::String(word) = value else { continue };
            let is_stray = [ErrorKind::UnknownArgument, ErrorKind::InvalidSubcommand, ErrorKind::ArgumentConflict];
            if is_stray.contains(&error.kind()) && !word.starts_with('-') && words.len() > 2 {
                let tip = "if that is part of a value with spaces in it, put the value in quotes";
                error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
            }
            error.insert(kind, ContextValue::String(printable(&word, &[])));
        }
        error.exit()
    })
}

fn run_command(cli: Cli) -> Result<(), CommandError> {
    #[cfg(feature = "game")]
    if matches!(cli.command, None | Some(Command::Play(_) | Command::Bench(_))) {
        return dispatch(cli);
    }
    // The game answers signals by itself.
    interruption::clean_up_when_interrupted();
    let outcome = dispatch(cli);
    if let Some(placeholders) = Placeholders::among(&crate::Block::made_after(0)) {
        output::warn(&format!("warning: {placeholders}"));
    }
    outcome
}

fn dispatch(cli: Cli) -> Result<(), CommandError> {
    match cli.command {
        #[cfg(not(feature = "game"))]
        None => Err(CommandError::NoGame),
        #[cfg(feature = "game")]
        None => play::run_bare(cli.play),
        #[cfg(feature = "game")]
        Some(Command::Play(args)) => play::run(args),
        #[cfg(feature = "game")]
        Some(Command::Shot(args)) => shot::run(args),
        Some(Command::Map(args)) => map::run(args),
        Some(Command::Census(args)) => census::run(args),
        Some(Command::Find(args)) => find::run(args),
        Some(Command::Fill(args)) => fill::run(args),
        Some(Command::Import(args)) => import::run(args),
        Some(Command::Export(args)) => export::run(args),
        Some(Command::Backups(args)) => backups::run(&args),
        Some(Command::Restore(args)) => restore::run(&args),
        Some(Command::Repair(args)) => repair::run(&args),
        Some(Command::Recipes(args)) => recipes::run(args),
        Some(Command::Packs(args)) => packs::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Bench(args)) => bench::run(args),
        Some(Command::Completions(args)) => completions::run(&args, Cli::command()),
    }
}

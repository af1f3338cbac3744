//! `orogen recipes`: lists the built-in recipes, or prints one.

use super::{CommandError, output::print};
use crate::recipe::{BUILT_IN, Recipe, built_in_text};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen recipes hills > my-world.ron")]
pub struct Args {
    /// The recipe to print, comments included
    name: Option<String>,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    match args.name {
        Some(name) => print(built_in_text(&name)?.trim_end()),
        None => BUILT_IN.iter().try_for_each(|(name, _)| print(&format!("{name:14}{}", Recipe::built_in(name)?.about))),
    }
}

//! `orogen check`: checks recipes.

use std::path::PathBuf;

use super::{
    CommandError,
    output::{print, warn},
};
use crate::recipe::Reading;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen check my-world.ron")]
pub struct Args {
    /// Recipe files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let mut failed = 0;
    for file in &args.files {
        match Reading::of(file) {
            Ok(reading) => {
                reading.warnings.iter().for_each(|warning| warn(&warning.report(&file.to_string_lossy())));
                print(&format!("{}: ok", file.display()))?;
                reading.recipe.images().try_for_each(|it| print(&format!("  {}: {}", it.name(), it.summary())))?;
            }
            Err(error) => {
                warn(&error.to_string());
                failed += 1;
            }
        }
    }
    if failed == 0 { Ok(()) } else { Err(CommandError::BadRecipes { failed, checked: args.files.len() }) }
}

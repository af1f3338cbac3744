//! `orogen check`: checks recipes and packs.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    CommandError,
    output::{print, warn},
    world_args::{find_pack, find_packs},
};
use crate::{
    model::{ModelSource, NameTable},
    pack::{self, Content},
    recipe::{Reading, built_in_text},
    world::pack_shelf,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen check my-world.ron")]
pub struct Args {
    /// Recipe files, and packs by name, folder or zip
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A pack whose blocks the recipes may use. It may be given more than once
    #[arg(long, value_name = "NAME|PATH")]
    pack: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let given = Content::new(find_packs(&args.pack)?)?;
    let mut failed = 0;
    for file in &args.files {
        match if is_pack(file) { check_pack(file, &given) } else { check_recipe(file, &given) } {
            Ok(images) => {
                print(&format!("{}: ok", file.display()))?;
                images.iter().try_for_each(|image| print(&format!("  {image}")))?;
            }
            Err(error) => {
                warn(&error.to_string());
                failed += 1;
            }
        }
    }
    let kind = if args.files.iter().any(|file| is_pack(file)) { "files" } else { "recipes" };
    if failed == 0 { Ok(()) } else { Err(CommandError::FailedChecks { failed, checked: args.files.len(), kind }) }
}

fn is_pack(file: &Path) -> bool {
    let name = file.to_string_lossy();
    let is_on_shelf = || pack_shelf().is_ok_and(|it| !matches!(it.find(&name), Err(pack::PackError::Unknown { .. })));
    let is_zip = file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip"));
    built_in_text(&name).is_err() && (file.is_dir() || is_zip || (!file.exists() && is_on_shelf()))
}

/// Gives a line for each image that the recipe has.
fn check_recipe(file: &Path, content: &Arc<Content>) -> Result<Vec<String>, CommandError> {
    let reading = Reading::of(file, content)?;
    for warning in &reading.warnings {
        warn(&warning.report(&file.to_string_lossy()));
    }
    Ok(reading
        .recipe
        .attachments()
        .map(|image| format!("{}: {}", image.name(), reading.recipe.summary_of(image)))
        .collect())
}

fn check_pack(file: &Path, given: &Content) -> Result<Vec<String>, CommandError> {
    let pack = find_pack(file)?;
    let content = Content::new(pack::joined(given.packs().into(), [pack.clone()]))?;
    let names = NameTable::of(&content)?;
    for source in ModelSource::of_pack(&pack) {
        source.read(&names, &|_| Ok(()))?;
    }
    let recipes = pack.recipes().map(|(name, _)| check_recipe(Path::new(&format!("{}:{name}", pack.name)), &content));
    Ok(recipes.collect::<Result<Vec<_>, _>>()?.concat())
}

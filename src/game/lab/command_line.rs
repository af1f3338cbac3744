//! The `orogen play` command that shows what the player sees now.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    attachment_files::{RecipeWriteError, copy_attachments_beside},
    context::LabContext,
    recipe_session::nearest_built_in,
    shared_view::start_at,
};
use crate::{
    pack::Content,
    recipe::{Reading, Recipe, Start, tidy_seed},
    terrain::DEFAULT_SEED,
    world::{NoHome, WriteError, replace_file},
};

/// The `--set` options of a command take up at most this many letters. A recipe that needs more is put in a file.
const LONGEST_CHANGES: usize = 600;

/// Why a recipe could not be put in a file for the command to name.
#[derive(Debug, thiserror::Error)]
pub enum CommandLineError {
    #[error("cannot make {}: {cause}", .folder.display())]
    NoFolder { folder: PathBuf, cause: io::Error },
    #[error(transparent)]
    Home(#[from] NoHome),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Images(#[from] RecipeWriteError),
}

/// `file` is where the recipe came from. One that is in no file and unlike any built-in one is first
/// written to the recipe folder.
pub fn command_line(game: &LabContext<'_>, file: Option<&Path>) -> Result<String, CommandLineError> {
    let generator = game.land.generator();
    let mut line = String::from("orogen play");
    match &game.saved.command_line_arg() {
        Some(world) => line += &format!(" --world{}{}", if world.starts_with('-') { '=' } else { ' ' }, quoted(world)),
        None => {
            line += &recipe_arguments(generator.recipe(), game.land.content(), file, &game.recipe_folder.clone()?)?;
            for pack in game.land.content().packs() {
                line += &format!(" --pack {}", quoted(&pack.path.to_string_lossy()));
            }
            if generator.seed() != generator.recipe().own_seed().unwrap_or(DEFAULT_SEED) {
                line += &seed_argument(generator.seed(), cfg!(windows));
            }
        }
    }
    for step in game.saved.way.steps.iter().filter(|_| game.saved.world().is_some()) {
        line += &format!(" --inside {}", quoted(&step.globe.coordinates().map(|it| it.to_string()).join(",")));
    }
    let Start { at: (x, y, z), yaw, pitch, flying, .. } = start_at(game.player);
    line += &format!(" --at {} --look {}", quoted(&format!("{x},{y},{z}")), quoted(&format!("{yaw},{pitch}")));
    Ok(if flying { line + " --fly" } else { line })
}

fn recipe_arguments(
    recipe: &Recipe,
    content: &Arc<Content>,
    file: Option<&Path>,
    folder: &Path,
) -> Result<String, CommandLineError> {
    let named = |name: &str| format!(" --recipe {}", quoted(name));
    if let Some(file) = file.filter(|file| Reading::of_file(file, content).is_ok_and(|read| read.recipe == *recipe)) {
        return Ok(named(&file.display().to_string()));
    }
    if let Some((name, changes)) = nearest_built_in(recipe).filter(|_| recipe.attachments().next().is_none()) {
        let options: String = changes.iter().map(|change| format!(" --set {}", quoted(&change.to_string()))).collect();
        if options.len() <= LONGEST_CHANGES {
            return Ok(named(name) + &options);
        }
    }
    let text = recipe.to_ron();
    let name = format!("view-{:08x}", checksum(recipe));
    // The images of different views may have the same name.
    let folder = if recipe.attachments().next().is_some() { &folder.join(&name) } else { folder };
    let path = folder.join(name + ".ron");
    std::fs::create_dir_all(folder).map_err(|cause| CommandLineError::NoFolder { folder: folder.into(), cause })?;
    copy_attachments_beside(&path, recipe)?;
    replace_file(&path, |file| file.write_all(text.as_bytes()))?;
    Ok(named(&path.display().to_string()))
}

/// The checksum of a recipe's text and its attachments.
fn checksum(recipe: &Recipe) -> u32 {
    let mut bytes = recipe.to_ron().into_bytes();
    bytes.extend(recipe.attachments().flat_map(|file| file.checksum().to_le_bytes()));
    crc32fast::hash(&bytes)
}

/// No quoting means the same to PowerShell and to cmd: between double quotes one expands `$` and the other `%`. So there
/// a seed with any such sign is given in hex. So is, anywhere, one that `--seed` would tidy.
fn seed_argument(seed: &str, is_windows: bool) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || " _-.,:".contains(c);
    let is_exact_as_text = tidy_seed(seed) == seed && !seed.contains(char::is_control);
    if !is_exact_as_text || is_windows && (seed.is_empty() || seed.starts_with('-') || !seed.chars().all(is_safe)) {
        return seed.bytes().fold(" --seed-hex=".into(), |text: String, byte| format!("{text}{byte:02x}"));
    }
    // By itself, a seed like `--at` would be taken for that option.
    format!(" --seed{}{}", if seed.starts_with('-') { '=' } else { ' ' }, quoted(seed))
}

/// One argument, as this platform's usual shells read it. To PowerShell a comma makes a list.
fn quoted(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./:=".contains(c) || c == if cfg!(windows) { '\\' } else { ',' };
    match text {
        _ if !text.is_empty() && text.chars().all(is_plain) => text.into(),
        _ if cfg!(windows) => format!("\"{}\"", text.replace('"', "\"\"")),
        _ => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::seed_argument;

    #[test]
    fn on_windows_a_seed_with_a_sign_that_a_shell_would_read_is_given_in_hex() {
        assert_eq!(seed_argument("seven", true), " --seed seven");
        assert_eq!(seed_argument("$a%\"é", true), " --seed-hex=24612522c3a9");
        assert_eq!(seed_argument("", true), " --seed-hex=");
    }

    #[test]
    fn a_seed_that_looks_like_an_option_is_joined_to_its_own() {
        assert_eq!([false, true].map(|on| seed_argument("--at", on)), [" --seed=--at", " --seed-hex=2d2d6174"]);
    }
}

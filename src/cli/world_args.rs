//! `--world`, `--recipe` and `--seed`: which world a command works on.

use std::{
    path::{Path, PathBuf, is_separator},
    sync::Arc,
};

use super::{Failure, output::warn};
use crate::{
    recipe::{DEFAULT_RECIPE, Problem, Reading},
    terrain::{DEFAULT_SEED, Generator},
    voxel::hint,
    world::{Land, Library, Origin, SavedWorld},
};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "World")]
pub struct WorldArgs {
    /// A saved world: one of yours by name, or a folder, like ./castle. A command that writes makes it if need be
    #[arg(long, value_name = "NAME|DIR")]
    pub world: Option<PathBuf>,
    /// A built-in recipe, or a recipe file [default: earth]
    #[arg(long, value_name = "NAME|FILE")]
    pub recipe: Option<PathBuf>,
    /// Any text [default: orogen]
    #[arg(long, allow_hyphen_values = true)]
    pub seed: Option<String>,
}

impl WorldArgs {
    /// The land to look at. A saved world is neither made nor changed.
    pub fn open(&self) -> Result<Arc<Land>, Failure> {
        let Some(world) = &self.world else {
            let Origin { recipe, seed } = self.origin(None)?;
            return Ok(Arc::new(Land::new(Arc::new(Generator::new(&recipe.recipe, &seed)?), Arc::default())));
        };
        let folder = folder_of(world)?;
        if !SavedWorld::exists(&folder) {
            let names = if is_folder(world) { Vec::new() } else { Library::of_player()?.names() };
            let hint = hint(&world.to_string_lossy(), names.iter().map(String::as_str));
            let hint = if hint.is_empty() { "; `fill`, `import` and `play` make one" } else { &hint };
            return Err(format!("there is no world in {}{hint}", folder.display()).into());
        }
        let (land, warnings) = SavedWorld::read(&folder)?;
        self.check_against(&folder, &land, &warnings)?;
        Ok(land)
    }

    /// The saved world to change. Nothing is written, and a new world is not made, until it is saved.
    pub fn open_to_write(&self) -> Result<SavedWorld, Failure> {
        let missing = "this command changes a saved world; name one with --world, like --world castle";
        let folder = folder_of(self.world.as_ref().ok_or(missing)?)?;
        if !SavedWorld::exists(&folder) {
            return Ok(SavedWorld::new(&folder, self.origin(SavedWorld::recipe_waiting_in(&folder))?)?);
        }
        let world = SavedWorld::open(&folder)?;
        self.check_against(&folder, world.land(), world.warnings())?;
        Ok(world)
    }

    fn origin(&self, default_recipe: Option<PathBuf>) -> Result<Origin, Failure> {
        let source = self.recipe.clone().or(default_recipe).unwrap_or_else(|| DEFAULT_RECIPE.into());
        let recipe = Reading::of(&source)?;
        report(&recipe.warnings, &source);
        Ok(Origin { recipe, seed: self.seed.clone().unwrap_or_else(|| DEFAULT_SEED.into()) })
    }

    /// Refuses a recipe or a seed that the saved world does not have.
    fn check_against(&self, folder: &Path, land: &Land, warnings: &[Problem]) -> Result<(), Failure> {
        let (generator, file) = (land.generator(), SavedWorld::recipe_file(folder));
        report(warnings, &file);
        if let Some(seed) = self.seed.as_ref().filter(|seed| *seed != generator.seed()) {
            let (folder, own) = (folder.display(), generator.seed());
            return Err(format!("the world in {folder} has the seed `{own}`, not `{seed}`; leave out --seed").into());
        }
        match &self.recipe {
            Some(source) if Reading::of(source)?.recipe != *generator.recipe() => Err(format!(
                "the world in {} has another recipe than `{}`; leave out --recipe, or edit {}",
                folder.display(),
                source.display(),
                file.display()
            )
            .into()),
            _ => Ok(()),
        }
    }
}

fn report(warnings: &[Problem], file: &Path) {
    warnings.iter().for_each(|warning| warn(&warning.report(&file.to_string_lossy())));
}

fn is_folder(world: &Path) -> bool {
    world.to_string_lossy().contains(is_separator)
}

fn folder_of(world: &Path) -> Result<PathBuf, String> {
    if is_folder(world) {
        return Ok(world.into());
    }
    let name = world.to_str().ok_or("a world's name must be valid Unicode")?;
    Library::of_player()?.folder_of(name).map_err(|why| format!("{why}. To name a folder, write it with a /"))
}

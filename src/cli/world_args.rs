//! `--world`, `--recipe`, `--seed` and `--pack`: which world a command works on.

use std::{
    path::{Path, PathBuf, is_separator},
    sync::Arc,
};

use super::{CommandError, output::warn};
use crate::{
    pack::{self, Pack, PackError},
    recipe::{DEFAULT_RECIPE, Problem, Reading, tidy_seed},
    terrain::{DEFAULT_SEED, Generator},
    voxel::hint,
    world::{Land, Library, Origin, SavedWorld, pack_shelf},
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
    /// The seed as the hex digits of its UTF-8 bytes, which every shell leaves alone
    #[arg(long, value_name = "HEX", conflicts_with = "seed", value_parser = super::values::hex_text)]
    pub seed_hex: Option<String>,
    /// A pack to use: one of yours by name, or a folder or a zip. It may be given more than once
    #[arg(long, value_name = "NAME|PATH")]
    pub pack: Vec<PathBuf>,
}

/// A pack of the player's by its name, or else the one at that path.
pub fn find_pack(name_or_path: &Path) -> Result<Arc<Pack>, CommandError> {
    if is_folder(name_or_path) {
        return Ok(Pack::open(name_or_path)?);
    }
    match pack_shelf().map(|shelf| shelf.find(&name_or_path.to_string_lossy())) {
        Ok(Err(PackError::Unknown { .. })) | Err(_) if name_or_path.exists() => Ok(Pack::open(name_or_path)?),
        found => Ok(found??),
    }
}

impl WorldArgs {
    pub fn seed(&self) -> Option<&String> {
        self.seed.as_ref().or(self.seed_hex.as_ref())
    }

    /// The land to look at. A saved world is neither made nor changed.
    pub fn open(&self) -> Result<Arc<Land>, CommandError> {
        self.prepare()?;
        let Some(world) = &self.world else {
            let Origin { recipe, seed } = self.origin(None)?;
            return Ok(Arc::new(Land::new(Arc::new(Generator::new(&recipe.recipe, &seed)?), Arc::default())));
        };
        let folder = folder_of(world)?;
        if !SavedWorld::exists(&folder) {
            let names = if is_folder(world) { Vec::new() } else { Library::of_player()?.names() };
            let hint = hint(&world.to_string_lossy(), names.iter().map(String::as_str));
            let advice = if hint.is_empty() { "; `fill`, `import` and `play` make one".into() } else { hint };
            return Err(CommandError::NoSuchWorld { folder, advice });
        }
        let (land, warnings) = SavedWorld::read(&folder)?;
        self.check_against(&folder, &land, &warnings)?;
        Ok(land)
    }

    /// The animals that the saved world keeps, if there is one.
    pub fn kept_animals(&self) -> Result<Vec<crate::world::SavedAnimal>, CommandError> {
        self.world.as_ref().map_or(Ok(Vec::new()), |world| Ok(SavedWorld::read_animals(&folder_of(world)?)?))
    }

    /// The saved world to change. Nothing is written, and a new world is not made, until it is saved.
    pub fn open_to_write(&self) -> Result<SavedWorld, CommandError> {
        self.prepare()?;
        let folder = folder_of(self.world.as_ref().ok_or(CommandError::WorldNeeded)?)?;
        if !SavedWorld::exists(&folder) {
            return Ok(SavedWorld::new(&folder, self.origin(SavedWorld::recipe_waiting_in(&folder))?)?);
        }
        let world = SavedWorld::open(&folder)?;
        self.check_against(&folder, &world.land(), world.warnings())?;
        Ok(world)
    }

    fn prepare(&self) -> Result<(), CommandError> {
        self.warn_of_untidy_seed();
        let packs = self.pack.iter().map(|pack| find_pack(pack)).collect::<Result<Vec<_>, _>>()?;
        Ok(pack::pin(pack::joined(Vec::new(), packs))?)
    }

    /// The seed is still used as it is, so that a command keeps giving the same world.
    fn warn_of_untidy_seed(&self) {
        let Some(seed) = &self.seed else { return };
        let tidy = tidy_seed(seed);
        let cause = match (seed.trim() != seed, seed.trim() != tidy) {
            (false, false) => return,
            (true, false) => "has a space at its start or end",
            (false, true) => "has a letter that is not in its composed form",
            (true, true) => "has a space at its start or end, and a letter that is not in its composed form",
        };
        warn(&format!(
            "warning: the seed {seed:?} {cause}, so it gives another world than {tidy:?}; it is used as it is"
        ));
    }

    fn origin(&self, default_recipe: Option<PathBuf>) -> Result<Origin, CommandError> {
        let source = self.recipe.clone().or(default_recipe).unwrap_or_else(|| DEFAULT_RECIPE.into());
        let recipe = Reading::of(&source)?;
        report(&recipe.warnings, &source);
        Ok(Origin { recipe, seed: self.seed().cloned().unwrap_or_else(|| DEFAULT_SEED.into()) })
    }

    /// Refuses a recipe or a seed that the saved world does not have.
    fn check_against(&self, folder: &Path, land: &Land, warnings: &[Problem]) -> Result<(), CommandError> {
        let (generator, file) = (land.generator(), SavedWorld::recipe_file(folder));
        report(warnings, &file);
        if let Some(seed) = self.seed().filter(|seed| *seed != generator.seed()) {
            return Err(CommandError::OtherSeed {
                folder: folder.into(),
                own: generator.seed().into(),
                given: seed.clone(),
            });
        }
        match &self.recipe {
            Some(source) if Reading::of(source)?.recipe != *generator.recipe() => {
                Err(CommandError::OtherRecipe { folder: folder.into(), own: file, given: source.clone() })
            }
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

fn folder_of(world: &Path) -> Result<PathBuf, CommandError> {
    if is_folder(world) {
        return Ok(world.into());
    }
    let name = world.to_str().ok_or(CommandError::WorldNameNotUnicode)?;
    Library::of_player()?.folder_of(name).map_err(CommandError::WorldName)
}

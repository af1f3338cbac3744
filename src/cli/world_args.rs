//! `--world`, `--recipe`, `--set`, `--seed`, `--pack` and `--inside`: which world a command works on.

use std::{
    path::{Path, PathBuf, is_separator},
    sync::Arc,
};

use super::{CommandError, output::warn};
use crate::{
    pack::{self, Content, Pack, PackError},
    recipe::{DEFAULT_RECIPE, Folder, Override, Problem, Reading, tidy_seed},
    simulation::Script,
    terrain::DEFAULT_SEED,
    text::printable,
    voxel::{VoxelPos, hint},
    world::{Land, Library, Origin, PackLoss, SavedWorld, Warnings, WorldSnapshot, pack_shelf},
};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "World")]
pub struct WorldArgs {
    /// A saved world: one of yours by name, or a folder, like ./castle. A command that writes makes it if need be
    #[arg(long, value_name = "NAME|DIR", allow_hyphen_values = true)]
    pub world: Option<PathBuf>,
    /// A built-in recipe, or a recipe file [default: terra]
    #[arg(long, value_name = "NAME|FILE")]
    pub recipe: Option<PathBuf>,
    /// Gives a key of the recipe another value, like dials.mountains=2 or biomes.desert.share=0.5. It may be given more than once
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<Override>,
    /// Any text. Spaces at its ends do not count [default: the recipe's, or orogen]
    #[arg(long, allow_hyphen_values = true)]
    pub seed: Option<String>,
    /// The seed as the hex digits of its UTF-8 bytes, which are taken exactly, and which every shell leaves alone
    #[arg(long, value_name = "HEX", conflicts_with = "seed", value_parser = super::values::hex_text)]
    pub seed_hex: Option<String>,
    /// A pack to use: one of yours by name, or a folder or a zip. It may be given more than once
    #[arg(long, value_name = "NAME|PATH")]
    pub pack: Vec<PathBuf>,
    /// Let a --pack take the place of the world's own of that name, even if it lacks blocks that are built there
    #[arg(long, requires = "pack")]
    pub replace_pack: bool,
    /// Goes into the globe in this block. Give it again to go deeper
    #[arg(long, value_name = "X,Y,Z", value_parser = super::values::voxel, allow_hyphen_values = true)]
    pub inside: Vec<VoxelPos>,
}

/// For the commands that look after a saved world.
#[derive(clap::Args)]
pub struct SavedWorldArg {
    /// A saved world: one of yours by name, or a folder, like ./castle
    #[arg(long, value_name = "NAME|DIR", allow_hyphen_values = true)]
    pub world: PathBuf,
}

impl SavedWorldArg {
    pub fn folder(&self) -> Result<PathBuf, CommandError> {
        existing_folder_of(&self.world, "")
    }
}

/// The packs that `--pack` names.
pub fn find_packs(names_or_paths: &[PathBuf]) -> Result<Vec<Arc<Pack>>, CommandError> {
    Ok(pack::distinct(names_or_paths.iter().map(|pack| find_pack(pack)).collect::<Result<_, _>>()?)?)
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
    pub fn seed(&self) -> Option<String> {
        self.seed.as_deref().map(tidy_seed).or(self.seed_hex.clone())
    }

    /// The land to look at. A saved world is neither made nor changed.
    pub fn open(&self) -> Result<Arc<Land>, CommandError> {
        Ok(self.snapshot()?.land)
    }

    /// Like [`Self::open`], with the player that a saved world has.
    pub fn snapshot(&self) -> Result<WorldSnapshot, CommandError> {
        self.snapshot_with(find_packs(&self.pack)?)
    }

    /// Like [`Self::snapshot`], given the packs of `--pack`.
    pub fn snapshot_with(&self, packs: Vec<Arc<Pack>>) -> Result<WorldSnapshot, CommandError> {
        let Some(world) = &self.world else {
            let land = Land::new(self.origin(None, packs)?.generator()?, Arc::default());
            return Ok(WorldSnapshot::of(land.into()).inside(&self.inside)?);
        };
        let folder = existing_folder_of(world, "; `fill`, `import` and `play` make one")?;
        let snapshot = WorldSnapshot::open_with(&folder, &packs)?;
        self.check_against(&folder, &snapshot.land, &snapshot.warnings)?;
        Ok(snapshot.inside(&self.inside)?)
    }

    /// The land to change. Nothing is written, and a new world is not made, until it is saved.
    pub fn script(&self) -> Result<Script, CommandError> {
        let script = Script::new(self.open_to_write_with(find_packs(&self.pack)?)?);
        let way = script.lands().follow(&self.inside)?;
        Ok(script.in_land(way.land)?)
    }

    /// The saved world to change, given the packs of `--pack`.
    pub fn open_to_write_with(&self, packs: Vec<Arc<Pack>>) -> Result<SavedWorld, CommandError> {
        let name = self.world.as_ref().ok_or(CommandError::WorldNeeded)?;
        let folder = folder_of(name)?;
        if !SavedWorld::exists(&folder) {
            let waiting = SavedWorld::recipe_waiting_in(&folder);
            if name.to_string_lossy().starts_with("--") {
                return Err(CommandError::WorldNamedLikeOption(name.clone()));
            } else if waiting.is_some() && !is_folder(name) && self.seed().is_none() {
                return Err(CommandError::OnlyRecipeLeft(folder));
            }
            return Ok(SavedWorld::new(&folder, self.origin(waiting, packs)?)?);
        }
        let world =
            SavedWorld::open_with(&folder, &packs, if self.replace_pack { PackLoss::Allow } else { PackLoss::Refuse })?;
        self.check_against(&folder, &world.land(), world.warnings())?;
        Ok(world)
    }

    fn origin(&self, default_recipe: Option<PathBuf>, packs: Vec<Arc<Pack>>) -> Result<Origin, CommandError> {
        let content = Content::new(packs)?;
        let source = self.recipe.clone().or(default_recipe).unwrap_or_else(|| DEFAULT_RECIPE.into());
        let recipe = self.reading(&source, &content)?;
        report(&recipe.warnings, &source);
        let seed = self.seed().unwrap_or_else(|| recipe.recipe.own_seed().unwrap_or(DEFAULT_SEED).into());
        Ok(Origin { recipe, seed, content })
    }

    /// A recipe with each `--set`. A file that one names is looked for beside the recipe, like any other.
    fn reading(&self, source: &Path, content: &Arc<Content>) -> Result<Reading, CommandError> {
        Ok(Reading::of(source, content)?.overridden(&self.set, &Folder::of_file(source), content)?)
    }

    /// Refuses a recipe or a seed that the saved world does not have.
    fn check_against(&self, folder: &Path, land: &Land, warnings: &Warnings) -> Result<(), CommandError> {
        let generator = land.generator();
        let file = SavedWorld::recipe_file(folder);
        report(&warnings.of_recipe, &file);
        for missing in &warnings.missing {
            warn(&format!("warning: {missing}"));
        }
        // A world's own seed may have spaces at its ends, which --seed cannot say.
        let own = if self.seed.is_some() { tidy_seed(generator.seed()) } else { generator.seed().into() };
        if let Some(given) = self.seed().filter(|given| *given != own) {
            let [own, given] = [generator.seed(), &given].map(|seed| printable(seed, &[]));
            return Err(CommandError::OtherSeed { folder: folder.into(), own, given });
        }
        match &self.recipe {
            Some(source) if self.reading(source, land.content())?.recipe != *generator.recipe() => {
                Err(CommandError::OtherRecipe { folder: folder.into(), own: file, given: source.clone() })
            }
            None if !self.set.is_empty() && self.reading(&file, land.content())?.recipe != *generator.recipe() => {
                Err(CommandError::SetOnSavedWorld { folder: folder.into(), own: file })
            }
            _ => Ok(()),
        }
    }
}

/// The library that has a deleted world of this name, and no other.
pub fn library_with_deleted(world: &Path) -> Option<Library> {
    let library = Library::of_player().ok().filter(|_| !is_folder(world))?;
    let has = |library: &Library| library.folder_of(&world.to_string_lossy()).is_ok_and(|it| SavedWorld::exists(&it));
    (has(&library.deleted()) && !has(&library)).then_some(library)
}

/// `advice` ends the error if there is nothing better to say.
pub fn existing_folder_of(world: &Path, advice: &str) -> Result<PathBuf, CommandError> {
    let folder = folder_of(world)?;
    if SavedWorld::exists(&folder) {
        return Ok(folder);
    }
    let names = if is_folder(world) { Vec::new() } else { Library::of_player()?.names() };
    let advice = match hint(&world.to_string_lossy(), names.iter().map(String::as_str)) {
        _ if library_with_deleted(world).is_some() => "; it was deleted, and `orogen restore` brings it back".into(),
        hint if hint.is_empty() => advice.into(),
        hint => hint,
    };
    Err(CommandError::NoSuchWorld { folder, advice })
}

fn report(warnings: &[Problem], file: &Path) {
    for warning in warnings.iter() {
        warn(&warning.report(&file.to_string_lossy()));
    }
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

//! The recipe and the seed of a saved world, and the text that its recipe is saved as.

use std::{fs, path::Path, sync::Arc};

use super::{
    error::SaveError,
    layout::{PACKS_FOLDER, RECIPE_FILE},
};
use crate::{
    pack::Content,
    recipe::{BUILT_IN, Folder, Reading, Recipe, RecipeError, read_text},
    terrain::Generator,
    world::land::Land,
};

/// What a world's land is made from.
#[derive(Clone)]
pub struct Origin {
    pub recipe: Reading,
    pub seed: String,
    pub content: Arc<Content>,
}

impl Origin {
    pub fn generator(&self) -> Result<Arc<Generator>, RecipeError> {
        Generator::with_content(&self.recipe.recipe, &self.seed, &self.content).map(Arc::new)
    }

    pub(super) fn of(land: &Land) -> Result<Self, SaveError> {
        let generator = land.generator();
        Ok(Self {
            recipe: written_out(generator, None)?,
            seed: generator.seed().into(),
            content: land.content().clone(),
        })
    }

    /// The origin of a new world in `folder`. If the folder has the same recipe already, its text is the one that is kept.
    pub(super) fn for_folder(self, folder: &Path) -> Result<Self, SaveError> {
        check_empty(folder, &self.recipe.recipe)?;
        let waiting = folder.join(RECIPE_FILE);
        if !waiting.exists() {
            return Ok(self);
        }
        let same =
            Reading::of_file(&waiting, &self.content).ok().filter(|reading| reading.recipe == self.recipe.recipe);
        Ok(Self { recipe: same.ok_or(SaveError::OtherRecipe(folder.into()))?, ..self })
    }

    /// The origin of another generator. Its text is the one in the folder if that says the same, or else keeps its comments.
    pub(super) fn tuned(&self, generator: &Generator, folder: &Path) -> Result<Self, SaveError> {
        let seed = generator.seed().into();
        let content = generator.content().clone();
        if *generator.recipe() == self.recipe.recipe {
            return Ok(Self { recipe: self.recipe.clone(), seed, content });
        }
        let present = read_text(&folder.join(RECIPE_FILE)).ok();
        let recipe =
            match present.and_then(|text| Reading::with_files(&text, RECIPE_FILE, &Folder(folder), &content).ok()) {
                Some(present) if present.recipe == *generator.recipe() => present,
                present => written_out(generator, Some(present.as_ref().unwrap_or(&self.recipe)))?,
            };
        Ok(Self { recipe, seed, content })
    }
}

/// Refuses a folder that has anything in it but hidden files, a recipe, and the attachments of `recipe`.
fn check_empty(folder: &Path, recipe: &Recipe) -> Result<(), SaveError> {
    let shown_in = |folder: &Path| {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')).map(|entry| entry.path())
    };
    let holds_attachment = |entry: &Path| {
        let places = |name| [Folder(folder).path_of(name), Folder(folder).copy_of(name)];
        recipe.attachments().flat_map(|file| places(file.name())).any(|path| path.starts_with(entry))
    };
    // A process that was killed while it made a world may leave the folder for its packs.
    let is_left_over = |entry: &Path| entry.ends_with(PACKS_FOLDER) && entry.is_dir() && shown_in(entry).count() == 0;
    if folder.is_file() {
        Err(SaveError::NotAFolder(folder.into()))
    } else if shown_in(folder).any(|it| !it.ends_with(RECIPE_FILE) && !holds_attachment(&it) && !is_left_over(&it)) {
        Err(SaveError::FolderNotEmpty(folder.into()))
    } else {
        Ok(())
    }
}

/// A generator's recipe with a text for it: that of a built-in recipe if it is one, or else the `earlier` text with its comments.
fn written_out(generator: &Generator, earlier: Option<&Reading>) -> Result<Reading, SaveError> {
    let recipe = generator.recipe();
    let mut built_in = BUILT_IN.iter().filter_map(|(name, text)| Reading::of_text(text, name).ok());
    let text = || earlier.map_or_else(|| recipe.to_ron(), |earlier| earlier.rewritten(recipe, generator.content()));
    let same = built_in.find(|reading| reading.recipe == *recipe);
    Ok(same.map_or_else(|| Reading::with_files(&text(), RECIPE_FILE, recipe, generator.content()), Ok)?)
}

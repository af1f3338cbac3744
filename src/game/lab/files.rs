//! Opening, saving and reloading recipe files.

use std::{
    path::{self, Path, PathBuf},
    sync::Arc,
};

use bevy_egui::egui;

use super::{
    attachment_files::{RecipeWriteError, copy_attachments_beside},
    file_watch::FileWatch,
    recipe_session::{RecipeSession, RecipeSource},
};
use crate::{
    game::{
        app::Toasts,
        widgets::file_picker::{FilePicker, Picked},
    },
    pack::Content,
    recipe::{Folder, Reading, Recipe, RecipeError, loses_comments, read_text},
    world::{keep_copy, replace_file},
};

#[derive(Default)]
pub struct Files {
    /// Why the last file could not be read. It shows until it is dismissed or a file is read.
    pub error: Option<String>,
    dialog: Option<(Purpose, FilePicker)>,
    source_watch: FileWatch,
    world_watch: FileWatch,
    /// Checksums of the recipes that the game itself has read from the world's file or is going to write there, oldest
    /// first. Finding one of these in the file is no change by another program.
    echoes: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Purpose {
    Open,
    Save,
}

impl Files {
    /// For a world that was loaded with `recipe`.
    pub fn new(recipe: &Recipe) -> Self {
        Self { echoes: vec![checksum(recipe)], ..Self::default() }
    }

    pub fn ask_to_open(&mut self) {
        self.dialog = Some((Purpose::Open, FilePicker::open("Open a recipe", "ron")));
    }

    pub fn ask_to_save(&mut self, session: &RecipeSession) {
        let source = session.source();
        let name = if source.file.is_some() { &source.name } else { "my-world.ron" };
        self.dialog = Some((Purpose::Save, FilePicker::save("Save the recipe", name)));
    }

    pub fn show_dialog(&mut self, ctx: &egui::Context, session: &mut RecipeSession, toasts: &mut Toasts) {
        let Some((purpose, picker)) = &mut self.dialog else { return };
        match (picker.show(ctx), *purpose) {
            (Picked::Waiting, _) => return,
            (Picked::Cancelled, _) => {}
            (Picked::File(path), Purpose::Open) => self.open(&path, session, toasts),
            (Picked::File(path), Purpose::Save) => self.save_as(path, session, toasts),
        }
        self.dialog = None;
    }

    pub fn open(&mut self, path: &Path, session: &mut RecipeSession, toasts: &mut Toasts) {
        if let Some(recipe) = self.accept(Reading::of_file(path, session.content()), path, toasts) {
            session.open(RecipeSource::file(path, recipe));
            toasts.say(format!("Opened {}", session.source().name));
        }
    }

    /// Takes up a copy of the world's recipe. Nothing is ever saved to it.
    pub fn restore(&mut self, copy: &Path, session: &mut RecipeSession, toasts: &mut Toasts) {
        if let Some(recipe) = self.accept(Reading::of_file(copy, session.content()), copy, toasts) {
            session.open(RecipeSource::loose(recipe));
        }
    }

    /// Saves to the recipe's own file, or asks for one.
    pub fn save(&mut self, session: &mut RecipeSession, toasts: &mut Toasts) {
        match session.source().file.clone() {
            Some(path) => self.save_as(path, session, toasts),
            None => self.ask_to_save(session),
        }
    }

    pub fn save_as(&mut self, path: PathBuf, session: &mut RecipeSession, toasts: &mut Toasts) {
        if session.has_errors() {
            return toasts.error("Not saved: fix what is marked in red first");
        }
        let recipe = session.draft.recipe.clone();
        let is_own_file = session.source().file.as_ref() == Some(&path);
        match write(&path, &recipe, session.content(), is_own_file) {
            Ok(None) => toasts.say(format!("Saved {}", path.display())),
            Ok(Some(copy)) => {
                toasts.say(format!("Saved. The old text, with all its comments, is in {}", copy.display()))
            }
            Err(error) => return toasts.error(format!("Not saved: {error}")),
        }
        self.error = None;
        session.set_source(RecipeSource::file(&path, recipe));
    }

    /// Call with each new working recipe. Of an unsaved world, only the latest can ever be written to its file.
    pub fn expect_echo(&mut self, recipe: &Recipe, is_saved: bool) {
        if !is_saved {
            self.echoes.clear();
        }
        self.echoes.push(checksum(recipe));
    }

    /// Takes in what other programs have saved to the recipe's own file, or to the saved world's. A recipe that the
    /// game itself loaded from there or wrote there is ignored.
    pub fn reload(&mut self, world_file: Option<&Path>, session: &mut RecipeSession, toasts: &mut Toasts) {
        let world_path = world_file.and_then(|path| path::absolute(path).ok());
        let own_file = session.source().file.clone().filter(|path| Some(path) != world_path.as_ref());
        let news = [
            (self.source_watch.look(own_file.as_deref()).zip(own_file.as_deref()), true),
            (self.world_watch.look(world_file).zip(world_file), false),
        ];
        for ((text, path), is_own_file) in news.into_iter().filter_map(|(news, is_own)| Some((news?, is_own))) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let folder = Folder::of_file(path);
            let Some(recipe) = self.accept(Reading::with_files(&text, &name, &folder, session.content()), path, toasts)
            else {
                continue;
            };
            let watch = if is_own_file { &mut self.source_watch } else { &mut self.world_watch };
            watch.set_attachments(recipe.attachments().map(|image| folder.path_of(image.name())).collect());
            let is_known = if is_own_file { recipe == session.source().recipe } else { self.is_echo(&recipe) };
            if is_known {
                continue;
            } else if is_own_file {
                session.set_source(RecipeSource::file(path, recipe.clone()));
            }
            if recipe != session.draft.recipe {
                session.replace(recipe);
                toasts.say(format!("Reloaded {name}"));
            }
        }
    }

    /// Whether the game itself put `recipe` in the world's file. It forgets that echo and the older ones.
    fn is_echo(&mut self, recipe: &Recipe) -> bool {
        let sum = checksum(recipe);
        let echo = self.echoes.iter().position(|&echo| echo == sum);
        self.echoes.drain(..echo.map_or(self.echoes.len(), |echo| echo + 1));
        echo.is_some()
    }

    fn accept(&mut self, reading: Result<Reading, RecipeError>, path: &Path, toasts: &mut Toasts) -> Option<Recipe> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.error = reading.as_ref().err().map(|error| RecipeError { file: name.into(), ..error.clone() }.to_string());
        if let Some(first) = self.error.as_ref().and_then(|error| error.lines().next()) {
            toasts.error(first);
        }
        reading.ok().map(|reading| reading.recipe)
    }
}

/// Of a recipe's text and its images.
pub fn checksum(recipe: &Recipe) -> u32 {
    let mut bytes = recipe.to_ron().into_bytes();
    bytes.extend(recipe.attachments().flat_map(|image| image.checksum().to_le_bytes()));
    crc32fast::hash(&bytes)
}

/// The recipe's own file keeps its comments and layout. If any comment or unreadable text would go, the old file is
/// copied first, and that copy's path is returned.
fn write(
    path: &Path,
    recipe: &Recipe,
    content: &Arc<Content>,
    is_own_file: bool,
) -> Result<Option<PathBuf>, RecipeWriteError> {
    copy_attachments_beside(path, recipe)?;
    let old = read_text(path).unwrap_or_default();
    let reading = Reading::with_files(&old, "", &Folder::of_file(path), content).ok();
    let text =
        reading.as_ref().filter(|_| is_own_file).map_or_else(|| recipe.to_ron(), |old| old.rewritten(recipe, content));
    let is_lossy = loses_comments(&old, &text) || (reading.is_none() && !old.trim().is_empty());
    let copy = is_lossy.then(|| keep_copy(path)).transpose()?;
    replace_file(path, |file| file.write_all(text.as_bytes()))?;
    Ok(copy)
}

//! Opening, saving and reloading recipe files.

use std::{
    path::{self, Path, PathBuf},
    sync::Arc,
};

use bevy_egui::egui;

use super::{
    attachment_files::{RecipeWriteError, copy_attachments_beside},
    followed_file::FollowedFile,
    recipe_session::{RecipeSession, RecipeSource},
    shared_view::SharedView,
};
use crate::{
    game::{
        app::Toasts,
        widgets::file_picker::{FilePicker, Picked},
    },
    pack::Content,
    recipe::{Folder, Reading, Recipe, RecipeError, loses_comments, read_text},
    world::{RecipeFile, SavedWorld, keep_copy, replace_file},
};

#[derive(Default)]
pub struct Files {
    /// Why the last file could not be read. It shows until it is dismissed or a file is read.
    pub error: Option<String>,
    dialog: Option<(Purpose, FilePicker)>,
    /// The file that the recipe was opened from.
    own_file: FollowedFile,
    /// The saved world's `recipe.ron`.
    world_file: FollowedFile,
    /// The absolute path of that file, which only the world's own save writes.
    world_path: Option<PathBuf>,
}

enum Purpose {
    Open,
    Save,
    Share(Box<SharedView>),
}

impl Files {
    pub fn ask_to_open(&mut self) {
        self.dialog = Some((Purpose::Open, FilePicker::open("Open a recipe", "ron")));
    }

    pub fn ask_to_save(&mut self, session: &RecipeSession) {
        let source = session.source();
        let name = if source.file.is_some() { &source.name } else { "my-world.ron" };
        self.dialog = Some((Purpose::Save, FilePicker::save("Save the recipe", name)));
    }

    pub fn ask_to_share(&mut self, view: SharedView) {
        self.dialog = Some((Purpose::Share(Box::new(view)), FilePicker::save("Save this view", "my-view.ron")));
    }

    pub fn show_dialog(&mut self, ctx: &egui::Context, session: &mut RecipeSession, toasts: &mut Toasts) {
        let Some((purpose, picker)) = &mut self.dialog else { return };
        match (picker.show(ctx), &*purpose) {
            (Picked::Waiting, _) => return,
            (Picked::Cancelled, _) => {}
            (Picked::File(path), Purpose::Open) => self.open(&path, session, toasts),
            (Picked::File(path), Purpose::Save) => self.save_as(path, session, toasts),
            (Picked::File(path), Purpose::Share(view)) => match view.save(&path) {
                Ok(report) => toasts.say(report),
                Err(error) => toasts.error(format!("Not saved: {error}")),
            },
        }
        self.dialog = None;
    }

    pub fn open(&mut self, path: &Path, session: &mut RecipeSession, toasts: &mut Toasts) {
        if let Some(Reading { recipe, .. }) = self.accept(Reading::of_file(path, session.content()), path, toasts) {
            session.open(RecipeSource::file(path, recipe));
            toasts.say(format!("Opened {}", session.source().name));
        }
    }

    /// Takes up a copy of the world's recipe. Nothing is ever saved to it.
    pub fn restore(&mut self, copy: &Path, session: &mut RecipeSession, toasts: &mut Toasts) {
        if let Some(Reading { recipe, .. }) = self.accept(Reading::of_file(copy, session.content()), copy, toasts) {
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
        if self.world_path.as_ref().is_some_and(|world| path::absolute(&path).is_ok_and(|path| path == *world)) {
            return toasts.say("That is this world's own recipe, which is saved with it after every change");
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

    /// Takes in what other programs have saved to the recipe's own file, or to the saved world's. A recipe that the
    /// game itself loaded from there or wrote there is ignored.
    pub fn reload(&mut self, world: Option<&SavedWorld>, session: &mut RecipeSession, toasts: &mut Toasts) {
        self.world_path = world.and_then(|world| path::absolute(SavedWorld::recipe_file(&world.folder())).ok());
        self.reload_own_file(session, toasts);
        self.reload_world_file(world, session, toasts);
    }

    fn reload_own_file(&mut self, session: &mut RecipeSession, toasts: &mut Toasts) {
        let path = session.source().file.clone().filter(|path| Some(path) != self.world_path.as_ref());
        let is_due = self.own_file.is_due(path.as_deref(), toasts);
        let Some(path) = path.filter(|_| is_due) else { return };
        let Some(Reading { recipe, .. }) = self.accept(Reading::of_file(&path, session.content()), &path, toasts)
        else {
            return;
        };
        self.own_file.follow_attachments(&recipe, toasts);
        if recipe != session.source().recipe {
            session.set_source(RecipeSource::file(&path, recipe.clone()));
            take_reloaded(recipe, &path, session, toasts);
        }
    }

    fn reload_world_file(&mut self, world: Option<&SavedWorld>, session: &mut RecipeSession, toasts: &mut Toasts) {
        let is_due = self.world_file.is_due(self.world_path.as_deref(), toasts);
        let Some((world, path)) = world.zip(self.world_path.clone()).filter(|_| is_due) else { return };
        let Some(reading) = world.read_recipe_file() else { return self.world_file.look_again() };
        let Some(RecipeFile { recipe, is_edited }) = self.accept(reading, &path, toasts) else { return };
        self.world_file.follow_attachments(&recipe, toasts);
        if is_edited {
            take_reloaded(recipe, &path, session, toasts);
        }
    }

    /// Gives what was read, or else shows why the file cannot be used.
    fn accept<T>(&mut self, reading: Result<T, RecipeError>, path: &Path, toasts: &mut Toasts) -> Option<T> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.error = reading.as_ref().err().map(|error| RecipeError { file: name.into(), ..error.clone() }.to_string());
        if let Some(first) = self.error.as_ref().and_then(|error| error.lines().next()) {
            toasts.error(first);
        }
        reading.ok()
    }
}

fn take_reloaded(recipe: Recipe, path: &Path, session: &mut RecipeSession, toasts: &mut Toasts) {
    if recipe != session.draft.recipe {
        session.replace(recipe);
        toasts.say(format!("Reloaded {}", path.file_name().unwrap_or_default().display()));
    }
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

//! Bringing a height map or a model into the recipe, from a dialog or a dropped file.

use std::{
    path::{self, Path, PathBuf},
    sync::Arc,
};

use bevy_egui::egui;

use super::{
    real_land_dialog::{RealLandAnswer, RealLandDialog},
    recipe_session::{RecipeSession, RecipeSource},
};
use crate::{
    field::IMAGE_EXTENSIONS,
    game::{
        app::{BackgroundTask, Toasts},
        widgets::file_picker::{FilePicker, Picked},
    },
    model::MODEL_ENDINGS,
    recipe::{Attachment, AttachmentError, FileKind, Folder, Recipe},
};

/// What a file is for.
#[derive(Clone)]
pub enum FileUse {
    NewLayer,
    /// A world of its own or a new layer, as the player says. A picture with no scale is a new layer.
    Dropped,
    /// The field of this name.
    Field(String),
    /// The `model` key at this path.
    Model(String),
}

/// A file that is being read.
struct Arrival {
    path: PathBuf,
    purpose: FileUse,
    task: BackgroundTask<Result<Arc<Attachment>, AttachmentError>>,
}

#[derive(Default)]
pub struct AttachmentChooser {
    dialog: Option<(FileUse, FilePicker)>,
    /// One is read at a time, so that each is named with the ones before it in view.
    waiting: Vec<(PathBuf, FileUse)>,
    arrival: Option<Arrival>,
    real_land: Option<RealLandDialog>,
    /// A file that the player has said is to be a layer.
    new_layer: Option<Arc<Attachment>>,
}

impl AttachmentChooser {
    pub fn ask(&mut self, purpose: FileUse) {
        let picker = match purpose {
            FileUse::Model(_) => FilePicker::open_any("Choose a model", "Models", &MODEL_ENDINGS),
            _ => FilePicker::open_any("Choose a height map", "Height maps", &IMAGE_EXTENSIONS),
        };
        self.dialog = Some((purpose, picker));
    }

    pub fn show_dialog(&mut self, ctx: &egui::Context, session: &mut RecipeSession) {
        if let Some(answer) = self.real_land.as_mut().and_then(|dialog| dialog.show(ctx)) {
            let file = self.real_land.take().map(|dialog| dialog.file);
            match answer {
                RealLandAnswer::World(recipe) => session.open(RecipeSource::loose(*recipe)),
                RealLandAnswer::Layer => self.new_layer = file,
                RealLandAnswer::Nothing => {}
            }
        }
        let Some((purpose, picker)) = &mut self.dialog else { return };
        match picker.show(ctx) {
            Picked::Waiting => return,
            Picked::Cancelled => {}
            Picked::File(path) => self.waiting.push((path, purpose.clone())),
        }
        self.dialog = None;
    }

    pub fn take_dropped(&mut self, path: &Path) {
        self.waiting.push((path.into(), FileUse::Dropped));
    }

    /// Call every frame. A new layer has its middle at `place`, an x and a z; its path in the recipe is returned.
    pub fn follow(&mut self, session: &mut RecipeSession, place: [f64; 2], toasts: &mut Toasts) -> Option<String> {
        if let Some(image) = self.new_layer.take() {
            return Some(add_layer(image, session, place, toasts));
        }
        if self.arrival.is_none() && self.real_land.is_none() && !self.waiting.is_empty() {
            let (path, purpose) = self.waiting.remove(0);
            let file = path.clone();
            let recipe = session.draft.recipe.clone();
            let recipe_file = session.source().file.clone();
            let kind = if let FileUse::Model(_) = purpose { FileKind::Model } else { FileKind::HeightMap };
            let content = session.content().clone();
            let read =
                move || Attachment::of_file(kind, &name_for(&file, &recipe, recipe_file.as_deref()), &file, &content);
            self.arrival = Some(Arrival { path, purpose, task: BackgroundTask::start(read) });
        }
        let result = self.arrival.as_mut()?.task.poll()?;
        let Arrival { path, purpose, .. } = self.arrival.take()?;
        let name = path.file_name().unwrap_or_default().display();
        let result = result.map_err(|error| error.to_string()).and_then(|read| read.map_err(|error| error.to_string()));
        let image = result.inspect_err(|cause| toasts.error(format!("Cannot use {name}: {cause}"))).ok()?;
        let summary = image.summary(image.evident_encoding());
        let mut recipe = session.draft.recipe.clone();
        match purpose {
            FileUse::Field(field) => {
                let index = recipe.field_index(&field)?;
                recipe.fields[index].set_image(image);
            }
            FileUse::Model(key) => recipe.set_file(&key, image.into()),
            FileUse::Dropped if let Some(dialog) = RealLandDialog::new(&image) => {
                self.real_land = Some(dialog);
                return None;
            }
            FileUse::NewLayer | FileUse::Dropped => return Some(add_layer(image, session, place, toasts)),
        }
        toasts.say(format!("Read {name}: {summary}"));
        session.replace(recipe);
        None
    }
}

/// Gives the new layer's path.
fn add_layer(image: Arc<Attachment>, session: &mut RecipeSession, place: [f64; 2], toasts: &mut Toasts) -> String {
    let mut recipe = session.draft.recipe.clone();
    let has_others = recipe.height.iter().any(|layer| layer.enabled);
    let advice = if has_others { ". To see it alone, switch off the other layers" } else { "" };
    toasts.say(format!("Added {} around you: {}{advice}", image.name(), image.summary(image.evident_encoding())));
    recipe.add_image_layer(image, place);
    let path = format!("height[{}]", recipe.height.len() - 1);
    session.replace(recipe);
    path
}

/// What the recipe is to call the file at `path`: its place in the recipe's folder, or else a name that is free there.
fn name_for(path: &Path, recipe: &Recipe, recipe_file: Option<&Path>) -> String {
    let folder = recipe_file.map(Folder::of_file);
    let path = path::absolute(path).unwrap_or_else(|_| path.into());
    let inside = folder.and_then(|folder| path.strip_prefix(folder.0).ok()?.to_str());
    let stem = path.file_stem().unwrap_or_default().display();
    let ending = path.extension().map(|ending| format!(".{}", ending.display())).unwrap_or_default();
    let numbered = (2..=u32::MAX).map(|number| format!("{stem} {number}{ending}"));
    // Some file systems ignore letter case.
    let is_free = |name: &String| match recipe.attachments().find(|image| image.name().eq_ignore_ascii_case(name)) {
        Some(image) => image.name() == name && image.is_in(&path),
        None => folder.map(|folder| folder.path_of(name)).is_none_or(|file| file == path || !file.exists()),
    };
    let names = inside.map(|name| name.replace('\\', "/")).into_iter().chain([format!("{stem}{ending}")]);
    names.chain(numbered).find(is_free).unwrap_or_default()
}

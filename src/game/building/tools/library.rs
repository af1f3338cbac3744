//! The building panel's library: models to paste, each with a thumbnail, and saving the box as one more.

use std::{path::PathBuf, sync::Arc, time::SystemTime};

use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, RichText, Sense, TextureHandle, Ui, pos2, vec2};

use super::orders::{BoxOrder, Order};
use crate::{
    exchange::{MeshKind, ModelFolder, THUMBNAIL_SIZE, thumbnail},
    game::{
        app::BackgroundTask,
        building::import_data::ImportData,
        widgets::{
            accessibility,
            folder::folder_button,
            menu, theme,
            words::{sentence, size_text},
        },
    },
    model::{ImportError, ModelContents, ModelSource, NameTable},
    voxel::VoxelBox,
};

const SECONDS_PER_LISTING: f64 = 1.0;
/// Three fit across the panel.
const TILE: egui::Vec2 = vec2(80.0, 98.0);
/// More models than this get a search box.
const FEW: usize = 6;

/// A model, and when its file was last changed.
type Listed = (ModelSource, Option<SystemTime>);
/// A thumbnail's pixels, and the model's size.
type Drawing = (Vec<[u8; 4]>, String);

#[derive(Default)]
pub struct LibraryPanel {
    entries: Vec<Entry>,
    listing: BackgroundTask<Result<Vec<Listed>, String>>,
    next_listing: f64,
    listing_problem: Option<String>,
    /// The table that the thumbnails were drawn with.
    names: Option<Arc<NameTable>>,
    search: String,
    new_name: String,
    saving_problem: Option<String>,
}

struct Entry {
    listed: Listed,
    picture: Picture,
}

enum Picture {
    NotSeenYet,
    Drawing(BackgroundTask<Result<Drawing, ImportError>>),
    /// With the model's size.
    Drawn(TextureHandle, String),
    Failed(String),
}

impl LibraryPanel {
    /// Gives what the player asked for: a model to paste, or the saving of `selection`.
    pub fn show(&mut self, ui: &mut Ui, data: &ImportData, selection: Option<VoxelBox>) -> Option<Order> {
        self.follow_sources(ui.input(|input| input.time), data);
        let mut order = selection.and_then(|region| {
            self.saving_row(ui).map(|path| Order::Box(region, BoxOrder::Export(path, MeshKind::Greedy)))
        });
        for problem in self.saving_problem.iter().filter(|_| selection.is_some()).chain(&self.listing_problem) {
            ui.label(RichText::new(problem).color(theme::ERROR));
        }
        if self.entries.len() > FEW {
            let search = ui.add(menu::text_box(&mut self.search).hint_text("Search").desired_width(f32::INFINITY));
            accessibility::label(&search, "Search the library");
        } else {
            self.search.clear();
        }
        let search = self.search.trim().to_lowercase();
        ui.horizontal_wrapped(|ui| {
            for entry in self.entries.iter_mut().filter(|entry| entry.listed.0.name.to_lowercase().contains(&search)) {
                if entry.show(ui, &data.names) {
                    order = Some(Order::Import(entry.listed.0.clone()));
                }
            }
        });
        if let Ok(folder) = ModelFolder::of_player() {
            menu::note(ui, "Save a box here, or put model files in its folder.");
            folder_button(ui, "Open the folder", folder.path());
        }
        order
    }

    /// Gives the path to save the box to, once that is asked for.
    fn saving_row(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let row = |ui: &mut Ui| {
            let name = ui.add(menu::text_box(&mut self.new_name).hint_text("Name").desired_width(160.0));
            accessibility::label(&name, "Model name");
            let is_entered = menu::is_entered(&name);
            ui.button("Save box").on_hover_text("Keeps the selected box in the library").clicked() || is_entered
        };
        if !ui.horizontal(row).inner {
            return None;
        }
        let folder = ModelFolder::of_player().map_err(sentence);
        let path = folder.and_then(|folder| folder.path_for_new(&self.new_name).map_err(sentence));
        self.saving_problem = path.as_ref().err().cloned();
        path.ok().inspect(|_| self.new_name.clear())
    }

    /// Lists the folder again every second. A model that has not changed keeps its thumbnail.
    fn follow_sources(&mut self, now: f64, data: &ImportData) {
        if !self.names.replace(data.names.clone()).is_some_and(|old| Arc::ptr_eq(&old, &data.names)) {
            for entry in &mut self.entries {
                entry.picture = Picture::NotSeenYet;
            }
        }
        if let Some(result) = self.listing.poll() {
            let result = result.unwrap_or_else(|error| Err(sentence(error)));
            self.listing_problem = result.as_ref().err().cloned();
            let others = data.models.iter().map(|source| (source.clone(), None));
            let mut old = std::mem::take(&mut self.entries);
            // Both lists are in the same order, so what is wanted is nearly always the last of these.
            old.reverse();
            let entry = |listed| match old.iter().rposition(|entry| entry.listed == listed) {
                Some(place) => old.remove(place),
                None => Entry { listed, picture: Picture::NotSeenYet },
            };
            self.entries = result.unwrap_or_default().into_iter().chain(others).map(entry).collect();
        }
        if now >= self.next_listing && !self.listing.is_running() {
            self.next_listing = now + SECONDS_PER_LISTING;
            self.listing = BackgroundTask::start(list_folder);
        }
    }
}

fn list_folder() -> Result<Vec<Listed>, String> {
    let sources = ModelFolder::of_player().map_err(sentence)?.sources().map_err(sentence)?;
    let listed = |source: ModelSource| {
        let ModelContents::Path(path) = &source.contents else { return (source, None) };
        let changed = path.metadata().and_then(|file| file.modified()).ok();
        (source, changed)
    };
    Ok(sources.into_iter().map(listed).collect())
}

impl Entry {
    /// Says whether it was clicked.
    fn show(&mut self, ui: &mut Ui, names: &Arc<NameTable>) -> bool {
        let (rect, response) = ui.allocate_exact_size(TILE, Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &self.listed.0.name));
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if !ui.is_rect_visible(rect) {
            return response.clicked();
        }
        self.draw_picture(ui.ctx(), names);
        let name = &self.listed.0.name;
        let painter = ui.painter_at(rect);
        let is_lit = response.hovered() || response.has_focus();
        painter.rect_filled(rect, 6.0, if is_lit { theme::EDGE } else { theme::WELL });
        let square = Rect::from_min_size(rect.min, egui::Vec2::splat(TILE.x)).shrink(4.0);
        let sign = |text, colour| painter.text(square.center(), Align2::CENTER_CENTER, text, FontId::default(), colour);
        let hover = match &self.picture {
            Picture::Drawn(texture, size) => {
                painter.image(texture.id(), square, theme::WHOLE_TEXTURE, Color32::WHITE);
                format!("{name}\n{size}")
            }
            Picture::Failed(problem) => {
                sign("Unreadable", theme::ERROR);
                problem.clone()
            }
            _ => {
                sign("…", theme::FAINT);
                name.clone()
            }
        };
        let short_name = name.rsplit('/').next().unwrap_or(name).to_owned();
        let mut caption = egui::text::LayoutJob::simple_singleline(short_name, FontId::proportional(12.0), theme::TEXT);
        caption.wrap = egui::text::TextWrapping::truncate_at_width(square.width());
        let caption = painter.layout_job(caption);
        painter.galley(pos2(rect.center().x - caption.size().x / 2.0, square.bottom() + 3.0), caption, theme::TEXT);
        response.on_hover_text(hover).clicked()
    }

    fn draw_picture(&mut self, ctx: &egui::Context, names: &Arc<NameTable>) {
        self.picture = match &mut self.picture {
            Picture::NotSeenYet => {
                let source = self.listed.0.clone();
                let names = names.clone();
                Picture::Drawing(BackgroundTask::queue(move || {
                    let model = source.read(&names, &|_| Ok(()))?.model;
                    Ok((thumbnail(&model, names.content().textures()), size_text(model.size())))
                }))
            }
            Picture::Drawing(task) => match task.poll() {
                None => return,
                Some(Ok(Ok((pixels, size)))) => {
                    let image = egui::ColorImage::from_rgba_unmultiplied([THUMBNAIL_SIZE; 2], pixels.as_flattened());
                    Picture::Drawn(ctx.load_texture("model thumbnail", image, egui::TextureOptions::LINEAR), size)
                }
                Some(Ok(Err(error))) => Picture::Failed(sentence(error)),
                Some(Err(error)) => Picture::Failed(sentence(error)),
            },
            Picture::Drawn(..) | Picture::Failed(_) => return,
        };
    }
}

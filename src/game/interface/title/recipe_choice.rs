//! Choosing a new world's recipe: the real worlds by their pictures, and the others under More.

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Button, TextureHandle, Ui, vec2};
use include_dir::{Dir, include_dir};

use super::world_list::decode;
use crate::{
    game::widgets::{theme, words::title},
    pack::Content,
    recipe::{BUILT_IN, REAL_WORLDS},
};

/// `scripts/world-pictures` makes them.
static PICTURES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/worlds");
const COLUMNS: usize = 3;
const GAP: f32 = 6.0;
const CAPTION: f32 = 22.0;

pub enum Wish {
    /// By name or file.
    Recipe(PathBuf),
    /// A dialog to choose a file.
    File,
}

pub struct RecipeChoice {
    pictures: [Option<TextureHandle>; REAL_WORLDS.len()],
    shows_more: bool,
}

impl RecipeChoice {
    pub fn new(ctx: &egui::Context) -> Self {
        let load = |name| {
            let image = decode(PICTURES.get_file(format!("{name}.png"))?.contents())?;
            Some(ctx.load_texture(name, image, egui::TextureOptions::LINEAR))
        };
        Self { pictures: REAL_WORLDS.map(load), shows_more: false }
    }

    pub fn show(&mut self, ui: &mut Ui, content: &Content, chosen: &Path) -> Option<Wish> {
        let width = (ui.available_width() - GAP * (COLUMNS - 1) as f32) / COLUMNS as f32;
        let of_packs = content.recipe_names();
        let others = BUILT_IN.iter().map(|(name, _)| *name).filter(|name| !REAL_WORLDS.contains(name));
        let names: Vec<_> = match self.shows_more {
            true => others.chain(of_packs.iter().map(String::as_str)).collect(),
            false => REAL_WORLDS.into(),
        };
        let mut wish = None;
        ui.add_space(2.0);
        egui::Grid::new(("recipes", self.shows_more)).spacing([GAP, GAP]).show(ui, |ui| {
            for (index, name) in names.into_iter().enumerate() {
                let text = title(name.rsplit(':').next().unwrap_or(name));
                let is_chosen = chosen == Path::new(name);
                let option = match self.shows_more {
                    true => ui.add_sized([width, 26.0], Button::new(text).selected(is_chosen).truncate()),
                    false => card(ui, width, &text, self.pictures[index].as_ref(), is_chosen),
                };
                if option.clicked() {
                    wish = Some(Wish::Recipe(name.into()));
                }
                if (index + 1) % COLUMNS == 0 {
                    ui.end_row();
                }
            }
        });
        ui.horizontal(|ui| {
            let more = ui.add_sized([width, 26.0], Button::new("More").selected(self.shows_more));
            self.shows_more ^=
                more.on_hover_text("Recipes that each show one thing, and those of your packs").clicked();
            let file = chosen.file_name().filter(|_| chosen.is_absolute());
            let text = file.map_or("From a file…".into(), |name| name.to_string_lossy());
            if ui.add_sized([2.0 * width + GAP, 26.0], Button::new(text).selected(file.is_some()).truncate()).clicked()
            {
                wish = Some(Wish::File);
            }
        });
        wish
    }
}

fn card(ui: &mut Ui, width: f32, name: &str, picture: Option<&TextureHandle>, is_chosen: bool) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, width * 0.75 + CAPTION), egui::Sense::click());
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Button, true, is_chosen, name));
    let look = ui.style().interact_selectable(&response, is_chosen);
    ui.painter().rect_filled(rect, 6.0, look.weak_bg_fill);
    let (above, below) = rect.split_top_bottom_at_y(rect.bottom() - CAPTION);
    let corners = egui::CornerRadius { nw: 6, ne: 6, ..Default::default() };
    picture.into_iter().for_each(|picture| egui::Image::new(picture).corner_radius(corners).paint_at(ui, above));
    ui.painter().text(
        below.center(),
        egui::Align2::CENTER_CENTER,
        name,
        egui::FontId::proportional(14.0),
        look.text_color(),
    );
    if is_chosen || response.hovered() || response.has_focus() {
        let colour = if response.hovered() || response.has_focus() { theme::TEXT } else { theme::ACCENT };
        ui.painter().rect_stroke(rect, 6.0, (2.0, colour), egui::StrokeKind::Inside);
    }
    response
}

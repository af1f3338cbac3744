//! A control for every key of a recipe, made from the recipe's own description of itself.

mod biome_life;
mod blocks;
mod climate;
mod curve;
pub mod dials;
mod items;
mod keys;
pub mod number;
mod path_points;
mod thumbnails;

use std::{
    hash::{BuildHasher, RandomState},
    sync::Arc,
};

use bevy_egui::egui::{self, RichText, Ui};
use rustc_hash::FxHashMap;

pub use self::climate::LandFigures;
use self::thumbnails::Thumbnails;
use super::{
    attachment_chooser::FileUse,
    layout::{cell, identify},
    overlays::{OverlayChoice, overlays},
    recipe_session::{Design, RecipeSession},
};
use crate::{
    game::widgets::{seed_box::seed_box, theme},
    recipe::{LandformKind, Layer, ListEdit, Problem, Recipe, Schema},
    terrain::Generator,
};

/// Each page's name, and the keys at the recipe's top level that it has. World has all the others.
pub const PAGES: [(&str, &[&str]); 12] = [
    ("Dials", &["seed", "dials"]),
    ("Landforms", &["landforms", "paint"]),
    ("Biomes", &["biomes", "regions"]),
    ("Features", &["features"]),
    ("Animals", &["wildlife", "animals"]),
    ("World", &[]),
    ("Fields", &["fields"]),
    ("Height", &["ground", "height", "density"]),
    ("Surface", &["soil", "surface", "strata", "glaciers"]),
    ("Erosion", &["erosion", "streams", "rivers"]),
    ("Caves", &["caves", "flooded_caves", "cave_biomes"]),
    ("Lodes", &["lodes", "grains"]),
];

fn page_of(path: &str) -> usize {
    let key = path.split(['.', '[']).next().unwrap_or_default();
    let world = || PAGES.iter().position(|(_, keys)| keys.is_empty());
    PAGES.iter().position(|(_, keys)| keys.contains(&key)).or_else(world).unwrap_or(0)
}

#[derive(Default)]
pub struct RecipeEditor {
    page: usize,
    /// By a list's path, its one item that is unfolded.
    open: FxHashMap<String, usize>,
    /// The path of an item or key that is to be scrolled to.
    sought: Option<String>,
    /// By a long list's path, what has been typed to search it.
    searches: FxHashMap<String, String>,
    thumbnails: Thumbnails,
    figures: LandFigures,
}

/// What the controls of one frame work with.
struct EditorPage<'a> {
    editor: &'a mut RecipeEditor,
    /// The recipe as it was when the frame began.
    recipe: &'a Recipe,
    /// The generator of the land on show.
    generator: &'a Generator,
    problems: &'a [Problem],
    /// The heights that the land lies between.
    land: [f64; 2],
    overlays: Vec<OverlayChoice>,
    /// The path of the item that is shown on the land.
    overlaid: Option<String>,
    request: Option<EditorRequest>,
}

/// What a control wants done once the frame's controls have let go of the recipe.
enum EditorRequest {
    Edit(ListEdit),
    /// An edit that adds an item to the end of this list, which is then unfolded.
    Add(ListEdit, String),
    Reveal(String),
    Change(Box<dyn FnOnce(&mut Recipe)>),
    /// Shows the item at this path on the land, or none.
    Overlay(Option<String>),
    Ask(InspectorRequest),
}

/// What the editor asks of the rest of the lab.
pub enum InspectorRequest {
    /// A trip to the nearest thing of this name.
    Visit(String),
    /// A view of a place where this masked layer applies.
    View(Layer),
    /// Something was added that does not show from above.
    LookUnderground,
    ChooseFile(FileUse),
    /// A new landform in front of the player.
    PutAhead(LandformKind),
}

impl RecipeEditor {
    /// Turns to the page of a key or item, unfolds what it is in, and scrolls to it.
    pub fn reveal(&mut self, path: &str) {
        let was_on_page = std::mem::replace(&mut self.page, page_of(path)) == self.page;
        for (at, _) in path.match_indices('[') {
            let index = path[at + 1..].split(']').next().and_then(|index| index.parse().ok());
            self.open.extend(index.map(|index| (path[..at].to_owned(), index)));
        }
        // An item that is clicked among a search's finds stays among them.
        self.searches.retain(|_, _| was_on_page);
        self.sought = Some(path.into());
    }

    pub fn page(&self) -> usize {
        self.page
    }

    /// Says whether a tab was clicked. While the inspector covers the page, none shows as chosen.
    pub fn tabs(&mut self, ui: &mut Ui, problems: &[Problem], is_covered: bool) -> bool {
        let mut is_clicked = false;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(2.0, 3.0);
            for (page, (name, _)) in PAGES.iter().enumerate() {
                let mut text = RichText::new(*name);
                if problems.iter().any(|problem| !problem.is_warning && page_of(&problem.path) == page) {
                    text = text.color(theme::ERROR);
                }
                if ui.selectable_label(self.page == page && !is_covered, text).clicked() {
                    self.page = page;
                    is_clicked = true;
                }
            }
        });
        is_clicked
    }

    /// Shows the chosen page.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut RecipeSession,
        generator: &Arc<Generator>,
    ) -> Option<InspectorRequest> {
        self.thumbnails.follow(ui.ctx(), generator);
        if session.shows_pinned() {
            ui.disable();
        }
        let overlaid = session.overlaid.clone();
        let (design, source, problems) = session.on_show();
        let page = self.page;
        let (name, keys) = PAGES[page];
        if matches!(name, "Dials" | "Biomes") {
            self.figures.follow(generator);
        }
        let recipe = design.recipe.clone();
        let mut sheet = EditorPage {
            editor: self,
            recipe: &recipe,
            generator,
            problems,
            land: generator.height_range(),
            overlays: overlays(&recipe),
            overlaid,
            request: None,
        };
        match name {
            "Dials" => sheet.dials_page(ui, design),
            "World" => {
                let keys = design.recipe.keys().into_iter().map(|key| key.name);
                let keys: Vec<_> = keys.filter(|key| *key != "format" && page_of(key) == page).collect();
                sheet.keys(ui, &mut design.recipe, Some(source), "", &keys);
            }
            _ => {
                if name == "Biomes" {
                    sheet.climate_diagram(ui, &mut design.recipe);
                }
                sheet.keys(ui, &mut design.recipe, Some(source), "", keys);
            }
        }
        match sheet.request? {
            EditorRequest::Edit(edit) => design.recipe.apply(edit),
            EditorRequest::Add(edit, list) => {
                design.recipe.apply(edit);
                self.searches.clear();
                self.reveal(&format!("{list}[{}]", design.recipe.count(&list).saturating_sub(1)));
                return matches!(list.as_str(), "caves" | "cave_biomes" | "lodes")
                    .then_some(InspectorRequest::LookUnderground);
            }
            EditorRequest::Reveal(path) => self.reveal(&path),
            EditorRequest::Change(change) => change(&mut design.recipe),
            EditorRequest::Overlay(path) => session.overlaid = path,
            EditorRequest::Ask(request) => return Some(request),
        }
        None
    }

    /// Unfolds an item, and stays on the present page.
    pub fn unfold(&mut self, list: &str, index: usize) {
        self.open.insert(list.into(), index);
    }
}

impl EditorPage<'_> {
    fn dials_page(&mut self, ui: &mut Ui, design: &mut Design) {
        let page = ui.scope(|ui| {
            seed(ui, design);
            dials::dial_rows(ui, &mut design.recipe.dials, self.recipe, self.editor.figures.sea_share);
            self.flag(ui, |path| page_of(path) == 0);
        });
        if self.editor.sought.take().is_some() {
            page.response.scroll_to_me(None);
        }
        self.landform_buttons(ui);
        self.share_rows(ui, &mut design.recipe);
    }
}

fn seed(ui: &mut Ui, design: &mut Design) {
    const HELP: &str = "Any text. Each seed makes other land from the same recipe.";
    let mut seed = design.seed.clone();
    let mut is_kept = design.recipe.own_seed().is_some();
    keys::row(ui, |ui, [label, control]| {
        cell(ui, label, |ui| ui.label("Seed").on_hover_text(HELP));
        let text_box = seed_box(ui, &mut seed, |ui, text| {
            cell(ui, control - 94.0, |ui| ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY)))
        });
        identify(&text_box.on_hover_text(HELP), "seed");
        if ui.button("Roll").on_hover_text("Picks a seed at random").clicked() {
            seed = (RandomState::new().hash_one(&seed) % 1_000_000_000).to_string();
        }
        let keep = ui
            .checkbox(&mut is_kept, "Keep")
            .on_hover_text("Keeps the seed in the recipe, so that its file gives this land");
        if keep.changed() {
            design.recipe.seed = if is_kept { seed.clone() } else { String::new() };
        }
    });
    if seed != design.seed {
        design.set_seed(seed);
    }
}

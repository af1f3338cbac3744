//! A control for every key of a recipe, made from the recipe's own description of itself.

mod blocks;
mod curve;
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

use self::thumbnails::Thumbnails;
use super::{
    attachment_chooser::FileUse,
    layout::{cell, identify},
    recipe_session::{Design, RecipeSession},
};
use crate::{
    game::widgets::{seed_box::seed_box, theme},
    recipe::{Layer, ListEdit, Problem, Recipe, Schema},
    terrain::Generator,
};

/// Each page's name, and the keys at the recipe's top level that it has. The first has all the others.
pub const PAGES: [(&str, &[&str]); 10] = [
    ("World", &[]),
    ("Fields", &["fields"]),
    ("Height", &["ground", "height", "density"]),
    ("Biomes", &["biomes", "regions"]),
    ("Surface", &["soil", "surface"]),
    ("Erosion", &["erosion", "rivers"]),
    ("Caves", &["caves", "flooded_caves", "cave_biomes"]),
    ("Lodes", &["lodes", "grains"]),
    ("Features", &["features"]),
    ("Animals", &["wildlife", "animals"]),
];

fn page_of(path: &str) -> usize {
    let key = path.split(['.', '[']).next().unwrap_or_default();
    PAGES.iter().position(|(_, keys)| keys.contains(&key)).unwrap_or(0)
}

#[derive(Default)]
pub struct RecipeEditor {
    page: usize,
    /// By a list's path, its one item that is unfolded.
    open: FxHashMap<String, usize>,
    /// The path of an item or key that is to be scrolled to.
    sought: Option<String>,
    thumbnails: Thumbnails,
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
    request: Option<EditorRequest>,
}

/// What a control wants done once the frame's controls have let go of the recipe.
enum EditorRequest {
    Edit(ListEdit),
    /// An edit that adds an item to the end of this list, which is then unfolded.
    Add(ListEdit, String),
    Reveal(String),
    Visit(String),
    View(Layer),
    ChooseFile(FileUse),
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
}

impl RecipeEditor {
    /// Turns to the page of a key or item, unfolds what it is in, and scrolls to it.
    pub fn reveal(&mut self, path: &str) {
        self.page = page_of(path);
        for (at, _) in path.match_indices('[') {
            let index = path[at + 1..].split(']').next().and_then(|index| index.parse().ok());
            self.open.extend(index.map(|index| (path[..at].to_owned(), index)));
        }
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
        let (design, source, problems) = session.on_show();
        let page = self.page;
        let recipe = design.recipe.clone();
        if page == 0 {
            seed(ui, design);
        }
        let mut sheet =
            EditorPage { editor: self, recipe: &recipe, generator, problems, land: generator.height_range(), request: None };
        let rest =
            design.recipe.keys().into_iter().map(|key| key.name).filter(|key| *key != "format" && page_of(key) == 0);
        let keys = if page == 0 { rest.collect() } else { PAGES[page].1.to_vec() };
        sheet.keys(ui, &mut design.recipe, Some(source), "", &keys);
        match sheet.request? {
            EditorRequest::Edit(edit) => design.recipe.apply(edit),
            EditorRequest::Add(edit, list) => {
                design.recipe.apply(edit);
                self.reveal(&format!("{list}[{}]", design.recipe.count(&list).saturating_sub(1)));
                return matches!(list.as_str(), "caves" | "cave_biomes" | "lodes")
                    .then_some(InspectorRequest::LookUnderground);
            }
            EditorRequest::Reveal(path) => self.reveal(&path),
            EditorRequest::Visit(name) => return Some(InspectorRequest::Visit(name)),
            EditorRequest::View(layer) => return Some(InspectorRequest::View(layer)),
            EditorRequest::ChooseFile(purpose) => return Some(InspectorRequest::ChooseFile(purpose)),
        }
        None
    }
}

fn seed(ui: &mut Ui, design: &mut Design) {
    const HELP: &str = "Any text. Each seed makes other land from the same recipe.";
    keys::row(ui, |ui, [label, control]| {
        cell(ui, label, |ui| ui.label("Seed").on_hover_text(HELP));
        let text_box = seed_box(ui, &mut design.seed, |ui, text| {
            cell(ui, control - 24.0, |ui| ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY)))
        });
        identify(&text_box.on_hover_text(HELP), "seed");
        if ui.button("Roll").on_hover_text("Picks a seed at random").clicked() {
            design.seed = (RandomState::new().hash_one(&design.seed) % 1_000_000_000).to_string();
        }
    });
}

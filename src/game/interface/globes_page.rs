//! The inventory's page of globes: those that the world has, and ways to make more.

use std::collections::BTreeSet;

use bevy_egui::egui::{self, Ui};

use super::slots::{Dragged, SLOT, Source};
use crate::{
    game::{
        app::BackgroundTask,
        player::Hotbar,
        widgets::{
            accessibility,
            icon::item_button,
            menu,
            seed_box::seed_box,
            words::{sentence, title},
        },
        world::CurrentWorld,
    },
    recipe::{BUILT_IN, DEFAULT_RECIPE, REAL_WORLDS},
    voxel::{Item, LandId, LandName},
    world::{Design, LandError, Library, WorldSnapshot},
};

const LABEL: f32 = 150.0;
const FIELD: f32 = 150.0;
const COLUMNS: usize = 3;

pub struct GlobesPage {
    recipe: String,
    seed: String,
    name: String,
    /// The player's saved worlds, and the one that is chosen.
    worlds: Vec<String>,
    world: usize,
    known: BTreeSet<LandId>,
    making: BackgroundTask<Result<LandId, LandError>>,
    error: Option<String>,
}

impl GlobesPage {
    pub fn new(world: &CurrentWorld) -> Self {
        Self {
            recipe: DEFAULT_RECIPE.into(),
            seed: (chrono::Utc::now().timestamp_subsec_micros() % 10_000).to_string(),
            name: String::new(),
            worlds: Library::of_player().map(|library| library.names()).unwrap_or_default(),
            world: 0,
            known: world.simulation().lands().known(),
            making: BackgroundTask::default(),
            error: None,
        }
    }

    /// Gives the globe that the player has chosen or made.
    pub fn show(&mut self, ui: &mut Ui, world: &CurrentWorld, hotbar: &Hotbar, search: &str) -> Option<Item> {
        let mut chosen = None;
        match self.making.poll().map(|made| made.map_err(sentence)?.map_err(sentence)) {
            Some(Ok(land)) => (chosen, self.error) = (Some(land), None),
            Some(Err(error)) => self.error = Some(error),
            None => {}
        }
        self.known.extend(chosen.iter().chain(&hotbar.globes).chain([&world.land_id()]));
        ui.add_enabled_ui(!self.making.is_running(), |ui| {
            row(ui, "From a recipe", |ui| self.of_recipe(ui, world));
            row(ui, "From the lab's recipe", |ui| self.of_lab(ui, world));
            row(ui, "From a saved world", |ui| self.of_world(ui, world));
        });
        if let Some(error) = &self.error {
            menu::complaint(ui, error);
        }
        menu::note(ui, "The globes of this world. Each copy of one leads to the same land.");
        let search = search.trim().to_lowercase();
        let labelled = self.known.iter().map(|&land| (land, sentence(world.simulation().lands().label(land))));
        let found: Vec<_> = labelled.filter(|(_, label)| label.to_lowercase().contains(&search)).collect();
        for row in found.chunks(COLUMNS) {
            ui.columns(COLUMNS, |columns| {
                for (ui, (land, label)) in columns.iter_mut().zip(row) {
                    chosen = chosen.or(ui.horizontal(|ui| is_chosen(ui, *land, label)).inner.then_some(*land));
                }
            });
        }
        Some(Item::Block(chosen?.globe().ok()?))
    }

    fn of_recipe(&mut self, ui: &mut Ui, world: &CurrentWorld) {
        let list = egui::ComboBox::from_id_salt("globe's recipe").width(FIELD).selected_text(title(&self.recipe));
        let list = list.show_ui(ui, |ui| {
            let others = BUILT_IN.iter().map(|(name, _)| *name).filter(|name| !REAL_WORLDS.contains(name));
            for name in REAL_WORLDS.into_iter().chain(others).map(String::from).chain(world.content().recipe_names()) {
                ui.selectable_value(&mut self.recipe, name.clone(), title(&name));
            }
        });
        accessibility::label(&list.response, "Recipe");
        ui.label("Seed");
        let field = |ui: &mut Ui, text: &mut String| ui.add(egui::TextEdit::singleline(text).desired_width(110.0));
        let field = seed_box(ui, &mut self.seed, field);
        if ui.button("Make a globe").clicked() || menu::is_entered(&field) {
            let name = LandName::Recipe { recipe: self.recipe.clone(), seed: self.seed.clone() };
            let lands = world.simulation().lands().clone();
            self.making = BackgroundTask::start(move || {
                let land = LandId::of(&name)?;
                lands.get(land).map(|_| land)
            });
        }
    }

    fn of_lab(&mut self, ui: &mut Ui, world: &CurrentWorld) {
        let field = ui.add(egui::TextEdit::singleline(&mut self.name).hint_text("Name").desired_width(FIELD - 8.0));
        accessibility::label(&field, "Name of the land");
        let button = ui.button("Make a globe of it").on_hover_text("This land's recipe and seed, with nothing built");
        if button.clicked() || menu::is_entered(&field) {
            let name = Some(std::mem::take(&mut self.name)).filter(|name| !name.trim().is_empty());
            let (name, design) = (name.unwrap_or("my land".into()), Design::of(&world.own_generator()));
            let lands = world.simulation().lands().clone();
            self.making = BackgroundTask::start(move || lands.add(&name, design));
        }
    }

    fn of_world(&mut self, ui: &mut Ui, world: &CurrentWorld) {
        if self.worlds.is_empty() {
            return menu::note(ui, "You have none yet");
        }
        let list = egui::ComboBox::from_id_salt("globe's world").width(FIELD).truncate();
        let list = list.show_index(ui, &mut self.world, self.worlds.len(), |index| &self.worlds[index]);
        accessibility::label(&list, "Saved world");
        let button =
            ui.button("Copy it into a globe").on_hover_text("With all that is built. That world stays as it is");
        if let (true, Ok(library)) = (button.clicked(), Library::of_player()) {
            let (name, lands) = (self.worlds[self.world].clone(), world.simulation().lands().clone());
            self.making = BackgroundTask::start(move || {
                lands.copy_in(&name, &WorldSnapshot::open(&library.folder_of(&name)?)?.lands)
            });
        }
    }
}

fn is_chosen(ui: &mut Ui, land: LandId, label: &str) -> bool {
    let Ok(globe) = land.globe().map(Item::Block) else { return false };
    let button = item_button(ui, &globe, &format!("globe of {label}"), SLOT, false).interact(egui::Sense::drag());
    button.dnd_set_drag_payload(Dragged(globe, Source::List));
    ui.add(egui::Label::new(label).truncate());
    button.clicked()
}

fn row(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let width = ui.label(label).rect.width();
        ui.add_space((LABEL - width).max(0.0));
        add(ui);
    });
}

//! The page that makes a world. The landscape behind it is the preview.

use std::hash::{BuildHasher, RandomState};

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Ui, vec2},
};

use super::{
    FIRST_NAME,
    recipe_choice::{RecipeChoice, Wish},
    world_list::WorldList,
};
use crate::{
    game::{
        app::InterfaceSystems,
        input::{Focus, Panel},
        interface::{packs::PACKS, world_name::NameBox},
        lab::{LandFigures, dial_rows},
        session::{TitleBackground, WorldChoice, WorldLoading},
        widgets::{
            file_picker::{FilePicker, Picked},
            menu,
            seed_box::seed_box,
        },
        world::CurrentWorld,
    },
    recipe::Reading,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Menus));
}

const WIDTH: f32 = 352.0;
const MAP_HEIGHT: f32 = 128.0;
/// In a window this wide, the seed, the dials and the map stand in a second column.
const TWO_COLUMNS: f32 = 780.0;

struct NewWorldForm {
    name: NameBox,
    map: Option<egui::TextureHandle>,
    picker: Option<FilePicker>,
    recipes: RecipeChoice,
    figures: LandFigures,
    /// What the title screen showed before.
    before: WorldChoice,
}

fn random_seed() -> String {
    (RandomState::new().hash_one(()) % 900_000 + 100_000).to_string()
}

fn show(
    mut contexts: EguiContexts,
    (world_list, mut loading, mut focus): (Res<WorldList>, ResMut<WorldLoading>, ResMut<Focus>),
    (mut background, current): (ResMut<TitleBackground>, Res<CurrentWorld>),
    mut form: Local<Option<NewWorldForm>>,
) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), focus.top() == Some(Panel::NEW_WORLD)) else {
        if let Some(form) = form.take_if(|_| !focus.is_open(PACKS)) {
            background.choice = form.before;
        }
        return;
    };
    let form = form.get_or_insert_with(|| {
        let before = std::mem::replace(&mut background.choice, WorldChoice { seed: random_seed(), ..default() });
        NewWorldForm {
            name: NameBox::new(world_list.free_name(FIRST_NAME)),
            map: None,
            picker: None,
            recipes: RecipeChoice::new(ctx),
            figures: default(),
            before,
        }
    });
    if let Some(map) = background.map.take() {
        let size = [map.area.size.0 as usize, map.area.size.1 as usize];
        let picture = egui::ColorImage::from_rgb(size, map.colours([0.0, 1.0]).as_flattened());
        form.map = Some(ctx.load_texture("map", picture, egui::TextureOptions::LINEAR));
    }
    let generator = current.land().generator();
    form.figures.follow(generator);
    let columns = if ctx.content_rect().width() >= TWO_COLUMNS { 2 } else { 1 };
    let mut wish = None;
    menu::sheet(ctx, "new world", egui::Align2::LEFT_CENTER, (WIDTH + 8.0) * columns as f32 - 8.0, |ui| {
        ui.spacing_mut().item_spacing = vec2(if columns == 2 { 20.0 } else { 6.0 }, 6.0);
        menu::heading(ui, "New world");
        let first = |ui: &mut Ui, form: &mut NewWorldForm, choice: &WorldChoice| {
            ui.spacing_mut().item_spacing.x = 6.0;
            menu::note(ui, "Name");
            let name = form.name.show(ui, |name| world_list.folder_for_new(name).map(drop));
            (name, form.recipes.show(ui, current.content(), &choice.recipe))
        };
        let second = |ui: &mut Ui, form: &NewWorldForm, choice: &mut WorldChoice| {
            ui.spacing_mut().item_spacing = vec2(6.0, 4.0);
            menu::note(ui, "Seed");
            let seed = seed_row(ui, &mut choice.seed);
            let mut dials = choice.dials.clone().unwrap_or(generator.recipe().dials.clone());
            let before = dials.clone();
            dial_rows(ui, &mut dials, generator.recipe(), form.figures.sea_share);
            if dials != before {
                choice.dials = Some(dials);
            }
            seed
        };
        let TitleBackground { choice, problem, .. } = &mut *background;
        let last = |ui: &mut Ui, form: &NewWorldForm| match &*problem {
            Some(problem) => menu::complaint(ui, problem.to_string().lines().take(4).collect::<Vec<_>>().join("\n")),
            None => preview(ui, form.map.as_ref()),
        };
        let (((name, name_box), wished), seed) = ui.columns(columns, |uis| {
            let left = first(&mut uis[0], form, choice);
            about(&mut uis[0], &generator.recipe().about);
            let seed = second(&mut uis[columns - 1], form, choice);
            last(&mut uis[columns - 1], form);
            (left, seed)
        });
        wish = wished;
        ui.spacing_mut().item_spacing.x = 6.0;
        menu::buttons(ui, |ui| {
            let name = name.filter(|_| background.problem.is_none() && !loading.is_under_way());
            let confirmed = menu::confirm(ui, "Create", name.is_some(), &name_box) || menu::is_entered(&seed);
            if let Some(name) = name.filter(|_| confirmed) {
                world_list.make(&name, &background.choice, current.content(), &mut loading);
            }
            if menu::cancel(ui, "Back", &name_box) || menu::is_escaped(&seed) {
                focus.close(Panel::NEW_WORLD);
            }
            let count = current.content().packs().len();
            if ui.add(menu::button(&if count == 0 { "Packs…".into() } else { format!("Packs ({count})…") })).clicked()
            {
                focus.open(PACKS);
            }
        });
    });
    match form.picker.as_mut().map(|picker| picker.show(ctx)) {
        Some(Picked::File(path)) => (wish, form.picker) = (Some(Wish::Recipe(path)), None),
        Some(Picked::Cancelled) => form.picker = None,
        Some(Picked::Waiting) | None => {}
    }
    match wish {
        Some(Wish::File) => form.picker = Some(FilePicker::open("Choose a recipe", "ron")),
        Some(Wish::Recipe(recipe)) => {
            // What a recipe says of its seed and its dials goes before what was chosen for the last one.
            let own = Reading::of(&recipe, current.content()).map(|reading| reading.recipe).unwrap_or_default();
            let WorldChoice { seed, dials, .. } = background.choice.clone();
            let seed = own.own_seed().map_or(seed, Into::into);
            background.choice = WorldChoice { recipe, seed, dials: dials.filter(|_| own.dials == default()) };
        }
        None => {}
    }
}

fn seed_row(ui: &mut Ui, seed: &mut String) -> egui::Response {
    menu::buttons(ui, |ui| {
        if ui.add(menu::button("Another")).clicked() {
            *seed = random_seed();
        }
        seed_box(ui, seed, |ui, text| ui.add(menu::text_box(text).desired_width(f32::INFINITY).hint_text("Any text")))
    })
}

/// What a recipe says of its land, in room that stays the same.
fn about(ui: &mut Ui, text: &str) {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 50.0), egui::Layout::top_down(egui::Align::Min), |ui| {
        ui.set_min_height(50.0);
        menu::note(ui, text);
    });
}

/// The land around the start, from above.
fn preview(ui: &mut Ui, map: Option<&egui::TextureHandle>) {
    let width = ui.available_width();
    let (rect, _) = ui.allocate_exact_size(vec2(width, MAP_HEIGHT * width / WIDTH), egui::Sense::hover());
    ui.painter().rect_filled(rect, 6.0, ui.visuals().extreme_bg_color);
    if let Some(map) = map {
        egui::Image::new(map).corner_radius(6).paint_at(ui, rect);
        ui.painter().circle(rect.center(), 3.5, egui::Color32::WHITE, (1.5, egui::Color32::BLACK));
    }
}

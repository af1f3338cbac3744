//! The page that makes a world. The landscape behind it is the preview.

use std::{
    hash::{BuildHasher, RandomState},
    path::Path,
};

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Ui, vec2},
};

use super::{FIRST_NAME, world_list::WorldList};
use crate::{
    game::{
        app::InterfaceSystems,
        input::{Focus, Panel},
        interface::{packs::PACKS, world_name::NameBox},
        session::{TitleBackground, WorldChoice, WorldLoading},
        widgets::{
            file_picker::{FilePicker, Picked},
            menu,
            seed_box::seed_box,
            words::title,
        },
        world::CurrentWorld,
    },
    pack::Content,
    recipe::{BUILT_IN, DEFAULT_RECIPE},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Menus));
}

const WIDTH: f32 = 352.0;
const MAP_HEIGHT: f32 = 128.0;

struct NewWorldForm {
    name: NameBox,
    map: Option<egui::TextureHandle>,
    picker: Option<FilePicker>,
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
        NewWorldForm { name: NameBox::new(world_list.free_name(FIRST_NAME)), map: None, picker: None, before }
    });
    if let Some(map) = background.map.take() {
        let size = [map.area.size.0 as usize, map.area.size.1 as usize];
        let picture = egui::ColorImage::from_rgb(size, map.colours([0.0, 1.0]).as_flattened());
        form.map = Some(ctx.load_texture("map", picture, egui::TextureOptions::LINEAR));
    }
    menu::sheet(ctx, "new world", egui::Align2::LEFT_CENTER, WIDTH, |ui| {
        ui.spacing_mut().item_spacing = vec2(6.0, 6.0);
        menu::heading(ui, "New world");
        menu::note(ui, "Name");
        let (name, name_box) = form.name.show(ui, |name| world_list.folder_for_new(name).map(drop));
        menu::note(ui, "Recipe");
        if recipes(ui, current.content(), &mut background.choice) {
            form.picker = Some(FilePicker::open("Choose a recipe", "ron"));
        }
        menu::note(ui, "Seed");
        let seed = menu::buttons(ui, |ui| {
            if ui.add(menu::button("Another")).clicked() {
                background.choice.seed = random_seed();
            }
            seed_box(ui, &mut background.choice.seed, |ui, text| {
                ui.add(menu::text_box(text).desired_width(f32::INFINITY).hint_text("Any text"))
            })
        });
        ui.add_space(4.0);
        match &background.problem {
            Some(problem) => menu::complaint(ui, problem.to_string().lines().take(4).collect::<Vec<_>>().join("\n")),
            None => preview(ui, form.map.as_ref(), &current.land().generator().recipe().about),
        }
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
        Some(Picked::File(path)) => (background.choice.recipe, form.picker) = (path, None),
        Some(Picked::Cancelled) => form.picker = None,
        Some(Picked::Waiting) | None => {}
    }
}

/// Says whether the player asked for a file.
fn recipes(ui: &mut Ui, content: &Content, choice: &mut WorldChoice) -> bool {
    let size = vec2((ui.available_width() - 12.0) / 3.0, 26.0);
    let option = |ui: &mut Ui, text: &str, chosen| {
        ui.add_sized(size, egui::Button::new(text).selected(chosen).truncate()).clicked()
    };
    let grid = egui::Grid::new("recipes").spacing([6.0, 6.0]).show(ui, |ui| {
        let of_packs = content.recipe_names();
        let mut names: Vec<_> =
            BUILT_IN.iter().map(|(name, _)| *name).chain(of_packs.iter().map(String::as_str)).collect();
        names.sort_by_key(|&name| name != DEFAULT_RECIPE);
        for (index, name) in names.into_iter().enumerate() {
            if option(ui, &title(name.rsplit(':').next().unwrap_or(name)), choice.recipe == Path::new(name)) {
                choice.recipe = name.into();
            }
            if index % 3 == 2 {
                ui.end_row();
            }
        }
        let file = choice.recipe.file_name().filter(|_| choice.recipe.is_absolute());
        option(ui, &file.map_or("From a file…".into(), |name| name.to_string_lossy()), file.is_some())
    });
    grid.inner
}

/// The land around the start, from above, and what its recipe says of it.
fn preview(ui: &mut Ui, map: Option<&egui::TextureHandle>, about: &str) {
    let width = ui.available_width();
    let (rect, _) = ui.allocate_exact_size(vec2(width, MAP_HEIGHT * width / WIDTH), egui::Sense::hover());
    ui.painter().rect_filled(rect, 6.0, ui.visuals().extreme_bg_color);
    if let Some(map) = map {
        egui::Image::new(map).corner_radius(6).paint_at(ui, rect);
        ui.painter().circle(rect.center(), 3.5, egui::Color32::WHITE, (1.5, egui::Color32::BLACK));
    }
    ui.allocate_ui(vec2(width, 34.0), |ui| {
        ui.set_min_height(34.0);
        menu::note(ui, about);
    });
}

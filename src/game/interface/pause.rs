//! The menu that Esc opens.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::{
    help::KeyHelp,
    packs::PACKS,
    world_name::{NameBox, unshowable},
};
use crate::{
    game::{
        app::{InterfaceSystems, Toasts},
        input::{Focus, Panel, PanelKind, showing},
        session::{Destination, Leaving, OpenWorld, SessionError},
        settings::Settings,
        widgets::{menu, navigation::offer_focus, theme, weather_choice::weather_choice, words::sentence},
        world::{CurrentWorld, TimeOfDay},
    },
    world::{Library, SavedWorld},
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        (show.run_if(showing(Panel::PAUSE)), keep, weather.run_if(showing(WEATHER)))
            .chain()
            .in_set(InterfaceSystems::Menus),
    );
}

const KEEP: Panel = Panel { name: "keep", kind: PanelKind::Dialog };

const WEATHER: Panel = Panel { name: "weather", kind: PanelKind::Menu };

fn show(
    mut contexts: EguiContexts,
    (mut focus, mut help): (ResMut<Focus>, ResMut<KeyHelp>),
    (open, mut leaving): (Res<OpenWorld>, ResMut<Leaving>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    menu::shade(ctx);
    let name = open.name();
    menu::sheet(ctx, "pause", egui::Align2::CENTER_CENTER, 260.0, |ui| {
        ui.vertical_centered(|ui| {
            let title = name.as_deref().filter(|name| unshowable(ctx, name).is_none()).unwrap_or("Paused");
            ui.add(egui::Label::new(RichText::new(title).size(22.0).color(theme::TEXT)).truncate());
            match name {
                Some(_) => menu::note(ui, "Saved as you play"),
                None => _ = ui.label(RichText::new("This world is not saved").size(13.0).color(theme::ACCENT)),
            }
        });
        let back = menu::wide(ui, menu::main_button("Back to the game"));
        offer_focus(&back);
        if back.clicked() {
            focus.close(Panel::PAUSE);
        }
        let mut clicked = |text| menu::wide(ui, menu::button(text)).clicked();
        if name.is_none() && clicked("Keep this world…") {
            focus.open(KEEP);
        }
        if clicked("Terrain lab") {
            focus.close(Panel::PAUSE);
            focus.open(Panel::LAB);
        }
        if clicked("Settings") {
            focus.open(Panel::SETTINGS);
        }
        if clicked("Show the keys") {
            focus.close(Panel::PAUSE);
            help.show();
        }
        if clicked("Map") {
            focus.close(Panel::PAUSE);
            focus.open(Panel::MAP);
        }
        if clicked("Packs") {
            focus.open(PACKS);
        }
        if clicked("Weather") {
            focus.open(WEATHER);
        }
        for (text, destination) in [("Title screen", Destination::ToTitle), ("Quit", Destination::OutOfGame)] {
            if clicked(text) {
                *leaving = Leaving::Asked(destination);
            }
        }
    });
}

/// It keeps to the foot of the window, so that the sky can be seen to change.
fn weather(
    mut contexts: EguiContexts,
    mut focus: ResMut<Focus>,
    mut day: ResMut<TimeOfDay>,
    mut settings: ResMut<Settings>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    menu::sheet(ctx, "weather", egui::Align2::CENTER_BOTTOM, 440.0, |ui| {
        menu::heading(ui, "Weather");
        weather_choice(ui, &mut day.weather);
        let mut flashes = settings.flashes;
        if ui.checkbox(&mut flashes, "Show the flashes of lightning").changed() {
            settings.flashes = flashes;
        }
        menu::buttons(ui, |ui| {
            if menu::default_button(ui, menu::main_button("Done")).clicked() {
                focus.close(WEATHER);
            }
        });
    });
}

/// Asks for a name, and turns the world that is being played into a saved one.
fn keep(
    mut contexts: EguiContexts,
    (mut focus, mut toasts): (ResMut<Focus>, ResMut<Toasts>),
    (mut open, current): (ResMut<OpenWorld>, Res<CurrentWorld>),
    mut name_box: Local<Option<NameBox>>,
) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), focus.top() == Some(KEEP)) else { return *name_box = None };
    let folder_for_new = |name: &str| Ok::<_, SessionError>(Library::of_player()?.folder_for_new(name)?);
    let suggestion =
        || Library::of_player().map(|library| library.free_name(super::title::FIRST_NAME)).unwrap_or_default();
    menu::dialog(ctx, "Keep this world", |ui| {
        let name_box = name_box.get_or_insert_with(|| NameBox::new(suggestion()));
        let (name, text_box) = name_box.show(ui, |name| folder_for_new(name).map(drop));
        menu::buttons(ui, |ui| {
            let confirmed = menu::confirm(ui, "Keep", name.is_some(), &text_box);
            if let Some(name) = name.filter(|_| confirmed) {
                let world = folder_for_new(&name).and_then(|folder| Ok(SavedWorld::adopt(&folder, current.land())?));
                match world.and_then(|world| Ok(open.begin(Arc::new(world))?)) {
                    Ok(()) => focus.close(KEEP),
                    Err(error) => toasts.error(sentence(error)),
                }
            }
            if menu::cancel(ui, "Cancel", &text_box) {
                focus.close(KEEP);
            }
        });
    });
}

//! The menu that Esc opens.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::{help::KeyHelp, keep::KEEP, packs::PACKS, world_name::unshowable};
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel, PanelKind, showing},
    session::{Destination, Leaving, OpenWorld},
    settings::Settings,
    widgets::{menu, navigation::offer_focus, theme, weather_choice::weather_choice},
    world::TimeOfDay,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        (show.run_if(showing(Panel::PAUSE)), weather.run_if(showing(WEATHER))).chain().in_set(InterfaceSystems::Menus),
    );
}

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

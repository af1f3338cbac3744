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
    widgets::{
        menu,
        navigation::offer_focus,
        theme,
        weather_choice::{time_choice, weather_choice},
    },
    world::TimeOfDay,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        EguiPrimaryContextPass,
        (show.run_if(showing(Panel::PAUSE)), weather.run_if(showing(WEATHER))).chain().in_set(InterfaceSystems::Menus),
    );
}

const WEATHER: Panel = Panel { name: "weather", kind: PanelKind::Menu };

const WIDTH: f32 = 330.0;
const PAGES: [(&str, Panel); 8] = [
    ("Blocks", Panel::INVENTORY),
    ("Building", Panel::TOOLS),
    ("Terrain lab", Panel::LAB),
    ("Map", Panel::MAP),
    ("Time and weather", WEATHER),
    ("Photo mode", Panel::PHOTO),
    ("Settings", Panel::SETTINGS),
    ("Packs", PACKS),
];

/// A button of which two fill a row.
fn half(ui: &mut egui::Ui, text: &str) -> egui::Response {
    ui.add_sized([(WIDTH - ui.spacing().item_spacing.x) / 2.0, 36.0], menu::button(text))
}

fn show(
    mut contexts: EguiContexts,
    (mut focus, mut help): (ResMut<Focus>, ResMut<KeyHelp>),
    (open, mut leaving): (Res<OpenWorld>, ResMut<Leaving>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    menu::shade(ctx);
    let name = open.name();
    menu::sheet(ctx, "pause", egui::Align2::CENTER_CENTER, WIDTH, |ui| {
        ui.vertical_centered(|ui| {
            let title = name.as_deref().filter(|name| unshowable(ctx, name).is_none()).unwrap_or("Paused");
            ui.add(egui::Label::new(theme::lettered(title, 22.0).color(theme::TEXT)).truncate());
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
        if name.is_none() && menu::wide(ui, menu::button("Keep this world…")).clicked() {
            focus.open(KEEP);
        }
        if open.way.depth() > 0 && menu::wide(ui, menu::button("The way out of this globe…")).clicked() {
            focus.close(Panel::PAUSE);
            focus.open(Panel::WAY);
        }
        for pair in PAGES.chunks(2) {
            ui.horizontal(|ui| {
                for &(text, panel) in pair {
                    if half(ui, text).clicked() {
                        // A page of this menu leads back to it.
                        if ![Panel::SETTINGS, PACKS, WEATHER].contains(&panel) {
                            focus.close(Panel::PAUSE);
                        }
                        focus.open(panel);
                    }
                }
            });
        }
        ui.horizontal(|ui| {
            let [actions, keys] = ["All actions", if help.shown { "Hide the keys" } else { "Show the keys" }]
                .map(|text| half(ui, text).clicked());
            help.shown ^= keys;
            if actions || keys {
                focus.close(Panel::PAUSE);
            }
            if actions {
                focus.open(Panel::ACTIONS);
            }
        });
        for (text, destination) in [("Title screen", Destination::ToTitle), ("Quit", Destination::OutOfGame)] {
            if menu::wide(ui, menu::button(text)).clicked() {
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
        menu::heading(ui, "Time and weather");
        ui.spacing_mut().slider_width = 260.0;
        time_choice(ui, &mut day);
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

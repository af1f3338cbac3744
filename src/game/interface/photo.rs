//! The panel of photo mode.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Slider, Ui},
};

use crate::game::{
    app::InterfaceSystems,
    input::{Action, Focus, Panel, Prompts, showing},
    view::{FREE_SPEEDS, Screenshots, Snapshots, ViewCamera},
    widgets::{
        accessibility,
        folder::folder_button,
        menu, theme,
        weather_choice::{time_choice, weather_choice},
    },
    world::{Streaming, TimeOfDay},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::PHOTO)).in_set(InterfaceSystems::Menus));
}

/// In pixels, along the picture's longer side.
const SIZES: [u32; 3] = [1920, 3840, 8192];

fn show(
    mut contexts: EguiContexts,
    (mut camera, mut focus, mut day): (ResMut<ViewCamera>, ResMut<Focus>, ResMut<TimeOfDay>),
    (streaming, snapshots, screenshots): (Res<Streaming>, Res<Snapshots>, Res<Screenshots>),
    prompts: Res<Prompts>,
    mut chosen_size: Local<usize>,
) {
    let (Ok(ctx), Some(free)) = (contexts.ctx_mut(), &mut camera.free) else { return };
    let shape = ctx.viewport_rect().size();
    let size = (shape / shape.max_elem() * SIZES[*chosen_size] as f32).round().max(egui::Vec2::ONE);
    let slider = |ui: &mut Ui, name: &str, slider: Slider<'_>| {
        ui.horizontal(|ui| {
            ui.add_sized([44.0, 22.0], egui::Label::new(name));
            accessibility::label_all(ui, name, |ui| ui.add(slider));
        })
    };
    // It floats over the view, which is just what the picture will show.
    let area = egui::Area::new("photo".into()).anchor(egui::Align2::RIGHT_TOP, [-14.0, 14.0]);
    area.show(ctx, |ui| {
        theme::card().show(ui, |ui| {
            ui.set_width(236.0);
            menu::heading(ui, "Photo");
            let with_keys = format!("Fly with the usual keys. Hold {} to look.", prompts.of(Action::Look));
            menu::note(
                ui,
                if prompts.are_for_pad {
                    "The sticks fly and look, and the triggers go down and up."
                } else {
                    &with_keys
                },
            );
            slider(ui, "Lens angle", Slider::new(&mut free.fov, 5.0..=120.0).fixed_decimals(0).suffix("°"));
            slider(
                ui,
                "Speed",
                Slider::new(&mut free.speed, FREE_SPEEDS[0]..=FREE_SPEEDS[1]).logarithmic(true).max_decimals(1),
            );
            time_choice(ui, &mut day);
            weather_choice(ui, &mut day.weather);
            ui.checkbox(&mut free.shows_player, "Show me");
            ui.horizontal(|ui| {
                SIZES
                    .iter()
                    .enumerate()
                    .for_each(|(index, side)| _ = ui.selectable_value(&mut *chosen_size, index, side.to_string()));
            });
            ui.horizontal_wrapped(|ui| {
                menu::note(ui, format!("{} × {} pixels", size.x, size.y));
                Screenshots::folder().into_iter().for_each(|folder| folder_button(ui, "Open the folder", &folder));
            });
            menu::buttons(ui, |ui| {
                free.wants_picture ^= ui
                    .add(menu::main_button(if free.wants_picture { "Waiting for land" } else { "Take it" }))
                    .clicked();
                if ui.add(menu::button("Close")).clicked() {
                    focus.close(Panel::PHOTO);
                }
            });
        });
    });
    if free.wants_picture && (streaming.streamer.is_settled() || streaming.frozen) {
        free.wants_picture = false;
        screenshots.take(&snapshots, Some((size.x as u32, size.y as u32)));
    }
}

//! The dials, and the buttons that put a landform in front of the player.

use bevy_egui::egui::{self, Button, Ui, vec2};
use strum::VariantArray;

use super::{EditorPage, EditorRequest, InspectorRequest, keys::row, number::number};
use crate::{
    game::{
        lab::layout::{Explained, cell, identify, symbol_button},
        widgets::{theme, words::title},
    },
    recipe::{Dials, LandformKind, Recipe, Schema, Slot},
};

/// A row for each dial. One that would change nothing in `recipe` is greyed, and says why. Until the sea's dial is
/// turned, it shows `sea_share`.
pub fn dial_rows(ui: &mut Ui, dials: &mut Dials, recipe: &Recipe, sea_share: f64) {
    let mut reset = None;
    for key in dials.keys() {
        let path = format!("dials.{}", key.name);
        let why_idle = recipe.why_dial_is_idle(key.name).map(|cause| format!("It would change nothing: {cause}"));
        row(ui, |ui, [label, control]| {
            ui.add_enabled_ui(why_idle.is_none(), |ui| {
                let name = cell(ui, label, |ui| ui.label(title(key.name)));
                let control = cell(ui, control, |ui| match key.slot {
                    Slot::Number(value, range) => number(ui, value, range, &path),
                    Slot::MaybeNumber(value, range) => {
                        let mut shown = value.unwrap_or((sea_share * 100.0).round() / 100.0);
                        let response = number(ui, &mut shown, range, &path);
                        *value = if response.changed() { Some(shown) } else { *value };
                        response
                    }
                    _ => ui.response(),
                });
                for response in [name, control] {
                    response.explained(key.help).on_disabled_hover_text(why_idle.as_deref().unwrap_or_default());
                }
            });
            if !key.is_default && symbol_button(ui, "⟲", theme::ACCENT, "Turn the dial back").clicked() {
                reset = Some(key.name);
            }
        });
    }
    reset.into_iter().for_each(|name| dials.reset(name, None));
}

impl EditorPage<'_> {
    pub fn landform_buttons(&mut self, ui: &mut Ui) {
        self.heading(ui, "put one ahead of you", "Then drag it on the map, or size it under Landforms.", "landforms");
        ui.add_enabled_ui(self.recipe.has_room_for_landform(), |ui| {
            ui.spacing_mut().button_padding.x = 2.0;
            let size = vec2((ui.available_width() - 16.0) / 5.0, 24.0);
            egui::Grid::new("landforms").spacing([4.0, 4.0]).min_col_width(0.0).show(ui, |ui| {
                for kinds in LandformKind::VARIANTS.chunks(5) {
                    for &kind in kinds {
                        let name: &str = kind.into();
                        let button = ui.add_sized(size, Button::new(name).truncate());
                        identify(&button, &format!("put {name}"));
                        if button
                            .on_disabled_hover_text("It needs a recipe with ground, and room in its list")
                            .clicked()
                        {
                            self.request = Some(EditorRequest::Ask(InspectorRequest::PutAhead(kind)));
                        }
                    }
                    ui.end_row();
                }
            });
        });
    }
}

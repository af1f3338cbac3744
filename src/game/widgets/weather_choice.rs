//! Choosing the weather.

use bevy_egui::egui::Ui;
use strum::VariantArray;

use super::words::title;
use crate::life::WeatherKind;

/// Nothing stands for weather that changes by itself.
pub fn weather_choice(ui: &mut Ui, chosen: &mut Option<WeatherKind>) {
    ui.horizontal_wrapped(|ui| {
        ui.selectable_value(chosen, None, "Changing")
            .on_hover_text("Showers come and go, and fog lies in the valleys at dawn");
        for &kind in WeatherKind::VARIANTS {
            ui.selectable_value(chosen, Some(kind), title(kind.name()));
        }
    });
}

//! Choosing the weather and the time of day.

use bevy_egui::egui::{Label, Slider, SliderClamping, Ui};
use strum::VariantArray;

use super::{accessibility, words::title};
use crate::{life::WeatherKind, simulation::Clock};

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

pub fn time_choice(ui: &mut Ui, clock: &mut Clock) {
    ui.horizontal(|ui| {
        let mut hour = clock.hour;
        let text = format!("{:02}:{:02}", hour as u32, (hour.fract() * 60.0) as u32);
        ui.add_sized([44.0, 22.0], Label::new(text));
        let slider = Slider::new(&mut hour, 0.0..=23.99).show_value(false).clamping(SliderClamping::Edits);
        if accessibility::label_all(ui, "Time of day", |ui| ui.add(slider)).changed() {
            clock.hour = hour;
        }
        ui.checkbox(&mut clock.running, "Runs");
    });
    ui.horizontal(|ui| {
        for (name, hour) in [("Dawn", 6.2), ("Noon", 12.0), ("Dusk", 17.8), ("Night", 0.0)] {
            clock.hour = if ui.button(name).clicked() { hour } else { clock.hour };
        }
    });
}

//! The rows of the settings screen: a label, and a control beside it.

use bevy_egui::egui::{self, Slider, Ui};

use super::accessibility;
use crate::recipe::{Range, Schema, Slot};

const LABEL_WIDTH: f32 = 170.0;

pub fn row<R>(ui: &mut Ui, label: &str, meaning: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let width = LABEL_WIDTH.min(ui.available_width() * 0.4);
        ui.allocate_ui_with_layout(egui::vec2(width, 22.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_width(width);
            let label = ui.add(egui::Label::new(label).truncate());
            _ = (!meaning.is_empty()).then(|| label.on_hover_text(meaning));
        });
        ui.spacing_mut().slider_width = (ui.available_width() - 110.0).max(30.0);
        accessibility::label_all(ui, label, add)
    });
    row.inner
}

/// It leaves a value alone until it is touched.
pub fn slider<'a>(value: &'a mut f64, range: Range, decimals: usize, unit: &'a str) -> Slider<'a> {
    let slider = Slider::new(value, range.usual.0..=range.usual.1).logarithmic(range.logarithmic);
    slider.clamping(egui::SliderClamping::Edits).fixed_decimals(decimals).suffix(unit)
}

/// The number that a key holds, its range and its help.
pub fn number<'a>(item: &'a mut dyn Schema, name: &str) -> (&'a mut f64, Range, &'static str) {
    let key = item.keys().into_iter().find(|key| key.name == name).expect("the settings have that key");
    let Slot::Number(value, range) = key.slot else { unreachable!("`{name}` is a number") };
    (value, range, key.help)
}

pub fn number_row(ui: &mut Ui, settings: &mut dyn Schema, name: &str, label: &str, decimals: usize, unit: &str) {
    let (value, range, help) = number(settings, name);
    row(ui, label, help, |ui| ui.add(slider(value, range, decimals, unit)));
}

//! The control for a path: a button that lists its points.

use bevy_egui::egui::{Response, Ui};

use super::number;
use crate::{
    game::{
        lab::layout::{cell, drop_down, entry, popup, symbol_button},
        widgets::theme,
    },
    recipe::{MAX_PATH_POINTS, PLACE},
};

/// A point that is added lies this far east of the last, unless the path shows which way it is going.
const FIRST_STEP: f64 = 1000.0;

pub fn edit(ui: &mut Ui, points: &mut Vec<(f64, f64)>, path: &str) -> Response {
    let button = drop_down(ui, format!("{} point{}", points.len(), if points.len() == 1 { "" } else { "s" }));
    popup(&button, |ui| {
        if points.len() < MAX_PATH_POINTS && entry(ui, "Add a point", false, "You can drag the points on the map") {
            points.push(match points[..] {
                [] => (0.0, 0.0),
                [(x, z)] => (x + FIRST_STEP, z),
                [.., before, last] => (2.0 * last.0 - before.0, 2.0 * last.1 - before.1),
            });
        }
        let mut index = 0;
        points.retain_mut(|point| {
            index += 1;
            let row = ui.horizontal(|ui| {
                cell(ui, 170.0, |ui| number::place(ui, point, PLACE, &format!("{path} {index}")));
                symbol_button(ui, "✖", theme::FAINT, "Remove this point").clicked()
            });
            !row.inner
        });
    });
    button
}

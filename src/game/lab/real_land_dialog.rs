//! Asking what a dropped file of elevations is to become.

use std::sync::Arc;

use bevy_egui::egui;

use super::{editor::number::number, layout::cell};
use crate::{
    game::widgets::{menu, words::sentence},
    recipe::{Attachment, Range, RealLand, Recipe},
};

const SCALES: Range = Range::new(0.01, 1000.0).usual(0.25, 100.0).log();

pub struct RealLandDialog {
    pub file: Arc<Attachment>,
    /// Its width, length and relief, in metres.
    size: [f64; 3],
    land: RealLand,
    complaint: Option<String>,
}

pub enum RealLandAnswer {
    World(Box<Recipe>),
    Layer,
    Nothing,
}

impl RealLandDialog {
    /// There is none for a picture that does not say how large its land is.
    pub fn new(file: &Arc<Attachment>) -> Option<Self> {
        Some(Self { size: RealLand::size_of(file)?, file: file.clone(), land: RealLand::default(), complaint: None })
    }

    pub fn show(&mut self, ctx: &egui::Context) -> Option<RealLandAnswer> {
        menu::dialog(ctx, "Make a world of this land?", |ui| {
            let [width, length, relief] = self.size;
            let size = format!("{:.1} by {:.1} km", width / 1000.0, length / 1000.0);
            ui.label(format!("{} is {size}, and {relief:.0} m from lowest to highest.", self.file.name()));
            ui.horizontal(|ui| {
                ui.label("Metres to a block");
                let scale = &mut self.land.metres_per_block;
                cell(ui, ui.available_width(), |ui| number(ui, scale, SCALES, "metres to a block"));
                *scale = scale.clamp(SCALES.allowed.0, SCALES.allowed.1);
            });
            ui.horizontal(|ui| {
                ui.label("Outside it");
                ui.selectable_value(&mut self.land.has_sea_around, false, "Nothing");
                ui.selectable_value(&mut self.land.has_sea_around, true, "Sea");
            });
            let [width, length, relief] = self.size.map(|metres| metres / self.land.metres_per_block);
            menu::note(
                ui,
                format!("{width:.0} by {length:.0} blocks, and {relief:.0} high, with climate, trees and rivers."),
            );
            self.complaint.iter().for_each(|complaint| menu::complaint(ui, complaint));
            menu::buttons(ui, |ui| {
                let mut answer = None;
                if menu::default_button(ui, menu::main_button("Make the world")).clicked() {
                    let reading = self.land.recipe(self.file.clone());
                    self.complaint = reading.as_ref().err().map(sentence);
                    answer = reading.ok().map(|reading| RealLandAnswer::World(Box::new(reading.recipe)));
                }
                let layer = ui.add(menu::button("Add as a layer")).on_hover_text("Adds it to this land, around you");
                let is_cancelled = ui.add(menu::button("Cancel")).clicked();
                answer
                    .or(layer.clicked().then_some(RealLandAnswer::Layer))
                    .or(is_cancelled.then_some(RealLandAnswer::Nothing))
            })
        })
    }
}

//! Ways to look at the land: the map, the section, the plots and the view modes.

mod export;
mod map;
mod map_tools;
mod modes;
mod ores;
mod plots;
mod search;
mod section;
mod statistics;
mod teleport;
#[cfg(test)]
mod tests;
mod variations;

use bevy_egui::egui::{self, Response, Ui};
pub use teleport::{SearchError, landing_on_ground};

use super::{
    context::LabContext,
    layout::{faint, rgb},
    recipe_session::RecipeSession,
};
use crate::{
    game::{app::Toasts, player::Facing, widgets::words::sentence, world::PhysicsBody},
    recipe::Recipe,
    voxel::{Level, WorldPos},
};

/// In points.
const HALF_A_DOCK: f64 = 170.0;
const LEAST_CANVAS_HEIGHT: f32 = 160.0;

/// Each variant's comment is its help in the lab.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray)]
pub enum InspectorTab {
    /// The land from above, where you travel, place landforms and paint
    Map,
    /// A cut through the ground where you are: soil, caves and ores
    Section,
    /// How much there is of each biome, height and lode
    Plots,
    /// The time of day, x-ray, cut-away, wireframe and more
    View,
    /// Twelve lands like this one, to choose from
    Vary,
    /// Write an area as a Minecraft or Luanti world, or as terrain for an engine
    Export,
}

#[derive(Default)]
pub struct Inspector {
    pub tab: Option<InspectorTab>,
    pub modes: modes::Modes,
    pub teleporter: teleport::Teleporter,
    pub ores: ores::Ores,
    map: map::MapView,
    section: section::SectionView,
    plots: plots::Plots,
    export: export::ExportPage,
    variations: variations::Variations,
    /// The height that all but the picture took in the last frame.
    trimmings: f32,
}

impl Inspector {
    /// Shows the chosen tab. The map and the section grow to fill `height`.
    pub fn show(&mut self, ui: &mut Ui, height: f32, session: &mut RecipeSession, game: &mut LabContext<'_>) {
        let top = ui.cursor().top();
        let canvas = (height - self.trimmings).floor().max(LEAST_CANVAS_HEIGHT);
        match self.tab {
            Some(InspectorTab::Map) => {
                // The pinned recipe is only looked at.
                let draft = (!session.shows_pinned()).then_some(&mut session.draft.recipe);
                self.map.show(ui, canvas, map::MapUse::Shaping(draft), game);
                self.teleporter.show(ui, game);
            }
            Some(InspectorTab::Export) => {
                self.map.show(ui, canvas, map::MapUse::Exporting(&mut self.export), game);
                self.export.show(ui, game);
            }
            Some(InspectorTab::Section) => self.section.show(ui, canvas, game),
            Some(InspectorTab::Plots) => return self.plots.show(ui, game),
            Some(InspectorTab::View) => return self.modes.show(ui, session, game),
            Some(InspectorTab::Vary) => return self.variations.show(ui, session, game),
            None => return,
        }
        // The legend's height depends on what the picture shows. So the picture shrinks at once but grows only on a
        // click, or the two could resize each other for ever.
        let trimmings = ui.cursor().top() - top - canvas;
        if trimmings > self.trimmings || ui.input(|input| input.pointer.any_click()) {
            self.trimmings = trimmings;
        }
    }

    /// Has the map show the player, and all within so many blocks of them.
    pub fn show_as_far_as(&mut self, blocks: f64) {
        self.map.canvas.follows = true;
        self.map.canvas.scale = (blocks / HALF_A_DOCK).clamp(1.0, 256.0);
    }

    /// Tells of work that has ended, and gives the trip to make now. `asked` is where the panel wants the player.
    pub fn report(
        &mut self,
        asked: Option<WorldPos>,
        body: &PhysicsBody,
        facing: Facing,
        toasts: &mut Toasts,
    ) -> Option<teleport::Trip> {
        self.map.report(toasts);
        self.export.report(toasts);
        self.teleporter.next(asked, body, facing)?.map_err(|error| toasts.error(sentence(error))).ok()
    }
}

/// The level that lodes are looked for at: blocks, or voxels of about a metre where blocks are much smaller.
fn metre_level(recipe: &Recipe) -> Level {
    Level::BLOCK.offset((-recipe.block_size.log2()).floor().max(0.0) as i32)
}

/// A tooltip with no delay, level with the pointer and beside the picture, so as to hide none of it.
fn note_at_pointer(response: &Response, show: impl FnOnce(&mut Ui)) {
    let y = response.hover_pos().unwrap_or_default().y;
    let anchor = egui::Rect::from_x_y_ranges(response.rect.x_range(), y..=y);
    let mut tooltip = egui::Tooltip::always_open(response.ctx.clone(), response.layer_id, response.id, anchor);
    tooltip.popup = tooltip.popup.align(egui::RectAlign::LEFT);
    tooltip.gap(18.0).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        show(ui);
    });
}

fn legend<'a>(ui: &mut Ui, entries: impl Iterator<Item = ([u8; 3], &'a str)>) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 15.0;
        ui.spacing_mut().item_spacing = egui::vec2(9.0, 1.0);
        ui.horizontal_wrapped(|ui| {
            for (colour, name) in entries {
                let id = ui.next_auto_id();
                let atoms = (egui::Atom::custom(id, egui::vec2(10.0, 10.0)), faint(name.replace('_', " ")));
                let shown = egui::AtomLayout::new(atoms).gap(4.0).wrap_mode(egui::TextWrapMode::Extend).show(ui);
                shown.response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, name));
                shown.rect(id).map(|rect| ui.painter().rect_filled(rect, 2.0, rgb(colour)));
            }
        });
    });
}

//! Panels at the edges of the window, and the room that they leave.

use bevy::prelude::*;
use bevy_egui::egui;

/// The part of the window that docked panels leave to the world.
#[derive(Resource)]
pub struct DockArea {
    pub rect: egui::Rect,
}

impl Default for DockArea {
    fn default() -> Self {
        Self { rect: egui::Rect::EVERYTHING }
    }
}

impl DockArea {
    /// Gives a `Ui` to show an `egui::Panel` in. The HUD moves aside for it, and the mouse over it is egui's.
    pub fn dock<R>(&mut self, ctx: &egui::Context, name: &str, show: impl FnOnce(&mut egui::Ui) -> R) -> R {
        let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(self.rect);
        let mut ui = egui::Ui::new(ctx.clone(), egui::Id::new(("dock", name)), builder);
        let shown = show(&mut ui);
        self.rect = ui.available_rect_before_wrap();
        shown
    }

    /// Paints between the docks, under every window, without taking any input.
    pub fn painter(&self, ctx: &egui::Context) -> egui::Painter {
        ctx.layer_painter(egui::LayerId::background()).with_clip_rect(self.rect)
    }
}

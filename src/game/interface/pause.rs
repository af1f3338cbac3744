//! The menu that Esc opens.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::{help::KeyHelp, theme};
use crate::game::{
    InterfaceSystems,
    focus::{Focus, Panel, showing},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::PAUSE)).in_set(InterfaceSystems::Menus));
}

const BUTTON: [f32; 2] = [240.0, 36.0];

fn show(
    mut contexts: EguiContexts,
    mut focus: ResMut<Focus>,
    mut help: ResMut<KeyHelp>,
    mut exit: MessageWriter<AppExit>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let shade = egui::Color32::from_black_alpha(110);
    ctx.layer_painter(egui::LayerId::background()).rect_filled(ctx.viewport_rect(), 0.0, shade);
    let window = egui::Window::new("Paused").title_bar(false).resizable(false);
    window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).show(ctx, |ui| {
        ui.set_width(BUTTON[0]);
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.vertical_centered(|ui| {
            ui.label(RichText::new("OROGEN").size(28.0).extra_letter_spacing(6.0).color(theme::ACCENT))
        });
        let mut button = |text| ui.add_sized(BUTTON, egui::Button::new(RichText::new(text).size(16.0))).clicked();
        let [resume, lab, keys, quit] = ["Back to the game", "Terrain lab", "Show the keys", "Quit"].map(&mut button);
        if resume || lab || keys {
            focus.close(Panel::PAUSE);
        }
        if lab {
            focus.open(Panel::LAB);
        }
        if keys {
            help.show();
        }
        if quit {
            exit.write(AppExit::Success);
        }
    });
}

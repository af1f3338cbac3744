//! The globes that the player has come through, each with a button that leads back.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use crate::{
    game::{
        app::InterfaceSystems,
        input::{Action, Focus, Panel, Prompts, showing},
        widgets::{accessibility, menu, navigation::offer_focus, theme, words::sentence},
        world::{Cross, CurrentWorld},
    },
    simulation::Passage,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(Panel::WAY)).in_set(InterfaceSystems::Menus));
}

const ROW: f32 = 32.0;

fn show(
    mut contexts: EguiContexts,
    (world, prompts): (Res<CurrentWorld>, Res<Prompts>),
    (mut focus, mut crossings): (ResMut<Focus>, MessageWriter<Cross>),
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let (way, lands) = (world.way(), world.simulation().lands());
    menu::sheet(ctx, "way", egui::Align2::CENTER_CENTER, 440.0, |ui| {
        menu::heading(ui, "The way that you came");
        ui.label(egui::RichText::new(format!("You are in {}.", lands.label(way.land))).color(theme::ACCENT));
        let advice = match way.depth() {
            0 => format!("Globes hold other lands. Make one under Globes in {}.", prompts.of(Action::Inventory)),
            _ => format!("Choose a land to go back to, or grow past a giant with {}.", prompts.of(Action::Grow)),
        };
        menu::note(ui, advice);
        egui::ScrollArea::vertical().max_height(6.5 * (ROW + 8.0)).show_rows(ui, ROW, way.depth(), |ui, rows| {
            for depth in rows.map(|row| way.depth() - 1 - row) {
                let text = sentence(lands.label(way.steps[depth].outer));
                let button = egui::Button::new(text).right_text(format!("depth {depth}")).truncate();
                let button = ui.add_sized([ui.available_width(), ROW], button);
                accessibility::label(&button, format_args!("Back to depth {depth}"));
                if depth + 1 == way.depth() {
                    offer_focus(&button);
                }
                if button.clicked() {
                    crossings.write(Cross { passage: Passage::BackTo { depth }, by_size: false });
                    focus.close(Panel::WAY);
                }
            }
        });
        menu::buttons(ui, |ui| {
            if ui.add(menu::button("Close")).clicked() {
                focus.close(Panel::WAY);
            }
            if way.depth() > 1 && ui.add(menu::button("All the way out")).clicked() {
                crossings.write(Cross { passage: Passage::BackTo { depth: 0 }, by_size: false });
                focus.close(Panel::WAY);
            }
        });
    });
}

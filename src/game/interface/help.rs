//! The card of the main keys.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, RichText},
};

use super::debug_overlay::DebugOverlay;
use crate::game::{
    app::{GameSystems, InterfaceSystems},
    input::{
        Action::{self, *},
        Controls, Focus, Prompts,
    },
    widgets::{DockArea, theme},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<KeyHelp>()
        .add_systems(Update, toggle.in_set(GameSystems::Focus))
        .add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Hud));
}

const ROWS: &[(&[Action], &str)] = &[
    (&[Forward, Left, Back, Right], "Move"),
    (&[Jump, Crouch, Run], "Jump, crouch, run"),
    (&[Break, Place], "Break, place"),
    (&[Pick, Inventory], "Pick a block, all blocks"),
    (&[Fly, Slower, Faster], "Fly, slower, faster"),
    (&[NoClip], "Fly through walls"),
    (&[Shrink, Grow, HeadLamp], "Shrink, grow, head-lamp"),
    (&[Undo, Redo], "Undo, redo"),
    (&[Lab, Map], "Terrain lab, map"),
    (&[View, Photo], "See yourself, photo mode"),
    (&[HideInterface, Screenshot, Action::Overlay], "Hide, screenshot, figures"),
    (&[Menu, Actions, Help], "Menu, all actions, these keys"),
];

#[derive(Resource, Default)]
pub struct KeyHelp {
    pub shown: bool,
}

fn toggle(mut help: ResMut<KeyHelp>, mut overlay: ResMut<DebugOverlay>, controls: Res<Controls>, focus: Res<Focus>) {
    // The card and the overlay share a corner.
    if controls.pressed(Help) && focus.top().is_none() {
        help.shown = !help.shown || overlay.shown;
        overlay.shown = false;
    }
}

fn show(
    mut contexts: EguiContexts,
    (help, overlay): (Res<KeyHelp>, Res<DebugOverlay>),
    (docks, focus): (Res<DockArea>, Res<Focus>),
    prompts: Res<Prompts>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if !help.shown || overlay.shown || focus.top().is_some() {
        return;
    }
    let area = egui::Area::new("keys".into()).fixed_pos(docks.rect.min + egui::vec2(14.0, 14.0)).interactable(false);
    area.show(ctx, |ui| {
        theme::card().show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 18.0;
            egui::Grid::new("keys").spacing([10.0, 4.0]).show(ui, |ui| {
                for (actions, meaning) in ROWS {
                    theme::key_caps(ui, &prompts, actions);
                    ui.label(RichText::new(*meaning).size(13.0).color(theme::TEXT));
                    ui.end_row();
                }
            });
        });
    });
}

//! The deleted worlds: to bring back, or to delete for good.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use super::{
    card::{Card, page},
    world_list::WorldList,
};
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel, PanelKind, showing},
    widgets::menu,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(DELETED)).in_set(InterfaceSystems::Menus));
}

pub const DELETED: Panel = Panel { name: "deleted worlds", kind: PanelKind::Menu };
const QUESTION: Panel = Panel { name: "delete for good", kind: PanelKind::Dialog };

#[derive(Clone, Copy)]
enum Choice {
    BringBack,
    Erase,
}

fn show(
    mut contexts: EguiContexts,
    mut world_list: ResMut<WorldList>,
    mut focus: ResMut<Focus>,
    mut to_erase: Local<String>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let mut chosen = None;
    let cards = |ui: &mut egui::Ui| {
        ui.add_enabled_ui(world_list.is_read(), |ui| {
            for (index, world) in world_list.deleted.iter().enumerate() {
                let choices = [("Bring back", Choice::BringBack), ("Delete for good", Choice::Erase)];
                if let Some(choice) = Card::of_world(world, index == 0).show(ui, &choices) {
                    chosen = Some((choice, world.item.name.clone()));
                }
            }
        });
    };
    page(ctx, "Deleted worlds", cards, |ui| {
        if ui.add(menu::button("Back")).clicked() || world_list.deleted.is_empty() {
            focus.close(DELETED);
        }
    });
    match chosen {
        Some((Choice::BringBack, name)) => {
            world_list.change_and_say(move |library| Ok(format!("“{}” is back", library.bring_back(&name)?)));
            focus.close(DELETED);
        }
        Some((Choice::Erase, name)) => {
            *to_erase = name;
            focus.open(QUESTION);
        }
        None => {}
    }
    if focus.is_open(QUESTION) && ask(ctx, &to_erase, &mut world_list) {
        focus.close(QUESTION);
    }
}

/// Says whether the question is answered.
fn ask(ctx: &egui::Context, name: &str, world_list: &mut WorldList) -> bool {
    menu::dialog(ctx, "Delete it for good?", |ui| {
        ui.label(format!("“{name}” and all that is built in it will be gone for good."));
        menu::buttons(ui, |ui| {
            let is_confirmed = ui.add(menu::risky_button("Delete")).clicked();
            if is_confirmed {
                let name = name.to_owned();
                world_list.change(move |library| library.deleted().erase(&name));
            }
            menu::default_button(ui, menu::button("Cancel")).clicked() || is_confirmed
        })
    })
}

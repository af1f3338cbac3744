//! Saying why a world could not be opened or made, and repairing one that is damaged.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Ui},
};

use super::world_list::WorldList;
use crate::game::{
    app::InterfaceSystems,
    input::Focus,
    session::{SessionError, WorldLoading},
    widgets::menu,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (refusal, repair_report).chain().in_set(InterfaceSystems::Menus));
}

/// The report of a repair names this many of the places where something was lost.
const MOST_LOSSES: usize = 20;

fn scrolled(ui: &mut Ui, show: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().max_height(ui.ctx().content_rect().height() / 2.0).show(ui, show);
}

fn is_escaped(ui: &Ui) -> bool {
    ui.input(|input| input.key_pressed(egui::Key::Escape))
}

fn refusal(mut contexts: EguiContexts, mut loading: ResMut<WorldLoading>, mut focus: ResMut<Focus>) {
    let (Ok(ctx), Some(refusal)) = (contexts.ctx_mut(), &loading.refusal) else { return };
    let damaged = if let SessionError::Save(error) = refusal { error.repairable_folder() } else { None };
    let mut to_repair = None;
    let is_dismissed = menu::dialog(ctx, "That did not work", |ui| {
        scrolled(ui, |ui| menu::complaint(ui, refusal));
        if damaged.is_some() {
            menu::note(ui, "A repair keeps all that is whole, and takes the rest from the world's restore points.");
        }
        menu::buttons(ui, |ui| match damaged {
            Some(folder) => {
                to_repair = menu::default_button(ui, menu::main_button("Repair")).clicked().then(|| folder.to_owned());
                ui.add(menu::button("Cancel")).clicked()
            }
            None => menu::default_button(ui, menu::main_button("OK")).clicked(),
        }) || is_escaped(ui)
    });
    focus.deaf = !is_dismissed && to_repair.is_none();
    match to_repair {
        Some(folder) => loading.repair(folder),
        None if is_dismissed => loading.refusal = None,
        None => {}
    }
}

fn repair_report(
    mut contexts: EguiContexts,
    (mut loading, mut world_list): (ResMut<WorldLoading>, ResMut<WorldList>),
    mut focus: ResMut<Focus>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    if loading.is_repairing() {
        menu::dialog(ctx, "Repairing…", |ui| menu::note(ui, "A large world takes a while."));
    }
    let Some((folder, recovery)) = loading.repaired.take() else { return };
    let (plays, is_dismissed) = menu::dialog(ctx, "Repaired", |ui| {
        ui.label(recovery.summary());
        scrolled(ui, |ui| recovery.details(MOST_LOSSES).into_iter().for_each(|line| menu::note(ui, line)));
        menu::buttons(ui, |ui| {
            let plays = menu::default_button(ui, menu::main_button("Play")).clicked();
            (plays, ui.add(menu::button("Back")).clicked() || is_escaped(ui))
        })
    });
    focus.deaf = !plays && !is_dismissed;
    if plays {
        loading.open(folder);
    } else if is_dismissed {
        world_list.refresh();
    } else {
        loading.repaired = Some((folder, recovery));
    }
}

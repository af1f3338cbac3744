//! Offering the world that was being played, unsaved, when a game stopped.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass};

use super::{card::Card, world_list::WorldList};
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel},
    session::WorldLoading,
    widgets::menu,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, offer.in_set(InterfaceSystems::Menus));
}

fn offer(
    mut contexts: EguiContexts,
    (mut world_list, loading, focus): (ResMut<WorldList>, Res<WorldLoading>, Res<Focus>),
    mut is_put_off: Local<bool>,
) {
    let is_free = focus.top() == Some(Panel::TITLE) && world_list.is_read() && loading.refusal.is_none();
    let (Ok(ctx), Some(draft)) = (contexts.ctx_mut(), world_list.drafts.first().filter(|_| is_free && !*is_put_off))
    else {
        return;
    };
    let name = draft.item.name.clone();
    let [keeps, discards] = menu::dialog(ctx, "A world was left unsaved", |ui| {
        ui.label("The game stopped before it had a name.");
        Card::of_world(draft, false).show::<()>(ui, &[]);
        menu::buttons(ui, |ui| {
            let keeps = menu::default_button(ui, menu::main_button("Keep")).clicked();
            *is_put_off =
                ui.add(menu::button("Later")).clicked() || ui.input(|it| it.key_pressed(bevy_egui::egui::Key::Escape));
            [keeps, ui.add(menu::risky_button("Discard")).clicked()]
        })
    });
    if keeps {
        world_list.change_and_say(move |library| Ok(format!("It is kept as “{}”", library.keep_draft(&name)?)));
    } else if discards {
        world_list.change(move |library| library.drafts().erase(&name));
    }
}

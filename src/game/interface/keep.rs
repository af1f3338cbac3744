//! Turning the world that is being played into a saved one: from the menu, or when leaving would lose it.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Response, Ui},
};

use super::{title::FIRST_NAME, world_name::NameBox};
use crate::{
    game::{
        app::{InterfaceSystems, Toasts},
        input::{Focus, Panel, PanelKind},
        session::{Leaving, OpenWorld, SessionError, UnsavedWork},
        widgets::{menu, words::sentence},
        world::CurrentWorld,
    },
    world::Library,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (keep, ask_before_leaving).in_set(InterfaceSystems::Menus));
}

pub const KEEP: Panel = Panel { name: "keep", kind: PanelKind::Dialog };

#[derive(bevy::ecs::system::SystemParam)]
struct KeepForm<'w, 's> {
    open: ResMut<'w, OpenWorld>,
    current: Res<'w, CurrentWorld>,
    toasts: ResMut<'w, Toasts>,
    name_box: Local<'s, Option<NameBox>>,
}

impl KeepForm<'_, '_> {
    /// Shows the name and the button, with `more` buttons after it. Says whether the world has been kept.
    fn show(&mut self, ui: &mut Ui, more: impl FnOnce(&mut Ui, &Response)) -> bool {
        let folder_for_new = |name: &str| Ok::<_, SessionError>(Library::of_player()?.folder_for_new(name)?);
        let suggestion = || Library::of_player().map(|library| library.free_name(FIRST_NAME)).unwrap_or_default();
        let name_box = self.name_box.get_or_insert_with(|| NameBox::new(suggestion()));
        let (name, text_box) = name_box.show(ui, |name| folder_for_new(name).map(drop));
        let is_confirmed = menu::buttons(ui, |ui| {
            let is_confirmed = menu::confirm(ui, "Keep", name.is_some(), &text_box);
            more(ui, &text_box);
            is_confirmed
        });
        let Some(name) = name.filter(|_| is_confirmed) else { return false };
        let kept = folder_for_new(&name).and_then(|folder| Ok(self.open.keep(folder, self.current.simulation())?));
        kept.map_err(|error| self.toasts.error(sentence(error))).is_ok()
    }
}

fn keep(mut contexts: EguiContexts, mut focus: ResMut<Focus>, mut form: KeepForm) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), focus.top() == Some(KEEP)) else { return *form.name_box = None };
    let mut is_cancelled = false;
    let cancel = |ui: &mut Ui, text_box: &Response| is_cancelled = menu::cancel(ui, "Cancel", text_box);
    if menu::dialog(ctx, "Keep this world", |ui| form.show(ui, cancel)) || is_cancelled {
        focus.close(KEEP);
    }
}

fn ask_before_leaving(
    mut contexts: EguiContexts,
    (mut leaving, mut focus, work): (ResMut<Leaving>, ResMut<Focus>, Res<UnsavedWork>),
    mut form: KeepForm,
) {
    let (Ok(ctx), &Leaving::Unsaved(destination)) = (contexts.ctx_mut(), &*leaving) else {
        return *form.name_box = None;
    };
    let is_kept = menu::dialog(ctx, "Keep this world?", |ui| {
        let what = if work.in_land { "what you have made in it" } else { "your changes to its land" };
        ui.add(egui::Label::new(format!("It is not saved. Give it a name, or {what} will be gone.")).wrap());
        form.show(ui, |ui, text_box| {
            if menu::cancel(ui, "Stay", text_box) {
                focus.close(Panel::LEAVING);
            }
            if ui.add(menu::risky_button("Discard")).clicked() {
                *leaving = Leaving::Going(destination);
            }
        })
    });
    if is_kept {
        *leaving = Leaving::Asked(destination);
    }
}

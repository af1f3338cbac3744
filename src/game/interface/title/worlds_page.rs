//! The list of worlds: to open, rename, copy, restore or delete.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use super::{
    WORLDS,
    card::{Card, page},
    deleted_page::DELETED,
    restore_page::RESTORE_POINTS,
    world_list::WorldList,
};
use crate::game::{
    app::InterfaceSystems,
    input::{Focus, Panel, PanelKind, showing},
    interface::world_name::NameBox,
    session::WorldLoading,
    widgets::{folder::folder_button, menu, navigation::offer_focus},
};
use crate::world::Library;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(WORLDS)).in_set(InterfaceSystems::Menus));
}

const QUESTION: Panel = Panel { name: "question", kind: PanelKind::Dialog };

#[derive(Clone, Copy)]
enum Choice {
    Play,
    Repair,
    Rename,
    Duplicate,
    Restore,
    Delete,
}

const CHOICES: [(&str, Choice); 5] = [
    ("Play", Choice::Play),
    ("Rename", Choice::Rename),
    ("Duplicate", Choice::Duplicate),
    ("Restore…", Choice::Restore),
    ("Delete", Choice::Delete),
];

/// Each is about the world of that name.
enum Question {
    Rename(String, NameBox),
    Delete { name: String, is_for_good: bool },
}

fn show(
    mut contexts: EguiContexts,
    (mut world_list, mut loading): (ResMut<WorldList>, ResMut<WorldLoading>),
    mut focus: ResMut<Focus>,
    mut question: Local<Option<Question>>,
) {
    let Ok(ctx) = contexts.ctx_mut() else { return };
    let mut chosen = None;
    let has_no_worlds = world_list.worlds.is_empty() && world_list.is_read();
    let cards = |ui: &mut egui::Ui| {
        if has_no_worlds {
            menu::note(ui, "You have no worlds yet.");
        }
        ui.add_enabled_ui(world_list.is_read() && !loading.is_under_way(), |ui| {
            for (index, world) in world_list.worlds.iter().enumerate() {
                let mut choices = CHOICES;
                if world.item.is_damaged() {
                    choices[0] = ("Repair", Choice::Repair);
                }
                if let Some(choice) = Card::of_world(world, index == 0).show(ui, &choices) {
                    chosen = Some((choice, world.item.name.clone()));
                }
            }
        });
        Library::of_player()
            .into_iter()
            .for_each(|library| folder_button(ui, "Open the folder of worlds", library.folder()));
    };
    page(ctx, "Worlds", cards, |ui| {
        let new_world = ui.add(menu::button("New world"));
        if has_no_worlds {
            offer_focus(&new_world);
        }
        if new_world.clicked() {
            focus.open(Panel::NEW_WORLD);
        }
        if ui.add(menu::button("Back")).clicked() {
            focus.close(WORLDS);
        }
        if !world_list.deleted.is_empty() && ui.add(menu::button("Deleted worlds")).clicked() {
            focus.open(DELETED);
        }
    });
    if !focus.is_open(QUESTION) {
        *question = None;
    }
    match chosen {
        Some((Choice::Play, name)) => world_list.open(&name, &mut loading),
        Some((Choice::Repair, name)) => world_list.repair(&name, &mut loading),
        Some((Choice::Duplicate, name)) => world_list.change(move |library| library.duplicate(&name).map(drop)),
        Some((Choice::Rename, name)) => *question = Some(Question::Rename(name.clone(), NameBox::new(name))),
        Some((Choice::Delete, name)) => *question = Some(Question::Delete { name, is_for_good: false }),
        Some((Choice::Restore, name)) => {
            world_list.read_points_of(name);
            focus.open(RESTORE_POINTS);
        }
        None => {}
    }
    match question.as_mut().map(|question| ask(ctx, question, &mut world_list)) {
        Some(true) => focus.close(QUESTION),
        Some(false) if !focus.is_open(QUESTION) => focus.open(QUESTION),
        _ => {}
    }
}

/// Says whether the question is answered.
fn ask(ctx: &egui::Context, question: &mut Question, world_list: &mut WorldList) -> bool {
    match question {
        Question::Rename(old, name_box) => menu::dialog(ctx, "Rename the world", |ui| {
            let (new, text_box) = name_box.show(ui, |new| {
                if new.to_lowercase() == old.to_lowercase() { Ok(()) } else { world_list.folder_for_new(new).map(drop) }
            });
            menu::buttons(ui, |ui| {
                let confirmed = menu::confirm(ui, "Rename", new.is_some(), &text_box);
                let new = new.filter(|_| confirmed);
                let old = old.clone();
                let renamed = new.map(|new| world_list.change(move |library| library.rename(&old, &new))).is_some();
                menu::cancel(ui, "Cancel", &text_box) || renamed
            })
        }),
        Question::Delete { name, is_for_good } => menu::dialog(ctx, "Delete the world?", |ui| {
            ui.label(match is_for_good {
                true => format!("“{name}” and all that is built in it will be gone for good."),
                false => format!("“{name}” goes to Deleted worlds, from where it can be brought back."),
            });
            ui.checkbox(is_for_good, "For good, to free the disk");
            menu::buttons(ui, |ui| {
                let is_confirmed = ui.add(menu::risky_button("Delete")).clicked();
                if is_confirmed {
                    let delete = if *is_for_good { Library::erase } else { Library::delete };
                    let name = name.clone();
                    world_list.change(move |library| delete(library, &name));
                }
                menu::default_button(ui, menu::button("Cancel")).clicked() || is_confirmed
            })
        }),
    }
}

//! The dialog that switches packs on and off, for a new world or the one that is being played.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use crate::{
    game::{
        app::{BackgroundTask, InterfaceSystems},
        input::{Focus, Panel, PanelKind},
        session::OpenWorld,
        widgets::{folder::folder_button, menu, words::sentence},
        world::CurrentWorld,
    },
    pack::{self, Pack, PackError},
    simulation::Command,
    world::pack_shelf,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Menus));
}

pub const PACKS: Panel = Panel { name: "packs", kind: PanelKind::Dialog };

#[derive(Default)]
struct PacksForm {
    reading: BackgroundTask<Vec<Result<Arc<Pack>, PackError>>>,
    packs: Vec<Arc<Pack>>,
    problems: Vec<String>,
}

fn show(
    mut contexts: EguiContexts,
    mut focus: ResMut<Focus>,
    (open, world): (Res<OpenWorld>, Res<CurrentWorld>),
    mut form: Local<Option<PacksForm>>,
) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), focus.top() == Some(PACKS)) else { return *form = None };
    let form = form.get_or_insert_with(|| {
        let shelves: Vec<_> =
            open.world().map(|world| world.packs_switched_off()).into_iter().chain(pack_shelf()).collect();
        let reading = BackgroundTask::start(move || shelves.iter().flat_map(pack::PackShelf::list).collect());
        PacksForm { reading, packs: world.content().packs().into(), ..default() }
    });
    for found in form.reading.poll().into_iter().flatten().flatten() {
        match found {
            Ok(pack) => form.packs = pack::joined(std::mem::take(&mut form.packs), [pack]),
            Err(error) => form.problems.push(sentence(error)),
        }
        form.packs.sort_by(|a, b| a.name.cmp(&b.name));
    }
    menu::dialog(ctx, "Packs", |ui| {
        egui::ScrollArea::vertical().max_height(ui.ctx().content_rect().height() * 0.5).show(ui, |ui| {
            for pack in &form.packs {
                let mut others = world.content().packs().to_vec();
                let mut is_on = others.extract_if(.., |other| other.name == pack.name).count() > 0;
                if ui.checkbox(&mut is_on, &pack.name).on_hover_text(pack.summary()).changed() {
                    others.extend(is_on.then(|| pack.clone()));
                    let content = world.content().with_packs(others).map_err(sentence);
                    let changed =
                        content.and_then(|content| world.apply(Command::SetContent(content)).map_err(sentence));
                    form.problems.extend(changed.err());
                }
                menu::note(ui, if pack.about.is_empty() { pack.summary() } else { pack.about.clone() });
            }
            for problem in &form.problems {
                menu::complaint(ui, problem);
            }
        });
        if form.packs.is_empty() && !form.reading.is_running() {
            ui.label("You have no packs yet.");
        }
        if let Ok(shelf) = pack_shelf() {
            menu::note(ui, format!("Put packs in {}. A world keeps a copy of those that are on.", shelf.0.display()));
            folder_button(ui, "Open the folder", &shelf.0);
        }
        menu::buttons(ui, |ui| {
            if menu::default_button(ui, menu::main_button("Done")).clicked() {
                focus.close(PACKS);
            }
        });
    });
}

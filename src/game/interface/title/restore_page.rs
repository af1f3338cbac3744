//! A world's restore points, to go back to one.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use super::{
    card::{Card, page},
    world_list::{ListedPoint, Pictured, WorldList},
};
use crate::{
    game::{
        app::InterfaceSystems,
        input::{Focus, Panel, PanelKind, showing},
        widgets::{menu, words::sentence},
    },
    world::restore,
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.run_if(showing(RESTORE_POINTS)).in_set(InterfaceSystems::Menus));
}

pub const RESTORE_POINTS: Panel = Panel { name: "restore points", kind: PanelKind::Menu };

fn show(mut contexts: EguiContexts, mut world_list: ResMut<WorldList>, mut focus: ResMut<Focus>) {
    let (Ok(ctx), Some(name)) = (contexts.ctx_mut(), world_list.points_of.clone()) else { return };
    let mut chosen = None;
    let cards = |ui: &mut egui::Ui| {
        menu::note(
            ui,
            match world_list.points.is_empty() && world_list.is_read() {
                true => format!("“{name}” has none yet. One is made when it is next played."),
                false => format!("Going back keeps “{name}” as it is now as the newest of these, so it can be undone."),
            },
        );
        ui.add_enabled_ui(world_list.is_read(), |ui| {
            for (index, Pictured { item: ListedPoint { point, seed }, picture }) in world_list.points.iter().enumerate()
            {
                let reason = sentence(point.reason.description());
                let card = Card {
                    id: egui::Id::new(point.path()),
                    title: &point.local_time(),
                    facts: match seed {
                        Some(seed) => Ok(format!("{reason}  ·  seed {seed}")),
                        None => Err(format!("{reason}; it is damaged, and some of it may be lost")),
                    },
                    picture: picture.as_ref(),
                    is_default: index == 0,
                };
                chosen = chosen.take().or(card.show(ui, &[("Restore", ())]).map(|()| point.clone()));
            }
        });
    };
    page(ctx, "Restore points", cards, |ui| {
        if ui.add(menu::button("Back")).clicked() {
            focus.close(RESTORE_POINTS);
        }
    });
    if let Some(point) = chosen {
        world_list.change_and_say(move |library| {
            let recovery = restore(&library.folder_of(&name)?, &point)?;
            let done = format!("“{name}” is back as on {}", point.local_time());
            Ok([done].into_iter().chain(recovery.details(1)).collect::<Vec<_>>().join("\n"))
        });
        focus.close(RESTORE_POINTS);
    }
}

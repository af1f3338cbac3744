//! What a chest or a shelf holds, over the hotbar.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

use super::slots::{Dragged, SLOT, Source, slots_row};
use crate::{
    game::{
        app::InterfaceSystems,
        building::{EditQueue, InUse},
        input::{Focus, Panel},
        player::Hotbar,
        widgets::{accessibility, icon::item_button, menu, navigation::offer_focus},
        world::CurrentWorld,
    },
    voxel::{Block, BlockData, CHEST_SLOTS, Item, NamedItem},
};

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(InterfaceSystems::Menus));
}

const GAP: f32 = 5.0;
const COLUMNS: usize = 9;

/// By slot: a thing as it is saved, and what it is under the world's packs.
type Things = Vec<Option<(NamedItem, Item)>>;

fn show(
    mut contexts: EguiContexts,
    (mut focus, mut queue, mut hotbar): (ResMut<Focus>, ResMut<EditQueue>, Single<&mut Hotbar>),
    (in_use, world): (Res<InUse>, Res<CurrentWorld>),
    mut form: Local<Option<Things>>,
) {
    let (Ok(ctx), true) = (contexts.ctx_mut(), focus.top() == Some(Panel::CHEST)) else { return *form = None };
    let things = form.get_or_insert_with(|| {
        let mut saved =
            if let Some(BlockData::Things(things)) = in_use.data(world.land()) { things } else { default() };
        // An animal whose pack is off stays in the chest, as a crate.
        let item = |named: &NamedItem| world.content().item(named).unwrap_or(Item::Block(Block::built_in("crate")));
        (0..CHEST_SLOTS).map(|slot| saved.remove(&slot).map(|named| (named.clone(), item(&named)))).collect()
    });
    let mut has_changed = false;
    menu::sheet(ctx, "chest", egui::Align2::CENTER_CENTER, COLUMNS as f32 * (SLOT + GAP) - GAP, |ui| {
        menu::heading(ui, "Stored things");
        ui.spacing_mut().item_spacing = egui::Vec2::splat(GAP);
        for first in (0..things.len()).step_by(COLUMNS) {
            ui.horizontal(|ui| {
                (first..first + COLUMNS).for_each(|slot| has_changed |= place(ui, slot, things, &mut hotbar))
            });
        }
        menu::note(ui, "Click an empty place to store what you hold, or a thing to take it. Dragging works too.");
        ui.separator();
        if let Some(slot) = slots_row(ui, &mut hotbar) {
            (things[slot], has_changed) = (None, true);
        }
        if menu::buttons(ui, |ui| ui.add(menu::main_button("Done"))).clicked() {
            focus.close(Panel::CHEST);
        }
    });
    if has_changed {
        let saved = (0..).zip(&*things).filter_map(|(slot, thing)| Some((slot, thing.as_ref()?.0.clone())));
        in_use.set_data(&mut queue, BlockData::Things(saved.collect()));
    }
}

/// One of the chest's places. Says whether the chest has changed.
fn place(ui: &mut egui::Ui, slot: usize, things: &mut Things, hotbar: &mut Hotbar) -> bool {
    let item = things[slot].as_ref().map(|thing| thing.1.clone());
    let name = item.as_ref().map_or("empty".into(), |item| hotbar.name_of(item));
    let button = item_button(ui, item.as_ref().unwrap_or(&Item::Block(Block::AIR)), &name, SLOT, false);
    let button = button.interact(egui::Sense::drag());
    accessibility::label(&button, format_args!("Place {}: {name}", slot + 1));
    if slot == 0 {
        offer_focus(&button);
    }
    item.iter().for_each(|item| button.dnd_set_drag_payload(Dragged(item.clone(), Source::Chest(slot))));
    let stored = |item: &Item| Some((item.into(), item.clone()));
    match (button.dnd_release_payload::<Dragged>().as_deref(), item) {
        (Some(&Dragged(_, Source::Chest(other))), _) => things.swap(slot, other),
        (Some(Dragged(new, source)), old) => {
            if let (&Source::Hotbar(from), Some(old)) = (source, old) {
                hotbar.slots[from] = old;
            }
            things[slot] = stored(new);
        }
        (None, _) if !button.clicked() => return false,
        (None, None) => things[slot] = stored(hotbar.item()),
        (None, Some(item)) => {
            // A plain block can be had again from the list, but what was made by hand takes the place that is freed.
            let is_made = !matches!(hotbar.item(), Item::Block(_)) && !hotbar.slots.contains(&item);
            things[slot] = stored(hotbar.item()).filter(|_| is_made);
            hotbar.pick(item);
        }
    }
    true
}

//! The hotbar as a row of buttons that items can be dragged to and from.

use bevy_egui::egui;

use crate::{
    game::{
        player::Hotbar,
        widgets::{
            accessibility,
            icon::{draw_slot, item_button},
        },
    },
    voxel::Item,
};

pub const SLOT: f32 = 42.0;

/// An item under way to a slot.
pub struct Dragged(pub Item, pub Source);

#[derive(Clone, Copy)]
pub enum Source {
    List,
    Hotbar(usize),
    Chest(usize),
}

/// Gives the place in a chest that an item has been dragged from.
pub fn slots_row(ui: &mut egui::Ui, hotbar: &mut Hotbar) -> Option<usize> {
    let mut emptied = None;
    ui.horizontal(|ui| {
        for (slot, item) in hotbar.slots.clone().iter().enumerate() {
            let button = item_button(ui, item, &hotbar.name_of(item), SLOT, slot == hotbar.selected);
            let button = button.interact(egui::Sense::drag());
            accessibility::label(&button, format_args!("Slot {}", slot + 1));
            button.dnd_set_drag_payload(Dragged(item.clone(), Source::Hotbar(slot)));
            let dropped = button.dnd_release_payload::<Dragged>();
            match dropped.as_deref() {
                Some(&Dragged(_, Source::Hotbar(other))) => hotbar.slots.swap(slot, other),
                Some(Dragged(item, source)) => {
                    hotbar.slots[slot] = item.clone();
                    emptied = if let &Source::Chest(place) = source { Some(place) } else { None };
                }
                None => {}
            }
            if button.clicked() || dropped.is_some() {
                hotbar.selected = slot;
            }
        }
    });
    let ctx = ui.ctx();
    if let Some((dragged, pointer)) = egui::DragAndDrop::payload::<Dragged>(ctx).zip(ctx.pointer_latest_pos()) {
        let painter = ctx.layer_painter(egui::LayerId::new(egui::Order::Tooltip, "dragged".into()));
        draw_slot(&painter, egui::Rect::from_center_size(pointer, egui::Vec2::splat(SLOT)), &dragged.0, true);
    }
    emptied
}

//! Choosing among the nine items at hand.

use bevy::prelude::*;

use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls},
    },
    simulation::Inventory,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, choose_slot.in_set(GameSystems::Aim));
}

const SLOT_ACTIONS: [Action; 9] = {
    use Action::*;
    [Slot1, Slot2, Slot3, Slot4, Slot5, Slot6, Slot7, Slot8, Slot9]
};

/// The player's inventory. A change to it is sent to the simulation at the end of the frame.
#[derive(Component, Clone, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct Hotbar(pub Inventory);

fn choose_slot(mut hotbar: Single<&mut Hotbar>, controls: Res<Controls>) {
    let steps = controls.times(Action::NextSlot) - controls.times(Action::PreviousSlot) - controls.wheel;
    if let Some(slot) =
        controls.presses().iter().rev().find_map(|press| SLOT_ACTIONS.iter().position(|slot| slot == press))
    {
        hotbar.selected = slot;
    } else if steps != 0 {
        hotbar.selected = (hotbar.selected as i32 + steps).rem_euclid(SLOT_ACTIONS.len() as i32) as usize;
    }
}

//! The nine blocks at hand.

use bevy::prelude::*;

use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls},
    },
    voxel::Block,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, choose_slot.in_set(GameSystems::Aim));
}

const SLOT_ACTIONS: [Action; 9] = {
    use Action::*;
    [Slot1, Slot2, Slot3, Slot4, Slot5, Slot6, Slot7, Slot8, Slot9]
};

#[derive(Component, Clone, Debug, PartialEq)]
pub struct Hotbar {
    pub slots: [Block; 9],
    pub selected: usize,
}

impl Default for Hotbar {
    fn default() -> Self {
        let names = ["planks", "log", "cobble", "bricks", "stone_bricks", "glass", "lamp", "grass", "leaves"];
        Self { slots: names.map(Block::built_in), selected: 0 }
    }
}

impl Hotbar {
    pub fn held(&self) -> Block {
        self.slots[self.selected]
    }

    /// Selects the slot that has this block, or puts it in the selected one.
    pub fn pick(&mut self, block: Block) {
        match self.slots.iter().position(|&slot| slot == block) {
            Some(slot) => self.selected = slot,
            None => self.slots[self.selected] = block,
        }
    }
}

fn choose_slot(mut hotbar: Single<&mut Hotbar>, controls: Res<Controls>) {
    if let Some(slot) =
        controls.presses().iter().rev().find_map(|press| SLOT_ACTIONS.iter().position(|slot| slot == press))
    {
        hotbar.selected = slot;
    } else if controls.wheel != 0 {
        hotbar.selected = (hotbar.selected as i32 - controls.wheel).rem_euclid(SLOT_ACTIONS.len() as i32) as usize;
    }
}

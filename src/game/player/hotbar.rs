//! The nine blocks at hand, and the carvings that the player has kept.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls},
    },
    voxel::{Block, Detail, Item},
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
    pub slots: [Item; 9],
    pub selected: usize,
    /// By name, in the order in which they were kept.
    pub kept: Vec<(String, Arc<Detail>)>,
}

impl Default for Hotbar {
    fn default() -> Self {
        let names = ["planks", "log", "cobble", "bricks", "stone_bricks", "glass", "lamp", "grass", "leaves"];
        Self { slots: names.map(|name| Item::Block(Block::built_in(name))), selected: 0, kept: Vec::new() }
    }
}

impl Hotbar {
    pub fn item(&self) -> &Item {
        &self.slots[self.selected]
    }

    /// What the tools build with: the block in hand, or a carving's material.
    pub fn held(&self) -> Block {
        self.item().block()
    }

    /// Selects the slot that has this item, or puts it in the selected one.
    pub fn pick(&mut self, item: Item) {
        match self.slots.iter().position(|slot| *slot == item) {
            Some(slot) => self.selected = slot,
            None => self.slots[self.selected] = item,
        }
    }

    /// What an item is called: a block's name, or the name that a carving is kept under.
    pub fn name_of(&self, item: &Item) -> String {
        match item {
            Item::Block(block) => block.name().into(),
            Item::Animal(species, _) => species.clone(),
            Item::Carving(model) => match self.kept.iter().find(|(_, kept)| kept == model) {
                Some((name, _)) => name.clone(),
                None => format!("carved {}", model.material.name()),
            },
        }
    }

    /// Keeps a carving, or renames it. If another has that name, it gets a number, so that neither is lost.
    pub fn keep(&mut self, name: &str, model: Arc<Detail>) {
        self.kept.retain(|(_, kept)| *kept != model);
        let mut names = (1..).map(|number| if number == 1 { name.into() } else { format!("{name} {number}") });
        let free = names.find(|name: &String| self.kept.iter().all(|(taken, _)| taken != name));
        self.kept.extend(free.map(|name| (name, model)));
    }

    /// Turns the carving in hand by a quarter.
    pub fn turn_carving(&mut self) {
        if let Item::Carving(model) = &mut self.slots[self.selected] {
            *model = model.turned(crate::voxel::Turn::default().next());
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

//! The nine items at hand, and the carvings that a player has kept.

use std::sync::Arc;

use crate::voxel::{Block, BlockSet, Detail, Item, LandId, Turn};

#[derive(Clone, Debug, PartialEq)]
pub struct Inventory {
    pub slots: [Item; 9],
    pub selected: usize,
    /// The carvings that were kept, by name, in the order in which they were kept.
    pub kept: Vec<(String, Arc<Detail>)>,
    /// The lands whose globes have been held or looked at, so that breaking one loses nothing.
    pub globes: Vec<LandId>,
}

impl Default for Inventory {
    fn default() -> Self {
        let names = ["planks", "log", "cobble", "bricks", "stone_bricks", "glass", "lamp", "grass", "leaves"];
        Self {
            slots: names.map(|name| Item::Block(Block::built_in(name))),
            selected: 0,
            kept: Vec::new(),
            globes: Vec::new(),
        }
    }
}

impl Inventory {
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
            Item::Block(block) if let Some(land) = block.globe() => format!("globe of {}", land.name().label()),
            Item::Block(block) => block.name().into(),
            Item::Animal(species, _) => species.clone(),
            Item::Mix(mix, _) => {
                format!("mix of {}", Vec::from_iter(mix.parts().map(|part| part.0.name())).join(", "))
            }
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

    /// Gives every item the block that has its name now, after the packs have changed.
    pub fn renew_blocks(&mut self, blocks: &BlockSet) {
        for item in &mut self.slots {
            item.renew(blocks);
        }
        for (_, carving) in &mut self.kept {
            *carving = blocks.counterpart_of_carving(carving);
        }
    }

    /// Turns the carving in hand by a quarter.
    pub fn turn_carving(&mut self) {
        if let Item::Carving(model) = &mut self.slots[self.selected] {
            *model = model.turned(Turn::default().next());
        }
    }
}

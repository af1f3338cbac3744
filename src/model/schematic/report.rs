//! What an import guessed, and what it left out.

use super::nbt::Tag;
use crate::{
    model::names::Fit,
    voxel::{Block, BlockData},
};

#[derive(Debug, Default)]
pub struct ImportReport {
    /// All that are not air.
    pub blocks: u64,
    /// The commonest first.
    pub guesses: Vec<Guess>,
    pub(super) left_out: LeftOut,
    /// We wrote the file, and another program has changed its blocks since.
    pub(super) was_changed: bool,
}

/// A name that no rule matches, or whose block is only a stand-in.
#[derive(Debug)]
pub struct Guess {
    /// Without its states.
    pub name: String,
    pub block: Block,
    pub fit: Fit,
    pub count: u64,
}

#[derive(Debug, Default)]
pub struct LeftOut {
    pub entities: u64,
    containers: u64,
    /// Banners, spawners and their like.
    other_data: u64,
}

impl LeftOut {
    /// Counts a block entity that was not taken in whole. A bed's holds nothing.
    pub fn add_block_data(&mut self, tag: Tag) {
        let data = tag.find("Data").unwrap_or(tag);
        let id = tag.find("id").or_else(|| tag.find("Id")).and_then(|id| id.text().ok());
        if data.list("Items").next().is_some() || data.find("LootTable").is_some() {
            self.containers += 1;
        } else if data.find("Items").is_none() && id != Some("minecraft:bed") {
            self.other_data += 1;
        }
    }

    /// Counts data whose block became one that cannot hold it.
    pub fn add_homeless(&mut self, data: &BlockData) {
        match data {
            _ if data.is_empty() => {}
            BlockData::Things(_) => self.containers += 1,
            BlockData::Text(_) => self.other_data += 1,
        }
    }
}

fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl ImportReport {
    /// How many blocks are guesses or stand-ins.
    pub fn unmatched(&self) -> u64 {
        // Regions that overlap may hide some.
        self.guesses.iter().map(|guess| guess.count).sum::<u64>().min(self.blocks)
    }

    /// Sentences for the player, which name at most `most_names` of the guesses, and as many stand-ins.
    pub fn lines(&self, most_names: usize) -> Vec<String> {
        let changed = "Another program has changed this file, so its Minecraft blocks were read, not Orogen's own";
        let changed = self.was_changed.then(|| changed.to_owned());
        let stand_ins = self.names(Fit::StandIn, most_names).map(|names| format!("Stand-ins: {names}"));
        changed
            .into_iter()
            .chain([self.matches_line(most_names)])
            .chain(stand_ins)
            .chain(self.left_out_line())
            .collect()
    }

    fn matches_line(&self, most_names: usize) -> String {
        if self.guesses.is_empty() {
            return "Matched every block, and guessed none".into();
        }
        let matched = self.blocks - self.unmatched();
        // Rounded down, so that 100% is never said of less.
        let share = (matched * 1000 / self.blocks.max(1)) as f64 / 10.0;
        let guessed = self.names(Fit::Guess, most_names).unwrap_or("none".into());
        format!("Matched {matched} of {} blocks ({share}%), and guessed {guessed}", self.blocks)
    }

    fn names(&self, fit: Fit, most: usize) -> Option<String> {
        let describe = |it: &Guess| format!("{} as {} ({})", it.name.escape_debug(), it.block.name(), it.count);
        let mut all = self.guesses.iter().filter(|guess| guess.fit == fit);
        let mut names: Vec<_> = all.by_ref().take(most).map(describe).collect();
        let more = all.count() as u64;
        names.extend((more > 0).then(|| counted(more, "more name", "more names")));
        (!names.is_empty()).then(|| names.join(", "))
    }

    fn left_out_line(&self) -> Option<String> {
        let LeftOut { entities, containers, other_data } = self.left_out;
        let parts = [
            (entities, "", "entity", "entities"),
            (containers, "the contents of ", "chest or other container", "chests and other containers"),
            (other_data, "the text, patterns or settings of ", "block", "blocks"),
        ];
        let parts = parts.into_iter().filter(|part| part.0 > 0);
        let parts: Vec<_> =
            parts.map(|(count, what, one, many)| what.to_owned() + &counted(count, one, many)).collect();
        (!parts.is_empty()).then(|| format!("Left out {}", parts.join("; ")))
    }
}

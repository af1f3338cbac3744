//! Undo and redo.

use std::collections::VecDeque;

use super::AnimalChange;
use crate::{
    voxel::BlockSet,
    world::{
        edits::{Change, renew_blocks},
        land::{DirtyRegions, Land},
    },
};

/// The steps that can be undone and redone. The oldest are forgotten when they take too much memory.
pub struct History {
    limit: usize,
    undo: VecDeque<UndoStep>,
    redo: Vec<UndoStep>,
    bytes: usize,
    /// What undoing and redoing have left to be done to the animals, which are not part of the land.
    animal_changes: Vec<AnimalChange>,
}

#[derive(Default)]
struct UndoStep {
    /// To be applied last first.
    changes: Vec<Change>,
    animal: Option<AnimalChange>,
    bytes: usize,
}

impl UndoStep {
    fn push(&mut self, mut change: Change) {
        if let Some(last) = self.changes.last_mut() {
            match last.prepend(change) {
                Ok(grown) => return self.bytes += grown,
                Err(apart) => change = apart,
            }
        }
        self.bytes += change.bytes();
        self.changes.push(change);
    }

    fn chunks(&self) -> usize {
        self.changes.iter().map(|change| change.swaps.len()).sum()
    }

    /// Applies the step, and returns the one that reverses it.
    fn play(self, land: &Land) -> (Self, DirtyRegions) {
        let mut back = Self { animal: self.animal.map(AnimalChange::inverse), ..Self::default() };
        let mut dirty = DirtyRegions::default();
        for change in self.changes.into_iter().rev() {
            let applied = land.apply(change);
            back.push(applied.undo);
            dirty.merge(applied.dirty);
        }
        (back, dirty)
    }
}

impl Default for History {
    fn default() -> Self {
        Self::new(128 << 20)
    }
}

impl History {
    /// A history of at most `limit` bytes. The latest step is kept whatever its size.
    pub fn new(limit: usize) -> Self {
        Self { limit, undo: VecDeque::new(), redo: Vec::new(), bytes: 0, animal_changes: Vec::new() }
    }

    /// Starts a new step with the `undo` of a change, and forgets what could be redone.
    pub fn record(&mut self, undo: Change) {
        if !undo.is_empty() {
            self.begin(UndoStep::default());
            self.fold(undo);
        }
    }

    /// Like [`Self::record`], for what was done with an animal.
    pub fn record_animal(&mut self, change: AnimalChange) {
        self.begin(UndoStep { animal: Some(change.inverse()), ..UndoStep::default() });
    }

    fn begin(&mut self, step: UndoStep) {
        self.bytes -= self.redo.drain(..).map(|step| step.bytes).sum::<usize>();
        self.undo.push_back(step);
    }

    pub fn take_animal_changes(&mut self) -> Vec<AnimalChange> {
        std::mem::take(&mut self.animal_changes)
    }

    /// Adds to the latest step: the rest of a stroke, or the water that flowed after it.
    pub fn fold(&mut self, undo: Change) {
        let Some(step) = self.undo.back_mut() else { return };
        self.bytes -= step.bytes;
        step.push(undo);
        self.bytes += step.bytes;
        while self.bytes > self.limit && self.undo.len() > 1 {
            self.bytes -= self.undo.pop_front().map_or(0, |step| step.bytes);
        }
    }

    pub fn undo(&mut self, land: &Land) -> Option<DirtyRegions> {
        let step = self.undo.pop_back()?;
        let (back, dirty) = self.play(step, land);
        self.redo.push(back);
        Some(dirty)
    }

    pub fn redo(&mut self, land: &Land) -> Option<DirtyRegions> {
        let step = self.redo.pop()?;
        let (back, dirty) = self.play(step, land);
        self.undo.push_back(back);
        Some(dirty)
    }

    /// Gives its steps the blocks that have their blocks' names now.
    pub fn renew_blocks(&mut self, blocks: &BlockSet) {
        let changes = self.undo.iter_mut().chain(&mut self.redo).flat_map(|step| &mut step.changes);
        renew_blocks(
            changes.flat_map(|change| change.swaps.values_mut()).flat_map(|it| [&mut it.before, &mut it.after]),
            blocks,
        );
    }

    /// How many chunks an undo would replace, if there is anything to undo.
    pub fn undo_size(&self) -> Option<usize> {
        self.undo.back().map(UndoStep::chunks)
    }

    pub fn redo_size(&self) -> Option<usize> {
        self.redo.last().map(UndoStep::chunks)
    }

    fn play(&mut self, step: UndoStep, land: &Land) -> (UndoStep, DirtyRegions) {
        self.bytes -= step.bytes;
        self.animal_changes.extend(step.animal.clone());
        let (back, dirty) = step.play(land);
        self.bytes += back.bytes;
        (back, dirty)
    }
}

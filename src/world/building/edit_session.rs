//! Editing as a player does it: each change is a step of the history, together with whatever it sets moving.

use std::collections::VecDeque;

use super::{
    AnimalChange, Stroke,
    history::History,
    world_edit::{PreparedAction, PreparedEdit},
};
use crate::world::{
    edits::{AwakeVoxels, Change},
    flow::prepare_flow,
    land::{DirtyRegions, EditError, Land},
};
use crate::{model::Model, voxel::BlockSet};

/// Undoing one of this many latest steps lets what was moving before it move on.
const REMEMBERED_FLOWS: usize = 16;

/// One visit's editing of one world. What is moving belongs to the edits, so it outlasts the session.
#[derive(Default)]
pub struct EditSession {
    history: History,
    /// The stroke that the latest step belongs to, while it may go on.
    stroke: Option<Stroke>,
    /// What was moving when each of the latest steps was made, and when each was undone.
    awake_before: VecDeque<AwakeVoxels>,
    awake_undone: Vec<AwakeVoxels>,
    /// Whether edits leave water and sand where they are.
    frozen: bool,
}

/// What came of an edit.
pub struct EditOutcome {
    /// What must be drawn again. It is empty if the edit changed nothing, or there was nothing to undo or redo.
    pub dirty: DirtyRegions,
    /// What a `Copy` or a `Cut` took.
    pub copied: Option<Model>,
    /// What an undo or a redo has to do to the animals.
    pub animals: Vec<AnimalChange>,
}

impl EditSession {
    /// Makes a prepared edit. Only a `Flow` can fail, when it meets edits that cannot be read.
    pub fn commit(&mut self, land: &Land, edit: PreparedEdit) -> Result<EditOutcome, EditError> {
        let dirty = match edit.action {
            PreparedAction::Change(change, stroke) => self.make(land, change, stroke),
            PreparedAction::Unrecorded(change) if change.is_empty() => DirtyRegions::default(),
            PreparedAction::Unrecorded(change) => land.apply(change).dirty,
            PreparedAction::Undo => self.undo(land).unwrap_or_default(),
            PreparedAction::Redo => self.redo(land).unwrap_or_default(),
            PreparedAction::Flow => self.flow(land)?,
            PreparedAction::Freeze(frozen) => {
                self.freeze(frozen);
                DirtyRegions::default()
            }
        };
        Ok(EditOutcome { dirty, copied: edit.copied, animals: self.history.take_animal_changes() })
    }

    /// Makes a step of the history of something that has been done with an animal.
    pub fn record_animal(&mut self, land: &Land, change: AnimalChange) {
        self.remember(&land.edits().awake());
        self.awake_undone.clear();
        self.history.record_animal(change);
        self.stroke = None;
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// Follows a change to the packs, so that an undo brings back a block as it is now.
    pub fn renew_blocks(&mut self, blocks: &BlockSet) {
        self.history.renew_blocks(blocks);
    }

    /// Whether a `Flow` would do nothing. Water also waits while some edits cannot be read.
    pub fn is_at_rest(&self, land: &Land) -> bool {
        self.frozen || land.edits().fault().is_some() || land.edits().awake().is_empty()
    }

    /// Applies a change, as a new step or as more of the latest one's stroke.
    pub(super) fn make(&mut self, land: &Land, change: Change, stroke: Option<Stroke>) -> DirtyRegions {
        if change.is_empty() {
            return DirtyRegions::default();
        }
        let mut awake = land.edits().awake();
        let applied = land.apply(change);
        let goes_on = stroke.is_some() && stroke == self.stroke;
        if !goes_on {
            self.remember(&awake);
            self.awake_undone.clear();
        }
        if !self.frozen {
            awake.disturb(&applied.undo);
        }
        if goes_on {
            self.history.fold(applied.undo)
        } else {
            self.history.record(applied.undo)
        }
        self.stroke = stroke;
        applied.dirty
    }

    pub(super) fn undo(&mut self, land: &Land) -> Option<DirtyRegions> {
        let mut awake = land.edits().awake();
        let dirty = self.history.undo(land)?;
        let before = self.awake_before.pop_back().unwrap_or_default();
        self.awake_undone.push(std::mem::replace(&mut awake, before));
        self.stroke = None;
        Some(dirty)
    }

    pub(super) fn redo(&mut self, land: &Land) -> Option<DirtyRegions> {
        let mut awake = land.edits().awake();
        let dirty = self.history.redo(land)?;
        self.remember(&awake);
        awake.merge(self.awake_undone.pop().unwrap_or_default());
        Some(dirty)
    }

    pub(super) fn freeze(&mut self, frozen: bool) {
        self.frozen = frozen;
    }

    pub(super) fn flow(&mut self, land: &Land) -> Result<DirtyRegions, EditError> {
        let mut awake = land.edits().awake();
        let change = if self.frozen { Change::default() } else { prepare_flow(&mut awake, land)? };
        if change.is_empty() {
            return Ok(DirtyRegions::default());
        }
        let applied = land.apply(change);
        self.history.fold(applied.undo);
        Ok(applied.dirty)
    }

    fn remember(&mut self, awake: &AwakeVoxels) {
        self.awake_before.drain(..self.awake_before.len().saturating_sub(REMEMBERED_FLOWS - 1));
        self.awake_before.push_back(awake.clone());
    }
}

//! Editing as players do it: each change is a step of its author's history, together with whatever it sets moving.

use std::collections::{BTreeMap, VecDeque};

use super::{
    AnimalChange, Stroke,
    history::History,
    world_edit::{PreparedAction, PreparedEdit},
};
use crate::{
    model::Model,
    voxel::BlockSet,
    world::{
        edits::{AwakeVoxels, Change},
        flow::prepare_flow,
        land::{DirtyRegions, EditError, Land},
    },
};

/// Undoing one of this many latest steps lets what was moving before it move on.
const REMEMBERED_FLOWS: usize = 16;

/// Names one of the players who have joined a world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PlayerId(pub usize);

/// Who makes a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Author {
    Player(PlayerId),
    /// A command such as `orogen fill`. Its changes cannot be undone, and set nothing moving.
    Script,
}

impl From<PlayerId> for Author {
    fn from(player: PlayerId) -> Self {
        Self::Player(player)
    }
}

/// The editing of one land while it is open. What is moving belongs to the edits, so it outlasts the session.
#[derive(Default)]
pub struct EditSession {
    steps: BTreeMap<Author, AuthorSteps>,
    /// Who made the latest new step. The moves of water and sand join that author's history.
    latest_author: Option<Author>,
    /// Whether edits leave water and sand where they are.
    frozen: bool,
}

#[derive(Default)]
struct AuthorSteps {
    history: History,
    /// The stroke that the latest step belongs to, while it may go on.
    stroke: Option<Stroke>,
    /// What was moving when each of the latest steps was made.
    awake_before: VecDeque<AwakeVoxels>,
    /// What was moving when each step was undone.
    awake_undone: Vec<AwakeVoxels>,
}

/// How many chunks an undo and a redo would replace. Each is `None` if there is no such step.
#[derive(Clone, Copy, Debug, Default)]
pub struct HistorySize {
    pub undo: Option<usize>,
    pub redo: Option<usize>,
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
    pub fn commit(&mut self, author: Author, land: &Land, edit: PreparedEdit) -> Result<EditOutcome, EditError> {
        let dirty = match edit.action {
            PreparedAction::Change(change, stroke) if author != Author::Script => {
                self.make(author, land, change, stroke)
            }
            PreparedAction::Change(change, _) | PreparedAction::Unrecorded(change) => {
                if change.is_empty() {
                    DirtyRegions::default()
                } else {
                    land.apply(change).dirty
                }
            }
            PreparedAction::Undo => self.undo(author, land).unwrap_or_default(),
            PreparedAction::Redo => self.redo(author, land).unwrap_or_default(),
            PreparedAction::Flow => self.flow(land)?,
            PreparedAction::Freeze(frozen) => {
                self.freeze(frozen);
                DirtyRegions::default()
            }
        };
        let animals = self.steps.get_mut(&author).map(|steps| steps.history.take_animal_changes()).unwrap_or_default();
        Ok(EditOutcome { dirty, copied: edit.copied, animals })
    }

    /// Makes a step of the history of something that has been done with an animal.
    pub fn record_animal(&mut self, author: Author, land: &Land, change: AnimalChange) {
        let steps = self.steps.entry(author).or_default();
        steps.remember(&land.edits().awake());
        steps.awake_undone.clear();
        steps.history.record_animal(change);
        steps.stroke = None;
    }

    pub fn history_size(&self, author: Author) -> HistorySize {
        let size =
            |steps: &AuthorSteps| HistorySize { undo: steps.history.undo_size(), redo: steps.history.redo_size() };
        self.steps.get(&author).map(size).unwrap_or_default()
    }

    /// Follows a change to the packs, so that an undo brings back a block as it is now.
    pub fn renew_blocks(&mut self, blocks: &BlockSet) {
        for steps in self.steps.values_mut() {
            steps.history.renew_blocks(blocks);
        }
    }

    /// Whether a `Flow` would do nothing. Water also waits while some edits cannot be read.
    pub fn is_at_rest(&self, land: &Land) -> bool {
        self.frozen || land.edits().fault().is_some() || land.edits().awake().is_empty()
    }

    /// Applies a change, as a new step or as more of the latest one's stroke.
    pub(super) fn make(&mut self, author: Author, land: &Land, change: Change, stroke: Option<Stroke>) -> DirtyRegions {
        if change.is_empty() {
            return DirtyRegions::default();
        }
        self.latest_author = Some(author);
        let steps = self.steps.entry(author).or_default();
        let mut awake = land.edits().awake();
        let applied = land.apply(change);
        let goes_on = stroke.is_some() && stroke == steps.stroke;
        if !goes_on {
            steps.remember(&awake);
            steps.awake_undone.clear();
        }
        if !self.frozen {
            awake.disturb(&applied.undo);
        }
        if goes_on {
            steps.history.fold(applied.undo)
        } else {
            steps.history.record(applied.undo)
        }
        steps.stroke = stroke;
        applied.dirty
    }

    pub(super) fn undo(&mut self, author: Author, land: &Land) -> Option<DirtyRegions> {
        let is_only_author = self.steps.len() == 1;
        let steps = self.steps.get_mut(&author)?;
        let mut awake = land.edits().awake();
        let dirty = steps.history.undo(land)?;
        let before = steps.awake_before.pop_back().unwrap_or_default();
        steps.awake_undone.push(awake.clone());
        // With several authors, what has woken since the step may be another's water, which must run on.
        if is_only_author {
            *awake = before;
        } else {
            awake.merge(before);
        }
        steps.stroke = None;
        Some(dirty)
    }

    pub(super) fn redo(&mut self, author: Author, land: &Land) -> Option<DirtyRegions> {
        let steps = self.steps.get_mut(&author)?;
        let mut awake = land.edits().awake();
        let dirty = steps.history.redo(land)?;
        self.latest_author = Some(author);
        steps.remember(&awake);
        awake.merge(steps.awake_undone.pop().unwrap_or_default());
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
        if let Some(steps) = self.latest_author.and_then(|author| self.steps.get_mut(&author)) {
            steps.history.fold(applied.undo);
        }
        Ok(applied.dirty)
    }
}

impl AuthorSteps {
    fn remember(&mut self, awake: &AwakeVoxels) {
        self.awake_before.drain(..self.awake_before.len().saturating_sub(REMEMBERED_FLOWS - 1));
        self.awake_before.push_back(awake.clone());
    }
}

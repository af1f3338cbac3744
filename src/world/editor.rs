//! Editing as a player does it: each change is a step of the history, together with whatever it sets moving.

use std::collections::VecDeque;

use super::{Change, History, Land, Touched, flow::Flow};

/// Undoing one of this many latest steps lets what was moving before it move on.
const REMEMBERED_FLOWS: usize = 16;

/// Names the changes made while one button is held, which are undone as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stroke(u64);

impl Stroke {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Default)]
pub struct Editor {
    history: History,
    /// The stroke that the latest step belongs to, while it may go on.
    stroke: Option<Stroke>,
    flow: Flow,
    /// What was moving when each of the latest steps was made, and when each was undone.
    flows_before: VecDeque<Flow>,
    flows_undone: Vec<Flow>,
    /// Whether edits leave water and sand where they are.
    frozen: bool,
}

impl Editor {
    /// Applies a change, as a new step or as more of the latest one's stroke.
    pub fn make(&mut self, land: &Land, change: Change, stroke: Option<Stroke>) -> Touched {
        if change.is_empty() {
            return Touched::default();
        }
        let applied = land.apply(change);
        let goes_on = stroke.is_some() && stroke == self.stroke;
        if !goes_on {
            self.remember_flow();
            self.flows_undone.clear();
        }
        if !self.frozen {
            self.flow.disturb(&applied.undo);
        }
        if goes_on {
            self.history.fold(applied.undo)
        } else {
            self.history.record(applied.undo)
        }
        self.stroke = stroke;
        applied.touched
    }

    pub fn undo(&mut self, land: &Land) -> Option<Touched> {
        let touched = self.history.undo(land)?;
        let before = self.flows_before.pop_back().unwrap_or_default();
        self.flows_undone.push(std::mem::replace(&mut self.flow, before));
        self.stroke = None;
        Some(touched)
    }

    pub fn redo(&mut self, land: &Land) -> Option<Touched> {
        let touched = self.history.redo(land)?;
        self.remember_flow();
        self.flow.merge(self.flows_undone.pop().unwrap_or_default());
        Some(touched)
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// While frozen, nothing moves, and edits wake nothing.
    pub fn freeze(&mut self, frozen: bool) {
        self.frozen = frozen;
    }

    pub fn is_at_rest(&self) -> bool {
        self.frozen || self.flow.is_at_rest()
    }

    /// Lets water and sand move for one moment.
    pub fn flow(&mut self, land: &Land) -> Result<Touched, String> {
        let change = self.flow.step(land).inspect_err(|_| self.flow = Flow::default())?;
        if change.is_empty() {
            return Ok(Touched::default());
        }
        let applied = land.apply(change);
        self.history.fold(applied.undo);
        Ok(applied.touched)
    }

    fn remember_flow(&mut self) {
        self.flows_before.drain(..self.flows_before.len().saturating_sub(REMEMBERED_FLOWS - 1));
        self.flows_before.push_back(self.flow.clone());
    }
}

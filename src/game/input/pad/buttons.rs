//! A pad's buttons, and the actions that they are bound to.

use std::{collections::BTreeMap, fmt, str::FromStr};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::game::input::Action;

/// Named as on an Xbox pad, where A is the lowest of the four. The last four are the direction pad's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString, strum::VariantArray)]
#[strum(ascii_case_insensitive)]
pub enum PadButton {
    A,
    B,
    X,
    Y,
    LB,
    RB,
    LT,
    RT,
    Select,
    Start,
    LS,
    RS,
    Up,
    Down,
    Left,
    Right,
}

impl PadButton {
    /// `has_shapes` is for a PlayStation pad.
    pub fn name(self, has_shapes: bool) -> String {
        let names = ["Cross", "Circle", "Square", "Triangle", "L1", "R1", "L2", "R2", "Share", "Options", "L3", "R3"];
        names.get(self as usize).filter(|_| has_shapes).map_or_else(|| self.to_string(), |&name| name.into())
    }
}

/// A button, alone or while another is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PadBinding {
    pub held: Option<PadButton>,
    pub button: PadButton,
}

impl PadBinding {
    pub fn name(self, has_shapes: bool) -> String {
        Vec::from_iter(self.held.into_iter().chain([self.button]).map(|button| button.name(has_shapes))).join("+")
    }
}

impl fmt::Display for PadBinding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name(false))
    }
}

impl FromStr for PadBinding {
    type Err = strum::ParseError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (held, button) = text.split_once('+').map_or((None, text), |(held, button)| (Some(held), button));
        let binding = Self { held: held.map(|held| held.trim().parse()).transpose()?, button: button.trim().parse()? };
        if binding.held == Some(binding.button) { Err(strum::ParseError::VariantNotFound) } else { Ok(binding) }
    }
}

fn usual(action: Action) -> Option<PadBinding> {
    use PadButton::*;
    let (held, button) = match action {
        Action::Jump => (None, A),
        Action::Crouch => (None, B),
        Action::Vary => (None, X),
        Action::Inventory => (None, Y),
        Action::PreviousSlot => (None, LB),
        Action::NextSlot => (None, RB),
        Action::Place => (None, LT),
        Action::Break => (None, RT),
        Action::Actions => (None, Select),
        Action::Menu => (None, Start),
        Action::Run => (None, LS),
        Action::Pick => (None, RS),
        Action::Fly => (None, Up),
        Action::Undo => (None, Down),
        Action::Smaller => (None, Left),
        Action::Larger => (None, Right),
        Action::View => (Some(Y), Up),
        Action::Redo => (Some(Y), Down),
        Action::Shrink => (Some(Y), Left),
        Action::Grow => (Some(Y), Right),
        Action::Slower => (Some(Y), LB),
        Action::Faster => (Some(Y), RB),
        Action::Hands => (Some(Y), LT),
        Action::ToolPanel => (Some(Y), RT),
        _ => return None,
    };
    Some(PadBinding { held, button })
}

/// The bindings that differ from the usual ones, where none means that the action has no button. The resource is a copy of
/// those in the settings.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "BTreeMap<Action, String>", from = "BTreeMap<Action, String>")]
pub struct PadBindings(BTreeMap<Action, Option<PadBinding>>);

impl From<PadBindings> for BTreeMap<Action, String> {
    fn from(bindings: PadBindings) -> Self {
        let text = |binding: Option<PadBinding>| binding.map_or("None".into(), |binding| binding.to_string());
        bindings.0.into_iter().map(|(action, binding)| (action, text(binding))).collect()
    }
}

impl From<BTreeMap<Action, String>> for PadBindings {
    fn from(texts: BTreeMap<Action, String>) -> Self {
        Self(texts.into_iter().map(|(action, text)| (action, text.parse().ok())).collect())
    }
}

impl PadBindings {
    pub fn get(&self, action: Action) -> Option<PadBinding> {
        self.0.get(&action).copied().unwrap_or_else(|| usual(action))
    }

    pub fn action(&self, binding: PadBinding) -> Option<Action> {
        Action::ALL.iter().copied().find(|&action| self.get(action) == Some(binding))
    }

    /// Whether a button is held for others. Then it does its own action only when it is let go.
    pub fn is_held_for_others(&self, button: PadButton) -> bool {
        Action::ALL.iter().any(|&action| self.get(action).is_some_and(|binding| binding.held == Some(button)))
    }

    /// An action that had this binding gets the one that is freed, so that neither is lost.
    pub fn rebind(&mut self, action: Action, binding: Option<PadBinding>) {
        let displaced = binding.and_then(|binding| self.action(binding)).map(|other| (other, self.get(action)));
        self.0.extend(displaced.into_iter().chain([(action, binding)]));
        self.0.retain(|&action, binding| *binding != usual(action));
    }
}

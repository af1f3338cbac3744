//! Which key or button each action is bound to.

use std::collections::BTreeMap;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::actions::{Action, Binding, Scope};

/// The bindings that differ from the defaults, so that an action added later still gets its own. The resource is
/// a copy of those in the settings.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Bindings(BTreeMap<Action, Binding>);

/// Why an action cannot have a binding.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BindingError {
    #[error("“{}” cannot be the left button, because menus need that", .0.label())]
    MenusNeedIt(Action),
    #[error("“{}” needs a single key or button, without Ctrl", .0.label())]
    NoShortcut(Action),
}

impl Bindings {
    pub fn get(&self, action: Action) -> Binding {
        self.0.get(&action).copied().unwrap_or_else(|| action.default_binding())
    }

    /// The actions that this binding works.
    pub fn actions(&self, binding: Binding) -> impl Iterator<Item = Action> {
        Action::ALL.iter().copied().filter(move |&action| self.get(action) == binding && !self.has_given_way(action))
    }

    /// Whether it has no key, because the player has put another action on its default.
    pub fn has_given_way(&self, action: Action) -> bool {
        action.gives_way() && !self.0.contains_key(&action) && self.0.values().any(|&it| it == action.default_binding())
    }

    pub fn set(&mut self, action: Action, binding: Binding) {
        if binding == action.default_binding() {
            self.0.remove(&action);
        } else {
            self.0.insert(action, binding);
        }
    }

    /// Sets a binding that the player chose, unless it could not work or would lock them out of the menus.
    pub fn rebind(&mut self, action: Action, binding: Binding) -> Result<(), BindingError> {
        if action.scope() == Scope::Interface && binding == Binding::Mouse(MouseButton::Left) {
            return Err(BindingError::MenusNeedIt(action));
        } else if matches!(binding, Binding::Ctrl(_)) && !action.takes_shortcut() {
            return Err(BindingError::NoShortcut(action));
        }
        self.set(action, binding);
        Ok(())
    }

    /// The other actions that have this one's binding, apart from those that are meant to share it.
    pub fn conflicts(&self, action: Action) -> impl Iterator<Item = Action> {
        let others =
            Action::ALL.iter().copied().filter(move |other| other.default_binding() != action.default_binding());
        let is_apart = |one: Action, other: Action| one == Action::Look && other.scope() == Scope::Hands;
        others.filter(move |&other| match (self.get(action), self.get(other)) {
            _ if self.has_given_way(action) || self.has_given_way(other) => false,
            // Looking is heard only beside a panel, where the hands never are.
            _ if is_apart(action, other) || is_apart(other, action) => false,
            // Ctrl and a key that walks is running too.
            (Binding::Ctrl(shortcut), Binding::Key(key)) => shortcut == key && other.walks(),
            (Binding::Key(key), Binding::Ctrl(shortcut)) => shortcut == key && action.walks(),
            (own, others) => own == others,
        })
    }
}

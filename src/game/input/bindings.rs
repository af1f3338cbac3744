//! Which key or button each action is bound to.

use std::collections::BTreeMap;

use bevy::prelude::*;
use leafwing_input_manager::{
    plugin::{CentralInputStorePlugin, InputManagerSystem},
    prelude::*,
    systems::{clear_central_input_store, update_action_state},
};
use serde::{Deserialize, Serialize};

use super::actions::{Action, Binding, Scope};
use crate::game::app::GameSystems;

pub fn plugin(app: &mut App) {
    // The usual plugin updates the actions twice in every frame, and each update tests every pair of them for a clash.
    // The one meant for servers does not update them, so we do, only when an input has changed.
    app.add_plugins((InputManagerPlugin::<Action>::server(), CentralInputStorePlugin))
        .init_resource::<Bindings>()
        .insert_resource(ClashStrategy::PressAll)
        .add_systems(
            PreUpdate,
            (
                clear_central_input_store.in_set(InputManagerSystem::Tick),
                update_action_state::<Action>.run_if(input_changed).after(InputManagerSystem::Unify),
            ),
        )
        .configure_sets(PreUpdate, InputManagerSystem::Tick.before(InputManagerSystem::Unify))
        .add_systems(
            Update,
            rebuild_input_map
                .run_if(resource_changed::<Bindings>)
                .after(GameSystems::Settings)
                .before(GameSystems::Input),
        );
    app.world_mut().spawn(Bindings::default().input_map());
}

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

    /// The actions that have this binding.
    pub fn actions(&self, binding: Binding) -> impl Iterator<Item = Action> {
        Action::ALL.iter().copied().filter(move |&action| self.get(action) == binding)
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
            // Looking is heard only beside a panel, where the hands never are.
            _ if is_apart(action, other) || is_apart(other, action) => false,
            // Ctrl and a key that walks is running, and never a shortcut.
            (Binding::Ctrl(shortcut), Binding::Key(key)) => shortcut == key && other.walks(),
            (Binding::Key(key), Binding::Ctrl(shortcut)) => shortcut == key && action.walks(),
            (own, others) => own == others,
        })
    }

    fn input_map(&self) -> InputMap<Action> {
        Action::ALL.iter().fold(InputMap::default(), |map, &action| match self.get(action) {
            Binding::Key(key) => map.with(action, key),
            Binding::Mouse(button) => map.with(action, button),
            // A shortcut is never held.
            Binding::Ctrl(_) => map,
        })
    }
}

/// A run condition: what is down, or what it is bound to, is not as it was in the last frame.
fn input_changed(
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    rebound: Query<(), Changed<InputMap<Action>>>,
    mut before: Local<Vec<Binding>>,
) -> bool {
    // leafwing counts what was released in this frame as up, even if it has been pressed again since.
    let keys = keys.get_pressed().filter(|&&key| !keys.just_released(key)).copied().map(Binding::Key);
    let buttons = buttons.get_pressed().filter(|&&button| !buttons.just_released(button)).copied().map(Binding::Mouse);
    std::mem::replace(&mut *before, keys.chain(buttons).collect()) != *before || !rebound.is_empty()
}

fn rebuild_input_map(bindings: Res<Bindings>, input: Single<(&mut InputMap<Action>, &mut ActionState<Action>)>) {
    let (mut map, mut state) = input.into_inner();
    *map = bindings.input_map();
    state.reset_all();
}

//! What the player can do, and the keys and buttons that do it.

use std::{collections::BTreeMap, fmt};

use bevy::prelude::*;
use leafwing_input_manager::{
    plugin::{CentralInputStorePlugin, InputManagerSystem},
    prelude::*,
    systems::{clear_central_input_store, update_action_state},
};
use serde::{Deserialize, Serialize};

use super::{GameSystems, settings::Settings};

pub fn plugin(app: &mut App) {
    // The usual plugin updates the actions twice in every frame, and each update tests every pair of them for a clash.
    // The server's leaves the updating to us.
    app.add_plugins((InputManagerPlugin::<Action>::server(), CentralInputStorePlugin))
        .insert_resource(ClashStrategy::PressAll)
        .add_systems(
            PreUpdate,
            (
                clear_central_input_store.in_set(InputManagerSystem::Tick),
                update_action_state::<Action>.run_if(input_changed).after(InputManagerSystem::Unify),
            ),
        )
        .configure_sets(PreUpdate, InputManagerSystem::Tick.before(InputManagerSystem::Unify))
        .add_systems(Update, rebind.run_if(resource_changed::<Settings>).before(GameSystems::Input));
    app.world_mut().spawn(Bindings::default().input_map());
}

/// When an action is heard, from the most often to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Whenever no text is being typed.
    Interface,
    /// While playing, and beside a side panel.
    Movement,
    /// Only while playing.
    Hands,
}

/// Declares each action once, with its scope, its default binding and its name for the player.
macro_rules! actions {
    ($($action:ident: $scope:ident, $kind:ident($code:ident), $label:literal;)*) => {
        #[derive(Actionlike, Reflect, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[reflect(no_auto_register)]
        pub enum Action {
            $($action),*
        }

        impl Action {
            pub const ALL: &[Self] = &[$(Self::$action),*];

            pub fn scope(self) -> Scope {
                [$(Scope::$scope),*][self as usize]
            }

            pub fn label(self) -> &'static str {
                [$($label),*][self as usize]
            }

            fn default_binding(self) -> Binding {
                [$(actions!(@bind $kind $code)),*][self as usize]
            }
        }
    };
    (@bind Key $code:ident) => { Binding::Key(KeyCode::$code) };
    (@bind Ctrl $code:ident) => { Binding::Ctrl(KeyCode::$code) };
    (@bind Mouse $code:ident) => { Binding::Mouse(MouseButton::$code) };
}

actions! {
    Forward: Movement, Key(KeyW), "Forward";
    Left: Movement, Key(KeyA), "Left";
    Back: Movement, Key(KeyS), "Back";
    Right: Movement, Key(KeyD), "Right";
    Jump: Movement, Key(Space), "Jump, go up";
    Crouch: Movement, Key(ShiftLeft), "Crouch, go down";
    Run: Movement, Key(ControlLeft), "Run";
    Fly: Movement, Key(KeyF), "Fly";
    NoClip: Movement, Key(KeyN), "Fly through walls";
    Slower: Movement, Key(Minus), "Fly slower";
    Faster: Movement, Key(Equal), "Fly faster";
    SpeedWheel: Movement, Key(AltLeft), "Wheel sets flying speed";
    Shrink: Movement, Key(KeyZ), "Shrink";
    Grow: Movement, Key(KeyX), "Grow";
    HeadLamp: Movement, Key(KeyL), "Head-lamp";
    Break: Hands, Mouse(Left), "Break";
    Place: Hands, Mouse(Right), "Place";
    Pick: Hands, Mouse(Middle), "Pick block";
    Hands: Hands, Key(KeyQ), "Bare hands";
    Brush: Hands, Key(KeyB), "Brush, and its shape";
    Select: Hands, Key(KeyT), "Select a box";
    Paste: Hands, Key(KeyV), "Paste";
    Smaller: Hands, Key(BracketLeft), "Tool: smaller, lower";
    Larger: Hands, Key(BracketRight), "Tool: larger, higher";
    Vary: Hands, Key(KeyR), "Tool: paint, replace, turn";
    Copy: Hands, Key(KeyC), "Copy the box";
    Hollow: Hands, Key(KeyO), "Hollow the box";
    Erase: Hands, Key(Delete), "Erase the box";
    Undo: Movement, Ctrl(KeyZ), "Undo";
    Redo: Movement, Ctrl(KeyY), "Redo";
    ToolPanel: Movement, Key(KeyG), "Building panel";
    Look: Movement, Mouse(Right), "Look, beside a panel";
    Slot1: Interface, Key(Digit1), "Slot 1";
    Slot2: Interface, Key(Digit2), "Slot 2";
    Slot3: Interface, Key(Digit3), "Slot 3";
    Slot4: Interface, Key(Digit4), "Slot 4";
    Slot5: Interface, Key(Digit5), "Slot 5";
    Slot6: Interface, Key(Digit6), "Slot 6";
    Slot7: Interface, Key(Digit7), "Slot 7";
    Slot8: Interface, Key(Digit8), "Slot 8";
    Slot9: Interface, Key(Digit9), "Slot 9";
    Inventory: Interface, Key(KeyE), "All blocks";
    Lab: Interface, Key(Tab), "Terrain lab";
    Map: Interface, Key(KeyM), "Map";
    Compare: Interface, Key(KeyP), "Lab: pin, compare";
    Menu: Interface, Key(Escape), "Menu";
    Help: Interface, Key(KeyH), "Show or hide the keys";
    HideInterface: Interface, Key(F1), "Hide the interface";
    Screenshot: Interface, Key(F2), "Screenshot";
    Overlay: Interface, Key(F3), "Figures";
}

impl Action {
    pub fn walks(self) -> bool {
        matches!(self, Self::Forward | Self::Left | Self::Back | Self::Right)
    }

    pub fn switches_panels(self) -> bool {
        matches!(self, Self::Menu | Self::Lab | Self::Map | Self::Inventory | Self::ToolPanel)
    }

    /// Whether it may be bound to Ctrl and a key. For the others, Ctrl is a key like any other.
    pub fn takes_shortcut(self) -> bool {
        matches!(self.default_binding(), Binding::Ctrl(_))
    }
}

/// A key is known by its place on the keyboard, so the defaults suit any layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binding {
    Key(KeyCode),
    Mouse(MouseButton),
    /// A shortcut: Ctrl or Command, and a key. As in other programs, its letter counts before its place.
    Ctrl(KeyCode),
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mouse(MouseButton::Other(number)) => write!(f, "Button {number}"),
            Self::Mouse(button) => write!(f, "{button:?} click"),
            Self::Ctrl(key) => write!(f, "Ctrl+{}", Self::Key(*key)),
            Self::Key(key) => {
                let name = format!("{key:?}");
                f.write_str(match key {
                    KeyCode::ShiftLeft => "Shift",
                    KeyCode::ControlLeft => "Ctrl",
                    KeyCode::AltLeft => "Alt",
                    KeyCode::Escape => "Esc",
                    KeyCode::Minus => "-",
                    KeyCode::Equal => "=",
                    KeyCode::BracketLeft => "[",
                    KeyCode::BracketRight => "]",
                    _ => name.trim_start_matches("Key").trim_start_matches("Digit"),
                })
            }
        }
    }
}

/// The bindings that differ from the defaults, so that an action added later still gets its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Bindings(BTreeMap<Action, Binding>);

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
    pub fn rebind(&mut self, action: Action, binding: Binding) -> Result<(), String> {
        if action.scope() == Scope::Interface && binding == Binding::Mouse(MouseButton::Left) {
            return Err(format!("“{}” cannot be the left button, because menus need that", action.label()));
        } else if matches!(binding, Binding::Ctrl(_)) && !action.takes_shortcut() {
            return Err(format!("“{}” needs a single key or button, without Ctrl", action.label()));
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
            // One is heard only beside a panel, and the other never.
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
    // To leafwing, what was let go in this frame is up even if it has been pressed again.
    let keys = keys.get_pressed().filter(|&&key| !keys.just_released(key)).copied().map(Binding::Key);
    let buttons = buttons.get_pressed().filter(|&&button| !buttons.just_released(button)).copied().map(Binding::Mouse);
    std::mem::replace(&mut *before, keys.chain(buttons).collect()) != *before || !rebound.is_empty()
}

fn rebind(
    settings: Res<Settings>,
    mut bound: Local<Bindings>,
    mut input: Single<(&mut InputMap<Action>, &mut ActionState<Action>)>,
) {
    if *bound != settings.bindings {
        *bound = settings.bindings.clone();
        *input.0 = bound.input_map();
        input.1.reset_all();
    }
}

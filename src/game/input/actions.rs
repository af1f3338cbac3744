//! What the player can do, and the keys and buttons that do it.

use std::fmt;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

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
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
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

            /// Its default on a keyboard and a mouse that have everything.
            fn usual_binding(self) -> Binding {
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
    View: Movement, Key(F5), "Change the view";
    Break: Hands, Mouse(Left), "Break";
    Place: Hands, Mouse(Right), "Place";
    Pick: Hands, Mouse(Middle), "Pick block";
    Hands: Hands, Key(KeyQ), "Bare hands";
    Brush: Hands, Key(KeyB), "Brush, and its shape";
    Line: Hands, Key(KeyI), "Brush: lines or freehand";
    Sculpt: Hands, Key(KeyY), "Sculpt the ground";
    Chisel: Hands, Key(KeyK), "Chisel";
    Path: Hands, Key(Semicolon), "Road, wall or bridge";
    Plant: Hands, Key(Quote), "Plant trees and buildings";
    Select: Hands, Key(KeyT), "Select a box";
    Paste: Hands, Key(KeyV), "Paste";
    Smaller: Hands, Key(BracketLeft), "Tool: smaller, lower";
    Larger: Hands, Key(BracketRight), "Tool: larger, higher";
    Vary: Hands, Key(KeyR), "Tool: paint, replace, turn";
    Mirror: Hands, Key(KeyJ), "Symmetry; mirror the paste";
    Copy: Hands, Key(KeyC), "Copy the box";
    Hollow: Hands, Key(KeyO), "Hollow the box";
    Erase: Hands, Key(Delete), "Erase the box";
    Walls: Hands, Key(Slash), "Walls of the box";
    Move: Hands, Key(Comma), "Move the box's blocks";
    Stack: Hands, Key(Period), "Stack the box";
    Connected: Hands, Key(Backslash), "Select what is connected";
    Cut: Movement, Ctrl(KeyX), "Cut the box";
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
    PreviousSlot: Interface, Key(PageUp), "Previous slot";
    NextSlot: Interface, Key(PageDown), "Next slot";
    Inventory: Interface, Key(KeyE), "All blocks";
    Lab: Interface, Key(Tab), "Terrain lab";
    Map: Interface, Key(KeyM), "Map";
    Compare: Interface, Key(KeyP), "Lab: pin, compare";
    Menu: Interface, Key(Escape), "Menu";
    Help: Interface, Key(KeyH), "Show or hide the keys";
    HideInterface: Interface, Key(F1), "Hide the interface";
    Screenshot: Interface, Key(F2), "Screenshot";
    Overlay: Interface, Key(F3), "Figures";
    Photo: Interface, Key(F4), "Photo mode";
    Actions: Interface, Key(F6), "All actions";
    Way: Interface, Key(F7), "The way out of globes";
}

impl Action {
    pub fn default_binding(self) -> Binding {
        if cfg!(target_os = "macos") { self.mac_binding() } else { self.usual_binding() }
    }

    /// A Mac laptop has no middle button and no Delete key, and Ctrl with Space or a click belongs to the system.
    fn mac_binding(self) -> Binding {
        Binding::Key(match self {
            Self::Pick => KeyCode::KeyU,
            Self::Erase => KeyCode::Backspace,
            Self::Run => KeyCode::AltLeft,
            Self::SpeedWheel => KeyCode::Backquote,
            _ => return self.usual_binding(),
        })
    }

    /// The heading that it is listed under.
    pub fn group(self) -> &'static str {
        let firsts = [
            (Self::Break, "Hands and tools"),
            (Self::Copy, "The box"),
            (Self::Undo, "Undo and panel"),
            (Self::Slot1, "Hotbar"),
            (Self::Inventory, "Menus"),
        ];
        firsts.into_iter().rfind(|&(first, _)| first <= self).map_or("Moving", |group| group.1)
    }

    /// Whether it leaves its default to any action that the player has put there. Stored settings may use these keys.
    pub fn gives_way(self) -> bool {
        use Action::*;
        matches!(
            self,
            View | Photo
                | Path
                | Walls
                | Move
                | Stack
                | Connected
                | Cut
                | Plant
                | PreviousSlot
                | NextSlot
                | Actions
                | Way
        )
    }

    pub fn walks(self) -> bool {
        matches!(self, Self::Forward | Self::Left | Self::Back | Self::Right)
    }

    pub fn switches_panels(self) -> bool {
        matches!(
            self,
            Self::Menu
                | Self::Lab
                | Self::Map
                | Self::Inventory
                | Self::ToolPanel
                | Self::Photo
                | Self::Actions
                | Self::Way
        )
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
            Self::Ctrl(key) => {
                write!(f, "{}+{}", if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" }, Self::Key(*key))
            }
            Self::Key(key) => {
                let name = format!("{key:?}");
                f.write_str(match key {
                    KeyCode::ShiftLeft => "Shift",
                    KeyCode::ControlLeft => "Ctrl",
                    KeyCode::AltLeft if cfg!(target_os = "macos") => "Option",
                    KeyCode::AltLeft => "Alt",
                    KeyCode::Escape => "Esc",
                    KeyCode::Minus => "-",
                    KeyCode::Equal => "=",
                    KeyCode::Semicolon => ";",
                    KeyCode::Quote => "'",
                    KeyCode::Comma => ",",
                    KeyCode::Period => ".",
                    KeyCode::Slash => "/",
                    KeyCode::Backslash => "\\",
                    KeyCode::BracketLeft => "[",
                    KeyCode::BracketRight => "]",
                    _ => name.trim_start_matches("Key").trim_start_matches("Digit"),
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_has_a_default_of_its_own_that_works_on_a_mac_laptop() {
        let missing =
            [Binding::Mouse(MouseButton::Middle), Binding::Key(KeyCode::Delete), Binding::Key(KeyCode::ControlLeft)];
        for &action in Action::ALL {
            assert!(!missing.contains(&action.mac_binding()), "{action:?}");
            let sharing = |binding: fn(Action) -> Binding| {
                Action::ALL.iter().filter(|&&other| binding(other) == binding(action)).count()
            };
            assert_eq!(sharing(Action::mac_binding), sharing(Action::usual_binding), "{action:?}");
        }
    }
}

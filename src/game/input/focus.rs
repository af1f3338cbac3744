//! The one place that decides whether the game or a panel has the input, and whether the cursor is grabbed.

use bevy::{prelude::*, window::WindowFocused};

use super::actions::Scope;
use crate::game::app::GameSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<Focus>()
        .add_message::<WindowFocused>()
        .add_systems(Update, follow_window.before(GameSystems::Input));
}

/// Something on screen that needs the cursor. A plugin declares its own as a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Panel {
    pub name: &'static str,
    pub kind: PanelKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PanelKind {
    /// Beside the world: keys still move, and `Action::Look` held over the world looks around.
    Side,
    /// Over the world, which goes on.
    Dialog,
    /// Over the world, which stands still, and without the HUD.
    Menu,
}

impl Panel {
    pub const LAB: Self = Self { name: "lab", kind: PanelKind::Side };
    pub const TOOLS: Self = Self { name: "tools", kind: PanelKind::Side };
    pub const PHOTO: Self = Self { name: "photo", kind: PanelKind::Side };
    pub const INVENTORY: Self = Self { name: "inventory", kind: PanelKind::Dialog };
    pub const ACTIONS: Self = Self { name: "actions", kind: PanelKind::Dialog };
    pub const WAY: Self = Self { name: "way", kind: PanelKind::Dialog };
    pub const SIGN: Self = Self { name: "sign", kind: PanelKind::Dialog };
    pub const CHEST: Self = Self { name: "chest", kind: PanelKind::Dialog };
    pub const MAP: Self = Self { name: "map", kind: PanelKind::Menu };
    pub const PAUSE: Self = Self { name: "pause", kind: PanelKind::Menu };
    pub const SETTINGS: Self = Self { name: "settings", kind: PanelKind::Menu };
    /// The only one that Esc does not close.
    pub const TITLE: Self = Self { name: "title", kind: PanelKind::Menu };
    pub const NEW_WORLD: Self = Self { name: "new world", kind: PanelKind::Menu };
    pub const LEAVING: Self = Self { name: "leaving", kind: PanelKind::Menu };
}

#[derive(Resource, Default)]
pub struct Focus {
    /// Whether a text box has the keyboard.
    pub typing: bool,
    pub pointer_on_panel: bool,
    /// Set by a screen that takes every key for itself, such as while it waits for a new binding.
    pub deaf: bool,
    open: Vec<Panel>,
    pub(super) window_focused: bool,
    /// The player went to another window. Coming back does not take the cursor until they play again.
    pub(super) away: bool,
    /// Whether the player is looking around beside a side panel.
    pub(super) looking: bool,
}

impl Focus {
    pub fn open(&mut self, panel: Panel) {
        self.close(panel);
        self.open.push(panel);
        debug!("opened {}", panel.name);
    }

    pub fn close(&mut self, panel: Panel) {
        if self.is_open(panel) {
            self.open.retain(|&other| other != panel);
            self.away = false;
            debug!("closed {}", panel.name);
        }
    }

    pub fn close_all(&mut self) {
        while let Some(panel) = self.top() {
            self.close(panel);
        }
        self.deaf = false;
    }

    pub fn is_open(&self, panel: Panel) -> bool {
        self.open.contains(&panel)
    }

    /// The panel opened last, which Esc closes.
    pub fn top(&self) -> Option<Panel> {
        self.open.last().copied()
    }

    /// The kind of the open panel that takes the most input from the game.
    pub fn covered_by(&self) -> Option<PanelKind> {
        self.open.iter().map(|panel| panel.kind).max()
    }

    pub fn is_paused(&self) -> bool {
        self.covered_by() == Some(PanelKind::Menu)
    }

    /// Whether the game's window is the one in front.
    pub fn has_window(&self) -> bool {
        self.window_focused
    }

    pub fn is_playing(&self) -> bool {
        self.open.is_empty() && self.window_focused && !self.away
    }

    /// Whether the cursor is free with no panel to use it on.
    pub fn waits_for_click(&self) -> bool {
        self.open.is_empty() && !self.is_playing()
    }

    pub fn grabs_cursor(&self) -> bool {
        self.is_playing() || self.looking
    }

    pub fn hears(&self, scope: Scope) -> bool {
        let keys = self.window_focused && !self.typing && !self.deaf;
        match scope {
            Scope::Interface => keys,
            Scope::Movement => keys && self.covered_by() <= Some(PanelKind::Side),
            Scope::Hands => self.is_playing(),
        }
    }
}

/// A run condition: the panel is open, and no menu opened since hides it.
pub fn showing(panel: Panel) -> impl Fn(Res<Focus>) -> bool + Clone {
    move |focus| {
        let from_top = || focus.open.iter().rev();
        from_top().find(|&&other| other == panel || other.kind == PanelKind::Menu) == Some(&panel)
    }
}

/// A run condition: no menu has stopped the world.
pub fn unpaused(focus: Res<Focus>) -> bool {
    !focus.is_paused()
}

fn follow_window(
    mut focus: ResMut<Focus>,
    mut changes: MessageReader<WindowFocused>,
    (mut keys, mut buttons): (ResMut<ButtonInput<KeyCode>>, ResMut<ButtonInput<MouseButton>>),
) {
    let Some(focused) = changes.read().last().map(|change| change.focused) else { return };
    if focus.window_focused && !focused {
        // Their releases will go to the other window.
        keys.release_all();
        buttons.release_all();
        focus.away = true;
    }
    focus.window_focused = focused;
}

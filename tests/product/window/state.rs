//! What the game reports of itself at the end of a frame. `test_report.rs` in the game's interface writes it.

use serde::Deserialize;

use super::picture::Region;

pub type Voxel = [i64; 3];

#[derive(Clone, Debug, Deserialize)]
pub struct State {
    /// All that egui's AccessKit tree has a place on the screen for.
    pub controls: Vec<Control>,
    /// The panel that was opened last.
    pub panel: Option<String>,
    pub cursor_grabbed: bool,
    /// Whether keys that the window has had are still to reach the interface.
    pub keys_waiting: bool,
    /// Whether the view is complete, with no job left.
    pub settled: bool,
    /// The saved world that is open.
    pub world: Option<String>,
    /// The worlds that the title screen lists, unless it is reading them.
    pub worlds: Option<Vec<String>>,
    /// The `about` of the land's recipe.
    pub about: String,
    pub seed: String,
    /// The voxel that the player's feet are in.
    pub feet: Voxel,
    /// That of the player's size.
    pub level: i32,
    pub flying: bool,
    pub yaw: f64,
    /// The voxel under the crosshair.
    pub aim: Option<Voxel>,
    /// The block in hand.
    pub held: String,
    pub depth: usize,
    /// How many globes show a land, once no more is being built.
    pub miniatures: Option<usize>,
    pub room: bool,
    pub tool: String,
    pub selection: Option<Selection>,
    /// The block at the voxel that was asked about.
    pub block: Option<String>,
    pub animals: u32,
    pub kept_animals: u32,
    /// How many sounds are playing, if there is a device to play them on.
    pub sounds: Option<u32>,
    pub entities: u32,
    pub resident_bytes: u64,
    pub history: History,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Selection {
    FirstCorner,
    Whole,
}

/// What has happened since the game began, so that nothing is missed between two reports.
#[derive(Clone, Debug, Deserialize)]
pub struct History {
    pub frames: u32,
    /// Changes to blocks.
    pub edits: u32,
    /// Steps from one voxel to another.
    pub moves: u32,
    /// Changes of the player's size.
    pub resizes: u32,
    /// Changes of recipe, seed or world.
    pub swaps: u32,
    pub last_teleport: Option<[f64; 3]>,
    pub toasts: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Control {
    /// AccessKit's name for its kind, like `Button` or `TextInput`.
    pub role: String,
    /// What a screen reader calls it.
    pub label: String,
    /// In the lab, the path of its key in the recipe.
    pub id: Option<String>,
    pub value: Option<String>,
    pub region: Region,
    /// Whether Tab can stop at it.
    pub focusable: bool,
    /// Whether it is enabled, and not under a dialog.
    pub usable: bool,
    pub selected: bool,
    pub focused: bool,
    pub hovered: bool,
    /// Whether the mouse is holding it.
    pub held: bool,
    /// If it is scrolled out of sight, a pixel in the list that it is in.
    pub scroll_at: Option<[i32; 2]>,
}

impl Control {
    pub fn is_named(&self, name: &str) -> bool {
        self.label == name || self.id.as_deref() == Some(name)
    }

    pub fn is_text(&self) -> bool {
        self.role == "Label"
    }
}

impl State {
    /// The usable control of that name, if there is just one.
    pub fn control(&self, name: &str) -> Option<&Control> {
        let mut found = self.controls.iter().filter(|it| it.is_named(name) && it.usable && !it.is_text());
        found.next().filter(|_| found.next().is_none())
    }

    /// Whether a label or a control has this in its text.
    pub fn shows(&self, text: &str) -> bool {
        self.controls.iter().any(|control| control.label.contains(text))
    }

    pub fn focused(&self) -> Option<&Control> {
        self.controls.iter().find(|control| control.focused)
    }

    pub fn is_on(&self, panel: &str) -> bool {
        self.panel.as_deref() == Some(panel)
    }

    /// Whether the player has neither dug, built, moved nor changed size.
    pub fn is_untouched(&self) -> bool {
        [self.history.edits, self.history.moves, self.history.resizes] == [0; 3]
    }
}

//! Gamepads. All that are plugged in act as one.
//!
//! A thread reads the devices and sends [`PadEvent`]s, so a press within a slow frame is not missed.

mod buttons;
#[cfg_attr(target_os = "linux", path = "evdev.rs")]
#[cfg_attr(not(target_os = "linux"), path = "gilrs.rs")]
mod devices;

use std::sync::mpsc::{self, Receiver};

use bevy::{input::InputSystems, platform::cell::SyncCell, prelude::*};
use rustc_hash::FxHashMap;

pub use self::buttons::{PadBinding, PadBindings, PadButton};
use crate::game::app::Toasts;

pub fn plugin(app: &mut App) {
    app.add_message::<PadEvent>()
        .init_resource::<Pad>()
        .init_resource::<PadBindings>()
        .init_resource::<PadTuning>()
        .add_systems(PreUpdate, follow.in_set(PadSystems).after(InputSystems));
}

pub fn window_plugin(app: &mut App) {
    let (sender, events) = mpsc::channel();
    // Without the thread there is no pad, and the game goes on.
    _ = std::thread::Builder::new().name("pads".into()).spawn(move || devices::watch(&sender));
    let mut events: SyncCell<Receiver<PadEvent>> = SyncCell::new(events);
    app.add_systems(First, move |mut out: MessageWriter<PadEvent>| _ = out.write_batch(events.get().try_iter()));
}

/// Fills [`Pad`], in `PreUpdate`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PadSystems;

/// The vendor whose pads have shapes on their buttons.
const SONY: u16 = 0x054c;

/// Right and down are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PadAxis {
    LeftX,
    LeftY,
    RightX,
    RightY,
}

/// Each begins with a number that tells the pads apart.
#[derive(Message, Clone, Debug)]
pub enum PadEvent {
    /// With its name and its vendor.
    Found(usize, String, u16),
    Lost(usize),
    Button(usize, PadButton, bool),
    /// From −1 to 1.
    Axis(usize, PadAxis, f32),
}

#[derive(Resource, Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct PadTuning {
    pub look_speed: f64,
    pub dead_zone: f64,
    pub invert: bool,
    pub swap_sticks: bool,
}

impl Default for PadTuning {
    fn default() -> Self {
        Self { look_speed: 1.0, dead_zone: 0.18, invert: false, swap_sticks: false }
    }
}

#[derive(Default)]
struct Device {
    name: String,
    has_shapes: bool,
    axes: [f32; 4],
    down: Vec<PadButton>,
}

#[derive(Resource, Default)]
pub struct Pad {
    devices: FxHashMap<usize, Device>,
    /// The buttons that went down or up in this frame, in order.
    pub changes: Vec<(PadButton, bool)>,
    /// The sticks that walk and look, past their dead zone: right and down, and no longer than 1.
    pub walk: Vec2,
    pub look: Vec2,
    /// Whether it was used later than the keyboard and the mouse.
    pub is_in_use: bool,
    /// Whether the one that was last used has shapes on its buttons.
    pub has_shapes: bool,
    /// Whether the last one was unplugged in this frame, while it was in use.
    pub was_lost: bool,
}

impl Pad {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.devices.values().map(|device| device.name.as_str())
    }

    pub fn is_down(&self, button: PadButton) -> bool {
        self.devices.values().any(|device| device.down.contains(&button))
    }

    pub fn presses(&self) -> impl Iterator<Item = PadButton> {
        self.changes.iter().filter(|change| change.1).map(|change| change.0)
    }

    pub fn is_touched(&self) -> bool {
        !self.changes.is_empty() || self.walk != Vec2::ZERO || self.look != Vec2::ZERO
    }

    fn take(&mut self, event: &PadEvent, toasts: &mut Toasts) {
        match *event {
            PadEvent::Found(id, ref name, vendor) => {
                toasts.say(format!("Connected {name}"));
                self.devices.insert(id, Device { name: name.clone(), has_shapes: vendor == SONY, ..default() });
            }
            PadEvent::Lost(id) => {
                let Some(device) = self.devices.remove(&id) else { return };
                toasts.say(format!("Disconnected {}", device.name));
                self.changes.extend(device.down.into_iter().map(|button| (button, false)));
                self.was_lost |= self.is_in_use && self.devices.is_empty();
            }
            PadEvent::Button(id, button, is_down) => {
                let Some(device) = self.devices.get_mut(&id).filter(|it| it.down.contains(&button) != is_down) else {
                    return;
                };
                device.down.retain(|&other| other != button);
                device.down.extend(is_down.then_some(button));
                self.has_shapes = device.has_shapes;
                self.changes.push((button, is_down));
            }
            PadEvent::Axis(id, axis, value) => _ = self.devices.get_mut(&id).map(|it| it.axes[axis as usize] = value),
        }
    }
}

/// A stick's tilt, counted from the rim of the dead zone, so that the least tilt past it is slow.
fn past_dead_zone(tilt: Vec2, dead_zone: f32) -> Vec2 {
    tilt.normalize_or_zero() * ((tilt.length() - dead_zone) / (0.95 - dead_zone)).clamp(0.0, 1.0)
}

fn follow(
    (mut pad, mut toasts): (ResMut<Pad>, ResMut<Toasts>),
    (mut events, tuning): (MessageReader<PadEvent>, Res<PadTuning>),
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
) {
    pad.changes.clear();
    pad.was_lost = false;
    events.read().for_each(|event| pad.take(event, &mut toasts));
    [pad.walk, pad.look] = if tuning.swap_sticks { [2, 0] } else { [0, 2] }.map(|first| {
        let tilt = |device: &Device| past_dead_zone(Vec2::from_slice(&device.axes[first..]), tuning.dead_zone as f32);
        pad.devices.values().map(tilt).sum::<Vec2>().clamp_length_max(1.0)
    });
    let has_other_input = keys.get_just_pressed().len() + buttons.get_just_pressed().len() > 0;
    pad.is_in_use = (pad.is_in_use || pad.is_touched()) && !has_other_input && !pad.devices.is_empty();
}

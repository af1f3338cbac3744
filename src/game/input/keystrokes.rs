//! The keys that went down, in their order. Several can fall within one slow frame, and each must be heard by whoever
//! would have heard it in a frame of its own.

use std::collections::VecDeque;

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};

use super::{
    actions::{Action, Binding},
    bindings::Bindings,
    focus::Focus,
};

const COMMAND: [KeyCode; 4] = [KeyCode::ControlLeft, KeyCode::ControlRight, KeyCode::SuperLeft, KeyCode::SuperRight];
const SHIFT: [KeyCode; 2] = [KeyCode::ShiftLeft, KeyCode::ShiftRight];

/// The longest tap, in seconds.
const TAP: f64 = 0.22;

#[derive(Resource, Default)]
pub struct Keystrokes {
    /// The keystrokes that count in this frame.
    pub now: Vec<Keystroke>,
    /// The keystrokes that came after a key that opens or closes a panel. They wait a frame, until the focus has moved.
    waiting: VecDeque<Keystroke>,
    /// A key that is both a shortcut and a way to run, and when it went down. A tap is the one, and holding it the other.
    undecided: Option<(Keystroke, f64)>,
}

impl Keystrokes {
    /// Whether a held key repeated in this frame. For a key held since before the window had focus, that is the first
    /// event to arrive.
    pub fn repeats(&self, key: KeyCode) -> bool {
        self.now.iter().any(|stroke| stroke.key == key && stroke.repeat && stroke.shortcut.is_none())
    }
}

#[derive(Clone, Copy)]
pub struct Keystroke {
    key: KeyCode,
    /// If Ctrl or Command was down: the key that has this one's letter on a US keyboard, or else this key.
    shortcut: Option<KeyCode>,
    shift: bool,
    /// Whether it is the keyboard's repeat of a held key.
    repeat: bool,
}

impl Keystroke {
    /// Whether it is one of the keys that have the letters of a US keyboard, pressed alone.
    pub fn is_letter(self) -> bool {
        (KeyCode::KeyA..=KeyCode::KeyZ).contains(&self.key) && self.shortcut.is_none()
    }

    /// What it does. A shortcut repeats, and hides what its key does alone.
    pub fn actions(self, bindings: &Bindings) -> Vec<Action> {
        let alone = || bindings.actions(Binding::Key(self.key));
        let mut keys = self.shortcut.into_iter().flat_map(|letter| [letter, self.key]);
        match keys.find_map(|key| bindings.actions(Binding::Ctrl(key)).next()) {
            Some(Action::Undo) if self.shift => vec![Action::Redo],
            Some(action) => vec![action],
            None => alone().filter(|_| !self.repeat).collect(),
        }
    }

    /// What a player who is choosing a key for `action` means by it. None if more is to come.
    pub fn binding_for(self, action: Action) -> Option<Binding> {
        match self.shortcut.filter(|_| action.takes_shortcut()) {
            _ if self.repeat => None,
            Some(_) if COMMAND.contains(&self.key) || SHIFT.contains(&self.key) => None,
            Some(letter) => Some(Binding::Ctrl(letter)),
            None => Some(Binding::Key(self.key)),
        }
    }
}

pub fn read_keys(
    mut keystrokes: ResMut<Keystrokes>,
    (mut events, keys): (MessageReader<KeyboardInput>, Res<ButtonInput<KeyCode>>),
    (focus, bindings, time): (Res<Focus>, Res<Bindings>, Res<Time<Real>>),
    mut modifiers: Local<(bool, bool)>,
) {
    let Keystrokes { now, waiting, undecided } = &mut *keystrokes;
    let (mut command, mut shift) =
        std::mem::replace(&mut *modifiers, (keys.any_pressed(COMMAND), keys.any_pressed(SHIFT)));
    for event in events.read() {
        let key = event.key_code;
        let down = event.state.is_pressed();
        if COMMAND.contains(&key) {
            command = down;
        } else if SHIFT.contains(&key) {
            shift = down;
        }
        let shortcut = command.then(|| us_key(&event.logical_key).unwrap_or(key));
        let stroke = Keystroke { key, shortcut, shift, repeat: event.repeat };
        let walks = || bindings.actions(Binding::Key(key)).any(Action::walks);
        if !down {
            waiting.extend(undecided.take_if(|it| it.0.key == key).map(|it| it.0));
        } else if shortcut.is_none() || !walks() || focus.deaf {
            waiting.push_back(stroke);
        } else if event.repeat || stroke.actions(&bindings).into_iter().any(Action::walks) {
            waiting.extend(undecided.is_none().then_some(Keystroke { shortcut: None, ..stroke }));
        } else {
            // On an AZERTY keyboard, running forward is Ctrl and the letter Z.
            *undecided = Some((stroke, time.elapsed_secs_f64()));
        }
    }
    let held = undecided.take_if(|it| time.elapsed_secs_f64() - it.1 > TAP);
    waiting.extend(held.map(|(stroke, _)| Keystroke { shortcut: None, ..stroke }));
    let switches = |action: Action| action.switches_panels() && focus.hears(action.scope());
    let last = waiting.iter().position(|stroke| stroke.actions(&bindings).into_iter().any(switches));
    *now = waiting.drain(..last.map_or(waiting.len(), |last| last + 1)).collect();
}

/// The key that has this letter on a US keyboard, if one has.
fn us_key(letter: &Key) -> Option<KeyCode> {
    let Key::Character(letter) = letter else { return None };
    ron::from_str(&format!("Key{}", letter.to_ascii_uppercase())).ok()
}

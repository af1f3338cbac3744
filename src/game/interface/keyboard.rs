//! Hands the keyboard to egui, so that keys mean the same however many of them fall in one slow frame.
//!
//! `bevy_egui` gives every key of a frame the modifiers that are down at its end, so a quick Ctrl+A would type an "a".
//! And egui moves the focus once a frame, so Down and Enter together would click the wrong button.

use std::collections::VecDeque;

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};
use bevy_egui::{
    EguiClipboard, EguiGlobalSettings, EguiInputSet, PrimaryEguiContext,
    egui::{self, Event},
    helpers::{bevy_to_egui_key, bevy_to_egui_physical_key},
    input::{EguiInputEvent, ModifierKeysState},
};

pub fn plugin(app: &mut App) {
    let mut settings = app.world_mut().resource_mut::<EguiGlobalSettings>();
    settings.input_system_settings.run_write_keyboard_input_messages_system = false;
    app.init_resource::<WaitingKeys>()
        .add_systems(PreUpdate, hand_over.after(EguiInputSet::ReadBevyMessages).before(EguiInputSet::WriteEguiEvents));
}

/// The keyboard's events that egui has not had yet.
#[derive(Resource, Default)]
pub struct WaitingKeys {
    events: VecDeque<Event>,
    /// After a key that navigates, a frame passes in which a new page appears or the focus settles.
    is_pausing: bool,
}

impl WaitingKeys {
    pub fn are_waiting(&self) -> bool {
        self.is_pausing || !self.events.is_empty()
    }

    /// The events for this frame. A key that navigates gets a frame to itself.
    fn take(&mut self) -> impl Iterator<Item = Event> {
        let is_release = |event: &Event| matches!(event, Event::Key { pressed: false, .. });
        let count = match self.events.iter().position(navigates) {
            _ if std::mem::take(&mut self.is_pausing) => 0,
            Some(index) if self.events.range(..index).all(is_release) => {
                self.is_pausing = true;
                index + 1
            }
            Some(index) => index,
            None => self.events.len(),
        };
        self.events.drain(..count)
    }

    /// A held Enter or Esc must not run through one page after another, and a held arrow must stop when it is let go.
    pub fn add(&mut self, event: Event, is_repeat: bool) {
        let acts_once = matches!(event, Event::Key { key: egui::Key::Enter | egui::Key::Escape, .. });
        if !(is_repeat && navigates(&event) && (acts_once || !self.events.is_empty())) {
            self.events.push_back(event);
        }
    }
}

/// Whether it may move the focus or change the page.
fn navigates(event: &Event) -> bool {
    use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Tab};
    matches!(
        event,
        Event::Key { key: Tab | Enter | Escape | ArrowUp | ArrowDown | ArrowLeft | ArrowRight, pressed: true, .. }
    )
}

fn hand_over(
    mut waiting: ResMut<WaitingKeys>,
    (mut keys, mut events): (MessageReader<KeyboardInput>, MessageWriter<EguiInputEvent>),
    (at_end, mut at_start): (Res<ModifierKeysState>, Local<ModifierKeysState>),
    context: Single<Entity, With<PrimaryEguiContext>>,
    mut clipboard: ResMut<EguiClipboard>,
) {
    let mut held = std::mem::replace(&mut *at_start, *at_end);
    for key in keys.read() {
        for event in meaning(key, &mut held, || clipboard.get_text()) {
            waiting.add(event, key.repeat);
        }
    }
    events.write_batch(waiting.take().map(|event| EguiInputEvent { context: *context, event }));
}

/// What a key's going down or up means to egui, given the modifiers that were `held` before it.
fn meaning(
    input: &KeyboardInput,
    held: &mut ModifierKeysState,
    clipboard: impl FnOnce() -> Option<String>,
) -> Vec<Event> {
    let pressed = input.state.is_pressed();
    match input.logical_key {
        Key::Control => held.ctrl = pressed,
        Key::Shift => held.shift = pressed,
        Key::Alt => held.alt = pressed,
        Key::Super | Key::Meta => held.win = pressed,
        _ => {}
    }
    let modifiers = held.to_egui_modifiers();
    let physical_key = bevy_to_egui_physical_key(&input.key_code);
    // A layout with no Latin letters has its shortcuts where a US one does.
    let key = bevy_to_egui_key(&input.logical_key).or(physical_key);
    let effect = match key {
        _ if !pressed => None,
        _ if held.text_input_is_allowed() => input
            .text
            .as_ref()
            .filter(|text| !text.contains(char::is_control))
            .map(|text| Event::Text(text.to_string())),
        Some(egui::Key::C) if modifiers.command => Some(Event::Copy),
        Some(egui::Key::X) if modifiers.command => Some(Event::Cut),
        Some(egui::Key::V) if modifiers.command => clipboard().map(Event::Paste),
        _ => None,
    };
    key.map(|key| Event::Key { key, physical_key, pressed, repeat: false, modifiers })
        .into_iter()
        .chain(effect)
        .collect()
}

#[cfg(test)]
mod tests {
    use bevy::input::ButtonState;

    use super::*;

    fn key(key_code: KeyCode, logical_key: Key, text: Option<&str>, state: ButtonState) -> KeyboardInput {
        KeyboardInput {
            key_code,
            logical_key,
            state,
            text: text.map(Into::into),
            repeat: false,
            window: Entity::PLACEHOLDER,
        }
    }

    fn tap(code: KeyCode, letter: &str) -> Vec<KeyboardInput> {
        [(Some(letter), ButtonState::Pressed), (None, ButtonState::Released)]
            .map(|(text, state)| key(code, Key::Character(letter.into()), text, state))
            .into()
    }

    fn command(code: KeyCode, letter: &str) -> Vec<KeyboardInput> {
        let (place, name) = if cfg!(target_os = "macos") {
            (KeyCode::SuperLeft, Key::Super)
        } else {
            (KeyCode::ControlLeft, Key::Control)
        };
        let [down, up] =
            [ButtonState::Pressed, ButtonState::Released].map(|state| key(place, name.clone(), None, state));
        [vec![down], tap(code, letter), vec![up]].concat()
    }

    /// What a box that held "old" holds after all these keys in one frame.
    fn typed(keys: &[Vec<KeyboardInput>]) -> String {
        let draw = |ui: &mut egui::Ui, text: &mut String| ui.text_edit_singleline(text).request_focus();
        let mut harness = egui_kittest::Harness::new_ui_state(draw, "old".to_owned());
        let mut held = default();
        for key in keys.concat() {
            harness.input_mut().events.extend(meaning(&key, &mut held, || Some("12,\n34".into())));
        }
        harness.step();
        harness.state().clone()
    }

    #[test]
    fn each_key_of_a_slow_frame_has_the_modifiers_that_were_down_with_it() {
        assert_eq!(typed(&[command(KeyCode::KeyA, "a"), tap(KeyCode::Digit7, "7")]), "7");
        assert_eq!(typed(&[tap(KeyCode::KeyV, "v"), command(KeyCode::KeyC, "c")]), "oldv");
        assert_eq!(typed(&[command(KeyCode::KeyA, "ф"), command(KeyCode::KeyX, "ч"), tap(KeyCode::KeyX, "ч")]), "ч");
    }

    fn press(key: egui::Key) -> Event {
        Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: default() }
    }

    /// What egui gets in each frame, of events that all come in the first.
    fn frames(events: &[(Event, bool)]) -> Vec<Vec<Event>> {
        let mut waiting = WaitingKeys::default();
        for (event, is_repeat) in events.iter() {
            waiting.add(event.clone(), *is_repeat);
        }
        std::iter::from_fn(|| waiting.are_waiting().then(|| waiting.take().collect())).collect()
    }

    #[test]
    fn a_key_that_navigates_has_a_frame_to_itself() {
        let [a, b] = ["a", "b"].map(|text| Event::Text(text.into()));
        let [down, enter] = [egui::Key::ArrowDown, egui::Key::Enter].map(press);
        let events = [&a, &b, &down, &enter, &a].map(|event| (event.clone(), false));
        assert_eq!(frames(&events), [vec![a.clone(), b], vec![down], vec![], vec![enter], vec![], vec![a]]);
    }

    #[test]
    fn a_held_enter_counts_once_and_a_held_arrow_does_not_pile_up() {
        let [down, enter] = [egui::Key::ArrowDown, egui::Key::Enter].map(press);
        assert_eq!(frames(&[(enter, true), (down.clone(), true), (down.clone(), true)]).concat(), [down]);
    }

    #[test]
    fn lines_pasted_into_a_box_become_one() {
        assert_eq!(typed(&[command(KeyCode::KeyA, "a"), command(KeyCode::KeyV, "v")]), "12, 34");
    }
}

//! Bindings, shortcuts, and keys that fall within one frame.

use super::*;
use crate::game::{
    building::{Tool, Tools},
    input::{Controls, Keystrokes},
};

impl Game {
    /// What the events that were sent come to in the next frame.
    fn presses(&mut self) -> Vec<Action> {
        self.run(1).get::<Controls>().presses().into()
    }

    /// Ctrl and the key in one place, which has this letter.
    fn ctrl(&mut self, key: KeyCode, letter: &str) -> &mut Self {
        self.set(CTRL, true).send(key_event(key, letter, true)).send(key_event(key, letter, false)).set(CTRL, false)
    }
}

#[test]
fn undo_and_redo_can_be_bound_to_a_shortcut_a_key_or_a_button() {
    let back = Binding::Mouse(MouseButton::Back);
    for [undo, redo] in [[Binding::Ctrl(KeyCode::KeyF), back], [back, Binding::Key(KeyCode::KeyU)]] {
        let mut game = Game::new();
        game.bind(Action::Undo, undo).bind(Action::Redo, redo).tap(Action::Break);
        assert!(!game.shortcut(&[KeyCode::ControlLeft, KeyCode::KeyZ]).is_unedited());
        assert!(game.tap(Action::Undo).is_unedited() && !game.player().body.flying);
        assert!(game.shortcut(&[KeyCode::ControlLeft, KeyCode::KeyY]).is_unedited());
        assert!(!game.tap(Action::Redo).is_unedited());
    }
}

#[test]
fn a_shortcut_goes_by_its_letter_or_else_by_its_place_and_repeats() {
    let mut game = Game::new();
    // QWERTZ, then a Russian keyboard.
    assert_eq!(game.ctrl(KeyCode::KeyY, "z").presses(), [Action::Run, Action::Undo]);
    assert_eq!(game.ctrl(KeyCode::KeyZ, "Y").presses(), [Action::Run, Action::Redo]);
    assert_eq!(game.ctrl(KeyCode::KeyZ, "я").presses(), [Action::Run, Action::Undo]);

    let press = key_event(KeyCode::KeyZ, "z", true);
    let repeat = KeyboardInput { repeat: true, ..press.clone() };
    assert_eq!(game.set(CTRL, true).run(1).send(press).send(repeat.clone()).presses(), [Action::Undo; 2]);
    assert!(game.set(CTRL, false).send(repeat).presses().is_empty() && !game.get::<Controls>().held(Action::Shrink));
}

#[test]
fn ctrl_is_the_start_of_a_new_binding_for_undo_and_the_whole_of_one_for_jumping() {
    let mut game = Game::new();
    let strokes = &game.ctrl(KeyCode::KeyY, "u").run(1).get::<Keystrokes>().now;
    let chosen = [Action::Undo, Action::Jump].map(|action| strokes.iter().find_map(|key| key.binding_for(action)));
    assert_eq!(chosen, [Some(Binding::Ctrl(KeyCode::KeyU)), Some(CTRL)]);
}

#[test]
fn the_button_that_looks_beside_a_panel_can_be_rebound_and_is_heard_while_typing() {
    let mut game = Game::new();
    let middle = Binding::Mouse(MouseButton::Middle);
    game.bind(Action::Look, middle).tap(Action::Lab).focus().typing = true;
    assert!(!game.set(RIGHT, true).run(2).focus().grabs_cursor());
    assert!(game.set(middle, true).run(2).focus().grabs_cursor());
}

#[test]
fn a_key_in_the_frame_that_closes_a_panel_counts_if_it_came_after_and_not_if_it_came_before() {
    for switch in [Action::Lab, Action::Map, Action::Inventory, Action::ToolPanel, Action::Menu] {
        let mut game = Game::new();
        game.tap(switch).tap_all(&[Action::Select, switch, Action::Brush]);
        assert!(game.focus().is_playing() && game.get::<Tools>().tool == Tool::Brush, "{switch:?}");
        game.tap_all(&[switch, Action::Select, switch]);
        assert!(game.focus().is_playing() && game.get::<Tools>().tool == Tool::Brush, "{switch:?}");
    }
    assert!(Game::new().tap(Action::Break).tap(Action::Lab).tap_all(&[Action::Lab, Action::Undo]).is_unedited());
}

#[test]
fn a_key_let_go_and_pressed_again_within_a_frame_counts_once_and_stays_held() {
    let mut game = Game::new();
    assert_eq!(game.set(W, true).run(3).set(W, false).set(W, true).presses(), [Action::Forward]);
    assert!(game.presses().is_empty() && game.run(3).get::<Controls>().held(Action::Forward));
}

#[test]
fn two_actions_on_one_key_are_each_others_conflict_and_so_are_running_and_a_shortcut() {
    let usual = Settings::default().bindings;
    assert!(Action::ALL.iter().all(|&action| usual.conflicts(action).next().is_none()));
    for (action, binding) in [(Action::Jump, W), (Action::Undo, Binding::Ctrl(KeyCode::KeyW))] {
        let mut bindings = usual.clone();
        bindings.rebind(action, binding).unwrap();
        assert!(bindings.conflicts(action).eq([Action::Forward]) && bindings.conflicts(Action::Forward).eq([action]));
    }
}

#[test]
fn a_running_player_changes_size_unless_the_key_makes_a_shortcut() {
    let mut game = Game::new();
    assert_eq!(game.ctrl(KeyCode::KeyZ, "z").run(2).player().body.level(), Level::BLOCK);
    game.bind(Action::Shrink, Binding::Key(KeyCode::KeyK)).set(CTRL, true).run(2);
    assert_eq!(game.tap(Action::Shrink).player().body.level().get(), -4);
    assert_eq!(game.tap(Action::Grow).player().body.level().get(), -4);
    assert_eq!(game.set(CTRL, false).tap(Action::Grow).player().body.level(), Level::BLOCK);
}

#[test]
fn swapping_the_buttons_that_break_and_place_is_no_conflict() {
    let mut bindings = Settings::default().bindings;
    bindings.rebind(Action::Break, RIGHT).unwrap();
    bindings.rebind(Action::Place, LEFT).unwrap();
    assert!(Action::ALL.iter().all(|&action| bindings.conflicts(action).next().is_none()));
}

#[test]
fn a_key_held_since_before_the_window_had_focus_counts_once_it_repeats() {
    let mut game = Game::new();
    game.send(KeyboardInput { repeat: true, ..key_event(KeyCode::KeyW, "w", true) });
    assert!(game.run(3).get::<Controls>().held(Action::Forward));
}

#[test]
fn in_one_slow_frame_the_last_slot_wins_and_every_press_of_a_switch_counts() {
    use Action::*;
    let mut game = Game::new();
    let speed = game.player().flying_speed.0;
    game.tap_all(&[Slot1, Slot3, HeadLamp, HeadLamp, Fly, Fly, Fly, Faster, Faster]);
    assert_eq!(game.component::<Hotbar>().selected, 2);
    let player = game.player();
    assert!(!player.head_lamp.0 && player.body.flying && player.flying_speed.0 == speed * 4.0);
}

#[test]
fn a_stored_key_does_only_what_it_was_bound_to() {
    let settings: Settings = ron::from_str("(bindings: {Undo: Ctrl(KeyX), Fly: Key(F5)})").unwrap();
    assert!(settings.bindings.actions(Binding::Ctrl(KeyCode::KeyX)).eq([Action::Undo]));
    assert!(settings.bindings.actions(Binding::Key(KeyCode::F5)).eq([Action::Fly]));
}

#[test]
fn on_azerty_a_tap_of_ctrl_z_undoes_without_a_step_and_holding_it_runs() {
    let mut game = Game::new();
    game.face(180.0, -40.0);
    let start = game.run(1).tap(Action::Break).feet();
    assert!(game.set(CTRL, true).set(W, true).run(6).set(W, false).run(2).is_unedited() && game.feet() == start);
    game.set(CTRL, false).tap(Action::Break).face(0.0, 0.0);
    assert!(
        !game.set(CTRL, true).set(W, true).run(60).set(W, false).run(2).is_unedited() && game.feet().z < start.z - 4.0
    );
}

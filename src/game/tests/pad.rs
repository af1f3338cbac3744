//! Playing with a gamepad.

use super::*;
use crate::game::input::{
    PadAxis,
    PadButton::{self, *},
    PadEvent, Prompts,
};

impl Game {
    fn with_pad() -> Self {
        let mut game = Self::new();
        game.send(PadEvent::Found(7, "Test pad".into(), 0)).run(1);
        game
    }

    /// Presses them in turn, and lets them go in the opposite order, within one frame.
    fn push(&mut self, buttons: &[PadButton]) -> &mut Self {
        let changes = buttons.iter().map(|&it| (it, true)).chain(buttons.iter().rev().map(|&it| (it, false)));
        changes.for_each(|(button, is_down)| _ = self.send(PadEvent::Button(7, button, is_down)));
        self.run(2)
    }

    fn tilt(&mut self, axis: PadAxis, tilt: f32) -> &mut Self {
        self.send(PadEvent::Axis(7, axis, tilt))
    }
}

#[test]
fn a_stick_walks_and_turns_by_its_tilt_and_not_at_all_within_its_dead_zone() {
    let walked = |tilt: f32, runs: bool| {
        let mut game = Game::with_pad();
        let start = game.feet();
        game.tilt(PadAxis::LeftY, -tilt).push(if runs { &[LS] } else { &[] }).run(100);
        start.z - game.feet().z
    };
    let [still, half, full] = [0.15, 0.565, 1.0].map(|tilt| walked(tilt, false));
    assert!(still == 0.0 && (half / full - 0.5).abs() < 0.03 && walked(1.0, true) > 1.2 * full, "{half} {full}");
    let mut game = Game::with_pad();
    assert_eq!(game.tilt(PadAxis::RightX, 0.15).run(10).player().facing.yaw, 0.0);
    assert!((game.tilt(PadAxis::RightX, 1.0).run(10).player().facing.yaw - 40.0).abs() < 0.1);
}

#[test]
fn buttons_build_and_a_button_that_is_held_for_another_does_nothing_itself() {
    let mut game = Game::with_pad();
    let above = game.aimed().step(crate::voxel::Side::Up);
    assert_eq!(game.push(&[RB]).push(&[LT]).block(above).name(), "log");
    assert!(game.push(&[Down]).is_unedited());
    assert!(!game.push(&[Y, Down]).is_unedited() && game.focus().is_playing());
    assert_eq!(game.push(&[Y]).focus().top(), Some(Panel::INVENTORY));
    assert!(!game.push(&[Down]).is_unedited() && game.push(&[B]).focus().is_playing());
}

#[test]
fn prompts_follow_the_device_that_is_used_and_a_pad_that_is_lost_pauses_and_lets_go() {
    let mut game = Game::with_pad();
    let prompts =
        |game: &Game| [Action::Forward, Action::Shrink, Action::Lab].map(|it| game.get::<Prompts>().of(it).to_owned());
    assert_eq!(prompts(game.push(&[X])), ["L stick", "Y+Left", "Select…"]);
    assert_eq!(prompts(game.tap(Action::Forward)), ["Z", "Z", "Tab"]);
    game.tilt(PadAxis::LeftY, -1.0).run(2).send(PadEvent::Lost(7)).run(2);
    assert_eq!(game.focus().top(), Some(Panel::PAUSE));
    let stopped = game.tap(Action::Menu).run(60).feet();
    assert_eq!(game.run(10).feet(), stopped);
}

#[test]
fn a_button_that_is_given_to_another_action_leaves_its_own_the_freed_one() {
    let mut game = Game::with_pad();
    game.0.world_mut().resource_mut::<Settings>().pad_bindings.rebind(Action::Fly, "a".parse().ok());
    assert!(game.run(1).push(&[A]).player().body.flying);
    assert_eq!(game.get::<Prompts>().of(Action::Jump), "Up");
}

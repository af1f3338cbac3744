//! Turning a pad's buttons and sticks into the game's controls. In a menu, most of them are the menu's.

use bevy::prelude::*;

use super::{
    actions::{Action, Scope},
    controls::{Controls, read_wheel},
    focus::{Focus, Panel},
    pad::{Pad, PadBinding, PadBindings, PadButton, PadTuning},
};
use crate::game::app::GameSystems;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, read_pad.after(read_wheel).in_set(GameSystems::Input));
}

/// Degrees a second that a full tilt turns the view, across and down.
const TURNING: Vec2 = Vec2::new(200.0, 140.0);

#[derive(Default)]
struct PadPresses {
    /// The actions that are held, each with its button.
    active: Vec<(PadButton, Action)>,
    /// The buttons that are held for others, each with whether another has been pressed since.
    waiting: Vec<(PadButton, bool)>,
    /// A stick is hard to hold in while it is steered, so running goes on until the player stops.
    keeps_running: bool,
}

impl PadPresses {
    /// The action that a button's going down or up begins in play.
    fn begun(&mut self, (button, is_down): (PadButton, bool), bindings: &PadBindings) -> Option<Action> {
        let alone = bindings.action(PadBinding { held: None, button });
        if !is_down {
            let (_, was_used) = self.waiting.extract_if(.., |it| it.0 == button).last()?;
            return alone.filter(|_| !was_used);
        }
        for (held, was_used) in &mut self.waiting {
            if let Some(action) = bindings.action(PadBinding { held: Some(*held), button }) {
                *was_used = true;
                return Some(action);
            }
        }
        if bindings.is_held_for_others(button) {
            self.waiting.push((button, false));
            return None;
        }
        alone
    }
}

/// What a button does in the game while a panel is open.
fn beside_panel(button: PadButton, panel: Panel, bindings: &PadBindings) -> Option<Action> {
    let own = bindings.action(PadBinding { held: None, button });
    match button {
        PadButton::B | PadButton::Start => Some(Action::Menu),
        PadButton::LT if panel == Panel::PHOTO => Some(Action::Crouch),
        PadButton::RT if panel == Panel::PHOTO => Some(Action::Jump),
        PadButton::Y | PadButton::LB | PadButton::RB | PadButton::Select => {
            own.filter(|it| it.scope() == Scope::Interface)
        }
        _ => None,
    }
}

fn read_pad(
    mut controls: ResMut<Controls>,
    (pad, bindings, tuning): (Res<Pad>, Res<PadBindings>, Res<PadTuning>),
    (focus, time): (Res<Focus>, Res<Time<Real>>),
    mut presses: Local<PadPresses>,
) {
    for &(button, is_down) in &pad.changes {
        presses.active.retain(|it| it.0 != button);
        let begun = match focus.top() {
            Some(panel) => beside_panel(button, panel, &bindings).filter(|_| is_down),
            // With the menu's action unbound, a pad could not get back to the settings.
            None if button == PadButton::Start && bindings.get(Action::Menu).is_none() => {
                is_down.then_some(Action::Menu)
            }
            None => presses.begun((button, is_down), &bindings),
        };
        if let Some(action) = begun.filter(|action| focus.hears(action.scope())) {
            controls.press(action);
            presses.active.extend(is_down.then_some((button, action)));
            presses.keeps_running ^= action == Action::Run;
        }
    }
    presses.waiting.retain(|_| focus.top().is_none());
    presses.active.retain(|(_, action)| focus.hears(action.scope()));
    let steers = focus.hears(Scope::Movement) && focus.top().is_none_or(|panel| panel == Panel::PHOTO);
    controls.walk = if steers { pad.walk } else { Vec2::ZERO };
    presses.keeps_running &= controls.walk != Vec2::ZERO || controls.pressed(Action::Run);
    presses
        .active
        .iter()
        .map(|it| it.1)
        .chain(presses.keeps_running.then_some(Action::Run))
        .for_each(|it| controls.hold(it));
    // Squared, a slight tilt is fine enough to aim at one block.
    let tilt = if steers { pad.look * pad.look.length() } else { Vec2::ZERO };
    let speed = TURNING * tuning.look_speed as f32 * Vec2::new(1.0, if tuning.invert { -1.0 } else { 1.0 });
    controls.turn = tilt * speed * time.delta_secs().min(0.1);
    if pad.was_lost && focus.is_playing() {
        controls.press(Action::Menu);
    }
}

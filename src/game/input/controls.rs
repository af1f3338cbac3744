//! The input that is meant for the game this frame, with whatever a panel took already removed.

use bevy::{
    input::mouse::{MouseMotion, MouseWheel},
    math::DVec2,
    prelude::*,
};
use rustc_hash::FxHashSet;

use super::{
    actions::{Action, Binding, Scope},
    bindings::Bindings,
    focus::Focus,
    keystrokes::{self, Keystrokes},
    motion::{PointerFrame, PointerMotion},
    wheel::Wheel,
};
use crate::game::app::GameSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<Controls>().init_resource::<Keystrokes>().init_resource::<PointerMotion>().add_systems(
        Update,
        (keystrokes::read_keys, read_buttons, read_motion, read_wheel).chain().in_set(GameSystems::Input),
    );
}

/// Systems read this and never the devices, so none of them needs to know about panels.
#[derive(Resource, Default)]
pub struct Controls {
    /// How far the mouse moved to look around: right and down.
    pub look: Vec2,
    /// Degrees that a stick turns the view, and how far one is tilted to walk: right, and down or back.
    pub turn: Vec2,
    pub walk: Vec2,
    /// An action that was chosen from a list. It is pressed once that has closed.
    pub chosen: Option<Action>,
    /// Notches that the wheel turned away from the player.
    pub wheel: i32,
    held: FxHashSet<Action>,
    pressed: Vec<Action>,
    /// Pressed while the game was not listening, like the click that closed a menu. They stay ignored until released.
    muted: FxHashSet<Action>,
}

impl Controls {
    pub fn held(&self, action: Action) -> bool {
        self.held.contains(&action)
    }

    /// Whether it went down in this frame.
    pub fn pressed(&self, action: Action) -> bool {
        self.pressed.contains(&action)
    }

    /// How often it went down in this frame.
    pub fn times(&self, action: Action) -> i32 {
        self.pressed.iter().filter(|&&other| other == action).count() as i32
    }

    /// All that went down in this frame: keys in their order and as often as they did, then buttons.
    pub fn presses(&self) -> &[Action] {
        &self.pressed
    }

    /// Hides an action from later systems in this frame; this is how a tool takes over a button.
    pub fn consume(&mut self, action: Action) {
        self.held.remove(&action);
        self.pressed.retain(|&other| other != action);
    }

    /// Where the keys and the stick steer: right and back.
    pub fn heading(&self) -> DVec2 {
        let keys = DVec2::new(self.axis(Action::Left, Action::Right), self.axis(Action::Forward, Action::Back));
        (keys + self.walk.as_dvec2()).clamp_length_max(1.0)
    }

    pub(super) fn press(&mut self, action: Action) {
        self.pressed.push(action);
        self.hold(action);
    }

    pub(super) fn hold(&mut self, action: Action) {
        self.held.insert(action);
    }

    /// 1, −1, or 0 if both or neither are held.
    pub fn axis(&self, negative: Action, positive: Action) -> f64 {
        f64::from(self.held(positive)) - f64::from(self.held(negative))
    }
}

/// A run condition: the action went down in this frame.
pub fn on(action: Action) -> impl Fn(Res<Controls>) -> bool + Clone {
    move |controls| controls.pressed(action)
}

fn read_buttons(
    mut controls: ResMut<Controls>,
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    keystrokes: Res<Keystrokes>,
    (focus, bindings): (Res<Focus>, Res<Bindings>),
) {
    let Controls { held, pressed, muted, .. } = &mut *controls;
    // Presses come from the events, since a key may go down and up again within one slow frame.
    *pressed = keystrokes.now.iter().flat_map(|stroke| stroke.actions(&bindings)).collect();
    pressed.extend(buttons.get_just_pressed().flat_map(|&button| bindings.actions(Binding::Mouse(button))));
    held.clear();
    for &action in Action::ALL {
        let tapped = pressed.contains(&action);
        let is_down = match bindings.get(action) {
            Binding::Key(key) => keys.pressed(key),
            Binding::Mouse(button) => buttons.pressed(button),
            // A shortcut is never held.
            Binding::Ctrl(_) => false,
        };
        if tapped || !is_down {
            muted.remove(&action);
        }
        if !tapped && !is_down {
            continue;
        }
        let is_heard = match bindings.get(action) {
            // The key is part of a shortcut, or is waiting for the next frame.
            Binding::Key(key) if keys.just_pressed(key) && !tapped && !keystrokes.repeats(key) => false,
            // Looking around is heard even while typing, and takes the keyboard from the text box.
            Binding::Mouse(_) if action == Action::Look => true,
            _ => focus.hears(action.scope()),
        };
        if !is_heard {
            muted.insert(action);
        } else if !muted.contains(&action) {
            held.insert(action);
        }
    }
    pressed.retain(|action| held.contains(action));
    if let Some(action) = controls.chosen.take().filter(|action| focus.hears(action.scope())) {
        controls.press(action);
    }
}

fn read_motion(
    (mut controls, mut pointer): (ResMut<Controls>, ResMut<PointerMotion>),
    (mut motions, window): (MessageReader<MouseMotion>, Option<Single<&Window>>),
    (focus, time): (Res<Focus>, Res<Time<Real>>),
) {
    let motions: Vec<_> = motions.read().map(|motion| motion.delta).collect();
    let (cursor, window) =
        window.map(|it| (it.physical_cursor_position(), it.physical_size().as_vec2())).unwrap_or_default();
    let look =
        pointer.follow(PointerFrame { motions: &motions, cursor, window, seconds: time.delta_secs() }, cfg!(windows));
    controls.look = if focus.grabs_cursor() { look } else { Vec2::ZERO };
}

pub(super) fn read_wheel(
    mut controls: ResMut<Controls>,
    (mut turns, mut wheel): (MessageReader<MouseWheel>, Local<Wheel>),
    (focus, keys, time): (Res<Focus>, Res<ButtonInput<KeyCode>>, Res<Time<Real>>),
) {
    let is_heard = focus.hears(Scope::Movement) && !focus.pointer_on_panel;
    let is_shifted = keys.any_pressed([KeyCode::ShiftLeft, KeyCode::ShiftRight]);
    let notches = |turn| wheel.turn(turn, time.elapsed_secs_f64(), cfg!(target_os = "macos"), is_shifted);
    controls.wheel = turns.read().filter(|_| is_heard).map(notches).sum();
}

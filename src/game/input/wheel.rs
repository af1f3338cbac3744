//! Turning what wheels and trackpads report into whole notches.

use bevy::input::mouse::{MouseScrollUnit, MouseWheel};

/// How far a trackpad scrolls for one notch.
const PIXELS_PER_NOTCH: f32 = 50.0;
/// A swipe gives at most this many notches, however far its momentum carries it. It ends with a pause of so many seconds.
const MOST_IN_SWIPE: f32 = 3.0;
const PAUSE: f64 = 0.2;

#[derive(Default)]
pub struct Wheel {
    /// What has not come to a whole notch yet.
    rest: f32,
    /// The notches of the present swipe, and when it last moved.
    swipe: (f32, f64),
}

impl Wheel {
    /// The notches away from the player that an event adds. On a Mac a slow notch is a tenth of a line and a fast one many
    /// lines, and Shift turns the wheel sideways.
    pub fn turn(&mut self, event: &MouseWheel, seconds: f64, is_mac: bool, is_shifted: bool) -> i32 {
        let turned = if is_mac && is_shifted && event.y == 0.0 { event.x } else { event.y };
        self.rest += match event.unit {
            _ if turned == 0.0 => return 0,
            MouseScrollUnit::Line if is_mac => turned.signum(),
            MouseScrollUnit::Line => turned,
            MouseScrollUnit::Pixel => {
                let goes_on = seconds - self.swipe.1 < PAUSE && self.swipe.0 * turned > 0.0;
                let before = if goes_on { self.swipe.0 } else { 0.0 };
                self.swipe = ((before + turned / PIXELS_PER_NOTCH).clamp(-MOST_IN_SWIPE, MOST_IN_SWIPE), seconds);
                self.swipe.0 - before
            }
        };
        let notches = (self.rest * 1.0001) as i32;
        self.rest -= notches as f32;
        notches
    }
}

#[cfg(test)]
mod tests {
    use bevy::{input::touch::TouchPhase, prelude::Entity};

    use super::*;

    fn notches(unit: MouseScrollUnit, moves: &[[f32; 2]], is_mac: bool, is_shifted: bool) -> i32 {
        let mut wheel = Wheel::default();
        let event =
            |&[x, y]: &[f32; 2]| MouseWheel { unit, x, y, window: Entity::PLACEHOLDER, phase: TouchPhase::Moved };
        (0..).zip(moves).map(|(frame, by)| wheel.turn(&event(by), f64::from(frame) / 60.0, is_mac, is_shifted)).sum()
    }

    #[test]
    fn a_notch_is_one_slot_a_swipe_is_a_few_and_shift_changes_nothing() {
        use MouseScrollUnit::{Line, Pixel};
        assert_eq!(notches(Line, &[[0.0, 0.1]], true, false), 1);
        assert_eq!(notches(Line, &[[0.0, 0.125]; 8], false, false), 1);
        assert_eq!([true, false].map(|is_shifted| notches(Line, &[[-0.1, 0.0]], true, is_shifted)), [-1, 0]);
        let swipe: Vec<_> = (0..90).map(|frame| [0.0, 90.0 * 0.95f32.powi(frame)]).collect();
        assert_eq!(notches(Pixel, &swipe, true, false), 3);
        assert_eq!(notches(Pixel, &[&swipe[..], &[[0.0; 2]; 20], &swipe].concat(), true, false), 6);
    }
}

//! A person of boxes: their colours, how they move, and the boxes of each pose.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec3, Mat3, Vec3, Vec3Swizzles};

use super::AnimalBox;
use crate::{
    physics::Body,
    voxel::{WorldPos, direction},
};

/// The model is this many units tall.
const HEIGHT: f32 = 32.0;
/// Metres that two steps cover.
const STRIDE: f32 = 2.6;
/// Metres a second at which the limbs swing fully.
const BRISK: f32 = 5.0;
/// Each second, the way left to a new posture shrinks by e to the power of minus this.
const AGILITY: f32 = 10.0;

/// In sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outfit {
    pub skin: [u8; 3],
    pub hair: [u8; 3],
    pub shirt: [u8; 3],
    pub trousers: [u8; 3],
}

/// How a person stands. All but the first two go from 0 to 1, and change smoothly.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bearing {
    /// Radians: the way that the shoulders face, which lags behind the head.
    yaw: f32,
    /// In turns.
    stride: f32,
    pace: f32,
    crouch: f32,
    swim: f32,
    climb: f32,
    /// Off the ground, in a jump or in flight.
    aloft: f32,
    /// Leaning into fast flight.
    dash: f32,
}

impl Bearing {
    /// With the shoulders square to a yaw in degrees.
    pub fn squared(self, look: f64) -> Self {
        Self { yaw: look.to_radians() as f32, ..self }
    }

    /// `look` is the head's yaw in degrees.
    pub fn follow(&mut self, body: &Body, look: f64, is_climbing: bool, seconds: f32) {
        let share = 1.0 - (-AGILITY * seconds).exp();
        let velocity = body.velocity.as_vec3();
        let speed = if is_climbing { velocity.y.abs() * 2.0 } else { velocity.xz().length() };
        let walks = !body.flying && (body.is_on_ground() || is_climbing || body.is_swimming());
        let goals = [
            (&mut self.pace, if walks { (speed / BRISK).min(1.4) } else { 0.0 }),
            (&mut self.crouch, body.is_crouching().into()),
            (&mut self.swim, body.is_swimming().into()),
            (&mut self.climb, is_climbing.into()),
            (&mut self.aloft, (!walks).into()),
            (&mut self.dash, if body.flying { (speed / 16.0).min(1.0) } else { 0.0 }),
        ];
        goals.into_iter().for_each(|(value, goal)| *value += (goal - *value) * share);
        self.stride = (self.stride + (speed.min(10.0) / STRIDE + 0.3 * self.swim) * seconds).fract();
        // One who stands still turns the head first, and the shoulders only past a glance.
        let turn = (look.to_radians() as f32 - self.yaw + PI).rem_euclid(TAU) - PI;
        let slack = if speed > 0.3 || is_climbing { turn.abs() * (1.0 - share) } else { 0.7 };
        self.yaw = (self.yaw + turn - turn.clamp(-slack.min(0.7), slack.min(0.7))).rem_euclid(TAU);
    }
}

/// Where a person sits or lies.
#[derive(Clone, Copy, Debug)]
pub struct Seat {
    /// The point of the furniture that is under the hips.
    pub hips: WorldPos,
    /// Degrees: the way that the feet point.
    pub yaw: f64,
    pub lies: bool,
}

impl Seat {
    /// For a person with so many blocks to a metre.
    pub fn eye(self, scale: f64) -> WorldPos {
        let metres = if self.lies { DVec3::Y * 0.5 - direction(self.yaw, 0.0) * 0.6 } else { DVec3::Y * 0.92 };
        WorldPos(self.hips.0 + metres * scale)
    }
}

/// A person at one moment.
pub struct Person<'a> {
    pub body: &'a Body,
    pub bearing: Bearing,
    pub seat: Option<Seat>,
    pub outfit: Outfit,
    /// The yaw and the pitch of the head, in degrees.
    pub look: (f64, f64),
    /// How far the right arm is through a blow, from 0 to 1.
    pub swing: f32,
    /// Sky and lamp light, from 0 to 1.
    pub light: [f32; 2],
}

/// A person's boxes, and where the right hand is.
pub struct Figure {
    /// With the legs.
    pub trunk: Vec<AnimalBox>,
    /// The head and the arms.
    pub rest: Vec<AnimalBox>,
    pub hand: WorldPos,
}

/// A joint's place from the eye, and the edges of one unit there.
#[derive(Clone, Copy)]
struct Joint(Vec3, Mat3);

impl Joint {
    fn then(self, offset: [f32; 3], turn: Mat3) -> Self {
        Self(self.0 + self.1 * Vec3::from(offset), self.1 * turn)
    }
}

impl Person<'_> {
    /// The model faces −Z. A turn about X by more than 0 swings a hanging limb forward.
    pub fn figure(&self, eye: WorldPos) -> Figure {
        let Bearing { yaw, stride, pace, crouch, swim, climb, aloft, dash } =
            self.seat.map_or(self.bearing, |_| Bearing::default());
        let [sit, lie] = [false, true].map(|lies| f32::from(self.seat.is_some_and(|seat| seat.lies == lies)));
        let Outfit { skin, hair, shirt, trousers } = self.outfit;
        let (pitch, roll, spin) = (Mat3::from_rotation_x, Mat3::from_rotation_z, Mat3::from_rotation_y);
        let part = |joint: Joint, centre: [f32; 3], size: [f32; 3], [r, g, b]: [u8; 3]| AnimalBox {
            centre: joint.0 + joint.1 * Vec3::from(centre),
            axes: joint.1 * Mat3::from_diagonal(size.into()),
            size: size.into(),
            colour: [r, g, b, 0],
            light: self.light,
        };
        let unit = (self.body.size().height() * self.body.scale()) as f32 / HEIGHT;
        let feet = Joint((self.body.drawn_feet().0 - eye.0).as_vec3(), spin(-yaw) * unit);
        let beat = (stride * TAU).sin();
        let lean = (1.15 * swim * pace.min(0.6) / 0.6).max(dash) + 0.25 * (pace - 1.0).max(0.0);
        // It leans about the neck, so that the head stays where the eye is.
        let neck = feet.then([0.0, 25.0 - 6.2 * crouch, 0.0], pitch(-lean - 0.55 * crouch));
        let seated = |seat: Seat| {
            let under = Joint((seat.hips.0 - eye.0).as_vec3(), spin(-seat.yaw.to_radians() as f32) * unit);
            under.then([0.0, 2.0, -2.0 * lie], pitch(FRAC_PI_2 * lie)).then([0.0, 11.0, 0.0], Mat3::IDENTITY)
        };
        let neck = self.seat.map_or(neck, seated);
        let hips = neck.then([0.0, -11.0, 0.0], pitch(0.55 * crouch));

        let mut rest = Vec::new();
        let mut trunk = vec![
            part(neck, [0.0, -5.0, 0.0], [8.0, 10.0, 4.4], shirt),
            part(neck, [0.0, -10.5, 0.0], [8.1, 1.2, 4.5], [58, 40, 28]),
        ];
        let mut hand = neck.0;
        for side in [-1.0, 1.0] {
            let step = beat * side * (0.75 * pace).max(0.3 * swim) * (1.0 - 0.4 * crouch);
            let lift = (stride * TAU).cos() * side;
            let bend = FRAC_PI_2 * sit
                + 1.95 * crouch
                + 0.9 * climb
                + 0.45 * aloft * (1.0 + 0.6 * side)
                + pace * lift.max(0.0);
            let thigh = hips.then(
                [2.0 * side, 0.0, 0.0],
                pitch(FRAC_PI_2 * sit + step + 1.15 * crouch + 0.7 * climb + 0.15 * aloft),
            );
            let shin = thigh.then([0.0, -7.0, 0.0], pitch(-bend));
            trunk.push(part(thigh, [0.0, -3.5, 0.0], [3.8, 7.4, 4.0], trousers));
            trunk.push(part(shin, [0.0, -2.5, 0.0], [3.6, 5.4, 3.8], trousers));
            trunk.push(part(shin, [0.0, -6.0, -0.6], [3.9, 2.0, 5.2], [52, 38, 30]));

            let blow = if side > 0.0 { 0.3 + 1.3 * (self.swing * PI).sin() } else { 0.0 };
            let raise = -step * (1.0 - 0.5 * climb)
                + blow
                + 2.2 * climb
                + (FRAC_PI_2 + 0.9 * beat * side) * swim
                + 0.5 * crouch;
            let arm =
                neck.then([5.5 * side, -1.4, 0.0], pitch(raise) * roll(side * (0.06 + 0.35 * aloft + 0.4 * swim)));
            let forearm = arm.then([0.0, -5.0, 0.0], pitch(0.15 + 0.7 * pace * (1.0 - swim)));
            rest.push(part(arm, [0.0, -2.0, 0.0], [3.0, 6.6, 3.4], shirt));
            rest.push(part(forearm, [0.0, -2.7, 0.0], [2.7, 5.8, 3.0], skin));
            hand = forearm.then([0.0, -6.5, -1.5], Mat3::IDENTITY).0;
        }

        let [turn, nod] = [self.look.0, self.look.1.clamp(-65.0, 75.0)].map(|degrees| degrees.to_radians() as f32);
        let head = if lie > 0.0 { neck } else { Joint(neck.0, spin(-turn) * pitch(nod) * unit) };
        rest.push(part(head, [0.0, 3.3, 0.0], [6.6, 6.6, 6.6], skin));
        rest.push(part(head, [0.0, 6.2, 0.0], [7.2, 1.8, 7.2], hair));
        rest.push(part(head, [0.0, 3.6, 2.0], [7.1, 4.4, 3.4], hair));
        rest.push(part(head, [0.0, 1.3, -3.3], [2.2, 0.5, 0.2], skin.map(|channel| channel / 3 * 2)));
        for side in [-1.0, 1.0] {
            rest.push(part(head, [1.7 * side, 3.5, -3.3], [1.8, 1.2, 0.2], [245; 3]));
            rest.push(part(head, [1.3 * side, 3.5, -3.35], [0.9, 1.15, 0.3], [36, 44, 60]));
        }
        Figure { trunk, rest, hand: WorldPos(eye.0 + hand.as_dvec3()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::Level;

    #[test]
    fn a_person_is_as_tall_as_their_body_at_every_size_and_faces_where_they_look() {
        let outfit = Outfit { skin: [1; 3], hair: [2; 3], shirt: [3; 3], trousers: [4; 3] };
        for level in [-12, -4, 0, 4].map(|level| Level::new(level).unwrap()) {
            let body = Body::new(WorldPos::default(), level, 1.0);
            let person = Person {
                body: &body,
                bearing: Bearing::default(),
                seat: None,
                outfit,
                look: (90.0, 0.0),
                swing: 0.0,
                light: [1.0; 2],
            };
            let Figure { trunk, rest, .. } = person.figure(WorldPos::default());
            let ends =
                trunk.iter().chain(&rest).flat_map(|it| [-0.5, 0.5].map(|end| it.centre.y + it.axes.y_axis.y * end));
            let metres: Vec<_> = ends.map(|y| y / body.scale() as f32).collect();
            assert!(metres.iter().copied().fold(9.0, f32::min).abs() < 0.02);
            assert!((metres.iter().copied().fold(0.0, f32::max) - 1.8).abs() < 0.02);
            assert!(
                rest.iter().filter(|part| part.colour[0] == 245).all(|eye| eye.centre.x > 0.15 * body.scale() as f32)
            );
        }
    }
}

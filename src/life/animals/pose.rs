//! An animal's boxes, as it stands or moves.

use std::f32::consts::TAU;

use glam::{Mat3, Vec3};

use super::animal::{Animal, Posture};
use crate::{
    life::streak::Streak,
    species::{Gait, Motion, Part},
    voxel::{WorldPos, srgb_to_linear},
};

/// A box that would cover less than this many square pixels is left out.
const LEAST_PIXELS: f32 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AnimalBox {
    /// From the eye, in blocks.
    pub centre: Vec3,
    /// Its three edges.
    pub axes: Mat3,
    /// Its size in units of the model, which are its texels.
    pub size: Vec3,
    /// sRGB, and how much it glows.
    pub colour: [u8; 4],
    /// Sky and lamp light, from 0 to 1.
    pub light: [f32; 2],
}

impl Animal {
    pub(super) fn pose(
        &self,
        eye: WorldPos,
        pixel: f64,
        clock: f64,
        boxes: &mut Vec<AnimalBox>,
        halos: &mut Vec<Streak>,
    ) {
        let species = &*self.species;
        let posture = &self.posture;
        let mut dice = self.seed.with(2).dice();
        let feet = (self.body.drawn_feet().0 - eye.0).as_vec3() + Vec3::Y * posture.footing as f32;
        // It shrinks away before its reach ends, as plants do.
        let in_reach = ((1.0 - feet.length() / self.blocks(species.reach) as f32) * 8.0).min(1.0);
        let unit = self.blocks(species.unit * dice.between(0.88, 1.08)) as f32 * self.presence.min(in_reach);
        if unit <= 0.0 {
            return;
        }
        let coat = species.rig.coats.get((dice.unit() * species.rig.coats.len() as f64) as usize).copied();
        // Its own time, in seconds, for what it does idly.
        let idle = ((clock + dice.between(0.0, 600.0)) % 600.0) as f32;
        let beat = wave(posture.stride) * posture.pace;
        let (rise, pitch) = match species.gait {
            Gait::Hop => {
                let sine = wave(posture.stride / 2.0);
                let cosine = wave(posture.stride / 2.0 + 0.25);
                (sine * posture.pace * species.rig.hip * 1.3, cosine * sine * posture.pace * 0.7)
            }
            Gait::Walk => (beat.abs() * species.rig.hip * 0.05 * posture.pace, 0.0),
            Gait::Flutter => (wave(posture.stride - 0.25) * 0.8, posture.pitch + 0.25),
            _ => (0.0, posture.pitch),
        };
        let feet = feet + Vec3::Y * (rise - posture.lying * species.rig.hip * 0.82) * unit;
        let whole = about::<1>(-self.yaw as f32) * about::<0>(pitch) * unit;
        let least = LEAST_PIXELS * (feet.length() * pixel as f32 / unit).powi(2);
        for part in &species.rig.parts {
            let pivot = feet + whole * part.pivot;
            let turned = swing(part, species.gait, posture, idle).map_or(whole, |turn| whole * turn);
            let glow = if part.motion == Motion::Lamp { (0.35 + wave(idle / 3.0)).clamp(0.0, 1.0) } else { 0.0 };
            for own in &part.boxes {
                let centre = pivot + turned * own.centre;
                let [r, g, b] = own.colour.or(coat).unwrap_or_default();
                if glow > 0.0 {
                    let [r, g, b] = [r, g, b].map(srgb_to_linear);
                    let at = WorldPos(eye.0 + centre.as_dvec3());
                    let width = own.size.max_element() * unit * 10.0;
                    let colour = [r, g, b, glow];
                    halos.push(Streak { from: at, to: at, width, colour, glows: true });
                }
                if own.size.element_product() / own.size.min_element() >= least {
                    let axes = Mat3::from_cols(
                        turned.x_axis * own.size.x,
                        turned.y_axis * own.size.y,
                        turned.z_axis * own.size.z,
                    );
                    let colour = [r, g, b, (glow * 255.0) as u8];
                    boxes.push(AnimalBox { centre, axes, size: own.size, colour, light: posture.light });
                }
            }
        }
    }
}

/// How a part is turned about its pivot, if it is.
fn swing(part: &Part, gait: Gait, posture: &Posture, idle: f32) -> Option<Mat3> {
    // Legs of a pair take turns, unless they hop.
    let lag = if part.side < 0.0 && part.motion == Motion::Leg && gait != Gait::Hop { 0.5 } else { 0.0 };
    let beat = || wave(posture.stride + part.phase + lag) * part.swing;
    // Whole turns in the 600 seconds after which the idle time starts again.
    let sway = |seconds: f32| wave(idle / seconds);
    Some(match part.motion {
        Motion::Still | Motion::Lamp => return None,
        Motion::Leg if posture.pace + posture.lying < 0.01 => return None,
        Motion::Leg if gait == Gait::Crawl => about::<1>(beat() * posture.pace * part.side),
        Motion::Leg => about::<0>(beat() * posture.pace + posture.lying * 1.45),
        Motion::Wing => {
            // Birds beat for a while and then glide.
            let effort =
                if gait == Gait::Fly { (0.7 + 2.0 * (sway(4.0) + posture.pitch * 3.0)).clamp(0.0, 1.0) } else { 1.0 };
            about::<2>((beat() * effort + 0.15) * part.side)
        }
        Motion::Tail if gait == Gait::Swim => about::<1>(beat()),
        Motion::Tail => about::<2>(sway(0.75) * sway(7.5).max(0.0) * part.swing),
        Motion::Head => {
            let at_ease = (1.0 - posture.stoop - posture.lying - posture.pace).max(0.0);
            let nod = posture.stoop * (part.swing + 0.05 * sway(0.5)) + posture.lying * part.swing * 0.35;
            about::<1>((sway(10.0) * 2.0).clamp(-1.0, 1.0) * sway(24.0) * 0.45 * at_ease) * about::<0>(-nod)
        }
    })
}

/// The sine of so many whole turns, to about a thousandth. The exact one is slow, and a pose takes dozens.
fn wave(turns: f32) -> f32 {
    // Adding this leaves no room for a fraction.
    const WHOLE: f32 = 12_582_912.0;
    let rest = turns - (turns + WHOLE - WHOLE);
    let arch = 8.0 * rest * (1.0 - 2.0 * rest.abs());
    arch * (0.775 + 0.225 * arch.abs())
}

/// A rotation about the x, y or z axis.
fn about<const AXIS: usize>(radians: f32) -> Mat3 {
    let sine = wave(radians / TAU);
    let cosine = wave(radians / TAU + 0.25);
    let mut columns = Mat3::IDENTITY.to_cols_array_2d();
    let [a, b] = [(AXIS + 1) % 3, (AXIS + 2) % 3];
    (columns[a][a], columns[a][b], columns[b][a], columns[b][b]) = (cosine, sine, -sine, cosine);
    Mat3::from_cols_array_2d(&columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_rotations_are_the_true_ones() {
        for angle in (-900..900).map(|step| step as f32 * 0.037) {
            assert!(about::<0>(angle).abs_diff_eq(Mat3::from_rotation_x(angle), 2e-3), "{angle}");
            assert!(about::<1>(angle).abs_diff_eq(Mat3::from_rotation_y(angle), 2e-3), "{angle}");
            assert!(about::<2>(angle).abs_diff_eq(Mat3::from_rotation_z(angle), 2e-3), "{angle}");
        }
    }
}

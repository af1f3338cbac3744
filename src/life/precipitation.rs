//! The drops and flakes around the eye. Each is a function of the time, so nothing is simulated or kept.

use glam::{DVec3, Vec3Swizzles};

use super::{
    streak::Streak,
    surroundings::Surroundings,
    weather::{WIND, Weather},
};
use crate::{field::Seed, voxel::WorldPos};

/// The drops in each of two boxes around the eye, at the heaviest rain, and those boxes' widths in metres. The small one
/// gives the few that pass close by.
const LAYERS: [(f64, f64); 2] = [(1100.0, 8.0), (4200.0, 24.0)];
/// Metres a second.
const RAIN_SPEED: f64 = 11.0;
const SNOW_SPEED: f64 = 1.1;
/// A drop is drawn as far as it falls in this many seconds.
const EXPOSURE: f64 = 0.045;

/// Adds what falls around an eye that has `scale` blocks to its metre. Nothing falls under a cover of any kind.
pub fn fall(weather: &Weather, around: &Surroundings, eye: WorldPos, scale: f64, seconds: f64, out: &mut Vec<Streak>) {
    // To a tiny player, drops stay as large as they are.
    let metre = scale.max(0.25);
    for (layer, (most, width)) in LAYERS.into_iter().enumerate().filter(|_| around.has_sky) {
        for index in 0..(most * f64::from(weather.falling)) as i64 {
            let mut dice = Seed(layer as u64).with(index).dice();
            let start = DVec3::new(dice.unit(), dice.unit(), dice.unit());
            let is_snow = dice.unit() < weather.snow.into();
            let luck = dice.between(0.75, 1.25);
            let down = luck * if is_snow { SNOW_SPEED } else { RAIN_SPEED };
            let breeze = DVec3::new(WIND.x, 0.0, WIND.y) * if is_snow { 0.06 } else { 0.12 };
            // Strong wind is summed in the clouds' lead, so that a change in it does not move every drop at once.
            let mut gone = breeze * (seconds + weather.cloud_lead / WIND.length()) - DVec3::Y * down * seconds;
            if is_snow {
                let (sine, cosine) = (seconds * luck * 1.3 + start.x * 40.0).sin_cos();
                gone += DVec3::new(sine, 0.0, cosine) * 0.25;
            }
            let within = (start + (gone - eye.0 / metre) / width).fract_gl() - 0.5;
            let at = eye.0 + within * width * metre;
            let fade = ((0.5 - within.length()) * 6.0).min((within.length() * width - 0.4) * 1.5).min(1.0) as f32;
            let under = (around.cover(at.xz()) - at.y) / metre;
            let mut add = |from: DVec3, to: DVec3, width: f64, colour: [f32; 3], alpha: f32| {
                let width = (width * metre) as f32;
                let colour = [colour[0], colour[1], colour[2], alpha * fade];
                out.push(Streak { from: WorldPos(from), to: WorldPos(to), width, colour, glows: false });
            };
            match () {
                () if fade <= 0.0 => {}
                () if is_snow && under < 0.0 => add(at, at, 0.05 * luck, [1.5; 3], 0.95),
                () if under < 0.0 => {
                    let velocity = breeze * (1.0 + 3.0 * f64::from(weather.wind)) - DVec3::Y * down;
                    add(at, at - velocity * EXPOSURE * metre, 0.009, [1.0, 1.1, 1.2], 0.4);
                }
                // For a moment after it lands, it is a splash.
                () if !is_snow && under < 1.0 => {
                    let splash = at.with_y(at.y + (under + 0.03 + 0.07 * under) * metre);
                    add(splash, splash, 0.03 + 0.06 * under, [1.1, 1.2, 1.3], 0.55 * (1.0 - under as f32));
                }
                () => {}
            }
        }
    }
}

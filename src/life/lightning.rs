//! Lightning: when and where it strikes, its bolt, its flash, and when its thunder arrives.

use glam::{DVec2, DVec3};

use super::{streak::Streak, weather::Forecast};
use crate::{field::Seed, voxel::WorldPos};

/// In each span of so many seconds there is at most one strike, at least a second from the next span. So the sky never
/// flashes more than twice in a second.
const SPAN: f64 = 9.0;
const LASTS: f64 = 0.55;
const DISTANCES: [f64; 2] = [350.0, 1800.0];
const HEIGHT: f64 = 900.0;
/// Blocks a second.
const SPEED_OF_SOUND: f64 = 340.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strike {
    /// Where it meets the ground.
    pub at: WorldPos,
    seed: Seed,
    /// On the weather's clock.
    seconds: f64,
    thunder_at: f64,
}

impl Strike {
    /// A strike that is at its brightest, for a picture.
    pub fn frozen(at: WorldPos) -> Self {
        Self { at, seed: Seed(3), seconds: 0.0, thunder_at: 0.0 }
    }

    /// From 1 as it strikes to 0, with one return stroke.
    pub fn brightness(&self, seconds: f64) -> f32 {
        let stroke = |age: f64| if age < 0.0 { 0.0 } else { (-age * 11.0).exp() };
        let age = seconds - self.seconds;
        if age < LASTS { stroke(age).max(0.7 * stroke(age - 0.17)) as f32 } else { 0.0 }
    }

    /// A jagged trunk with a few forks.
    pub fn bolt(&self, seconds: f64, streaks: &mut Vec<Streak>) {
        let mut dice = self.seed.dice();
        let brightness = self.brightness(seconds);
        let mut forks = vec![(self.at.0 + DVec3::Y * HEIGHT, 34, 1.0)];
        while let Some((mut at, steps, weight)) = forks.pop().filter(|_| brightness > 0.02) {
            let lean = DVec3::new(dice.between(-1.0, 1.0), 0.0, dice.between(-1.0, 1.0)) * (1.0 - weight);
            for _ in 0..steps {
                let jag = DVec3::new(dice.between(-0.7, 0.7), -dice.between(0.6, 1.4), dice.between(-0.7, 0.7));
                let next = at + (jag + lean) * HEIGHT / 30.0;
                for (width, alpha) in [(5.0, 1.0), (45.0, 0.06)] {
                    let colour = [0.85, 0.88, 1.0, (brightness * 2.0).min(1.0) * alpha * weight as f32];
                    streaks.push(Streak { from: WorldPos(at), to: WorldPos(next), width, colour, glows: true });
                }
                forks.extend((weight == 1.0 && dice.unit() < 0.17).then_some((next, 7, 0.4)));
                at = next;
            }
        }
    }
}

/// The strikes that are still to be seen or heard.
#[derive(Default)]
pub struct Strikes {
    strikes: Vec<Strike>,
    /// The weather's clock at the last call.
    before: Option<f64>,
}

impl Strikes {
    /// Goes on to `seconds`, and gives the strikes whose thunder has reached `ground`, the ground under the player.
    pub fn advance(&mut self, forecast: Forecast, storm: f32, ground: WorldPos, seconds: f64) -> Vec<Strike> {
        let before = self.before.replace(seconds).unwrap_or(seconds);
        let span = (seconds / SPAN).floor();
        let seed = forecast.0.salted("lightning").with(span as i64);
        let mut dice = seed.dice();
        let time = span * SPAN + dice.between(1.0, SPAN - 1.0);
        let distance = dice.between(DISTANCES[0], DISTANCES[1]);
        if before < time && time <= seconds && dice.unit() < 0.7 * f64::from(storm) {
            let away = DVec2::from_angle(dice.between(0.0, std::f64::consts::TAU)) * distance;
            let at = WorldPos(ground.0 + DVec3::new(away.x, 0.0, away.y));
            self.strikes.push(Strike { at, seed, seconds: time, thunder_at: time + distance / SPEED_OF_SOUND });
        }
        self.strikes.extract_if(.., |strike| strike.thunder_at <= seconds).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Strike> {
        self.strikes.iter()
    }
}

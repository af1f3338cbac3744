//! What a player hears of a place: the loudness and side of each loop, and the birds and drips in between.

use glam::{DVec2, DVec3};
use strum::VariantArray;

use super::{
    surroundings::{Source, Surroundings},
    weather::{WIND, Weather},
};
use crate::{
    audio::{Heard, Mix, Play},
    field::{Dice, Seed, ramp},
    sound::{Ambience, Cue},
    voxel::{Level, WorldPos},
};

/// A sound on one side is still this share as far over as it could be, since both ears hear it.
const WIDEST_PAN: f64 = 0.8;
/// Sounds are an octave lower and half as fast after shrinking by this many levels.
const LEVELS_TO_OCTAVE: f32 = 8.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Ears {
    pub at: WorldPos,
    /// Degrees, as the player's.
    pub yaw: f64,
    pub level: Level,
    pub underwater: bool,
}

impl Ears {
    /// How a sound at a place is heard, if it is at its full loudness within `near` blocks.
    pub fn hear(&self, at: WorldPos, near: f64) -> Heard {
        let offset = at.0 - self.at.0;
        let distance = offset.length();
        self.from(offset / distance.max(near * 0.25), near / distance.max(near))
    }

    /// What is behind is a little quieter, which tells it from what is ahead.
    fn from(&self, direction: DVec3, gain: f64) -> Heard {
        let seen = DVec2::from_angle(-self.yaw.to_radians()).rotate(DVec2::new(direction.x, direction.z));
        Heard { gain: (gain * (1.0 - 0.25 * seen.y.max(0.0))) as f32, pan: (seen.x * WIDEST_PAN) as f32 }
    }
}

pub struct Soundscape {
    dice: Dice,
    seconds: f64,
    /// Seconds until the next bird may sing, and until the next drop may fall.
    waits: [f64; 2],
}

impl Soundscape {
    pub fn new(seed: Seed) -> Self {
        Self { dice: seed.dice(), seconds: 0.0, waits: [2.0, 1.0] }
    }

    /// The mix at full volume.
    pub fn mix(&self, around: &Surroundings, weather: &Weather, hour: f64, ears: &Ears) -> Mix {
        let openness = f64::from(around.openness);
        let rain = f64::from(weather.rain());
        let buried = buried(around);
        let outside = (1.0 - buried) * (0.5 + 0.5 * ramp(0.0, 0.5, openness));
        let gusts = 0.8 + 0.12 * (self.seconds * 0.21).sin() + 0.08 * (self.seconds * 0.077).sin();
        let height = ramp(15.0, 350.0, ears.at.0.y - around.valley);
        let wind = (0.28 + 0.6 * height + 0.6 * f64::from(weather.wind)) * gusts;
        // A source's loudness goes with the root of its power, and levels off at `full`.
        let heard = |source: &Source, full: f64, gain: f64| {
            ears.from(source.direction(), (source.power / (source.power + full)).sqrt() * gain * outside)
        };
        let night = 1.0 - ramp(4.0, 6.0, hour) + ramp(18.0, 19.5, hour);
        let is_calm = f64::from(!around.is_cold) * (1.0 - ramp(0.0, 0.3, weather.falling.into()));
        let roof = around.roof.map_or(0.0, |roof| 1.0 - ramp(6.0, 16.0, roof));
        let upwind = -DVec3::new(WIND.x, 0.0, WIND.y).normalize() * 0.35;
        let ambience = std::array::from_fn(|index| match Ambience::VARIANTS[index] {
            Ambience::Wind => ears.from(upwind, wind * (0.35 + 0.65 * openness) * outside),
            Ambience::Leaves => heard(&around.leaves, 1.5, wind + 0.45),
            Ambience::Surf => heard(&around.surf, 0.6, 1.0 + 0.4 * f64::from(weather.wind)),
            Ambience::River => heard(&around.river, 2.5, 1.15),
            Ambience::Waterfall => heard(&around.waterfall, 1.2, 1.3),
            Ambience::Crickets => heard(&around.meadow, 1.5, night * is_calm),
            Ambience::Rain => ears.from(DVec3::ZERO, rain.sqrt() * outside),
            Ambience::Roof => ears.from(DVec3::ZERO, rain.sqrt() * roof),
            Ambience::Underwater => ears.from(DVec3::ZERO, ears.underwater.into()),
        });
        let enclosed = if around.roof.is_some() { 1.0 - ramp(0.05, 0.6, openness) as f32 } else { 0.0 };
        Mix {
            ambience,
            walls: enclosed,
            echo: enclosed * around.rock * (0.3 + 0.7 * ramp(2.0, 12.0, around.room.into()) as f32),
            underwater: ears.underwater,
            speed: (ears.level.get().min(0) as f32 / LEVELS_TO_OCTAVE).exp2(),
            ..Mix::default()
        }
    }

    /// Lets time pass, and gives what is heard once in it.
    pub fn pass(
        &mut self,
        seconds: f64,
        around: &Surroundings,
        weather: &Weather,
        hour: f64,
        ears: &Ears,
    ) -> Vec<Play> {
        self.seconds += seconds;
        let woods = around.leaves.power + 0.15 * around.meadow.power;
        let day = ramp(4.5, 6.0, hour) * (1.0 - ramp(17.5, 19.0, hour));
        let chorus = 0.75 + 0.25 * (1.0 - ramp(7.0, 10.0, hour));
        let birds = woods / (woods + 0.4) * day * chorus * f64::from(1.0 - weather.falling) * (1.0 - buried(around));
        let drips = buried(around) * f64::from(around.rock) * 0.8;
        let chances = [(Cue::Bird, birds, around.leaves.direction()), (Cue::Drip, drips, DVec3::ZERO)];
        let mut plays = Vec::new();
        for (wait, (cue, chance, towards)) in self.waits.iter_mut().zip(chances) {
            *wait -= seconds;
            if *wait <= 0.0 {
                *wait = self.dice.between(0.7, 4.0);
                let side = DVec3::new(self.dice.between(-1.0, 1.0), 0.0, self.dice.between(-1.0, 1.0));
                let heard = ears.from((towards + side * 0.7).normalize_or_zero(), self.dice.between(0.25, 1.0));
                plays.extend((self.dice.unit() < chance).then_some(Play { cue, heard }));
            }
        }
        plays
    }
}

/// From 0 in the open, in a house or in a cave's mouth, to 1 where nothing of the outside is heard.
fn buried(around: &Surroundings) -> f64 {
    around.roof.map_or(0.0, |roof| ramp(6.0, 26.0, roof)) * (1.0 - ramp(0.0, 0.3, around.openness.into()))
}

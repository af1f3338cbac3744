//! The weather at a place and a time.
//!
//! Showers are discs in a sheet of air that the wind carries over the land. So one can be seen coming, it passes, and
//! flying upwind meets it sooner.

use glam::{DVec2, Vec3Swizzles};

use crate::{
    field::{Seed, ramp},
    voxel::WorldPos,
};

/// Blocks a second, along x and z. Clouds, showers, rain and grass all go this way.
pub const WIND: DVec2 = DVec2::new(7.0, 2.5);
/// The sheet of air is cut into cells of this many blocks, each with at most one shower.
const CELL: f64 = 6000.0;
const SHOWER_CHANCE: f64 = 0.62;
const STORM_CHANCE: f64 = 0.3;
const RADII: [f64; 2] = [900.0, 2100.0];
/// A new world is fair for the first of these seconds, and has its full weather from the second.
const FAIR_START: [f64; 2] = [300.0, 600.0];
/// Seconds from one spell of fair or grey sky to the next.
const SPELL: f64 = 700.0;
/// Seconds in which the weather goes most of the way to a change, and in which the ground gets wet and dries.
const CHANGE: f32 = 2.5;
const WETTING: f32 = 10.0;
const DRYING: f32 = 70.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum WeatherKind {
    #[default]
    Clear,
    Cloudy,
    Fog,
    Rain,
    Storm,
    Snow,
}

impl WeatherKind {
    /// Saves hold this name.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shower {
    /// Along x and z, in blocks.
    pub centre: DVec2,
    pub radius: f64,
    /// From 0 to 1.
    pub strength: f32,
    pub thunders: bool,
}

/// Each share is from 0 to 1. The default is a fair day.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weather {
    /// How much more of the sky is covered than on a fair day.
    pub cloud: f32,
    /// How hard it rains or snows.
    pub falling: f32,
    /// The share of that which is snow.
    pub snow: f32,
    pub storm: f32,
    pub fog: f32,
    /// How much more it blows than a breeze.
    pub wind: f32,
    /// How wet the ground is.
    pub wet: f32,
    /// The height in blocks at which fog is thickest.
    pub fog_floor: f64,
    /// Blocks by which strong winds have carried the clouds ahead of the breeze.
    pub cloud_lead: f64,
    /// The light of lightning.
    pub flash: f32,
    /// Nearest first.
    pub showers: Vec<Shower>,
}

impl Weather {
    pub fn of(kind: WeatherKind) -> Self {
        let (cloud, falling, wind) = match kind {
            WeatherKind::Clear => (0.0, 0.0, 0.0),
            WeatherKind::Cloudy => (0.7, 0.0, 0.25),
            WeatherKind::Fog => (0.12, 0.0, 0.0),
            WeatherKind::Rain => (0.96, 0.7, 0.4),
            WeatherKind::Storm => (1.0, 1.0, 1.0),
            WeatherKind::Snow => (0.95, 0.8, 0.15),
        };
        let [snow, storm, fog] =
            [WeatherKind::Snow, WeatherKind::Storm, WeatherKind::Fog].map(|it| f32::from(kind == it));
        Self { cloud, falling, snow, storm, fog, wind, wet: (falling * 2.0).min(1.0) * (1.0 - snow), ..Self::default() }
    }

    /// How hard it rains.
    pub fn rain(&self) -> f32 {
        self.falling * (1.0 - self.snow)
    }

    /// Goes some of the way to other weather.
    pub fn approach(&mut self, goal: Self, seconds: f32) {
        let share = |time: f32| 1.0 - (-seconds / time).exp();
        // With nothing falling, there is nothing to turn from rain to snow.
        let snow = if self.falling < 0.01 { 1.0 } else { share(CHANGE) * f32::from(goal.falling > 0.0) };
        let wet = share(if goal.wet > self.wet { WETTING } else { DRYING });
        for (own, wanted, share) in [
            (&mut self.cloud, goal.cloud, share(CHANGE)),
            (&mut self.falling, goal.falling, share(CHANGE)),
            (&mut self.snow, goal.snow, snow),
            (&mut self.storm, goal.storm, share(CHANGE)),
            (&mut self.fog, goal.fog, share(CHANGE)),
            (&mut self.wind, goal.wind, share(CHANGE)),
            (&mut self.wet, goal.wet, wet),
        ] {
            *own = if (wanted - *own).abs() < 1e-3 { wanted } else { *own + (wanted - *own) * share };
        }
        self.fog_floor +=
            (goal.fog_floor - self.fog_floor) * f64::from(if self.fog > 0.01 { share(WETTING) } else { 1.0 });
        self.cloud_lead += f64::from(self.wind * seconds) * 3.0 * WIND.length();
        self.showers = goal.showers;
    }
}

/// The weather of one world.
#[derive(Clone, Copy, Debug)]
pub struct Forecast(pub(super) Seed);

impl Forecast {
    pub fn new(seed: &str) -> Self {
        Self(Seed::of(seed).salted("weather"))
    }

    /// The weather after it has run for `seconds`, at an `hour` of the day. All that falls is rain.
    pub fn at(self, place: WorldPos, seconds: f64, hour: f64) -> Weather {
        let here = place.0.xz();
        let begun = ramp(FAIR_START[0], FAIR_START[1], seconds);
        let mut weather = Weather {
            cloud: (0.7 * ramp(0.55, 0.95, self.spell("cloud", seconds)) * begun) as f32,
            showers: self.showers(here, seconds, begun as f32),
            ..Weather::default()
        };
        for shower in &weather.showers {
            let from_middle = shower.centre.distance(here) / shower.radius;
            let within = |inner, outer| (1.0 - ramp(inner, outer, from_middle)) as f32;
            let falling = shower.strength * within(0.6, 1.0);
            weather.falling = weather.falling.max(falling);
            weather.cloud = weather.cloud.max((0.85 + 0.15 * shower.strength) * within(0.75, 1.5) * begun as f32);
            weather.storm = weather.storm.max(f32::from(shower.thunders) * shower.strength * within(0.6, 1.4));
        }
        weather.wind = (0.35 * weather.cloud).max(weather.storm);
        weather.wet = (weather.falling * 2.0).min(1.0);
        let dawn = ramp(3.5, 5.5, hour) * (1.0 - ramp(7.0, 9.0, hour));
        weather.fog = (dawn * (0.3 + 0.7 * self.spell("fog", seconds))) as f32 * (1.0 - weather.wind);
        weather
    }

    /// A number from 0 to 1 that changes slowly.
    fn spell(self, salt: &str, seconds: f64) -> f64 {
        let seed = self.0.salted(salt);
        let turns = seconds / SPELL;
        let [from, to] = [0, 1].map(|step| seed.with((turns as i64).wrapping_add(step)).unit());
        from + (to - from) * ramp(0.0, 1.0, turns.fract())
    }

    fn showers(self, here: DVec2, seconds: f64, begun: f32) -> Vec<Shower> {
        let own = ((here - WIND * seconds) / CELL).floor();
        let in_cell = |index: i32| {
            let cell = own + DVec2::new((index % 5 - 2).into(), (index / 5 - 2).into());
            let mut dice = self.0.with(cell.x as i64).with(cell.y as i64).dice();
            let exists = dice.unit() < SHOWER_CHANCE;
            let thunders = dice.unit() < STORM_CHANCE;
            let centre = (cell + DVec2::new(dice.unit(), dice.unit())) * CELL + WIND * seconds;
            // It fades from sight before its cell is out of those that are looked at.
            let in_sight = 1.0 - ramp(1.3 * CELL, 2.0 * CELL, centre.distance(here)) as f32;
            let strength = if thunders { 1.0 } else { dice.between(0.45, 0.8) as f32 } * begun * in_sight;
            (exists && strength > 0.0).then(|| Shower {
                centre,
                radius: dice.between(RADII[0], RADII[1]),
                strength,
                thunders,
            })
        };
        let mut showers: Vec<_> = (0..25).filter_map(in_cell).collect();
        showers.sort_by(|a, b| a.centre.distance(here).total_cmp(&b.centre.distance(here)));
        showers
    }
}

//! The time of day, and the weather's own clock.

use bevy::prelude::*;

use crate::{
    game::{app::GameSystems, input::unpaused},
    life::WeatherKind,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<TimeOfDay>().add_systems(Update, pass_time.run_if(unpaused).in_set(GameSystems::World));
}

#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct TimeOfDay {
    /// From 0 up to 24.
    pub hour: f64,
    pub running: bool,
    /// Real minutes from noon to noon.
    pub day_minutes: f64,
    /// The weather that the player has chosen. Without one it changes by itself.
    pub weather: Option<WeatherKind>,
    /// How long the weather has run. It goes on while the sun stands still.
    pub weather_seconds: f64,
}

impl Default for TimeOfDay {
    fn default() -> Self {
        Self { hour: 10.0, running: true, day_minutes: 40.0, weather: None, weather_seconds: 0.0 }
    }
}

impl TimeOfDay {
    /// As `HH:MM`.
    pub fn text(&self) -> String {
        let minutes = (self.hour * 60.0) as u32;
        format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60)
    }
}

fn pass_time(mut day: ResMut<TimeOfDay>, time: Res<Time>) {
    day.weather_seconds += time.delta_secs_f64();
    if day.running && day.day_minutes > 0.0 {
        day.hour = (day.hour + time.delta_secs_f64() * 24.0 / (day.day_minutes * 60.0)).rem_euclid(24.0);
    }
}

//! The time of day, and the weather's own clock.

use crate::life::WeatherKind;

/// From one full moon to the next: eight days of the usual length.
const MONTH_SECONDS: f64 = 8.0 * 40.0 * 60.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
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

impl Default for Clock {
    fn default() -> Self {
        Self { hour: 10.0, running: true, day_minutes: 40.0, weather: None, weather_seconds: 0.0 }
    }
}

impl Clock {
    /// As `HH:MM`.
    pub fn text(&self) -> String {
        let minutes = (self.hour * 60.0) as u32;
        format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60)
    }

    /// How far the moon is through its phases, from full at 0 to full again at 1. A new world starts just before the full moon.
    pub fn moon(&self) -> f64 {
        (self.weather_seconds / MONTH_SECONDS - 0.06).rem_euclid(1.0)
    }

    pub(super) fn advance(&mut self, seconds: f64) {
        self.weather_seconds += seconds;
        if self.running && self.day_minutes > 0.0 {
            self.hour = (self.hour + seconds * 24.0 / (self.day_minutes * 60.0)).rem_euclid(24.0);
        }
    }
}

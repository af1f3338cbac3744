//! Where the sun is at an hour, and the colours of the sky and its light.

use std::f64::consts::PI;

use glam::{DVec3, Vec3};

use crate::life::Weather;

/// How far the sun's path leans to the south. `sky.wgsl` turns the stars about the same pole.
const TILT: f64 = PI * 0.22;
/// The light moves in steps, between which the edges of shadows keep still.
const STEPS_PER_HOUR: f64 = 240.0;

/// The sine of the sun's height; then the zenith, the horizon, the glow towards the sun, the light of the whole sky,
/// the light of the sun or moon, and that light on the clouds.
#[rustfmt::skip]
const PALETTE: [(f32, [[f32; 3]; 6]); 7] = [
    (-0.30, [[0.003, 0.006, 0.018], [0.012, 0.020, 0.042], [0.00, 0.00, 0.00], [0.050, 0.070, 0.125], [0.130, 0.180, 0.290], [0.020, 0.028, 0.045]]),
    (-0.16, [[0.008, 0.016, 0.055], [0.035, 0.045, 0.100], [0.12, 0.04, 0.03], [0.075, 0.095, 0.170], [0.070, 0.095, 0.155], [0.030, 0.026, 0.045]]),
    (-0.04, [[0.035, 0.070, 0.200], [0.200, 0.170, 0.270], [1.00, 0.26, 0.06], [0.200, 0.190, 0.290], [0.000, 0.000, 0.000], [0.600, 0.170, 0.120]]),
    ( 0.04, [[0.070, 0.150, 0.380], [0.440, 0.360, 0.440], [1.60, 0.52, 0.08], [0.330, 0.310, 0.420], [1.500, 0.560, 0.180], [1.300, 0.520, 0.240]]),
    ( 0.16, [[0.090, 0.220, 0.580], [0.560, 0.580, 0.700], [1.10, 0.56, 0.14], [0.340, 0.390, 0.530], [2.300, 1.400, 0.660], [1.350, 0.950, 0.600]]),
    ( 0.40, [[0.100, 0.270, 0.780], [0.530, 0.720, 1.020], [0.42, 0.32, 0.16], [0.360, 0.450, 0.630], [1.850, 1.540, 1.100], [1.450, 1.330, 1.130]]),
    ( 0.75, [[0.100, 0.280, 0.840], [0.520, 0.740, 1.100], [0.28, 0.24, 0.16], [0.370, 0.470, 0.660], [1.500, 1.320, 1.020], [1.500, 1.420, 1.280]]),
];

pub struct Daylight {
    /// Towards the sun. The moon is opposite.
    pub sun: Vec3,
    /// Towards whichever of the two gives the light.
    pub light: DVec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    pub glow: Vec3,
    pub skylight: Vec3,
    pub direct: Vec3,
    pub cloud_light: Vec3,
    /// 0 by day and 1 when the stars are out.
    pub night: f32,
    /// A factor on the haze, which is thickest around sunrise.
    pub mist: f32,
}

impl Daylight {
    /// `moon` goes from full at 0, through new at ½, to full again.
    pub fn at(hour: f64, moon: f64) -> Self {
        let sun = sun_at(hour).as_vec3();
        let upper = PALETTE.iter().position(|row| row.0 > sun.y).unwrap_or(PALETTE.len() - 1).max(1);
        let (low, from) = PALETTE[upper - 1];
        let (high, to) = PALETTE[upper];
        let share = ((sun.y - low) / (high - low)).clamp(0.0, 1.0);
        let [zenith, horizon, glow, skylight, direct, cloud_light] =
            std::array::from_fn(|column| Vec3::from(from[column]).lerp(to[column].into(), share));
        // The moon takes over at the row where neither gives any light.
        let stepped = sun_at((hour * STEPS_PER_HOUR).round() / STEPS_PER_HOUR);
        let light = if sun.y > PALETTE[2].0 { stepped } else { -stepped };
        let night = ((-0.03 - sun.y) / 0.17).clamp(0.0, 1.0);
        let waning = night * (moon * PI).sin().powi(2) as f32;
        Self {
            sun,
            light: light.with_y(light.y.max(0.04)).normalize(),
            zenith,
            horizon,
            glow,
            skylight: skylight * (1.0 - 0.2 * waning),
            direct: direct * (1.0 - 0.75 * waning),
            cloud_light: cloud_light * (1.0 + 2.0 * night) * (1.0 - 0.75 * waning),
            night,
            mist: 1.0 + 0.7 * sun.x.max(0.0).powi(8),
        }
    }

    /// Clouds take the sun, and spread some of its light evenly over a grey sky. `shelter` is 0 above them.
    pub fn under(mut self, weather: &Weather, shelter: f32) -> Self {
        let overcast = weather.cloud * weather.cloud * shelter;
        let grey = |colour: Vec3| Vec3::new(0.93, 1.0, 1.1) * colour.dot(Vec3::new(0.21, 0.72, 0.07));
        let dimming = (1.0 - 0.3 * weather.rain()) * (1.0 - 0.45 * weather.storm);
        let spread = grey(self.skylight + self.direct * self.light.y as f32 * 0.3) * dimming;
        let flash = Vec3::new(0.75, 0.8, 1.0) * weather.flash * 0.55;
        self.skylight = self.skylight.lerp(spread, overcast) + flash;
        self.horizon = self.horizon.lerp(spread * 0.85, overcast) + flash;
        self.zenith = self.zenith.lerp(spread * 0.6, overcast * overcast) + flash;
        self.cloud_light = self.cloud_light.lerp(spread * 0.45, overcast) + flash;
        let clear = (1.0 - overcast * 1.25).max(0.0);
        self.direct *= clear * (1.0 - 0.35 * weather.fog * shelter);
        self.glow *= clear;
        self.mist *= 1.0 + 0.8 * overcast;
        self
    }

    /// With less air over it, the sky is a deeper blue, so many metres above the sea.
    pub fn at_height(mut self, metres: f64) -> Self {
        let thinness = 1.0 - (-(metres - 200.0).max(0.0) / 2600.0).exp() as f32;
        self.zenith *= Vec3::ONE - Vec3::new(0.85, 0.8, 0.62) * thinness;
        self
    }

    /// The colour of fog, and of rain seen from afar.
    pub fn fog(&self) -> Vec3 {
        self.horizon.lerp(self.skylight, 0.3) * 0.92 + self.direct * Vec3::new(0.21, 0.17, 0.08)
    }
}

/// The sun rises in the east at 6 and sets at 18.
fn sun_at(hour: f64) -> DVec3 {
    let (up, east) = ((hour - 6.0) / 12.0 * PI).sin_cos();
    DVec3::new(east, up * TILT.cos(), up * TILT.sin())
}

//! The camera, and what the shaders are told about a frame.

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::{
    Colouring, Scene,
    daylight::Daylight,
    shadows::{Cascades, SLOTS},
};
use crate::life::WIND;

/// In a liquid that glows, the view fades by this much for each metre of the body's own.
const MOLTEN_MURK: f32 = 0.6;
/// Metres of the player from the eye to the near plane.
const NEAR: f64 = 0.04;
/// Blocks after which waves and patches repeat, so that the shaders need the eye's place only modulo this.
const PATTERN_PERIOD: f64 = 512.0;
/// Seconds after which waves and wind repeat.
const MOTION_PERIOD: f64 = 1000.0;
const CLOUD_PERIOD: f64 = 16384.0;
/// Blocks above the sea.
const CLOUD_HEIGHT: f64 = 1500.0;
/// Fog thins by a factor of e over this many blocks of height, as in `air.wgsl`.
const FOG_HEIGHT: f64 = 13.0;
/// The share of light that a block of air scatters: on the floor of the thickest fog, and in the heaviest rain and snow.
const FOG: f32 = 1.0 / 85.0;
const RAIN_MIST: f32 = 1.0 / 800.0;
const SNOW_MIST: f32 = 1.0 / 330.0;
/// The clouds are darker over this many of the nearest showers.
const DARK_CLOUDS: usize = 3;
/// The share of light that a block of air scatters at the sea's level.
const HAZE: f32 = 1.0 / 7500.0;
/// With a longer view than this many blocks the air is clearer, or the haze would hide what the view adds.
const HAZY_VIEW: f64 = 16384.0;
/// The light in caves when the lab lays them open.
const INSPECTION_LIGHT: f32 = 0.8;
/// Stands for "nowhere" in the shaders, where infinities are not portable.
const NEVER: f32 = 1e15;

/// A camera at the origin.
pub struct Camera {
    pub right: Vec3,
    pub up: Vec3,
    pub forward: Vec3,
    /// One over the tangent of half the field of view, across and up.
    pub lens: Vec2,
    pub near: f32,
    /// The angle that a pixel spans.
    pub pixel: f32,
}

impl Camera {
    pub fn new(scene: &Scene, [width, height]: [u32; 2]) -> Self {
        let (yaw, forward) = (scene.yaw.to_radians(), scene.forward().as_vec3());
        let right = DVec3::new(yaw.cos(), 0.0, yaw.sin()).as_vec3();
        let lens = (scene.fov.clamp(1.0, 170.0).to_radians() as f32 / 2.0).tan().recip();
        let lens = Vec2::new(lens * height as f32 / width as f32, lens);
        let (near, pixel) = ((NEAR * scene.body_scale) as f32, scene.pixel(height) as f32);
        Self { right, up: right.cross(forward), forward, lens, near, pixel }
    }

    /// Whether a box, given by its centre and half its size, may be in view.
    pub fn sees(&self, centre: Vec3, half: Vec3) -> bool {
        let (across, up) = (self.right * self.lens.x, self.up * self.lens.y);
        [across, -across, up, -up].into_iter().all(|side| {
            let inwards = self.forward + side;
            inwards.dot(centre) + inwards.abs().dot(half) >= 0.0
        })
    }
}

/// Blocks within which plants are drawn.
pub fn plant_reach(scene: &Scene) -> f64 {
    (scene.detail * 0.9).min(match (scene.effects.far_plants, scene.effects.airy_leaves) {
        (true, _) => 160.0,
        (false, true) => 72.0,
        (false, false) => 32.0,
    })
}

/// Blocks from the eye up to the clouds. They keep above it, so that nobody flies through their flat layer.
pub fn cloud_height(scene: &Scene) -> f32 {
    let altitude = scene.eye.0.y - scene.sea_level.unwrap_or(0.0);
    (CLOUD_HEIGHT - altitude).clamp(0.5 * CLOUD_HEIGHT, 2.0 * CLOUD_HEIGHT) as f32
}

/// Has the same layout as `Frame` in `frame.wgsl`. Lengths are in blocks, and places are relative to the eye.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Uniforms {
    /// Each is a vector and an unrelated number, which is how WGSL packs them.
    rows: [[f32; 4]; 14],
    /// Where along x and z, how wide and how strong.
    showers: [[f32; 4]; DARK_CLOUDS],
    /// The shares of `Weather`.
    cloud: f32,
    wet: f32,
    wind: f32,
    /// The share of light that a block of rain or snow scatters.
    mist: f32,
    /// The eye's height over the fog's floor, in `FOG_HEIGHT`s, and the share of the floor's fog that is left there.
    fog_above: [f32; 2],
    /// The direction of the wind along x and z.
    downwind: [f32; 2],
    cascades: [[[f32; 4]; 4]; SLOTS],
    /// A normal, and how far along it the cut is.
    cut: [f32; 4],
    cloud_offset: [f32; 2],
    size: [f32; 2],
    eye_light: [f32; 2],
    /// From 1, to 0 deep underground.
    sky_shown: f32,
    head_lamp: f32,
    /// How far the water's surface is above the eye; 0 in air.
    water_above: f32,
    pixel: f32,
    inspect: u32,
    altitude: f32,
    atlas_texel: [f32; 2],
    plant_reach: f32,
    haze: f32,
}

impl Uniforms {
    /// Whether night, fog, rain, the head-lamp and the liquid around the eye are all absent, so shaders may leave them out.
    pub fn is_fair_day(&self) -> bool {
        let [night, fog, murk] = [3, 12, 13].map(|row| self.rows[row][3]);
        [night, fog, murk, self.wet, self.mist, self.head_lamp, self.water_above] == [0.0; 7]
    }
}

/// One frame's view of a scene.
pub struct Frame<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub cascades: Cascades,
    pub daylight: Daylight,
    size: [u32; 2],
}

impl<'a> Frame<'a> {
    pub fn new(scene: &'a Scene, size: [u32; 2]) -> Self {
        let daylight = Daylight::at(scene.hour).under(&scene.weather);
        Self { scene, camera: Camera::new(scene, size), cascades: Cascades::default(), daylight, size }
    }

    /// `way_out` is whether daylight is in view. If so, the sky shows in a cave's mouth even to an eye in the dark.
    pub fn uniforms(&self, atlas_size: [u32; 2], way_out: bool) -> Uniforms {
        let Self { scene, camera, cascades, daylight: day, size } = self;
        let (eye, inspect, weather) = (scene.eye.0, &scene.inspect, &scene.weather);
        let altitude = eye.y - scene.sea_level.unwrap_or(0.0);
        let sea = scene.sea_level.map_or(-NEVER, |_| -altitude as f32);
        // A pool that a player has made does not say where its surface is; most are shallow.
        let depths = [scene.waterway_level.map_or(0.0, |level| (level - eye.y) as f32), sea];
        let depth = depths.into_iter().find(|&depth| depth > 0.0).unwrap_or(2.0);
        let clear = inspect.backdrop.is_some();
        let ambient = if inspect.opens_land() { scene.ambient.max(INSPECTION_LIGHT) } else { scene.ambient };
        let in_air = f32::from(!clear && !scene.underwater);
        let fog_above = ((eye.y - weather.fog_floor) / FOG_HEIGHT) as f32;
        let rows = [
            (camera.right, camera.lens.x),
            (camera.up, camera.lens.y),
            (camera.forward, camera.near),
            (day.sun, day.night),
            (day.light.as_vec3(), scene.seconds.rem_euclid(MOTION_PERIOD) as f32),
            (day.direct, ambient),
            (day.skylight, if clear { NEVER } else { scene.distance as f32 }),
            (day.zenith, scene.detail as f32),
            (day.horizon, scene.finest.voxel_size() as f32),
            (day.glow, scene.body_scale as f32),
            (eye.map(|along| along.rem_euclid(PATTERN_PERIOD)).as_vec3(), sea),
            (day.cloud_light, cloud_height(scene)),
            (day.fog(), FOG * weather.fog * weather.fog * in_air),
            scene.molten.map_or((Vec3::ZERO, 0.0), |colour| (colour.into(), MOLTEN_MURK / scene.body_scale as f32)),
        ];
        let cut = inspect.cut.map(|cut| cut.normal.extend(cut.normal.dot(cut.point.0 - eye)).as_vec4());
        let marks = [
            inspect.wireframe,
            inspect.chunk_borders,
            inspect.colouring == Colouring::Level,
            inspect.colouring == Colouring::Biome,
            inspect.x_ray,
        ];
        let here = DVec2::new(eye.x, eye.z);
        let drift = (here - WIND * scene.seconds - WIND.normalize() * weather.cloud_lead) / CLOUD_PERIOD;
        let shower = |index: usize| {
            let shower = weather.showers.get(index)?;
            Some((shower.centre - here).as_vec2().extend(shower.radius as f32).extend(shower.strength).into())
        };
        Uniforms {
            rows: rows.map(|(vector, number)| vector.extend(number).into()),
            showers: std::array::from_fn(|index| shower(index).unwrap_or([0.0, 0.0, 1.0, 0.0])),
            cloud: weather.cloud,
            wet: weather.wet,
            wind: weather.wind,
            mist: (RAIN_MIST * weather.rain() + SNOW_MIST * weather.falling * weather.snow) * in_air,
            fog_above: [fog_above, (-fog_above.max(0.0)).exp()],
            downwind: WIND.normalize().as_vec2().into(),
            cascades: cascades.slots.map(|cascade| cascade.packed()),
            cut: cut.map_or([0.0, 0.0, 0.0, 1.0], Into::into),
            cloud_offset: drift.fract_gl().as_vec2().into(),
            size: size.map(|along| along as f32),
            eye_light: scene.eye_light.into(),
            sky_shown: if way_out { 1.0 } else { (scene.eye_light.0 * 15.0).min(1.0) },
            head_lamp: scene.head_lamp.into(),
            water_above: if scene.underwater { depth } else { 0.0 },
            pixel: camera.pixel,
            inspect: (0..).zip(marks).map(|(bit, mark)| u32::from(mark) << bit).sum(),
            altitude: altitude as f32,
            atlas_texel: atlas_size.map(|along| 1.0 / along as f32),
            plant_reach: plant_reach(scene) as f32,
            haze: if clear { 0.0 } else { HAZE * day.mist * (HAZY_VIEW / scene.distance).min(1.0).powf(0.8) as f32 },
        }
    }
}

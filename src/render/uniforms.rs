//! What the shaders are told about a frame. `tests/layouts.rs` checks it against their side.

use encase::{ShaderType, UniformBuffer};
use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::{
    Colouring, Inspect, Scene,
    frame::{Frame, plant_reach},
    history::History,
    shadows::{CascadeUniform, SLOTS},
    targets::TargetPlan,
};
use crate::life::WIND;

/// In a liquid that glows, the view fades by this much for each metre of the body's own.
const MOLTEN_MURK: f32 = 0.6;
/// Blocks after which waves and patches repeat, so that the shaders need the eye's place only modulo this.
const PATTERN_PERIOD: f64 = 512.0;
/// Seconds after which waves and wind repeat.
const MOTION_PERIOD: f64 = 1000.0;
/// Blocks after which the clouds repeat.
pub const CLOUD_PERIOD: f64 = 8192.0;
/// Fog thins by a factor of e over this many blocks of height.
pub const FOG_HEIGHT: f64 = 13.0;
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
/// An eye that is used to the dark sees this many times as much.
const DARK_EXPOSURE: f32 = 2.2;
/// Stands for "nowhere" in the shaders, where infinities are not portable.
const NEVER: f32 = 1e15;

/// The lab's ways of marking the land.
pub mod inspection {
    pub const WIREFRAME: u32 = 1;
    pub const BORDERS: u32 = 2;
    pub const BY_LEVEL: u32 = 4;
    pub const BY_BIOME: u32 = 8;
    pub const X_RAY: u32 = 16;
}

/// The shaders' `Frame`. Lengths are in blocks, places are relative to the eye, and colours are linear.
///
/// A number follows each `Vec3`, where it fills what would otherwise be padding.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct Uniforms {
    /// The camera: its three axes, its lens and the distance to its near plane. See [`Camera`](super::frame::Camera).
    right: Vec3,
    lens_x: f32,
    up: Vec3,
    lens_y: f32,
    forward: Vec3,
    near: f32,
    /// The direction towards the sun.
    sun: Vec3,
    /// From 0 by day to 1 at night.
    night: f32,
    /// The direction towards whichever of the sun and the moon throws the shadows.
    light: Vec3,
    /// The clock of waves and wind.
    seconds: f32,
    /// The colour of the light from the sun or the moon.
    direct: Vec3,
    /// The least light that any place has.
    ambient: f32,
    /// The colour of the light from the open sky.
    skylight: Vec3,
    /// How far the view reaches.
    distance: f32,
    /// The sky's colour overhead.
    zenith: Vec3,
    /// How far the ring of ordinary blocks reaches.
    detail: f32,
    /// The sky's colour at the horizon.
    horizon: Vec3,
    /// The width of the finest voxels on show.
    finest: f32,
    /// The sky's colour around a low sun.
    glow: Vec3,
    /// Blocks in a metre of the player's body.
    body: f32,
    /// The eye's place in the world, modulo `PATTERN_PERIOD`.
    wrapped: Vec3,
    /// The height of the sea's surface.
    sea: f32,
    /// The colour of the light on the clouds.
    cloud_light: Vec3,
    /// The height of the clouds' base.
    cloud_base: f32,
    fog_colour: Vec3,
    /// The share of light that a block of air scatters on the fog's floor.
    fog: f32,
    /// The colour of the glowing liquid that the eye is in, and how fast the view fades there.
    molten: Vec3,
    murk: f32,
    /// For each shower: its x and z, its radius and its strength.
    showers: [Vec4; DARK_CLOUDS],
    /// How cloudy, wet and windy it is, from 0 to 1.
    cloud: f32,
    wet: f32,
    wind: f32,
    /// The share of light that a block of rain or snow scatters.
    mist: f32,
    /// The eye's height over the fog's floor, in `FOG_HEIGHT`s, and the share of the floor's fog that is left there.
    fog_above: Vec2,
    /// The direction of the wind along x and z.
    downwind: Vec2,
    cascades: [CascadeUniform; SLOTS],
    /// The plane at which the lab cuts the land open: its normal, and how far along the normal it lies.
    cut: Vec4,
    /// The eye's place under the drifting clouds, as a share of `CLOUD_PERIOD`.
    cloud_offset: Vec2,
    /// The width and height of the frame, in pixels.
    size: Vec2,
    /// The sky light and the lamp light at the eye, from 0 to 1.
    eye_light: Vec2,
    /// How bright the sky is drawn: 1 in the open, and 0 deep underground.
    sky_shown: f32,
    /// 1 if the head-lamp is on, and otherwise 0.
    head_lamp: f32,
    /// How far the water's surface is above the eye; 0 in air.
    water_above: f32,
    /// The angle that a pixel spans.
    pixel: f32,
    /// The flags of [`inspection`].
    inspect: u32,
    /// The eye's height above the sea.
    altitude: f32,
    /// The size of one texel of the shading atlas, as a share of the whole.
    atlas_texel: Vec2,
    plant_reach: f32,
    /// The share of light that a block of air scatters at the sea's level.
    haze: f32,
    /// The colour of the lamp light at the eye.
    eye_lamp: Vec3,
    /// A factor on all light.
    exposure: f32,
    /// The light of what is in the hand.
    hand_light: Vec3,
    /// What is brighter than this has a glow.
    dazzle: f32,
    /// The centre of the lamp map, and how much of its light shows.
    lamp_centre: Vec3,
    lamp_share: f32,
    /// See [`LampMap::origin`](crate::stream::LampMap::origin).
    lamp_origin: Vec2,
    cloud_depth: f32,
    cloud_cover: f32,
    /// These four are what [`History`] says.
    last_view: [Vec4; 3],
    jitter: Vec2,
    kept: f32,
    phase: f32,
    /// The width and height of the clouds' picture, in pixels.
    cloud_size: Vec2,
    /// Where the moon's light comes from: from one side, and from the eye.
    moon: Vec2,
    /// 1 in a still picture, and otherwise 0.
    still: f32,
    /// 1 if the glass map is drawn, and otherwise 0.
    stained: f32,
    /// 1 if a room fills the sky, and otherwise 0.
    room: f32,
}

impl Uniforms {
    /// With `sees_daylight`, the sky shows in a cave's mouth even to an eye in the dark.
    pub fn new(frame: &Frame<'_>, history: &History, atlas_size: [u32; 2], sees_daylight: bool) -> Self {
        let Frame { scene, camera, cascades, daylight, size } = frame;
        let Scene { inspect, weather, .. } = scene;
        let eye = scene.eye.0;
        let altitude = eye.y - scene.sea_level.unwrap_or(0.0);
        let sea = scene.sea_level.map_or(-NEVER, |_| -altitude as f32);
        let has_backdrop = inspect.backdrop.is_some();
        let in_air = f32::from(!has_backdrop && !scene.underwater);
        let above_fog = ((eye.y - weather.fog_floor) / FOG_HEIGHT) as f32;
        let cut = inspect.cut.map(|cut| cut.normal.extend(cut.normal.dot(cut.point.0 - eye)).as_vec4());
        let cloud_drift = (eye.xz() - WIND * scene.seconds - WIND.normalize() * weather.cloud_lead) / CLOUD_PERIOD;
        let clearness = (HAZY_VIEW / scene.distance).min(1.0).powf(0.8) as f32;
        let clouds = scene.clouds();
        let shelter = clouds.shelter_at(eye.y);
        let pixels = |size: [u32; 2]| Vec2::from(size.map(|along| along as f32));
        let exposure = scene.brightness * DARK_EXPOSURE.powf(scene.adaptation);
        let day = (daylight.skylight + daylight.direct * daylight.light.y.max(0.5) as f32).max_element();
        let lamps = scene.lamps.as_ref().filter(|lamps| !lamps.texels.is_empty());
        Self {
            right: camera.right,
            lens_x: camera.lens.x,
            up: camera.up,
            lens_y: camera.lens.y,
            forward: camera.forward,
            near: camera.near,
            sun: daylight.sun,
            night: daylight.night,
            light: daylight.light.as_vec3(),
            seconds: scene.seconds.rem_euclid(MOTION_PERIOD) as f32,
            direct: daylight.direct,
            ambient: if inspect.opens_land() { scene.ambient.max(INSPECTION_LIGHT) } else { scene.ambient },
            skylight: daylight.skylight,
            distance: if has_backdrop { NEVER } else { scene.distance as f32 },
            zenith: daylight.zenith,
            detail: scene.detail as f32,
            horizon: daylight.horizon,
            finest: scene.finest.voxel_size() as f32,
            glow: daylight.glow,
            body: scene.body_scale as f32,
            wrapped: eye.map(|along| along.rem_euclid(PATTERN_PERIOD)).as_vec3(),
            sea,
            cloud_light: daylight.cloud_light,
            cloud_base: (clouds.base - eye.y) as f32,
            fog_colour: daylight.fog(),
            fog: FOG * weather.fog * weather.fog * in_air,
            molten: scene.molten.map_or(Vec3::ZERO, Vec3::from),
            murk: if scene.molten.is_some() { MOLTEN_MURK / scene.body_scale as f32 } else { 0.0 },
            showers: nearest_showers(scene),
            cloud: weather.cloud * shelter,
            wet: weather.wet,
            wind: weather.wind,
            mist: (RAIN_MIST * weather.rain() + SNOW_MIST * weather.falling * weather.snow) * in_air,
            fog_above: Vec2::new(above_fog, (-above_fog.max(0.0)).exp()),
            downwind: WIND.normalize().as_vec2(),
            cascades: cascades.slots.map(|cascade| cascade.uniform()),
            cut: cut.unwrap_or(Vec4::W),
            cloud_offset: cloud_drift.fract_gl().as_vec2(),
            size: pixels(*size),
            eye_light: scene.eye_light.into(),
            sky_shown: if sees_daylight { 1.0 } else { (scene.eye_light.0 * 15.0).min(1.0) },
            head_lamp: scene.head_lamp.into(),
            water_above: water_above(scene, sea),
            pixel: camera.pixel,
            inspect: inspection_flags(inspect),
            altitude: altitude as f32,
            atlas_texel: Vec2::from(atlas_size.map(|along| 1.0 / along as f32)),
            plant_reach: plant_reach(scene) as f32,
            haze: if has_backdrop { 0.0 } else { HAZE * daylight.mist * clearness },
            eye_lamp: scene.eye_lamp,
            exposure,
            hand_light: scene.hand_light.map_or(Vec3::ZERO, |glow| glow.colour.linear() * f32::from(glow.light) / 6.5),
            moon: (scene.moon as f32 * std::f32::consts::TAU).sin_cos().into(),
            lamp_centre: lamps.map_or(Vec3::ZERO, |lamps| (lamps.centre.0 - eye).as_vec3()),
            lamp_share: lamps.map_or(0.0, |_| (daylight.night * 4.0).min(1.0)),
            lamp_origin: lamps.map_or(Vec2::ZERO, |lamps| lamps.origin().as_vec2()),
            cloud_depth: clouds.depth as f32,
            cloud_cover: clouds.cover,
            last_view: history.last_view(frame),
            jitter: history.jitter(pixels(*size)),
            kept: history.kept(),
            phase: history.phase(),
            cloud_size: pixels(TargetPlan::of(scene, *size).cloud_size()),
            still: history.is_still.into(),
            room: scene.room.is_some().into(),
            stained: cascades.has_glass.into(),
            dazzle: 0.55 + 0.75 * day * (1.0 - scene.adaptation),
        }
    }

    /// Whether night, fog, rain, a carried light and the liquid around the eye are all absent, so shaders may leave them out.
    pub fn is_fair_day(&self) -> bool {
        [self.night, self.fog, self.murk, self.wet, self.mist, self.head_lamp, self.water_above] == [0.0; 7]
            && self.hand_light == Vec3::ZERO
            && self.stained == 0.0
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut buffer = UniformBuffer::new(Vec::new());
        buffer.write(self).expect("a vector grows to fit");
        buffer.into_inner()
    }
}

fn nearest_showers(scene: &Scene) -> [Vec4; DARK_CLOUDS] {
    // The shaders divide by the radius, so an absent shower has a radius of 1 and no strength.
    let mut nearest = [Vec4::Z; DARK_CLOUDS];
    for (slot, shower) in nearest.iter_mut().zip(&scene.weather.showers) {
        *slot = (shower.centre - scene.eye.0.xz()).as_vec2().extend(shower.radius as f32).extend(shower.strength);
    }
    nearest
}

fn water_above(scene: &Scene, sea: f32) -> f32 {
    /// A pool that a player has made does not say where its surface is, and most are shallow.
    const POOL_DEPTH: f32 = 2.0;
    if !scene.underwater {
        return 0.0;
    }
    let waterway = scene.waterway_level.map_or(0.0, |level| (level - scene.eye.0.y) as f32);
    [waterway, sea].into_iter().find(|&depth| depth > 0.0).unwrap_or(POOL_DEPTH)
}

fn inspection_flags(inspect: &Inspect) -> u32 {
    let flags = [
        (inspection::WIREFRAME, inspect.wireframe),
        (inspection::BORDERS, inspect.chunk_borders),
        (inspection::BY_LEVEL, inspect.colouring == Colouring::Level),
        (inspection::BY_BIOME, inspect.colouring == Colouring::Biome),
        (inspection::X_RAY, inspect.x_ray),
    ];
    flags.into_iter().filter_map(|(flag, is_on)| is_on.then_some(flag)).sum()
}

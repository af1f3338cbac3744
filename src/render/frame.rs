//! The camera, and one frame's view of a scene.

use glam::{DVec3, Vec2, Vec3};

use super::{Scene, daylight::Daylight, shadows::Cascades};

/// Metres of the player from the eye to the near plane.
const NEAR: f64 = 0.04;
/// How much the lamps around a globe light its land at night.
const ROOM_LAMPS: f32 = 0.6;

/// A camera at the origin.
#[derive(Clone, Copy)]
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
        let yaw = scene.yaw.to_radians();
        let forward = scene.forward().as_vec3();
        let right = DVec3::new(yaw.cos(), 0.0, yaw.sin()).as_vec3();
        let lens = (scene.fov.clamp(1.0, 170.0).to_radians() as f32 / 2.0).tan().recip();
        let lens = Vec2::new(lens * height as f32 / width as f32, lens);
        let near = (NEAR * scene.body_scale) as f32;
        let pixel = scene.pixel(height) as f32;
        Self { right, up: right.cross(forward), forward, lens, near, pixel }
    }

    /// Whether a box, given by its centre and half its size, may be in view.
    pub fn sees(&self, centre: Vec3, half: Vec3) -> bool {
        let across = self.right * self.lens.x;
        let up = self.up * self.lens.y;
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

/// One frame's view of a scene.
pub struct Frame<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub cascades: Cascades,
    pub daylight: Daylight,
    pub size: [u32; 2],
}

impl<'a> Frame<'a> {
    pub fn new(scene: &'a Scene, size: [u32; 2]) -> Self {
        let shelter = scene.clouds().shelter_at(scene.eye.0.y);
        let altitude = (scene.eye.0.y - scene.sea_level.unwrap_or(0.0)) * scene.body_scale.recip().min(1.0);
        let mut daylight = Daylight::at(scene.hour, scene.moon).under(&scene.weather, shelter).at_height(altitude);
        if let Some(room) = &scene.room {
            daylight.skylight += room.lamp * ROOM_LAMPS * daylight.night;
        }
        Self { scene, camera: Camera::new(scene, size), cascades: Cascades::default(), daylight, size }
    }
}

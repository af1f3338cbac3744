//! The instances of animals, of rain and its kin, and of far showers.

use glam::{DVec3, Vec3, Vec3Swizzles};

use super::frame::Frame;
use crate::{field::ramp, life::WIND};

/// One box of an animal's body: the shaders' `AnimalBox`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct BoxInstance {
    centre: [f32; 3],
    /// Its three edges.
    x: [f32; 3],
    y: [f32; 3],
    z: [f32; 3],
    size: [f32; 3],
    colour: [u8; 4],
    light: [f32; 2],
}

impl BoxInstance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![
        0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3, 4 => Float32x3, 5 => Unorm8x4, 6 => Float32x2,
    ];
}

/// A raindrop, a flake, a part of a bolt or a far shower: the shaders' `Streak`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct StreakInstance {
    start: [f32; 3],
    end: [f32; 3],
    width: f32,
    colour: [f32; 4],
    glows: f32,
}

impl StreakInstance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32, 3 => Float32x4, 4 => Float32];
}

/// The animals' boxes, and how many of them are in view. Those come first. The rest only throw shadows.
pub fn animals(Frame { scene, camera, .. }: &Frame<'_>) -> (Vec<BoxInstance>, u32) {
    let mut seen = Vec::with_capacity(scene.animals.len());
    let mut unseen = Vec::new();
    for (index, part) in scene.animals.iter().chain(&scene.unseen).enumerate() {
        let half = part.axes.abs() * Vec3::splat(0.5);
        let list = if index < scene.animals.len() && camera.sees(part.centre, half) { &mut seen } else { &mut unseen };
        let [x, y, z] = part.axes.to_cols_array_2d();
        list.push(BoxInstance {
            centre: part.centre.into(),
            x,
            y,
            z,
            size: part.size.into(),
            colour: part.colour,
            light: part.light,
        });
    }
    let count = seen.len() as u32;
    seen.append(&mut unseen);
    (seen, count)
}

/// From far to near. One fades as the eye comes into it, and the rain around the eye takes over.
pub fn curtains(Frame { scene, .. }: &Frame<'_>) -> Vec<StreakInstance> {
    let is_shown = !scene.underwater && scene.inspect.backdrop.is_none();
    let shelter = scene.clouds().shelter_at(scene.eye.0.y + 200.0);
    let curtain = |shower: &crate::life::Shower| {
        let apart = shower.centre - scene.eye.0.xz();
        let strength = shelter * shower.strength * ramp(0.7, 1.5, apart.length() / shower.radius) as f32;
        let lean = WIND.normalize() * 220.0;
        let foot = DVec3::new(
            apart.x + lean.x,
            scene.weather.fog_floor.min(scene.clouds().base - 300.0) - scene.eye.0.y - 100.0,
            apart.y + lean.y,
        );
        let top = DVec3::new(apart.x, scene.clouds().base + 180.0 - scene.eye.0.y, apart.y);
        (is_shown && strength > 0.01).then(|| StreakInstance {
            start: foot.as_vec3().into(),
            end: top.as_vec3().into(),
            width: shower.radius as f32 * 2.3,
            colour: [shower.radius.fract() as f32, 0.0, 0.0, strength],
            glows: 0.0,
        })
    };
    scene.weather.showers.iter().rev().filter_map(curtain).collect()
}

pub fn streaks<'a>(Frame { scene, camera, .. }: &'a Frame<'_>) -> impl Iterator<Item = StreakInstance> + 'a {
    scene.streaks.iter().filter_map(|streak| {
        let [from, to] = [streak.from, streak.to].map(|end| (end.0 - scene.eye.0).as_vec3());
        let width = streak.width;
        let colour = streak.colour;
        let glows = streak.glows.into();
        let is_seen = camera.sees(from.midpoint(to), (to - from).abs() / 2.0 + width);
        is_seen.then(|| StreakInstance { start: from.into(), end: to.into(), width, colour, glows })
    })
}

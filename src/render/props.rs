//! The instances of what is drawn besides the land: lines, loose cubes and the held block.

use std::f32::consts::PI;

use glam::{Mat3, Vec3};

use super::frame::Frame;
use crate::voxel::Draw;

/// Has the same layout as `Cube` in `props.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct CubeInstance {
    centre: [f32; 3],
    axes: [f32; 9],
    share: f32,
    block: u32,
}

impl CubeInstance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![
        0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3, 4 => Float32, 5 => Uint32,
    ];
}

/// Has the same layout as `Line` in `props.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct LineInstance {
    ends: [[f32; 3]; 2],
    colour: [f32; 4],
}

impl LineInstance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4];
}

/// The scene's cubes, and after them the held block.
pub fn cubes(frame: &Frame<'_>) -> Vec<CubeInstance> {
    let scene = frame.scene;
    let loose = scene.cubes.iter().map(|cube| CubeInstance {
        centre: (cube.centre.0 - scene.eye.0).as_vec3().into(),
        axes: (Mat3::IDENTITY * cube.size as f32).to_cols_array(),
        share: if cube.size < 0.5 * scene.finest.voxel_size() { 0.25 } else { 1.0 },
        block: cube.block.id() as u32,
    });
    loose.chain(held(frame)).collect()
}

fn held(Frame { scene, camera, .. }: &Frame<'_>) -> Option<CubeInstance> {
    let block = scene.held.filter(|block| block.draw() != Draw::Invisible)?;
    let swing = (scene.swing.clamp(0.0, 1.0) * PI).sin();
    // Scaled against the lens, so that it keeps its place and size in any field of view.
    let zoom = 1.43 / camera.lens.y;
    let view = Mat3::from_cols(camera.right * zoom, camera.up * zoom, -camera.forward) * scene.body_scale as f32;
    let across = 0.41 * camera.lens.y / camera.lens.x;
    let rest = Vec3::new(across, -0.49, -0.85);
    let (shape, lift, turn) = match block.draw() {
        Draw::Plant => (Vec3::new(0.42, 0.42, 1e-3), 0.13, -0.3),
        _ => (Vec3::splat(0.22), 0.0, 0.25),
    };
    let pose = Mat3::from_rotation_x(0.1 - 0.8 * swing) * Mat3::from_rotation_y(turn + 0.4 * swing);
    Some(CubeInstance {
        centre: (view * (rest + Vec3::Y * lift + Vec3::new(-0.2, 0.05, -0.15) * swing)).into(),
        axes: (view * pose * Mat3::from_diagonal(shape)).to_cols_array(),
        share: 1.0,
        block: block.id() as u32,
    })
}

/// The scene's lines, cut where they pass the near plane.
pub fn lines(Frame { scene, camera, .. }: &Frame<'_>) -> Vec<LineInstance> {
    let (forward, near) = (camera.forward.as_dvec3(), f64::from(camera.near) * 1.1);
    let in_front = |line: &super::Line| {
        let [from, to] = [line.from, line.to].map(|end| end.0 - scene.eye.0);
        let [start, end] = [from, to].map(|end| end.dot(forward) - near);
        let crossing = from.lerp(to, start / (start - end));
        let ends = [(from, start), (to, end)].map(|(point, ahead)| if ahead < 0.0 { crossing } else { point });
        (start.max(end) > 0.0).then(|| LineInstance { ends: ends.map(|end| end.as_vec3().into()), colour: line.colour })
    };
    scene.lines.iter().filter_map(in_front).collect()
}

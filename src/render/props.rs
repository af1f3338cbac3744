//! The instances of what is drawn besides the land: lines, loose cubes and models, and the held block.

use std::f32::consts::PI;

use glam::{Mat3, Vec3};

use super::frame::Frame;
use crate::voxel::{Block, DETAIL_EDGE, Detail, DetailBox, Draw};

/// A box with the pictures of a block: the shaders' `Cube`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct CubeInstance {
    centre: [f32; 3],
    /// Its three edges.
    x: [f32; 3],
    y: [f32; 3],
    z: [f32; 3],
    block: u32,
    /// The corners of the part of a block whose pictures it shows, from 0 to 1.
    low: [f32; 3],
    high: [f32; 3],
    /// A factor on its colour, in sRGB.
    tint: [u8; 4],
}

impl CubeInstance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![
        0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3, 4 => Uint32, 5 => Float32x3, 6 => Float32x3, 7 => Unorm8x4,
    ];
}

/// The shaders' `Line`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct LineInstance {
    start: [f32; 3],
    end: [f32; 3],
    colour: [f32; 4],
}

impl LineInstance {
    pub const ATTRIBUTES: &[wgpu::VertexAttribute] =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4];
}

impl CubeInstance {
    fn new(centre: Vec3, axes: Mat3, block: Block, [low, high]: [Vec3; 2]) -> Self {
        let [x, y, z] = axes.to_cols_array_2d();
        Self {
            centre: centre.into(),
            x,
            y,
            z,
            block: block.id() as u32,
            low: low.into(),
            high: high.into(),
            tint: [255; 4],
        }
    }

    /// One box of a model that fills the cube with that centre and those edges.
    fn part_of(centre: Vec3, axes: Mat3, part: DetailBox, block: Block) -> Self {
        let [min, max] = part.shares().map(|share| share.as_vec3());
        let centre = centre + axes * (min.midpoint(max) - 0.5);
        Self::new(centre, axes * Mat3::from_diagonal(max - min), block, [min, max])
    }
}

/// The scene's cubes and models.
pub fn loose(Frame { scene, .. }: &Frame<'_>) -> Vec<CubeInstance> {
    let cubes = scene.cubes.iter().map(|cube| {
        let is_crumb = cube.size < 0.5 * scene.finest.voxel_size();
        let shown = if is_crumb { [0.375, 0.625] } else { [0.0, 1.0] };
        let centre = (cube.centre.0 - scene.eye.0).as_vec3();
        CubeInstance::new(centre, Mat3::IDENTITY * cube.size as f32, cube.block, shown.map(Vec3::splat))
    });
    let boxes = scene.models.iter().flat_map(|loose| {
        let centre = (loose.centre.0 - scene.eye.0).as_vec3();
        let axes = Mat3::IDENTITY * loose.size as f32;
        let turned = |&(part, block): &(DetailBox, Block)| (part.turned(loose.turn), block);
        loose
            .model
            .boxes()
            .iter()
            .map(turned)
            .map(move |(part, block)| CubeInstance::part_of(centre, axes, part, block))
    });
    cubes.chain(boxes).collect()
}

/// What is in the hand. It is drawn with no depth test, so it comes from back to front.
pub fn held(Frame { scene, camera, .. }: &Frame<'_>) -> Vec<CubeInstance> {
    let Some(item) = scene.held.as_ref().filter(|item| item.block() != Block::AIR) else { return Vec::new() };
    let swing = (scene.swing.clamp(0.0, 1.0) * PI).sin();
    // Scaled against the lens, so that it keeps its place and size in any field of view.
    let zoom = 1.43 / camera.lens.y;
    let view = Mat3::from_cols(camera.right * zoom, camera.up * zoom, -camera.forward) * scene.body_scale as f32;
    let across = 0.41 * camera.lens.y / camera.lens.x;
    let rest = Vec3::new(across, -0.44, -0.85);
    let (shape, lift, turn) = match item.model() {
        // A torch would be lost in the hand at the size of a cube.
        Some(model) if model.bounds.shares().iter().all(|it| (it.x - 0.5).abs() < 0.25) => {
            (Vec3::splat(0.42), 0.14, 0.25)
        }
        Some(_) => (Vec3::splat(0.25), 0.04, 0.25),
        None if item.block().draw() == Draw::Plant => (Vec3::new(0.42, 0.42, 1e-3), 0.13, -0.3),
        None => (Vec3::splat(0.22), 0.0, 0.25),
    };
    let pose = Mat3::from_rotation_x(0.1 - 0.8 * swing) * Mat3::from_rotation_y(turn + 0.4 * swing);
    let centre = view * (rest + Vec3::Y * lift + Vec3::new(-0.2, 0.05, -0.15) * swing);
    let axes = view * pose * Mat3::from_diagonal(shape);
    let parts = match item.model() {
        Some(model) => rows_from_the_back(model, (axes.inverse() * -centre + 0.5) * DETAIL_EDGE as f32),
        None => vec![(DetailBox::WHOLE, item.block())],
    };
    let item = parts.into_iter().map(|(part, block)| CubeInstance::part_of(centre, axes, part, block));
    let grip = rest
        + if shape.x > 0.3 { Vec3::new(-0.01, -0.01, 0.0) } else { Vec3::new(0.04, -0.02, 0.1) }
        + Vec3::new(-0.2, 0.05, -0.15) * swing;
    item.chain(scene.arm.into_iter().flat_map(|colours| arm(view, grip, across, colours))).collect()
}

/// A hand at `grip` and then its sleeve, which comes from the corner of the view.
fn arm(view: Mat3, grip: Vec3, across: f32, colours: [[u8; 3]; 2]) -> [CubeInstance; 2] {
    let along = (Vec3::new(across + 0.32, -0.85, -0.35) - grip).normalize();
    let right = Vec3::Y.cross(along).normalize();
    let pose = Mat3::from_cols(right, along.cross(right), along);
    let parts = [(0.05, Vec3::new(0.11, 0.11, 0.2), colours[0]), (0.4, Vec3::new(0.14, 0.14, 0.5), colours[1])];
    parts.map(|(back, size, [r, g, b])| {
        let axes = view * pose * Mat3::from_diagonal(size);
        let cloth = Block::built_in("white_cloth");
        let shown = if back < 0.1 { [0.5, 0.55] } else { [0.0, 0.5] };
        let cube = CubeInstance::new(view * (grip + along * back), axes, cloth, shown.map(Vec3::splat));
        CubeInstance { tint: [r, g, b, 255], ..cube }
    })
}

/// A model cut into bars along x, in an order in which none hides a later one from `eye`, which is in its voxels.
fn rows_from_the_back(model: &Detail, eye: Vec3) -> Vec<(DetailBox, Block)> {
    let mut rows = Vec::new();
    for &(DetailBox { min, max }, block) in model.boxes() {
        for (y, z) in (min[1]..max[1]).flat_map(|y| (min[2]..max[2]).map(move |z| (y, z))) {
            rows.push((DetailBox { min: [min[0], y, z], max: [max[0], y + 1, z + 1] }, block));
        }
    }
    let eye = eye.floor().as_ivec3();
    let gap = |part: &DetailBox, axis: usize| {
        (eye[axis].clamp(part.min[axis].into(), i32::from(part.max[axis]) - 1) - eye[axis]).abs()
    };
    rows.sort_by_key(|(part, _)| std::cmp::Reverse([1, 2, 0].map(|axis| gap(part, axis))));
    rows
}

/// The scene's lines, cut where they pass the near plane.
pub fn lines(Frame { scene, camera, .. }: &Frame<'_>) -> Vec<LineInstance> {
    let forward = camera.forward.as_dvec3();
    let near = f64::from(camera.near) * 1.1;
    let in_front = |line: &super::Line| {
        let [from, to] = [line.from, line.to].map(|end| end.0 - scene.eye.0);
        let [start, end] = [from, to].map(|end| end.dot(forward) - near);
        let crossing = from.lerp(to, start / (start - end));
        let ends = [(from, start), (to, end)].map(|(point, ahead)| if ahead < 0.0 { crossing } else { point });
        let is_seen = start.max(end) > 0.0;
        let [start, end] = ends.map(|end| end.as_vec3().into());
        is_seen.then_some(LineInstance { start, end, colour: line.colour })
    };
    scene.lines.iter().filter_map(in_front).collect()
}

//! A tiling noise texture for clouds, waves and patches on the ground. It decides no block.

use glam::{IVec2, Vec2, Vec4};

use super::gpu::Gpu;

const EDGE: usize = 256;

/// Red is fine fractal noise and green is broad; blue and alpha are the slope of a field of waves. All centre on ½.
pub fn texture(gpu: &Gpu) -> wgpu::TextureView {
    let (format, usage) = (wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::COPY_DST);
    let view = gpu.texture("noise", [EDGE as u32, EDGE as u32, 1], EDGE.ilog2() + 1, format, usage);
    let place = |index: usize| Vec2::new((index % EDGE) as f32, (index / EDGE) as f32) / EDGE as f32;
    let mut values: Vec<_> = (0..EDGE * EDGE).map(|index| sample(place(index))).collect();
    for mip in 0..=EDGE.ilog2() {
        let edge = EDGE >> mip;
        let texels: Vec<_> = values.iter().map(|value| (*value * 255.0 + 128.0).to_array().map(|v| v as u8)).collect();
        gpu.paint(&view, mip, [0, 0], [edge as u32, edge as u32, 1], &texels);
        let half = edge / 2;
        let mean = |first: usize| [0, 1, edge, edge + 1].iter().map(|step| values[first + step]).sum::<Vec4>() / 4.0;
        values = (0..half * half).map(|index| mean((index / half * edge + index % half) * 2)).collect();
    }
    view
}

fn sample(place: Vec2) -> Vec4 {
    let fractal = |cells: i32, octaves: i32, salt: u32| {
        let octave = |octave: i32| gradient(place, IVec2::splat(cells << octave), salt) * 0.52f32.powi(octave);
        (0..octaves).map(octave).sum::<f32>() * 0.55
    };
    let wave = |place| gradient(place, IVec2::new(20, 32), 3) + 0.4 * gradient(place, IVec2::new(59, 43), 4);
    let slope = |axis: Vec2| (wave(place + axis / 512.0) - wave(place - axis / 512.0)) * 2.0;
    Vec4::new(fractal(8, 5, 1), fractal(3, 2, 2), slope(Vec2::X), slope(Vec2::Y))
}

/// Gradient noise that repeats after `cells` over the unit square.
fn gradient(place: Vec2, cells: IVec2, salt: u32) -> f32 {
    let point = place * cells.as_vec2() + salt as f32 * 0.37;
    let within = point - point.floor();
    let corner = |x: i32, y: i32| {
        let cell = (point.floor().as_ivec2() + IVec2::new(x, y)).rem_euclid(cells).as_uvec2();
        let mix = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
        let bits = mix(mix(mix(cell.x | cell.y << 8 | (cells.x as u32) << 16 | salt << 24)));
        let slope = Vec2::new((bits >> 24) as f32, (bits >> 16 & 255) as f32) - 127.5;
        slope.normalize().dot(within - Vec2::new(x as f32, y as f32))
    };
    let blend = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let row = |y| corner(0, y) + (corner(1, y) - corner(0, y)) * blend.x;
    row(0) + (row(1) - row(0)) * blend.y
}

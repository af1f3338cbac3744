//! A tiling noise texture for clouds, waves and patches on the ground. It decides no block.

use glam::{IVec2, Vec2, Vec4};

use super::gpu::Gpu;

const EDGE: usize = 256;

/// Red is fine fractal noise and green is broad; blue and alpha are the slope of a field of waves. All centre on ½.
pub fn texture(gpu: &Gpu) -> wgpu::TextureView {
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let usage = wgpu::TextureUsages::COPY_DST;
    let view = gpu.texture("noise", [EDGE as u32, EDGE as u32, 1], EDGE.ilog2() + 1, format, usage);
    let mut values = samples();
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

fn samples() -> Vec<Vec4> {
    let mut values = vec![Vec4::ZERO; EDGE * EDGE];
    for (channel, cells, octaves, salt) in [(Vec4::X, 8, 5, 1), (Vec4::Y, 3, 2, 2)] {
        for octave in 0..octaves {
            add_noise(
                &mut values,
                channel * 0.52f32.powi(octave) * 0.55,
                Vec2::ZERO,
                IVec2::splat(cells << octave),
                salt,
            );
        }
    }
    for (cells, height, salt) in [(IVec2::new(20, 32), 1.0, 3), (IVec2::new(59, 43), 0.4, 4)] {
        // A slope is the difference between two places.
        for (channel, step) in [(Vec4::Z, Vec2::X), (-Vec4::Z, -Vec2::X), (Vec4::W, Vec2::Y), (-Vec4::W, -Vec2::Y)] {
            add_noise(&mut values, channel * height * 2.0, step / 512.0, cells, salt);
        }
    }
    values
}

/// Adds gradient noise that repeats after `cells` over the unit square. The game starts no sooner than this is done, so
/// each corner's slope and each row's and column's place are found once.
fn add_noise(values: &mut [Vec4], weight: Vec4, shift: Vec2, cells: IVec2, salt: u32) {
    let slope = |index: i32| {
        let mix = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
        let bits = mix(mix(mix(((index % cells.x) | (index / cells.x) << 8 | cells.x << 16) as u32 | salt << 24)));
        (Vec2::new((bits >> 24) as f32, (bits >> 16 & 255) as f32) - 127.5).normalize()
    };
    let slopes: Vec<_> = (0..cells.element_product()).map(slope).collect();
    let [columns, rows] = [0, 1].map(|axis| {
        std::array::from_fn::<_, EDGE, _>(|texel| {
            let point = (texel as f32 / EDGE as f32 + shift[axis]) * cells[axis] as f32 + salt as f32 * 0.37;
            let within = point - point.floor();
            let corners = [0, 1].map(|step| (point.floor() as i32 + step).rem_euclid(cells[axis]) as usize);
            (corners, within, within * within * within * (within * (within * 6.0 - 15.0) + 10.0))
        })
    });
    for (values, (ys, down, sink)) in values.chunks_exact_mut(EDGE).zip(rows) {
        for (value, &(xs, across, blend)) in values.iter_mut().zip(&columns) {
            let corner = |x: usize, y: usize| {
                slopes[ys[y] * cells.x as usize + xs[x]].dot(Vec2::new(across - x as f32, down - y as f32))
            };
            let row = |y| corner(0, y) + (corner(1, y) - corner(0, y)) * blend;
            *value += weight * (row(0) + (row(1) - row(0)) * sink);
        }
    }
}

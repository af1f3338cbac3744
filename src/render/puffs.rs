//! A tiling volume of noise, for the billows of clouds. It decides no block.

use glam::{IVec3, Vec3};
use wgpu::util::{DeviceExt, TextureDataOrder};

use super::gpu::Gpu;

const EDGE: i32 = 48;
/// For each size of billow, how many fit along an edge, and its weight.
const BILLOWS: [(i32, f32); 3] = [(3, 0.55), (6, 0.3), (12, 0.15)];

pub fn texture(gpu: &Gpu) -> wgpu::TextureView {
    let mut values = vec![0.0; EDGE.pow(3) as usize];
    for (cells, weight) in BILLOWS {
        values.iter_mut().zip(nearest_centres(cells)).for_each(|(value, apart)| *value += weight * (1.0 - apart));
    }
    let texels: Vec<_> = values.into_iter().map(|value| ((value * 1.6 - 0.55) * 255.0) as u8).collect();
    let descriptor = wgpu::TextureDescriptor {
        label: Some("puffs"),
        size: wgpu::Extent3d { width: EDGE as u32, height: EDGE as u32, depth_or_array_layers: EDGE as u32 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D3,
        format: wgpu::TextureFormat::R8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texture = gpu.device.create_texture_with_data(&gpu.queue, &descriptor, TextureDataOrder::LayerMajor, &texels);
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}

/// For each texel, the square of its distance in cells to the nearest of some centres, one in each cell; 1 at most.
fn nearest_centres(cells: i32) -> Vec<f32> {
    let width = EDGE / cells;
    let cube = |edge: i32| (0..edge.pow(3)).map(move |at| IVec3::new(at % edge, at / edge % edge, at / edge / edge));
    let mut dice = crate::field::Seed::of("puffs").with(cells.into()).dice();
    let mut nearest = vec![1.0f32; EDGE.pow(3) as usize];
    let around: Vec<_> = cube(2 * width).map(|step| step - width + 1).collect();
    for cell in cube(cells) {
        let centre = (cell.as_vec3() + Vec3::from([(); 3].map(|()| dice.unit() as f32))) * width as f32;
        for texel in around.iter().map(|&step| centre.as_ivec3() + step) {
            let index = texel.rem_euclid(IVec3::splat(EDGE)).dot(IVec3::new(1, EDGE, EDGE * EDGE)) as usize;
            nearest[index] = nearest[index].min(texel.as_vec3().distance_squared(centre) / (width * width) as f32);
        }
    }
    nearest
}

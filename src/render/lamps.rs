//! The lamp map on the GPU.

use std::sync::{Arc, Weak};

use super::gpu::Gpu;
use crate::stream::LampMap;

pub struct LampTexture {
    pub view: wgpu::TextureView,
    holds: Weak<LampMap>,
}

impl LampTexture {
    /// It takes no memory until it has lamps.
    pub fn new(gpu: &Gpu) -> Self {
        Self { view: texture(gpu, 1), holds: Weak::new() }
    }

    pub fn update(&mut self, gpu: &Gpu, map: Option<&Arc<LampMap>>) {
        let Some(map) = map.filter(|map| !map.texels.is_empty() && Arc::as_ptr(map) != self.holds.as_ptr()) else {
            return;
        };
        let edge = LampMap::EDGE as u32;
        if self.view.texture().width() != edge {
            self.view = texture(gpu, edge);
        }
        let texture = self.view.texture();
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(edge * 8), rows_per_image: Some(edge) };
        gpu.queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(&map.texels), layout, texture.size());
        self.holds = Arc::downgrade(map);
    }
}

fn texture(gpu: &Gpu, edge: u32) -> wgpu::TextureView {
    let size = [edge, edge, LampMap::LAYERS as u32];
    gpu.texture("lamps", size, 1, wgpu::TextureFormat::Rgba16Float, wgpu::TextureUsages::COPY_DST)
}

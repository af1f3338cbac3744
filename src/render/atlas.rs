//! A tile for each chunk's [`Shading`]: tints in the first layer of a texture, and then relief, water and
//! the colour of the ground.

use wgpu::TextureUsages;

use super::gpu::Gpu;
use crate::mesh::{SHADING_EDGE, Shading};

const TILE: u32 = SHADING_EDGE as u32;
pub const LAYERS: u32 = 4;
const WIDTH: u32 = 2048;
const COLUMNS: u32 = WIDTH / TILE;
const FIRST_HEIGHT: u32 = 64;

/// A place in the atlas. The default one is neutral, and is shared.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct AtlasTile(u32);

impl AtlasTile {
    /// Its first texel.
    pub fn corner(self) -> [u32; 2] {
        [self.0 % COLUMNS * TILE, self.0 / COLUMNS * TILE]
    }
}

pub struct Atlas {
    pub view: wgpu::TextureView,
    free: Vec<AtlasTile>,
    next: AtlasTile,
}

impl Atlas {
    pub fn new(gpu: &Gpu) -> Self {
        let atlas = Self { view: texture(gpu, FIRST_HEIGHT), free: Vec::new(), next: AtlasTile(1) };
        atlas.write(gpu, AtlasTile::default(), &Shading::default());
        atlas
    }

    /// Stores `shading`. When the atlas can grow no more, the chunk gets the neutral tile.
    pub fn add(&mut self, gpu: &Gpu, shading: &Shading) -> AtlasTile {
        let Some(tile) = self.free.pop().or_else(|| self.fresh(gpu)) else { return AtlasTile::default() };
        self.write(gpu, tile, shading);
        tile
    }

    pub fn remove(&mut self, tile: AtlasTile) {
        if tile != AtlasTile::default() {
            self.free.push(tile);
        }
    }

    /// Goes back to its first size. No tile may be in use.
    pub fn shrink(&mut self, gpu: &Gpu) {
        if self.size()[1] > FIRST_HEIGHT {
            *self = Self::new(gpu);
        }
    }

    pub fn size(&self) -> [u32; 2] {
        [WIDTH, self.view.texture().height()]
    }

    fn fresh(&mut self, gpu: &Gpu) -> Option<AtlasTile> {
        let old = self.view.texture();
        if self.next.corner()[1] + TILE > old.height() {
            if old.height() * 2 > gpu.device.limits().max_texture_dimension_2d {
                return None;
            }
            let grown = texture(gpu, old.height() * 2);
            let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
            encoder.copy_texture_to_texture(old.as_image_copy(), grown.texture().as_image_copy(), old.size());
            gpu.queue.submit([encoder.finish()]);
            self.view = grown;
        }
        let tile = self.next;
        self.next.0 += 1;
        Some(tile)
    }

    fn write(&self, gpu: &Gpu, tile: AtlasTile, shading: &Shading) {
        gpu.paint(
            &self.view,
            0,
            tile.corner(),
            [TILE, TILE, LAYERS],
            [shading.tint, shading.relief, shading.water, shading.ground].as_flattened(),
        );
    }
}

fn texture(gpu: &Gpu, height: u32) -> wgpu::TextureView {
    let usage = TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
    gpu.texture("atlas", [WIDTH, height, LAYERS], 1, wgpu::TextureFormat::Rgba8Unorm, usage)
}

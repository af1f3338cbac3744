//! The textures that have the frame's size.

use wgpu::{BindingResource, TextureFormat, TextureUsages};

use super::gpu::Gpu;

/// The format of every frame. It is also the one that the game's window and its interface use.
pub const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

pub struct Targets {
    pub size: [u32; 2],
    pub depth: wgpu::TextureView,
    /// Holds the frame before anti-aliasing.
    pub rough: wgpu::TextureView,
    pub rough_bound: wgpu::BindGroup,
    /// Holds a copy of the land and sky, for water to mirror.
    pub behind: wgpu::TextureView,
    pub behind_bound: wgpu::BindGroup,
}

impl Targets {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let texture = |label, format, usage| gpu.texture(label, [size[0], size[1], 1], 1, format, usage);
        let depth = texture("depth", DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT);
        let rough = texture("rough", COLOUR_FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        let behind = texture("behind", COLOUR_FORMAT, TextureUsages::COPY_DST);
        let bind = |colour| gpu.bind(&gpu.drawn, [&depth, colour].map(BindingResource::TextureView));
        Self { size, rough_bound: bind(&rough), behind_bound: bind(&behind), depth, rough, behind }
    }
}

//! The textures that have the frame's size.

use wgpu::{BindingResource, TextureFormat, TextureUsages};

use super::gpu::Gpu;

/// The format that every frame is drawn in. A target of another format gets it by a last pass.
pub const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

pub struct Targets {
    pub size: [u32; 2],
    pub depth: wgpu::TextureView,
    /// Holds a copy of the depth, for water and sunbeams. Reading the attachment itself is a hazard on Vulkan.
    pub behind_depth: wgpu::TextureView,
    /// Holds the frame before the last pass.
    pub rough: wgpu::TextureView,
    pub rough_bound: wgpu::BindGroup,
    /// Holds a copy of the land and sky, for water to mirror.
    pub behind: wgpu::TextureView,
    pub behind_bound: wgpu::BindGroup,
}

impl Targets {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let texture = |label, format, usage| gpu.texture(label, [size[0], size[1], 1], 1, format, usage);
        let depth = texture("depth", DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        let behind_depth = texture("behind", DEPTH_FORMAT, TextureUsages::COPY_DST);
        let rough = texture("rough", COLOUR_FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        let behind = texture("behind", COLOUR_FORMAT, TextureUsages::COPY_DST);
        let bind = |colour| gpu.bind(&gpu.drawn, [&behind_depth, colour].map(BindingResource::TextureView));
        Self { size, rough_bound: bind(&rough), behind_bound: bind(&behind), depth, behind_depth, rough, behind }
    }
}

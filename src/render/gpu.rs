//! The device, and the shapes of what the shaders bind.

use std::panic::{AssertUnwindSafe, catch_unwind};

use futures_lite::future::block_on;
use wgpu::{BindingResource, BindingType, BufferUsages, SamplerBindingType, TextureSampleType, TextureViewDimension};

use super::RenderError;

/// The device, its queue, and a layout for each bind group in `shaders/`.
#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub frame: wgpu::BindGroupLayout,
    pub shadows: wgpu::BindGroupLayout,
    pub cascade: wgpu::BindGroupLayout,
    pub quads: wgpu::BindGroupLayout,
    /// The depth that has been drawn so far, and three pictures.
    pub drawn: wgpu::BindGroupLayout,
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let layout = |label, types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
        };
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let uniform = buffer(wgpu::BufferBindingType::Uniform);
        let storage = buffer(wgpu::BufferBindingType::Storage { read_only: true });
        let texture =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let colours = |dimension| texture(TextureSampleType::Float { filterable: true }, dimension);
        let depths = |dimension| texture(TextureSampleType::Depth, dimension);
        let flat = TextureViewDimension::D2;
        let array = TextureViewDimension::D2Array;
        let sampler = BindingType::Sampler(SamplerBindingType::Filtering);
        Self {
            frame: layout(
                "frame",
                &[
                    uniform,
                    storage,
                    colours(array),
                    colours(array),
                    colours(flat),
                    sampler,
                    sampler,
                    sampler,
                    colours(TextureViewDimension::D3),
                    colours(array),
                    colours(array),
                ],
            ),
            shadows: layout(
                "shadows",
                &[depths(array), BindingType::Sampler(SamplerBindingType::Comparison), colours(flat)],
            ),
            cascade: layout("cascade", &[uniform]),
            quads: layout("quads", &[storage]),
            drawn: layout("drawn", &[depths(flat), colours(flat), colours(flat), colours(flat)]),
            device,
            queue,
        }
    }

    /// Binds `resources` in their order.
    pub fn bind<const N: usize>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: [BindingResource<'_>; N],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    pub fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        let usage = usage | BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// Writes `bytes` at the start of `buffer`, which is replaced by a larger one if need be.
    pub fn refill(&self, buffer: &mut wgpu::Buffer, bytes: &[u8]) {
        if buffer.size() < bytes.len() as u64 {
            *buffer = self.buffer("grown", bytes.len().next_power_of_two() as u64, buffer.usage());
        }
        self.queue.write_buffer(buffer, 0, bytes);
    }

    /// A texture that shaders can read. `size` is its width, height and layers.
    pub fn texture(
        &self,
        label: &str,
        size: [u32; 3],
        mip_level_count: u32,
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: extent(size),
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        texture.create_view(&wgpu::TextureViewDescriptor::default())
    }

    /// Writes a box of texels, from the first layer on.
    pub fn paint(&self, view: &wgpu::TextureView, mip_level: u32, at: [u32; 2], size: [u32; 3], texels: &[[u8; 4]]) {
        let origin = wgpu::Origin3d { x: at[0], y: at[1], z: 0 };
        // With an odd number of rows, DX12 finds every second layer misaligned, and wgpu makes a buffer to move it.
        let rows = size[1].next_multiple_of(2);
        let mut padded = Vec::new();
        for layer in texels.chunks((size[0] * size[1]) as usize) {
            padded.extend_from_slice(layer);
            padded.resize(padded.len().next_multiple_of((size[0] * rows) as usize), [0; 4]);
        }
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, origin, ..view.texture().as_image_copy() },
            padded.as_flattened(),
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(size[0] * 4), rows_per_image: Some(rows) },
            extent(size),
        );
    }

    /// Waits until all that was submitted is done.
    pub fn wait(&self) -> Result<(), RenderError> {
        // wgpu panics if the device is lost during the wait, as when the system ends a frame that takes too long.
        let waited = catch_unwind(AssertUnwindSafe(|| self.device.poll(wgpu::PollType::wait_indefinitely())));
        if matches!(waited, Ok(Ok(_))) { Ok(()) } else { Err(RenderError::NoPicture) }
    }

    /// Waits for what was submitted, and gives the bytes of a buffer that can be mapped.
    pub fn read(&self, buffer: &wgpu::Buffer) -> Result<wgpu::BufferView, RenderError> {
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        self.wait()?;
        if matches!(mapped.recv(), Ok(Ok(()))) { Ok(buffer.get_mapped_range(..)) } else { Err(RenderError::NoPicture) }
    }

    /// Catches this thread's errors from now on. wgpu panics at one that is not caught, which ends the game.
    pub fn catch_errors(&self) -> ErrorScope {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let [validation, internal, memory] =
            [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        ErrorScope([memory, internal, validation])
    }
}

/// wgpu's error scopes, innermost first. The first error in that order is reported, because running out of memory also
/// causes validation errors wherever the missing object is used.
pub struct ErrorScope([wgpu::ErrorScopeGuard; 3]);

impl ErrorScope {
    pub fn finish(self) -> Result<(), RenderError> {
        match self.0.map(|scope| block_on(scope.pop())).into_iter().flatten().next() {
            None => Ok(()),
            Some(wgpu::Error::OutOfMemory { .. }) => Err(RenderError::OutOfMemory),
            Some(error) => Err(RenderError::Refused(error)),
        }
    }
}

fn extent([width, height, depth_or_array_layers]: [u32; 3]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers }
}

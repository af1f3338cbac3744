//! A finished frame in main memory.

use std::path::Path;

use super::{RenderError, gpu::Gpu};
use crate::exchange::{Pixels, PngError, encode_png, write_png};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// sRGB, top row first.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// Refuses a size that no texture can have, or that one buffer cannot bring back.
    pub(super) fn check_size(gpu: &Gpu, width: u32, height: u32) -> Result<(), RenderError> {
        let limits = gpu.device.limits();
        let longest = limits.max_texture_dimension_2d;
        if width.min(height) == 0 || width.max(height) > longest {
            Err(RenderError::SideOutOfRange { width, height, longest })
        } else if u64::from(stride(width)) * u64::from(height) > limits.max_buffer_size {
            Err(RenderError::TooLarge { width, height })
        } else {
            Ok(())
        }
    }

    pub(super) fn read(gpu: &Gpu, texture: &wgpu::Texture) -> Result<Self, RenderError> {
        let width = texture.width();
        let height = texture.height();
        let stride = stride(width);
        let buffer = gpu.buffer("picture", u64::from(stride) * u64::from(height), wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        gpu.queue.submit([encoder.finish()]);

        let bytes = gpu.read(&buffer)?;
        let rows = bytes.chunks(stride as usize).map(|row| &row.as_chunks::<4>().0[..width as usize]);
        Ok(Self { width, height, pixels: rows.flatten().map(|&[r, g, b, _]| [r, g, b]).collect() })
    }

    /// The bytes of a PNG file.
    pub fn png(&self) -> Result<Vec<u8>, RenderError> {
        let mut bytes = Vec::new();
        encode_png(&mut bytes, (self.width, self.height), Pixels::Rgb(&self.pixels)).map_err(RenderError::Encoding)?;
        Ok(bytes)
    }

    /// Writes a PNG file.
    pub fn save(&self, path: &Path) -> Result<(), PngError> {
        write_png(path, (self.width, self.height), Pixels::Rgb(&self.pixels))
    }
}

/// The bytes from one row to the next, in the buffer that a texture is copied to.
fn stride(width: u32) -> u32 {
    (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

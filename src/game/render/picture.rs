//! A finished frame in main memory.

use std::{path::Path, sync::mpsc};

use super::gpu::Gpu;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// sRGB, top row first.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub(super) fn read(gpu: &Gpu, texture: &wgpu::Texture) -> Result<Self, String> {
        let (width, height) = (texture.width(), texture.height());
        let stride = (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = gpu.buffer("picture", u64::from(stride * height), wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        gpu.queue.submit([encoder.finish()]);

        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        let waited = gpu.device.poll(wgpu::PollType::wait_indefinitely());
        if waited.is_err() || !matches!(mapped.recv(), Ok(Ok(()))) {
            return Err("the graphics adapter gave no picture; try a smaller size or a shorter view".into());
        }
        let bytes = buffer.get_mapped_range(..);
        let rows = bytes.chunks(stride as usize).map(|row| &row.as_chunks::<4>().0[..width as usize]);
        Ok(Self { width, height, pixels: rows.flatten().map(|&[r, g, b, _]| [r, g, b]).collect() })
    }

    /// The bytes of a PNG file.
    pub fn png(&self) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(self.pixels.as_flattened()).and_then(|()| writer.finish()))
            .map_err(|error| format!("cannot encode the picture: {error}"))?;
        Ok(bytes)
    }

    /// Writes a PNG file.
    pub fn save(&self, path: &Path) -> Result<(), String> {
        std::fs::write(path, self.png()?).map_err(|error| format!("cannot write {}: {error}", path.display()))
    }
}

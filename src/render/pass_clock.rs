//! Times the passes of a frame by the GPU's own clock.

use wgpu::BufferUsages;

use super::{RenderError, gpu::Gpu};

/// More than a frame has.
const MOST_PASSES: u32 = 32;

/// The parts of a frame, in their order. One may take several render passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Pass {
    Shadows,
    Opaque,
    Clouds,
    Translucent,
    AntiAliasing,
    Bloom,
    Finish,
}

pub struct PassClock {
    queries: wgpu::QuerySet,
    /// Those of the last frame.
    passes: Vec<Pass>,
}

impl PassClock {
    pub const FEATURE: wgpu::Features = wgpu::Features::TIMESTAMP_QUERY;

    /// Nothing, if the device has no clock.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let wanted = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 * MOST_PASSES };
        let has_clock = gpu.device.features().contains(Self::FEATURE);
        has_clock.then(|| Self { queries: gpu.device.create_query_set(&wanted), passes: Vec::new() })
    }

    pub fn begin_frame(&mut self) {
        self.passes.clear();
    }

    pub fn time(&mut self, pass: Pass) -> wgpu::RenderPassTimestampWrites<'_> {
        let first = 2 * self.passes.len() as u32;
        self.passes.push(pass);
        wgpu::RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        }
    }

    /// The milliseconds of each render pass of the last frame.
    pub fn read(&self, gpu: &Gpu) -> Result<Vec<(Pass, f64)>, RenderError> {
        let count = 2 * self.passes.len() as u32;
        let bytes = u64::from(count * wgpu::QUERY_SIZE);
        let resolved = gpu.buffer("times", bytes, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let readable = gpu.buffer("times", bytes, BufferUsages::MAP_READ);
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        encoder.resolve_query_set(&self.queries, 0..count, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, bytes);
        gpu.queue.submit([encoder.finish()]);
        let ticks: Vec<[u64; 2]> = bytemuck::pod_collect_to_vec(&gpu.read(&readable)?);
        let tick_ms = f64::from(gpu.queue.get_timestamp_period()) / 1e6;
        // Passes may overlap, so each counts only from the end of the one before.
        let mut last_end = 0;
        let span = |[start, end]: [u64; 2]| end.saturating_sub(start.max(std::mem::replace(&mut last_end, end)));
        Ok(self.passes.iter().copied().zip(ticks.into_iter().map(span).map(|ticks| ticks as f64 * tick_ms)).collect())
    }
}

//! Turning runs of quads into draws: one for all the runs that follow each other in a page, where the device can.

use wgpu::{BufferUsages, RenderPass, util::DrawIndexedIndirectArgs};

use super::{chunks::Chunks, draws::DrawRuns, gpu::Gpu};

/// The quads that the shared 16-bit index buffer covers.
const BATCH: u32 = 1 << 14;

pub struct RunDrawer {
    indices: wgpu::Buffer,
    /// It is missing if the device cannot draw indirectly from any instance but the first.
    commands: Option<wgpu::Buffer>,
    /// The draws of this frame so far.
    written: Vec<DrawIndexedIndirectArgs>,
}

impl RunDrawer {
    /// Without this, each run is a draw of its own.
    pub const FEATURE: wgpu::Features = wgpu::Features::INDIRECT_FIRST_INSTANCE;

    pub fn new(gpu: &Gpu) -> Self {
        let corners: Vec<_> =
            (0..BATCH as u16).map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| quad * 4 + corner)).collect();
        let mut indices = gpu.buffer("indices", 16, BufferUsages::INDEX);
        gpu.refill(&mut indices, bytemuck::cast_slice(&corners));
        let commands =
            gpu.device.features().contains(Self::FEATURE).then(|| gpu.buffer("draws", 256, BufferUsages::INDIRECT));
        Self { indices, commands, written: Vec::new() }
    }

    /// Starts a frame that draws these lists. The buffer is named by each draw, so it must be large enough before the first.
    pub fn begin<'a>(&mut self, gpu: &Gpu, lists: impl Iterator<Item = &'a DrawRuns>) {
        let count: usize = lists.flat_map(|runs| &runs.0).map(|run| run.quads.len().div_ceil(BATCH as usize)).sum();
        let bytes = (count * size_of::<DrawIndexedIndirectArgs>()) as u64;
        if let Some(commands) = self.commands.as_mut().filter(|commands| commands.size() < bytes) {
            *commands = gpu.buffer("draws", bytes.next_power_of_two(), BufferUsages::INDIRECT);
        }
        self.written.clear();
    }

    /// Gives the number of draws that it took.
    pub fn draw(&mut self, pass: &mut RenderPass<'_>, chunks: &Chunks, runs: &DrawRuns) -> usize {
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
        let mut draws = 0;
        for together in runs.0.chunk_by(|a, b| a.page == b.page) {
            pass.set_bind_group(2, chunks.page(together[0].page), &[]);
            let first = self.written.len();
            for run in together {
                self.written.extend(run.quads.clone().step_by(BATCH as usize).map(|quad| DrawIndexedIndirectArgs {
                    index_count: BATCH.min(run.quads.end - quad) * 6,
                    instance_count: 1,
                    first_index: 0,
                    base_vertex: quad as i32 * 4,
                    first_instance: run.instance,
                }));
            }
            let own = &self.written[first..];
            if let Some(commands) = &self.commands {
                pass.multi_draw_indexed_indirect(
                    commands,
                    (first * size_of::<DrawIndexedIndirectArgs>()) as u64,
                    own.len() as u32,
                );
                draws += 1;
            } else {
                for it in own.iter() {
                    pass.draw_indexed(0..it.index_count, it.base_vertex, it.first_instance..it.first_instance + 1)
                }
                draws += own.len();
            }
        }
        draws
    }

    /// Call it before the frame is submitted.
    pub fn finish(&self, gpu: &Gpu) {
        self.commands
            .iter()
            .for_each(|commands| gpu.queue.write_buffer(commands, 0, bytemuck::cast_slice(&self.written)));
    }
}

//! The renderer: what it keeps on the GPU, and what it can be asked to draw.

mod passes;
mod prepared;
mod screen_passes;

use std::time::{Duration, Instant};

use encase::ShaderType;
use wgpu::{BufferUsages, FilterMode, MipmapFilterMode};

use super::{
    Picture, RenderError, Scene,
    chunks::Chunks,
    gpu::{ErrorScope, Gpu},
    history::History,
    indirect::RunDrawer,
    lamps::LampTexture,
    materials::Materials,
    noise,
    pass_clock::{Pass, PassClock},
    pipelines::Pipelines,
    puffs,
    room::RoomTexture,
    shadows::ShadowMaps,
    targets::{COLOUR_FORMAT, TargetPlan, Targets},
    uniforms::Uniforms,
};
use crate::{
    mesh::ChunkMesh,
    voxel::{ChunkKey, Textures},
};

/// What the last frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct RenderStats {
    pub draws: usize,
    /// The triangles of the chunks, in all passes.
    pub triangles: usize,
    /// The memory for the chunks' quads and shading.
    pub gpu_bytes: u64,
    /// How many pipelines have been built so far, and whether more are being built ahead.
    pub pipelines: usize,
    pub is_compiling: bool,
}

/// Keeps chunks on the GPU and draws scenes of them. It knows nothing of windows or entities.
pub struct Renderer {
    gpu: Gpu,
    chunks: Chunks,
    materials: Materials,
    pipelines: Pipelines,
    shadows: ShadowMaps,
    targets: Targets,
    history: History,
    /// It is there only while passes are timed.
    clock: Option<PassClock>,
    noise: wgpu::TextureView,
    puffs: wgpu::TextureView,
    lamps: LampTexture,
    room: RoomTexture,
    samplers: Samplers,
    uniforms: wgpu::Buffer,
    runs: RunDrawer,
    instances: wgpu::Buffer,
    cubes: wgpu::Buffer,
    lines: wgpu::Buffer,
    animals: wgpu::Buffer,
    streaks: wgpu::Buffer,
    stats: RenderStats,
}

struct Samplers {
    nearest: wgpu::Sampler,
    mipmapped: wgpu::Sampler,
    clamped: wgpu::Sampler,
    tiled: wgpu::Sampler,
}

impl Renderer {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let gpu = Gpu::new(device, queue);
        let sampler = |filter, mipmap_filter, address_mode| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: filter,
                min_filter: filter,
                mipmap_filter,
                ..Default::default()
            })
        };
        let clamp = wgpu::AddressMode::ClampToEdge;
        let samplers = Samplers {
            nearest: sampler(FilterMode::Nearest, MipmapFilterMode::Nearest, clamp),
            mipmapped: sampler(FilterMode::Linear, MipmapFilterMode::Linear, clamp),
            clamped: sampler(FilterMode::Linear, MipmapFilterMode::Nearest, clamp),
            tiled: sampler(FilterMode::Linear, MipmapFilterMode::Linear, wgpu::AddressMode::Repeat),
        };

        Self {
            chunks: Chunks::new(&gpu),
            materials: Materials::new(&gpu, Textures::built_in().clone()),
            pipelines: Pipelines::new(&gpu),
            shadows: ShadowMaps::new(&gpu, 0),
            targets: Targets::new(&gpu, TargetPlan::default()),
            history: History::default(),
            clock: None,
            noise: noise::texture(&gpu),
            puffs: puffs::texture(&gpu),
            lamps: LampTexture::new(&gpu),
            room: RoomTexture::new(&gpu),
            samplers,
            uniforms: gpu.buffer("frame", Uniforms::min_size().get(), BufferUsages::UNIFORM),
            runs: RunDrawer::new(&gpu),
            instances: gpu.buffer("chunks", 256, BufferUsages::VERTEX),
            cubes: gpu.buffer("cubes", 256, BufferUsages::VERTEX),
            lines: gpu.buffer("lines", 256, BufferUsages::VERTEX),
            animals: gpu.buffer("animals", 256, BufferUsages::VERTEX),
            streaks: gpu.buffer("streaks", 256, BufferUsages::VERTEX),
            stats: RenderStats::default(),
            gpu,
        }
    }

    /// Puts a chunk on show, with no seams closed, in place of any that has the same `id`.
    pub fn show(&mut self, id: u64, key: ChunkKey, mesh: &ChunkMesh) {
        self.chunks.insert(&self.gpu, id, key, mesh);
    }

    /// Sets which of a chunk's caps are drawn, a bit for each side, and whether no opening leads to it.
    pub fn mark(&mut self, id: u64, seams: u8, buried: bool) {
        self.chunks.mark(id, seams, buried);
    }

    pub fn hide(&mut self, id: u64) {
        self.chunks.remove(&self.gpu, id);
    }

    /// Hides every chunk.
    pub fn clear(&mut self) {
        self.chunks = Chunks::new(&self.gpu);
        self.shadows.forget();
    }

    /// Draws a frame off the screen, and waits for its pixels. They do not depend on the frames before it.
    pub fn picture(&mut self, scene: &Scene, size: (u32, u32)) -> Result<Picture, RenderError> {
        self.shadows.forget();
        self.history.forget();
        self.history.is_still = true;
        let blends = scene.effects.anti_aliasing || scene.shows_clouds();
        let picture = self.last_of_frames(if blends { History::STILL_FRAMES } else { 1 }, scene, size);
        self.history.is_still = false;
        picture
    }

    /// Like [`Self::picture`], but as the next frame of a running game.
    #[cfg(test)]
    pub fn next_picture(&mut self, scene: &Scene, size: (u32, u32)) -> Result<Picture, RenderError> {
        self.last_of_frames(1, scene, size)
    }

    /// The stats are those of the first frame.
    fn last_of_frames(&mut self, count: usize, scene: &Scene, size: (u32, u32)) -> Result<Picture, RenderError> {
        let errors = self.catch_errors();
        let target = self.new_target(size)?;
        self.draw(scene, &target);
        let stats = self.stats;
        (1..count).for_each(|_| self.draw(scene, &target));
        self.stats = stats;
        let picture = Picture::read(&self.gpu, target.texture());
        if let Err(error) = errors.finish() {
            // The targets or the shadow maps may be what could not be made, so the next frame gets new ones. On a lost
            // device that fails too, and those errors are dropped.
            let _unheard = self.catch_errors();
            (self.targets, self.shadows) =
                (Targets::new(&self.gpu, TargetPlan::default()), ShadowMaps::new(&self.gpu, 0));
            return Err(error);
        }
        picture
    }

    /// A texture off the screen that frames can be drawn on.
    pub fn new_target(&self, (width, height): (u32, u32)) -> Result<wgpu::TextureView, RenderError> {
        Picture::check_size(&self.gpu, width, height)?;
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        Ok(self.gpu.texture("picture", [width, height, 1], 1, COLOUR_FORMAT, usage))
    }

    /// Draws the next frame of a running game on `target`, and says how long it took until the GPU had finished.
    pub fn time_frame(&mut self, scene: &Scene, target: &wgpu::TextureView) -> Result<Duration, RenderError> {
        let errors = self.catch_errors();
        let start = Instant::now();
        self.draw(scene, target);
        self.gpu.wait()?;
        let elapsed = start.elapsed();
        errors.finish()?;
        Ok(elapsed)
    }

    /// Has the GPU time each pass from now on, if it can.
    pub fn time_passes(&mut self) {
        self.clock = PassClock::new(&self.gpu);
    }

    /// The milliseconds of each render pass of the last frame; none unless they are timed.
    pub fn pass_times(&self) -> Result<Vec<(Pass, f64)>, RenderError> {
        let errors = self.catch_errors();
        let times = self.clock.as_ref().map_or(Ok(Vec::new()), |clock| clock.read(&self.gpu));
        errors.finish().and(times)
    }

    #[cfg(test)]
    pub(super) fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Builds, on another thread, every pipeline that the effects of the last frame can come to need.
    pub fn compile_ahead(&mut self) {
        self.pipelines.compile_ahead();
    }

    pub(super) fn catch_errors(&self) -> ErrorScope {
        self.gpu.catch_errors()
    }

    pub fn stats(&self) -> RenderStats {
        RenderStats { pipelines: self.pipelines.count(), is_compiling: self.pipelines.is_compiling(), ..self.stats }
    }
}

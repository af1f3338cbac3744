//! The passes of a frame.

use std::ops::Range;

use wgpu::{BindingResource, BufferUsages, FilterMode, LoadOp, MipmapFilterMode, RenderPass};

use super::{
    Picture, RenderError, Scene,
    chunks::Chunks,
    draws::{DrawRuns, Draws},
    frame::{Frame, Uniforms},
    gpu::{ErrorScope, Gpu},
    indirect::RunDrawer,
    life,
    materials::Materials,
    noise,
    pipelines::{PipelineKind, Pipelines, Variant},
    props,
    shadows::ShadowMaps,
    targets::{COLOUR_FORMAT, Targets},
};
use crate::{mesh::ChunkMesh, voxel::ChunkKey};

/// What the last frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct RenderStats {
    pub draws: usize,
    /// Those of the chunks, in all passes.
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
    noise: wgpu::TextureView,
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
            materials: Materials::new(&gpu),
            pipelines: Pipelines::new(&gpu),
            shadows: ShadowMaps::new(&gpu, 0),
            targets: Targets::new(&gpu, [1, 1]),
            noise: noise::texture(&gpu),
            samplers,
            uniforms: gpu.buffer("frame", size_of::<Uniforms>() as u64, BufferUsages::UNIFORM),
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
        self.next_picture(scene, size)
    }

    /// Like [`Self::picture`], but as the next frame of a running game.
    pub fn next_picture(&mut self, scene: &Scene, size: (u32, u32)) -> Result<Picture, RenderError> {
        let errors = self.catch_errors();
        let target = self.new_target(size)?;
        self.draw(scene, &target);
        let picture = Picture::read(&self.gpu, target.texture());
        if let Err(error) = errors.finish() {
            // The targets or the shadow maps may be what could not be made, so the next frame gets new ones. On a lost
            // device that fails too, and those errors are dropped.
            let _unheard = self.catch_errors();
            (self.targets, self.shadows) = (Targets::new(&self.gpu, [1, 1]), ShadowMaps::new(&self.gpu, 0));
            return Err(error);
        }
        picture
    }

    pub(super) fn new_target(&self, (width, height): (u32, u32)) -> Result<wgpu::TextureView, RenderError> {
        Picture::check_size(&self.gpu, width, height)?;
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        Ok(self.gpu.texture("picture", [width, height, 1], 1, COLOUR_FORMAT, usage))
    }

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

    /// Draws a frame over the whole of `target`, a colour attachment that can be copied from.
    pub fn draw(&mut self, scene: &Scene, target: &wgpu::TextureView) {
        let (whole, format) = ([target.texture().width(), target.texture().height()], target.texture().format());
        let most = f64::from(self.gpu.device.limits().max_texture_dimension_2d) / f64::from(whole[0].max(whole[1]));
        let size = whole.map(|along| ((f64::from(along) * scene.render_scale.min(most)) as u32).max(1));
        let is_direct = !scene.effects.anti_aliasing && size == whole && format == COLOUR_FORMAT;
        if self.shadows.layers.len() != ShadowMaps::layers_for(scene) {
            self.shadows = ShadowMaps::new(&self.gpu, ShadowMaps::layers_for(scene));
        }
        let mut frame = Frame::new(scene, size);
        let (cascades, passes) = self.shadows.plan(scene, frame.daylight.light, self.chunks.revision);
        frame.cascades = cascades;
        let draws = Draws::new(&self.chunks, &frame, passes);
        let casters = draws.casters.iter().flat_map(|casters| [&casters.solid, &casters.leaves]);
        self.runs.begin(
            &self.gpu,
            casters.chain([&draws.near, &draws.far, &draws.leaves, &draws.plants, &draws.water, &draws.glass]),
        );
        let (mut cubes, lines) = (props::loose(&frame), props::lines(&frame));
        let loose = cubes.len() as u32;
        cubes.extend(props::held(&frame));
        let (animals, animals_seen) = life::animals(&frame);
        let mut streaks = life::curtains(&frame);
        let curtains = streaks.len() as u32;
        streaks.extend(life::streaks(&frame));
        if self.targets.size != size {
            self.targets = Targets::new(&self.gpu, size);
        }

        self.materials.update(&self.gpu);
        let uniforms = frame.uniforms(self.chunks.atlas.size(), draws.way_out);
        self.pipelines.variant = Variant::of(scene, uniforms.is_fair_day(), format);
        self.gpu.refill(&mut self.uniforms, bytemuck::bytes_of(&uniforms));
        self.gpu.refill(&mut self.instances, bytemuck::cast_slice(&draws.instances));
        self.gpu.refill(&mut self.cubes, bytemuck::cast_slice(&cubes));
        self.gpu.refill(&mut self.lines, bytemuck::cast_slice(&lines));
        self.gpu.refill(&mut self.animals, bytemuck::cast_slice(&animals));
        self.gpu.refill(&mut self.streaks, bytemuck::cast_slice(&streaks));
        self.stats = RenderStats { gpu_bytes: self.chunks.bytes(), ..RenderStats::default() };

        let bound = self.bind_frame(scene);
        let colour = if is_direct { target.clone() } else { self.targets.rough.clone() };
        let mut encoder = self.gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        for casters in &draws.casters {
            let layer = &self.shadows.layers[frame.cascades.slots[casters.slot].layer];
            let pass = &mut begin(
                &mut encoder,
                None,
                Some((layer, casters.clears)),
                [&bound, &self.shadows.numbers[casters.slot]],
            );
            self.draw_runs(pass, PipelineKind::SolidShadow, &casters.solid);
            self.draw_runs(pass, PipelineKind::LeafShadow, &casters.leaves);
            if casters.is_near {
                self.draw_shapes(pass, PipelineKind::AnimalShadow, 0..animals.len() as u32);
            }
        }

        let (depth, groups) = (&self.targets.depth.clone(), [&bound, &self.shadows.bound.clone()]);
        let [r, g, b] = scene.inspect.backdrop.unwrap_or_default().map(f64::from);
        let clear = LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 });
        let mut pass = begin(&mut encoder, Some((&colour, clear)), Some((depth, true)), groups);
        self.draw_shapes(&mut pass, PipelineKind::Animals, 0..animals_seen);
        self.draw_runs(&mut pass, PipelineKind::Near, &draws.near);
        self.draw_runs(&mut pass, PipelineKind::Far, &draws.far);
        self.draw_runs(&mut pass, PipelineKind::Leaves, &draws.leaves);
        self.draw_runs(&mut pass, PipelineKind::Plants, &draws.plants);
        self.draw_shapes(&mut pass, PipelineKind::Sky, 0..scene.inspect.backdrop.is_none().into());
        self.draw_shapes(&mut pass, PipelineKind::Cubes, 0..loose);
        drop(pass);

        let has_water = !draws.water.0.is_empty();
        let has_sunbeams = scene.effects.sunbeams && !scene.underwater && scene.inspect.backdrop.is_none();
        let Targets { behind, behind_depth, .. } = &self.targets;
        for (from, to, is_read) in [
            (&colour, behind, has_water && scene.effects.reflections),
            (depth, behind_depth, has_water || has_sunbeams),
        ] {
            if is_read {
                encoder.copy_texture_to_texture(
                    from.texture().as_image_copy(),
                    to.texture().as_image_copy(),
                    from.texture().size(),
                );
            }
        }
        let mut pass = begin(&mut encoder, Some((&colour, LoadOp::Load)), Some((depth, false)), groups);
        pass.set_bind_group(3, &self.targets.behind_bound, &[]);
        self.draw_runs(&mut pass, PipelineKind::Water, &draws.water);
        self.draw_shapes(&mut pass, PipelineKind::Curtains, 0..curtains);
        self.draw_shapes(&mut pass, PipelineKind::Streaks, curtains..streaks.len() as u32);
        self.draw_runs(&mut pass, PipelineKind::Glass, &draws.glass);
        self.draw_shapes(&mut pass, PipelineKind::Lines, 0..lines.len() as u32);
        self.draw_shapes(&mut pass, PipelineKind::Held, loose..cubes.len() as u32);
        if has_sunbeams {
            pass.set_bind_group(1, &self.targets.behind_bound, &[]);
            self.draw_shapes(&mut pass, PipelineKind::Sunbeams, 0..1);
        }
        drop(pass);

        if !is_direct {
            let pass = &mut begin(&mut encoder, Some((target, clear)), None, [&bound, &self.targets.rough_bound]);
            self.draw_shapes(pass, PipelineKind::Finish, 0..1);
        }
        self.runs.finish(&self.gpu);
        self.gpu.queue.submit([encoder.finish()]);
    }

    pub fn stats(&self) -> RenderStats {
        RenderStats { pipelines: self.pipelines.count(), is_compiling: self.pipelines.is_compiling(), ..self.stats }
    }

    fn bind_frame(&self, scene: &Scene) -> wgpu::BindGroup {
        let Samplers { nearest, mipmapped, clamped, tiled } = &self.samplers;
        let resources = [
            self.uniforms.as_entire_binding(),
            self.materials.table.as_entire_binding(),
            BindingResource::TextureView(&self.materials.pictures.view),
            BindingResource::TextureView(&self.chunks.atlas.view),
            BindingResource::TextureView(&self.noise),
            BindingResource::Sampler(if scene.effects.texture_detail { mipmapped } else { nearest }),
            BindingResource::Sampler(clamped),
            BindingResource::Sampler(tiled),
        ];
        self.gpu.bind(&self.gpu.frame, resources)
    }

    fn draw_runs(&mut self, pass: &mut RenderPass<'_>, kind: PipelineKind, runs: &DrawRuns) {
        if runs.0.is_empty() {
            return;
        }
        pass.set_pipeline(&self.pipelines.get(kind));
        pass.set_vertex_buffer(0, self.instances.slice(..));
        self.stats.draws += self.runs.draw(pass, &self.chunks, runs);
        self.stats.triangles += runs.0.iter().map(|run| run.quads.len() * 2).sum::<usize>();
    }

    /// Draws what is not made of quads.
    fn draw_shapes(&mut self, pass: &mut RenderPass<'_>, kind: PipelineKind, instances: Range<u32>) {
        if instances.is_empty() {
            return;
        }
        let (vertices, buffer) = match kind {
            PipelineKind::Cubes | PipelineKind::Held => (36, Some(&self.cubes)),
            PipelineKind::Animals | PipelineKind::AnimalShadow => (36, Some(&self.animals)),
            PipelineKind::Curtains | PipelineKind::Streaks => (6, Some(&self.streaks)),
            PipelineKind::Lines => (6, Some(&self.lines)),
            _ => (3, None),
        };
        pass.set_pipeline(&self.pipelines.get(kind));
        if let Some(buffer) = buffer {
            pass.set_vertex_buffer(0, buffer.slice(..));
        }
        pass.draw(0..vertices, instances);
        self.stats.draws += 1;
    }
}

/// Starts a pass with its first two groups bound. With `true`, the depth is cleared; else it is kept.
fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colour: Option<(&wgpu::TextureView, LoadOp<wgpu::Color>)>,
    depth: Option<(&wgpu::TextureView, bool)>,
    groups: [&wgpu::BindGroup; 2],
) -> RenderPass<'a> {
    let store = wgpu::StoreOp::Store;
    let colour = colour.map(|(view, load)| {
        let ops = wgpu::Operations { load, store };
        Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })
    });
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: colour.as_slice(),
        depth_stencil_attachment: depth.map(|(view, writes)| wgpu::RenderPassDepthStencilAttachment {
            view,
            // It is never attached as read-only, since wgpu stores even that, and Vulkan's validation finds a hazard.
            depth_ops: Some(wgpu::Operations { load: if writes { LoadOp::Clear(0.0) } else { LoadOp::Load }, store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_bind_group(0, groups[0], &[]);
    pass.set_bind_group(1, groups[1], &[]);
    pass
}

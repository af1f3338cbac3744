//! The passes of a frame, in the order in which they are drawn.

use std::ops::Range;

use wgpu::{BindGroup, BindingResource, CommandEncoder, LoadOp, RenderPass, TextureView};

use super::{
    RenderStats, Renderer, Samplers,
    prepared::{InstanceRanges, Prepared, begin},
};
use crate::render::{
    Scene,
    draws::{DrawRuns, Draws},
    frame::Frame,
    life,
    pass_clock::{Pass, PassClock},
    pipelines::{PipelineKind, Variant},
    props,
    shadows::{GLASS_SLOT, ShadowMaps},
    targets::{COLOUR_FORMAT, TargetPlan, Targets},
    uniforms::Uniforms,
};
use crate::voxel::Level;

/// Depth grows towards the eye, so 0 is the farthest.
const CLEAR_DEPTH: LoadOp<f32> = LoadOp::Clear(0.0);
/// White, and beyond the far end of the cascade.
const NO_GLASS: LoadOp<wgpu::Color> = LoadOp::Clear(wgpu::Color { a: -1.0, ..wgpu::Color::WHITE });

impl Renderer {
    /// Draws a frame over the whole of `target`, a colour attachment that can be copied from.
    pub fn draw(&mut self, scene: &Scene, target: &TextureView) {
        let target_size = [target.texture().width(), target.texture().height()];
        let format = target.texture().format();
        let size = self.scaled_size(target_size, scene.render_scale);
        let prepared = self.prepare(scene, size, format);
        let needs_finish = scene.effects.needs_hdr() || size != target_size || format != COLOUR_FORMAT;
        let colour = if needs_finish { self.targets.rough.clone() } else { target.clone() };

        let mut encoder = self.gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        self.draw_shadow_maps(&mut encoder, &prepared);
        self.draw_opaque(&mut encoder, &prepared, &colour);
        if scene.shows_clouds() {
            self.march_clouds(&mut encoder, &prepared);
        }
        self.copy_what_is_behind(&mut encoder, &prepared, &colour);
        self.draw_translucent(&mut encoder, &prepared, &colour);
        if needs_finish {
            self.draw_finish(&mut encoder, &prepared, target);
        }
        self.history.add(&prepared.frame);
        self.runs.finish(&self.gpu);
        self.gpu.queue.submit([encoder.finish()]);
    }

    /// The size at which the scene is drawn, within what the device allows.
    fn scaled_size(&self, [width, height]: [u32; 2], scale: f64) -> [u32; 2] {
        let largest_scale = f64::from(self.gpu.device.limits().max_texture_dimension_2d) / f64::from(width.max(height));
        [width, height].map(|pixels| ((f64::from(pixels) * scale.min(largest_scale)) as u32).max(1))
    }

    /// Chooses what to draw, and uploads all that the passes read.
    fn prepare<'a>(&mut self, scene: &'a Scene, size: [u32; 2], format: wgpu::TextureFormat) -> Prepared<'a> {
        if self.shadows.layers.len() != ShadowMaps::layers_for(scene) {
            self.shadows = ShadowMaps::new(&self.gpu, ShadowMaps::layers_for(scene));
        }
        if self.targets.plan != TargetPlan::of(scene, size) {
            self.targets = Targets::new(&self.gpu, TargetPlan::of(scene, size));
            self.history.forget();
        }
        self.clock.iter_mut().for_each(PassClock::begin_frame);
        let mut frame = Frame::new(scene, size);
        let (cascades, mut shadow_passes) = self.shadows.plan(scene, frame.daylight.light, self.chunks.revision);
        frame.cascades = cascades;
        if self.history.is_still && !self.history.is_empty() {
            shadow_passes.clear();
        }
        self.chunks.set_miniatures(&self.gpu, &scene.miniatures);
        let draws = Draws::new(&self.chunks, &frame, shadow_passes);
        frame.cascades.has_glass = !draws.stains.0.is_empty();
        if frame.cascades.has_glass {
            self.shadows.make_room_for_glass(&self.gpu);
        }
        let casters = draws.casters.iter().flat_map(|casters| [&casters.solid, &casters.leaves]).chain([&draws.stains]);
        let seen =
            [&draws.near, &draws.far, &draws.leaves, &draws.plants, &draws.water, &draws.glass, &draws.miniatures];
        self.runs.begin(&self.gpu, casters.chain(seen));

        self.materials.update(&self.gpu, &scene.textures);
        self.lamps.update(&self.gpu, scene.lamps.as_ref());
        self.room.update(&self.gpu, scene.room.as_ref());
        let uniforms = Uniforms::new(&frame, &self.history, self.chunks.atlas.size(), draws.way_out);
        self.pipelines.variant = Variant::of(scene, uniforms.is_fair_day(), format);
        self.gpu.refill(&mut self.uniforms, &uniforms.bytes());
        self.gpu.refill(&mut self.instances, bytemuck::cast_slice(&draws.instances));
        let instances = self.upload_instances(&frame);
        self.stats = RenderStats { gpu_bytes: self.chunks.bytes(), ..RenderStats::default() };
        Prepared { frame, draws, instances, frame_group: self.bind_frame(scene) }
    }

    fn upload_instances(&mut self, frame: &Frame<'_>) -> InstanceRanges {
        let mut cubes = props::loose(frame);
        let loose_count = cubes.len() as u32;
        cubes.extend(props::held(frame));
        self.gpu.refill(&mut self.cubes, bytemuck::cast_slice(&cubes));

        let lines = props::lines(frame);
        self.gpu.refill(&mut self.lines, bytemuck::cast_slice(&lines));

        let (animals, seen_count) = life::animals(frame);
        self.gpu.refill(&mut self.animals, bytemuck::cast_slice(&animals));

        let mut streaks = life::curtains(frame);
        let curtain_count = streaks.len() as u32;
        streaks.extend(life::streaks(frame));
        self.gpu.refill(&mut self.streaks, bytemuck::cast_slice(&streaks));

        InstanceRanges {
            all_animals: 0..animals.len() as u32,
            seen_animals: 0..seen_count,
            loose_cubes: 0..loose_count,
            held_cubes: loose_count..cubes.len() as u32,
            curtains: 0..curtain_count,
            streaks: curtain_count..streaks.len() as u32,
            lines: 0..lines.len() as u32,
        }
    }

    fn draw_shadow_maps(&mut self, encoder: &mut CommandEncoder, prepared: &Prepared<'_>) {
        for casters in &prepared.draws.casters {
            let layer = &self.shadows.layers[prepared.frame.cascades.slots[casters.slot].layer];
            let load = if casters.clears { CLEAR_DEPTH } else { LoadOp::Load };
            let groups = [&prepared.frame_group, &self.shadows.numbers[casters.slot]];
            let pass = &mut begin(encoder, (&mut self.clock, Pass::Shadows), None, Some((layer, load)), groups);
            self.draw_runs(pass, PipelineKind::SolidShadow, &casters.solid);
            self.draw_runs(pass, PipelineKind::LeafShadow, &casters.leaves);
            if casters.is_near {
                self.draw_shapes(pass, PipelineKind::AnimalShadow, prepared.instances.all_animals.clone());
            }
        }
        if prepared.frame.cascades.has_glass {
            let groups = [&prepared.frame_group, &self.shadows.numbers[GLASS_SLOT]];
            let map = Some((&self.shadows.glass, NO_GLASS));
            let pass = &mut begin(encoder, (&mut self.clock, Pass::Shadows), map, None, groups);
            self.draw_runs(pass, PipelineKind::Stain, &prepared.draws.stains);
        }
    }

    /// Near things come first and the sky late, so that the depth test saves the shading of what they hide.
    fn draw_opaque(&mut self, encoder: &mut CommandEncoder, prepared: &Prepared<'_>, colour: &TextureView) {
        let Prepared { frame, draws, instances, frame_group } = prepared;
        let depth = (&self.targets.depth, CLEAR_DEPTH);
        let pass = &mut begin(
            encoder,
            (&mut self.clock, Pass::Opaque),
            Some((colour, clear_colour(frame.scene))),
            Some(depth),
            [frame_group, &self.shadows.bound],
        );
        self.draw_shapes(pass, PipelineKind::Animals, instances.seen_animals.clone());
        self.draw_runs(pass, PipelineKind::Miniatures, &draws.miniatures);
        self.draw_runs(pass, PipelineKind::Near, &draws.near);
        self.draw_runs(pass, PipelineKind::Far, &draws.far);
        self.draw_runs(pass, PipelineKind::Leaves, &draws.leaves);
        self.draw_runs(pass, PipelineKind::Plants, &draws.plants);
        if frame.scene.inspect.backdrop.is_none() {
            self.draw_shapes(pass, PipelineKind::Sky, 0..1);
        }
        self.draw_shapes(pass, PipelineKind::Cubes, instances.loose_cubes.clone());
    }

    /// Water, drops, clouds and sunbeams read the opaque scene. A pass cannot read what it draws on, so they get copies.
    fn copy_what_is_behind(&self, encoder: &mut CommandEncoder, prepared: &Prepared<'_>, colour: &TextureView) {
        let mut copy = |from: &TextureView, to: &TextureView| {
            encoder.copy_texture_to_texture(
                from.texture().as_image_copy(),
                to.texture().as_image_copy(),
                from.texture().size(),
            );
        };
        let scene = prepared.frame.scene;
        let has_water = !prepared.draws.water.0.is_empty();
        let has_drops = scene.finest < Level::BLOCK && !prepared.draws.glass.0.is_empty();
        if (has_water || has_drops) && scene.effects.reflections {
            copy(colour, &self.targets.behind);
        }
        if has_water || has_sunbeams(scene) || scene.shows_clouds() {
            copy(&self.targets.depth, &self.targets.behind_depth);
        }
    }

    fn draw_translucent(&mut self, encoder: &mut CommandEncoder, prepared: &Prepared<'_>, colour: &TextureView) {
        let Prepared { frame, draws, instances, frame_group } = prepared;
        let depth = (&self.targets.depth, LoadOp::Load);
        let behind = self.bind_drawn(&self.targets.behind_depth, &[&self.targets.behind]);
        let clouds = self.bind_drawn(&self.targets.behind_depth, &[&self.targets.clouds[self.history.turn()[0]]]);
        let timed = (&mut self.clock, Pass::Translucent);
        let pass =
            &mut begin(encoder, timed, Some((colour, LoadOp::Load)), Some(depth), [frame_group, &self.shadows.bound]);
        pass.set_bind_group(3, &behind, &[]);
        self.draw_runs(pass, PipelineKind::Water, &draws.water);
        if frame.scene.shows_clouds() {
            pass.set_bind_group(1, &clouds, &[]);
            self.draw_shapes(pass, PipelineKind::CloudVeil, 0..1);
            pass.set_bind_group(1, &self.shadows.bound, &[]);
        }
        self.draw_shapes(pass, PipelineKind::Curtains, instances.curtains.clone());
        self.draw_shapes(pass, PipelineKind::Streaks, instances.streaks.clone());
        self.draw_runs(pass, PipelineKind::Glass, &draws.glass);
        self.draw_shapes(pass, PipelineKind::Lines, instances.lines.clone());
        self.draw_shapes(pass, PipelineKind::Held, instances.held_cubes.clone());
        if has_sunbeams(frame.scene) {
            pass.set_bind_group(1, &behind, &[]);
            self.draw_shapes(pass, PipelineKind::Sunbeams, 0..1);
        }
    }

    fn bind_frame(&self, scene: &Scene) -> BindGroup {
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
            BindingResource::TextureView(&self.puffs),
            BindingResource::TextureView(&self.lamps.view),
            BindingResource::TextureView(&self.room.view),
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
    pub(super) fn draw_shapes(&mut self, pass: &mut RenderPass<'_>, kind: PipelineKind, instances: Range<u32>) {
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

fn has_sunbeams(scene: &Scene) -> bool {
    scene.effects.sunbeams && !scene.underwater && scene.inspect.backdrop.is_none()
}

fn clear_colour(scene: &Scene) -> LoadOp<wgpu::Color> {
    let [r, g, b] = scene.inspect.backdrop.unwrap_or_default().map(f64::from);
    LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 })
}

//! The passes that draw one triangle over a whole picture: the clouds' rays, anti-aliasing, bloom and the last one.

use wgpu::{BindGroup, BindingResource, CommandEncoder, LoadOp, TextureView};

use super::{
    Renderer,
    prepared::{Prepared, begin},
};
use crate::{
    render::{pass_clock::Pass, pipelines::PipelineKind},
    voxel::Level,
};

impl Renderer {
    pub(super) fn march_clouds(&mut self, encoder: &mut CommandEncoder, prepared: &Prepared<'_>) {
        let [fresh, last] = self.history.turn().map(|turn| self.targets.clouds[turn].clone());
        self.draw_screen(encoder, prepared, PipelineKind::CloudMarch, &[&last], &fresh);
    }

    /// Takes the scene from the rough target to `target`, with its size and format.
    pub(super) fn draw_finish(&mut self, encoder: &mut CommandEncoder, prepared: &Prepared<'_>, target: &TextureView) {
        let scene = prepared.frame.scene;
        let mut frame = self.targets.rough.clone();
        if scene.effects.anti_aliasing {
            let [fresh, last] = self.history.turn().map(|turn| self.targets.smooth[turn].clone());
            self.draw_screen(encoder, prepared, PipelineKind::Resolve, &[&frame, &last], &fresh);
            frame = fresh;
        }
        // The first of these stays a plain blur, for the lens. The second ends up with the glare of all the smaller ones.
        let blurs = self.targets.blurs.clone();
        if scene.effects.bloom || scene.effects.lens_blur && scene.finest < Level::BLOCK {
            self.draw_screen(encoder, prepared, PipelineKind::BlurStart, &[&frame], &blurs[0]);
        }
        if scene.effects.bloom {
            for pair in blurs.windows(2) {
                self.draw_screen(encoder, prepared, PipelineKind::BlurShrink, &[&pair[0]], &pair[1]);
            }
            for pair in blurs[1..].windows(2).rev() {
                self.draw_screen(encoder, prepared, PipelineKind::BlurSpread, &[&pair[1]], &pair[0]);
            }
        }
        self.draw_screen(encoder, prepared, PipelineKind::Finish, &[&frame, &blurs[0], &blurs[1]], target);
    }

    /// Binds a depth and up to three pictures.
    pub(super) fn bind_drawn(&self, depth: &TextureView, pictures: &[&TextureView]) -> BindGroup {
        let [first, second, third] = [0, 1, 2].map(|index| pictures.get(index).copied().unwrap_or(&self.noise));
        self.gpu.bind(&self.gpu.drawn, [depth, first, second, third].map(BindingResource::TextureView))
    }

    fn draw_screen(
        &mut self,
        encoder: &mut CommandEncoder,
        prepared: &Prepared<'_>,
        kind: PipelineKind,
        pictures: &[&TextureView],
        target: &TextureView,
    ) {
        let timed_as = match kind {
            PipelineKind::CloudMarch => Pass::Clouds,
            PipelineKind::Resolve => Pass::AntiAliasing,
            PipelineKind::Finish => Pass::Finish,
            _ => Pass::Bloom,
        };
        let load = if kind == PipelineKind::BlurSpread { LoadOp::Load } else { LoadOp::Clear(wgpu::Color::BLACK) };
        let groups = [&prepared.frame_group, &self.bind_drawn(&self.targets.depth, pictures)];
        let pass = &mut begin(encoder, (&mut self.clock, timed_as), Some((target, load)), None, groups);
        self.draw_shapes(pass, kind, 0..1);
    }
}

//! What every pass starts from.

use std::ops::Range;

use wgpu::{BindGroup, CommandEncoder, LoadOp, RenderPass, TextureView};

use crate::render::{
    draws::Draws,
    frame::Frame,
    pass_clock::{Pass, PassClock},
};

/// Where each kind of thing is in its buffer of instances.
pub struct InstanceRanges {
    /// Animals that are out of view still throw shadows.
    pub all_animals: Range<u32>,
    pub seen_animals: Range<u32>,
    pub loose_cubes: Range<u32>,
    pub held_cubes: Range<u32>,
    pub curtains: Range<u32>,
    pub streaks: Range<u32>,
    pub lines: Range<u32>,
}

/// A frame whose data is on the GPU, ready to be drawn.
pub struct Prepared<'a> {
    pub frame: Frame<'a>,
    pub draws: Draws,
    pub instances: InstanceRanges,
    /// Bind group 0, which every shader reads.
    pub frame_group: BindGroup,
}

/// Starts a pass with its first two groups bound.
pub fn begin<'a>(
    encoder: &'a mut CommandEncoder,
    (clock, timed_as): (&mut Option<PassClock>, Pass),
    colour: Option<(&TextureView, LoadOp<wgpu::Color>)>,
    depth: Option<(&TextureView, LoadOp<f32>)>,
    groups: [&BindGroup; 2],
) -> RenderPass<'a> {
    let store = wgpu::StoreOp::Store;
    let colour = colour.map(|(view, load)| {
        let ops = wgpu::Operations { load, store };
        Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })
    });
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: colour.as_slice(),
        depth_stencil_attachment: depth.map(|(view, load)| wgpu::RenderPassDepthStencilAttachment {
            view,
            // Depth is never attached as read-only, since wgpu stores even that, and Vulkan's validation finds a hazard.
            depth_ops: Some(wgpu::Operations { load, store }),
            stencil_ops: None,
        }),
        timestamp_writes: clock.as_mut().map(|clock| clock.time(timed_as)),
        ..Default::default()
    });
    pass.set_bind_group(0, groups[0], &[]);
    pass.set_bind_group(1, groups[1], &[]);
    pass
}

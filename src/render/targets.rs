//! The textures whose size follows the frame's.

use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::{Effects, Scene, gpu::Gpu};

/// The format of a finished frame. A target of another format gets it by the last pass.
pub const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub const HDR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
/// The first blurred copy is this many times narrower than the frame, and each of the others half the one before.
const FIRST_BLUR: u32 = 4;
const BLURS: usize = 6;

pub fn scene_format(effects: Effects) -> TextureFormat {
    if effects.needs_hdr() { HDR_FORMAT } else { COLOUR_FORMAT }
}

/// All that the targets depend on.
#[derive(Clone, Copy, PartialEq)]
pub struct TargetPlan {
    size: [u32; 2],
    effects: Effects,
}

impl Default for TargetPlan {
    fn default() -> Self {
        Self { size: [1, 1], effects: Effects::default() }
    }
}

impl TargetPlan {
    pub fn of(scene: &Scene, size: [u32; 2]) -> Self {
        Self { size, effects: scene.effects }
    }

    pub fn cloud_size(self) -> [u32; 2] {
        self.size.map(|along| along.div_ceil(if self.effects.fine_clouds { 2 } else { 4 }))
    }
}

/// A texture that the effects do not use has one pixel.
pub struct Targets {
    pub plan: TargetPlan,
    pub depth: TextureView,
    /// Holds a copy of the depth, for what is drawn while the depth is attached. Reading that itself is a hazard on Vulkan.
    pub behind_depth: TextureView,
    /// Holds the scene before the last passes.
    pub rough: TextureView,
    /// Holds a copy of the land and sky, for water to mirror.
    pub behind: TextureView,
    /// These pairs take turns to hold this frame and the last.
    pub smooth: [TextureView; 2],
    pub clouds: [TextureView; 2],
    pub blurs: [TextureView; BLURS],
}

impl Targets {
    pub fn new(gpu: &Gpu, plan: TargetPlan) -> Self {
        let TargetPlan { size, effects } = plan;
        let texture = |label, size: [u32; 2], is_used: bool, format, usage| {
            let [width, height] = if is_used { size } else { [1, 1] };
            gpu.texture(label, [width, height, 1], 1, format, usage)
        };
        let drawn_on = TextureUsages::RENDER_ATTACHMENT;
        let copied = drawn_on | TextureUsages::COPY_SRC;
        let blur = |index| size.map(|along| along.div_ceil(FIRST_BLUR << index));
        Self {
            plan,
            depth: texture("depth", size, true, DEPTH_FORMAT, copied),
            behind_depth: texture("behind", size, true, DEPTH_FORMAT, TextureUsages::COPY_DST),
            rough: texture("rough", size, true, scene_format(effects), copied),
            behind: texture("behind", size, effects.reflections, scene_format(effects), TextureUsages::COPY_DST),
            smooth: [(); 2].map(|()| texture("smooth", size, effects.anti_aliasing, HDR_FORMAT, drawn_on)),
            clouds: [(); 2].map(|()| texture("clouds", plan.cloud_size(), effects.clouds, HDR_FORMAT, drawn_on)),
            blurs: std::array::from_fn(|index| texture("blur", blur(index), effects.needs_hdr(), HDR_FORMAT, drawn_on)),
        }
    }
}

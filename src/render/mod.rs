//! Drawing: a renderer in plain wgpu, with no ECS.
//!
//! A frame is shadow maps, then animals and opaque land near to far, the sky, water, glass, rain, lines and the held
//! block, and last anti-aliasing. It uses indirect draws where it can, but needs no optional feature and no more than wgpu's downlevel limits.

mod adapter;
mod atlas;
mod chunks;
mod daylight;
mod draws;
mod effects;
mod error;
mod frame;
mod gpu;
mod horizon;
mod indirect;
mod life;
mod materials;
mod noise;
mod picture;
mod picture_atlas;
mod pipelines;
mod props;
mod renderer;
mod scene;
mod shadows;
mod still;
mod targets;
#[cfg(test)]
mod tests;
mod trial;
mod uniforms;

pub use adapter::{AdapterFacts, probe};
pub use effects::{Effects, Quality};
pub use error::RenderError;
pub use picture::Picture;
pub use renderer::{RenderStats, Renderer};
pub use scene::{Colouring, Cube, Cut, Inspect, Line, LooseModel, Scene};

//! Drawing: a renderer in plain wgpu, with no ECS.
//!
//! A frame is shadow maps, then animals and opaque land near to far, the sky, water, clouds, rain, glass, lines and the held
//! block, and last anti-aliasing, bloom and the tone curve. It uses indirect draws where it can, but needs no optional feature and no more than wgpu's downlevel limits.
//!
//! It runs inside Bevy's render app, under egui. It does not use `bevy_pbr`: on a software renderer the same quads
//! cost about five times as much with `StandardMaterial`, and a renderer with no ECS in it lets `shot` and the
//! picture tests draw without an app or a display.
//!
//! Quads live in 8 MiB storage buffers with ranged writes, grouped by direction so that a draw skips the groups
//! that face away. Effects are pipeline constants, since a software renderer pays for both sides of a branch, and
//! so is a fair day, whose shaders leave out night, fog, rain and diving. All pipelines of the chosen effects are
//! built behind the loading screen. Textures of any size share the pages of one array (`picture_atlas.rs`), since a
//! device may have only 256 layers.
//!
//! - **Range.** With anti-aliasing, bloom or the lens's blur, the scene is drawn in half floats and meets the tone curve
//!   last. Without them each shader applies the same curve, which saves a software renderer a pass.
//! - **Exposure** follows from the light at the eye, not from the frame, so it is the same at every quality, and a
//!   still picture needs no frames before it.
//! - **Time.** Anti-aliasing and the clouds blend each frame into the last (`history.rs`). The land stands still, so
//!   depth is enough to find where a pixel was. A still picture is the mean of eight frames of one moment.
//! - **Draws.** Where the device can start an indirect draw at any instance, one call draws all the runs of a
//!   buffer that lie at about one distance. Elsewhere each run is a call.
//! - **What is hidden.** Level-0 chunks that no opening leads to are left out, and so is any chunk behind solid
//!   ground (`horizon.rs`). That test reads only this frame's eye and errs towards drawing, so nothing appears
//!   late.
//! - **A lost device** makes a picture fail with an error. The game asks for a new one and builds its view again,
//!   without leaving the world (`game/launch/lost_device.rs`).

mod adapter;
mod atlas;
mod chunks;
mod daylight;
mod draws;
mod effects;
mod error;
mod frame;
mod gpu;
mod history;
mod horizon;
mod indirect;
mod lamps;
mod life;
mod materials;
mod noise;
mod pass_clock;
mod picture;
mod picture_atlas;
mod pipelines;
mod props;
mod puffs;
mod renderer;
mod room;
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
pub use room::Room;
pub use scene::{Colouring, Cube, Cut, Inspect, Line, LooseModel, Scene};
pub use still::Follower;

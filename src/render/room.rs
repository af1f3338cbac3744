//! The land around a globe, as it fills the sky of the land inside.

use std::sync::{Arc, Weak};

use glam::Vec3;

use super::gpu::Gpu;

/// Pictures from the middle of a globe. `Renderer::room` takes them.
pub struct Room {
    /// One square after another, in sRGB, for each of [`Self::LOOKS`].
    pub(super) texels: Vec<[u8; 4]>,
    /// The light of the lamps at the globe.
    pub(super) lamp: Vec3,
    /// The time of day that it shows.
    pub hour: f64,
}

impl Room {
    pub(super) const EDGE: u32 = 640;
    /// Yaw and pitch. Nothing under the horizon is ever seen.
    pub(super) const LOOKS: [(f64, f64); 5] = [(0.0, 0.0), (90.0, 0.0), (180.0, 0.0), (270.0, 0.0), (0.0, 90.0)];
}

impl std::fmt::Debug for Room {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "a room at hour {}", self.hour)
    }
}

pub struct RoomTexture {
    pub view: wgpu::TextureView,
    holds: Weak<Room>,
}

impl RoomTexture {
    /// It takes no memory until it has a room.
    pub fn new(gpu: &Gpu) -> Self {
        Self { view: texture(gpu, 1), holds: Weak::new() }
    }

    pub fn update(&mut self, gpu: &Gpu, room: Option<&Arc<Room>>) {
        let Some(room) = room.filter(|room| Arc::as_ptr(room) != self.holds.as_ptr()) else { return };
        *self = Self { view: texture(gpu, Room::EDGE), holds: Arc::downgrade(room) };
        gpu.paint(&self.view, 0, [0; 2], [Room::EDGE, Room::EDGE, Room::LOOKS.len() as u32], &room.texels);
    }
}

fn texture(gpu: &Gpu, edge: u32) -> wgpu::TextureView {
    let size = [edge, edge, Room::LOOKS.len() as u32];
    gpu.texture("room", size, 1, wgpu::TextureFormat::Rgba8UnormSrgb, wgpu::TextureUsages::COPY_DST)
}

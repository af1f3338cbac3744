//! What ties a frame to those before it, for the effects that blend them.

use glam::{DVec3, Vec2, Vec4};

use super::frame::{Camera, Frame};

/// Where in its pixel each frame is sampled, in sixteenths: one place in each row and each column of eight.
const SAMPLES: [[f32; 2]; 8] =
    [[1.0, -3.0], [-1.0, 3.0], [5.0, 1.0], [-3.0, -5.0], [-5.0, 5.0], [-7.0, -1.0], [3.0, 7.0], [7.0, -7.0]];
/// The share of a moving picture that comes from earlier frames.
const MOST_KEPT: f32 = 0.9;

#[derive(Default)]
pub struct History {
    /// How many frames have been blended.
    frames: usize,
    last: Option<(DVec3, Camera)>,
    /// Whether the frames are all of one moment, so that each counts alike.
    pub is_still: bool,
}

impl History {
    /// The frames that make a still picture.
    pub const STILL_FRAMES: usize = SAMPLES.len();

    pub fn forget(&mut self) {
        (self.frames, self.last) = (0, None);
    }

    pub fn is_empty(&self) -> bool {
        self.frames == 0
    }

    /// Which of two pictures this frame draws on, and which holds the last frame's.
    pub fn turn(&self) -> [usize; 2] {
        [self.frames % 2, 1 - self.frames % 2]
    }

    pub fn kept(&self) -> f32 {
        (1.0 - 1.0 / (self.frames + 1) as f32).min(MOST_KEPT)
    }

    /// How far this frame is drawn to one side, in clip space.
    pub fn jitter(&self, size: Vec2) -> Vec2 {
        Vec2::from(SAMPLES[self.frames % SAMPLES.len()]) / 8.0 / size
    }

    /// From 0 to 1, and evenly spread over any run of frames.
    pub fn phase(&self) -> f32 {
        (self.frames as f64 * 0.618_033_988_75).fract() as f32
    }

    /// The rows that take a place, relative to this frame's eye, to the last frame's clip x, y and w.
    pub fn last_view(&self, frame: &Frame<'_>) -> [Vec4; 3] {
        let (eye, camera) = self.last.unwrap_or((frame.scene.eye.0, frame.camera));
        let moved = (frame.scene.eye.0 - eye).as_vec3();
        [camera.right * camera.lens.x, camera.up * camera.lens.y, camera.forward]
            .map(|axis| axis.extend(axis.dot(moved)))
    }

    pub fn add(&mut self, frame: &Frame<'_>) {
        self.frames += 1;
        self.last = Some((frame.scene.eye.0, frame.camera));
    }
}

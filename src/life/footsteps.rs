//! The sounds of a body that walks, jumps, lands and swims.

use glam::{DVec3, Vec3Swizzles};

use crate::{
    audio::{Heard, Play},
    physics::Body,
    sound::{Cue, Material},
    voxel::WorldPos,
    world::VoxelReader,
};

/// Metres from one step to the next, and from one stroke to the next.
const STRIDE: f64 = 1.9;
const STROKE: f64 = 2.6;
/// Metres a second. Stepping down one block is slower than this, and sounds like a step.
const HARD_LANDING: f64 = 7.6;

#[derive(Default)]
pub struct Footsteps {
    before: Option<Body>,
    /// Metres since the last sound.
    gone: f64,
}

impl Footsteps {
    /// What a body has done since the last call, which was `seconds` ago.
    pub fn follow(&mut self, body: &Body, seconds: f64, voxels: &VoxelReader<'_>) -> Option<Play> {
        let before = self.before.replace(*body).filter(|before| !body.flying && before.level() == body.level())?;
        let speed = if body.is_swimming() { body.velocity.length() } else { body.velocity.xz().length() };
        self.gone += speed * seconds;
        let fall = -before.velocity.y;
        let (cue, gain) = match (before.is_on_ground(), body.is_on_ground()) {
            _ if body.is_swimming() && !before.is_swimming() && fall > 4.0 => (Cue::Splash, (fall / 12.0).min(1.0)),
            _ if body.is_swimming() && self.gone > STROKE => (Cue::Swim, 1.0),
            _ if body.is_swimming() => return None,
            (true, false) if body.velocity.y > 1.0 => (Cue::Jump(underfoot(&before, voxels)?), 1.0),
            (false, true) if fall > HARD_LANDING => (Cue::Land(underfoot(body, voxels)?), (fall / 16.0).min(1.0)),
            (false, true) if fall > 3.0 => (Cue::Step(underfoot(body, voxels)?), 1.0),
            (_, true) if self.gone > STRIDE * if body.is_crouching() { 0.5 } else { 1.0 } => {
                (Cue::Step(underfoot(body, voxels)?), if body.is_crouching() { 0.4 } else { 1.0 })
            }
            _ => return None,
        };
        self.gone = 0.0;
        Some(Play { cue, heard: Heard { gain: gain as f32, pan: 0.0 } })
    }
}

/// Shallow water, or else what carries the body, be that only under a corner of it.
fn underfoot(body: &Body, voxels: &VoxelReader<'_>) -> Option<Material> {
    let level = body.level();
    let feet = body.feet().0;
    let [low, high] = body.corners().map(|corner| corner.0);
    let block = |at: DVec3, rise: f64| {
        voxels.block(level, WorldPos(at.with_y(feet.y + rise * level.voxel_size())).voxel(level))
    };
    let places = [feet, low, high, low.with_x(high.x), high.with_x(low.x)];
    // A fence carries a body half a block over its top.
    let under = [-0.02, -0.52].into_iter().flat_map(|rise| places.map(|at| block(at, rise)));
    let wading = Some(block(feet, 0.02)).filter(|block| block.is_liquid());
    wading.or_else(|| under.into_iter().find(|block| block.is_solid())).map(Material::of)
}

//! Shrinking and growing.

use bevy::{math::DVec3, prelude::*};

use super::{
    aim::Aim,
    components::{Facing, OfPlayer},
    rest::Resting,
};
use crate::{
    game::{
        app::{GameSystems, Toasts},
        input::{Action, Controls},
        world::{Cross, CurrentWorld, PhysicsBody, Viewpoint},
    },
    simulation::{Passage, Pose},
    voxel::{Level, WorldPos},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (change_size, follow_player).chain().in_set(GameSystems::Resize));
}

/// One step is 16 times.
const LEVELS_PER_STEP: i32 = 4;
const LARGEST: i32 = 4;
const ZOOM_SECONDS: f64 = 0.5;
/// Finer land lies within a coarse voxel or two of the coarser, so free space is looked for this many voxels around.
const SEARCH_VOXELS: f64 = 32.0;

/// The glide of the viewpoint to the player's eye after a change of size, while one is going on.
#[derive(Component, Default)]
pub struct EyeGlide(Option<Zoom>);

impl EyeGlide {
    /// From an eye that had another scale to that of a body.
    pub fn between(eye: WorldPos, old_scale: f64, body: &PhysicsBody) -> Self {
        Self(Some(Zoom { offset: eye.0 - body.eye().0, old_scale, progress: 0.0 }))
    }

    pub fn is_over(&self) -> bool {
        self.0.is_none()
    }
}

#[derive(Clone, Copy)]
struct Zoom {
    /// From the new eye to the old.
    offset: DVec3,
    old_scale: f64,
    progress: f64,
}

fn change_size(
    player: OfPlayer<(&mut PhysicsBody, &mut EyeGlide, &mut Facing, &Aim)>,
    viewpoint: Res<Viewpoint>,
    world: Res<CurrentWorld>,
    controls: Res<Controls>,
    (mut toasts, mut crossings): (ResMut<Toasts>, MessageWriter<Cross>),
) {
    let steps = i32::from(controls.pressed(Action::Grow)) - i32::from(controls.pressed(Action::Shrink));
    if steps == 0 {
        return;
    }
    let (mut body, mut glide, mut facing, aim) = player.into_inner();
    let level = Level::new(body.level().get() + steps * LEVELS_PER_STEP).filter(|level| level.get() <= LARGEST);
    let Some(level) = level else {
        if let Some(depth) = world.way().depth().checked_sub(1).filter(|_| steps > 0) {
            crossings.write(Cross { passage: Passage::BackTo { depth }, by_size: true });
            return;
        }
        return toasts.say(if steps > 0 { "You cannot grow any larger" } else { "You cannot shrink any further" });
    };
    let block_size = world.land().generator().recipe().block_size;
    let mut resized = PhysicsBody(body.moved_to(body.feet(), level, block_size));
    // A globe on a table would be out of reach from the floor.
    if let Some(globe) =
        aim.0.as_ref().filter(|it| it.block.globe().is_some() && body.level() == Level::BLOCK && steps < 0)
    {
        let own = Pose { body: body.0, yaw: facing.yaw, ..Pose::at(body.feet(), level, world.land().generator()) };
        let beside = own.beside(world.land(), globe.voxel, level);
        (resized.0, *facing) = (beside.body, Facing::new(beside.yaw, beside.pitch));
    }
    if !resized.get_free(world.land(), SEARCH_VOXELS * block_size) {
        return toasts.say("There is no room for that here");
    }
    *body = resized;
    *glide = EyeGlide::between(viewpoint.eye, viewpoint.scale, &body);
    debug!("now at level {}", level.get());
}

fn follow_player(
    mut viewpoint: ResMut<Viewpoint>,
    player: OfPlayer<(&PhysicsBody, &Facing, &Resting, &mut EyeGlide)>,
    time: Res<Time>,
) {
    let (body, facing, resting, mut glide) = player.into_inner();
    let scale = body.scale();
    let eye = resting.0.map_or(body.eye(), |rest| rest.seat.eye(scale));
    *viewpoint = Viewpoint { eye, forward: facing.forward(), level: body.level(), scale };
    let zoom = glide.0.map(|zoom| Zoom { progress: zoom.progress + time.delta_secs_f64() / ZOOM_SECONDS, ..zoom });
    glide.0 = zoom.filter(|zoom| zoom.progress < 1.0 && zoom.old_scale > 0.0 && zoom.old_scale != scale);
    if let Some(zoom) = glide.0 {
        // Size changes by equal factors in equal times, and the eye keeps in step with it.
        let eased = zoom.progress * zoom.progress * (3.0 - 2.0 * zoom.progress);
        viewpoint.scale = zoom.old_scale * (scale / zoom.old_scale).powf(eased);
        let left = (viewpoint.scale - scale) / (zoom.old_scale - scale);
        viewpoint.eye.0 += zoom.offset * left;
    }
}

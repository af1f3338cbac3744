//! Shrinking and growing.

use bevy::{math::DVec3, prelude::*};

use super::{GameSystems, actions::Action, controls::Controls, player::Player, toasts::Toasts, world::CurrentWorld};
use crate::voxel::{Level, WorldPos};

pub fn plugin(app: &mut App) {
    app.init_resource::<Viewpoint>()
        .add_systems(Update, (change_size, follow_player).chain().in_set(GameSystems::Resize));
}

/// One step is 16 times.
const LEVELS_PER_STEP: i32 = 4;
const LARGEST: i32 = 4;
const ZOOM_SECONDS: f64 = 0.5;
/// Finer land lies within a coarse voxel or two of the coarser, so free space is looked for this many voxels around.
const SEARCH_VOXELS: f64 = 32.0;

/// Where the picture is taken from: the player's eye, except during a zoom.
#[derive(Resource, Default)]
pub struct Viewpoint {
    pub eye: WorldPos,
    /// Blocks to one of the player's metres.
    pub scale: f64,
    zoom: Option<Zoom>,
}

#[derive(Clone, Copy)]
struct Zoom {
    /// From the new eye to the old.
    offset: DVec3,
    old_scale: f64,
    progress: f64,
}

fn change_size(
    mut player: ResMut<Player>,
    mut viewpoint: ResMut<Viewpoint>,
    world: Res<CurrentWorld>,
    controls: Res<Controls>,
    mut toasts: ResMut<Toasts>,
) {
    let steps = i32::from(controls.pressed(Action::Grow)) - i32::from(controls.pressed(Action::Shrink));
    if steps == 0 {
        return;
    }
    let level = Level::new(player.level().get() + steps * LEVELS_PER_STEP).filter(|level| level.get() <= LARGEST);
    let Some(level) = level else {
        return toasts.say(if steps > 0 { "You cannot grow any larger" } else { "You cannot shrink any further" });
    };
    let block_size = world.land().generator().recipe().block_size;
    let mut resized = Player { body: player.body.moved_to(player.body.feet(), level, block_size), ..player.clone() };
    if !resized.get_free(world.land(), SEARCH_VOXELS * block_size) {
        return toasts.say("There is no room for that here");
    }
    *player = resized;
    let offset = viewpoint.eye.0 - player.body.eye().0;
    viewpoint.zoom = Some(Zoom { offset, old_scale: viewpoint.scale, progress: 0.0 });
    debug!("now at level {}", level.get());
}

fn follow_player(mut viewpoint: ResMut<Viewpoint>, player: Res<Player>, time: Res<Time>) {
    let (eye, scale) = (player.body.eye(), player.body.scale());
    let zoom =
        viewpoint.zoom.map(|zoom| Zoom { progress: zoom.progress + time.delta_secs_f64() / ZOOM_SECONDS, ..zoom });
    *viewpoint = match zoom.filter(|zoom| zoom.progress < 1.0 && zoom.old_scale > 0.0 && zoom.old_scale != scale) {
        None => Viewpoint { eye, scale, zoom: None },
        Some(zoom) => {
            // Size changes by equal factors in equal times, and the eye keeps in step with it.
            let eased = zoom.progress * zoom.progress * (3.0 - 2.0 * zoom.progress);
            let now = zoom.old_scale * (scale / zoom.old_scale).powf(eased);
            let left = (now - scale) / (zoom.old_scale - scale);
            Viewpoint { eye: WorldPos(eye.0 + zoom.offset * left), scale: now, zoom: Some(zoom) }
        }
    };
}

//! What surrounds the eye: how much light there is, and whether it is under water.

use std::{
    sync::mpsc::{Receiver, TryRecvError},
    time::Duration,
};

use bevy::{platform::cell::SyncCell, prelude::*};

use super::{camera::ViewCamera, scene::CurrentScene};
use crate::{
    game::{
        app::GameSystems,
        world::{CurrentWorld, Edited, Streaming, Viewpoint, WorldSwapped},
    },
    mesh::Light,
    voxel::{ChunkKey, Level},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<NearLight>()
        .add_systems(Update, (check_for_water, flood_near_light, adapt_to_light).chain().in_set(GameSystems::Scene));
}

/// How fast the scene follows the light at the eye, and how fast the eye gets used to brighter and to dimmer light. Each
/// second, a difference shrinks by e to the power of minus this.
const FOLLOWING: f32 = 3.0;
const TO_THE_LIGHT: f32 = 1.3;
const TO_THE_DARK: f32 = 0.5;
/// The light is asked for no more often than this, so that an eye in a new chunk every frame leaves the workers time.
const REST: Duration = Duration::from_millis(200);

/// The light of the eye's chunk. It is made off the main thread, since it needs 27 chunks.
#[derive(Resource, Default)]
struct NearLight {
    known: Option<(ChunkKey, Light)>,
    coming: Option<(ChunkKey, SyncCell<Receiver<Light>>)>,
    stale: bool,
    /// When it may next be asked for.
    rested: Duration,
    /// Sky and lamp light at the eye, and the colour of the lamps, when that was last known.
    at_eye: Option<(Vec2, Vec3)>,
}

fn check_for_water(
    mut scene: ResMut<CurrentScene>,
    world: Res<CurrentWorld>,
    viewpoint: Res<Viewpoint>,
    camera: Res<ViewCamera>,
) {
    scene.find_water(world.land(), camera.eye, viewpoint.finest());
}

fn flood_near_light(
    mut near: ResMut<NearLight>,
    (streaming, viewpoint, time): (Res<Streaming>, Res<Viewpoint>, Res<Time<Real>>),
    (mut swaps, mut edits): (MessageReader<WorldSwapped>, MessageReader<Edited>),
) {
    let voxel = viewpoint.eye.voxel(Level::BLOCK);
    let key = voxel.chunk(Level::BLOCK);
    near.stale |= swaps.read().count() + edits.read().count() > 0;
    match near.coming.as_mut().map(|(key, light)| (*key, light.get().try_recv())) {
        Some((key, Ok(light))) => (near.known, near.coming) = (Some((key, light)), None),
        // A job that panicked is not asked for again.
        Some((asked, Err(TryRecvError::Disconnected))) if asked != key || near.stale => near.coming = None,
        _ => {}
    }
    match &near.known {
        Some((known, light)) if *known == key => {
            near.at_eye = Some((light.shares_at(voxel).into(), light.lamp_colour_at(voxel)))
        }
        _ => near.stale |= near.coming.is_none(),
    }
    if near.coming.is_none() && time.elapsed() >= near.rested && std::mem::take(&mut near.stale) {
        near.rested = time.elapsed() + REST;
        near.coming = Some((key, SyncCell::new(streaming.streamer.light(key))));
    }
}

fn adapt_to_light(mut scene: ResMut<CurrentScene>, near: Res<NearLight>, time: Res<Time>) {
    let Some((light, colour)) = near.at_eye else { return };
    let share = |rate: f32| 1.0 - (-rate * time.delta_secs()).exp();
    scene.eye_light = Vec2::from(scene.eye_light).lerp(light, share(FOLLOWING)).into();
    scene.eye_lamp = scene.eye_lamp.lerp(colour, share(FOLLOWING));
    let gap = scene.darkness() - scene.adaptation;
    scene.adaptation += gap * share(if gap > 0.0 { TO_THE_DARK } else { TO_THE_LIGHT });
}

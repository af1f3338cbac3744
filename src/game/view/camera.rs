//! Where the picture is taken from: the player's eye, a place behind or before them, or the free camera of photo mode.

use bevy::{
    math::{DVec2, DVec3},
    prelude::*,
};
use strum::VariantArray;

use crate::{
    game::{
        app::GameSystems,
        input::{Action, Controls, Focus, Panel},
        player::{Facing, OfPlayer},
        settings::Settings,
        world::{CurrentWorld, Viewpoint},
    },
    voxel::{WORLD_REACH, WorldPos},
    world::{Land, Precision},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<ViewCamera>().add_systems(
        Update,
        (
            fly_freely.after(GameSystems::World).before(GameSystems::Move),
            place_camera.after(GameSystems::Resize).before(GameSystems::Aim),
        ),
    );
}

/// Metres of the player from the eye to a camera that sees them, and from that to any wall.
const BOOM: f64 = 4.0;
const CLEARANCE: f64 = 0.15;
/// Metres a second at which the camera goes back out, when a wall has passed.
const RETURN: f64 = 8.0;
/// Metres a second.
pub const FREE_SPEEDS: [f64; 2] = [0.5, 1024.0];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray)]
pub enum ViewSide {
    #[default]
    Eye,
    Behind,
    InFront,
}

#[derive(Resource, Default)]
pub struct ViewCamera {
    pub side: ViewSide,
    /// It is there in photo mode.
    pub free: Option<FreeCamera>,
    pub eye: WorldPos,
    pub facing: Facing,
    /// Metres of the player from their eye.
    pub boom: f64,
}

#[derive(Clone, Copy)]
pub struct FreeCamera {
    /// Degrees from top to bottom.
    pub fov: f64,
    /// Metres a second.
    pub speed: f64,
    pub shows_player: bool,
    /// Whether a picture waits for the land.
    pub wants_picture: bool,
}

impl ViewCamera {
    pub fn next_side(&mut self) {
        self.side = ViewSide::VARIANTS[(self.side as usize + 1) % ViewSide::VARIANTS.len()];
    }

    /// Whether it is so near to the player's eye that their head would hide the view.
    pub fn is_in_head(&self) -> bool {
        self.boom < 0.6
    }
}

/// In photo mode the camera takes the keys that move, so the player stays where they are.
fn fly_freely(
    (mut camera, mut controls): (ResMut<ViewCamera>, ResMut<Controls>),
    (focus, settings): (Res<Focus>, Res<Settings>),
    (viewpoint, time): (Res<Viewpoint>, Res<Time>),
) {
    use Action::*;
    if !focus.is_open(Panel::PHOTO) {
        camera.free = None;
        return (0..controls.times(View)).for_each(|_| camera.next_side());
    }
    let ViewCamera { free, eye, facing, .. } = &mut *camera;
    let free =
        free.get_or_insert(FreeCamera { fov: settings.fov, speed: 8.0, shows_player: true, wants_picture: false });
    *facing = facing.turned(&controls, free.fov / settings.fov, &settings);
    let faster = controls.times(Faster) - controls.times(Slower) + std::mem::take(&mut controls.wheel);
    free.speed = (free.speed * f64::from(faster).exp2()).clamp(FREE_SPEEDS[0], FREE_SPEEDS[1]);
    let level = DVec2::from_angle(facing.yaw.to_radians()).rotate(controls.heading());
    let metres = free.speed * if controls.held(Run) { 3.0 } else { 1.0 } * time.delta_secs_f64();
    eye.0 += DVec3::new(level.x, controls.axis(Crouch, Jump), level.y) * metres * viewpoint.scale;
    eye.0 = eye.0.clamp(DVec3::splat(-WORLD_REACH), DVec3::splat(WORLD_REACH - 1.0));
    (controls.look, controls.turn, controls.walk) = default();
    Action::ALL.iter().filter(|&&action| action <= View).for_each(|&action| controls.consume(action));
}

fn place_camera(
    (mut camera, mut viewpoint): (ResMut<ViewCamera>, ResMut<Viewpoint>),
    facing: OfPlayer<&Facing>,
    (world, focus, time): (Res<CurrentWorld>, Res<Focus>, Res<Time>),
) {
    if camera.free.is_some() {
        camera.boom = camera.eye.0.distance(viewpoint.eye.0) / viewpoint.scale;
        // The land is built around the camera.
        (viewpoint.eye, viewpoint.forward) = (camera.eye, camera.facing.forward());
        return;
    }
    let side = if focus.is_open(Panel::TITLE) { ViewSide::Eye } else { camera.side };
    camera.facing = if side == ViewSide::InFront { Facing::new(facing.yaw + 180.0, -facing.pitch) } else { **facing };
    let back = -camera.facing.forward();
    let room = if side == ViewSide::Eye { 0.0 } else { room_towards(world.land(), &viewpoint, back) };
    camera.boom = room.min(camera.boom + RETURN * time.delta_secs_f64());
    camera.eye = WorldPos(viewpoint.eye.0 + back * camera.boom * viewpoint.scale);
}

/// The metres that the camera can go from the eye, with room for the corners of its picture.
fn room_towards(land: &Land, viewpoint: &Viewpoint, way: DVec3) -> f64 {
    let (across, up) = way.any_orthonormal_pair();
    let free = |offset: DVec3| {
        let from = WorldPos(viewpoint.eye.0 + offset * 0.6 * CLEARANCE * viewpoint.scale);
        let hit = land.aim(from, way, (BOOM + CLEARANCE) * viewpoint.scale, viewpoint.finest(), Precision::Exact);
        hit.map_or(BOOM, |hit| hit.distance / viewpoint.scale - CLEARANCE)
    };
    [DVec3::ZERO, across + up, across - up, up - across, -across - up]
        .map(free)
        .into_iter()
        .fold(BOOM, f64::min)
        .max(0.0)
}

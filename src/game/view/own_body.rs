//! Showing the player: whole from outside, and from their own eye as a trunk, an arm and a shadow.

use bevy::prelude::*;

use super::{camera::ViewCamera, scene::CurrentScene};
use crate::{
    game::{
        app::{GameSystems, HudVisibility},
        input::{Focus, Panel},
        player::{Facing, Hotbar, OfPlayer, Resting},
        settings::Settings,
        world::{CurrentWorld, PhysicsBody, Viewpoint},
    },
    life::{Bearing, Figure, Person},
    render::{Cube, LooseModel},
    voxel::{Turn, direction},
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, show_body.in_set(GameSystems::Decorate));
}

/// In the player's metres: the width of what they hold, and how far behind the eye they see their own body.
const HELD_SIZE: f64 = 0.24;
const TRUNK_BACK: f64 = 0.28;

fn show_body(
    mut scene: ResMut<CurrentScene>,
    player: OfPlayer<(&PhysicsBody, &Facing, &Hotbar, &Resting)>,
    (camera, viewpoint, world): (Res<ViewCamera>, Res<Viewpoint>, Res<CurrentWorld>),
    (settings, focus, hud, time): (Res<Settings>, Res<Focus>, Res<HudVisibility>, Res<Time>),
    mut bearing: Local<Bearing>,
) {
    let (body, facing, hotbar, resting) = *player;
    let seat = resting.0.map(|rest| rest.seat);
    let outfit = settings.body.outfit();
    scene.arm = Some([outfit.skin, outfit.shirt]);
    let is_changing_size = viewpoint.scale != body.scale();
    if focus.is_open(Panel::TITLE) || is_changing_size || camera.free.is_some_and(|free| !free.shows_player) {
        return;
    }
    let underfoot = world.land().block(body.level(), body.feet().voxel(body.level()));
    let is_climbing = underfoot.shaped().is_some_and(|it| it.shape.climbable) && !body.is_on_ground() && !body.flying;
    bearing.follow(body, facing.yaw, is_climbing, if focus.is_paused() { 0.0 } else { time.delta_secs() });
    *bearing = if camera.is_in_head() { bearing.squared(facing.yaw) } else { *bearing };
    let (look, light) = ((facing.yaw, facing.pitch), scene.eye_light.into());
    let person = Person { body, bearing: *bearing, seat, outfit, look, swing: scene.swing, light };
    let Figure { mut trunk, mut rest, hand } = person.figure(scene.eye);
    if camera.is_in_head() {
        // A picture of the land is better without them.
        if !hud.hidden && camera.free.is_none() {
            let metres = seat.map_or(TRUNK_BACK, |seat| if seat.lies { 0.0 } else { TRUNK_BACK / 2.0 });
            let back = (direction(seat.map_or(facing.yaw, |seat| seat.yaw), 0.0) * -metres * body.scale()).as_vec3();
            trunk.iter_mut().chain(&mut rest).for_each(|part| part.centre += back);
            scene.animals.extend(trunk);
            scene.unseen.extend(rest);
        }
        return;
    }
    scene.animals.extend(trunk.into_iter().chain(rest));
    let size = HELD_SIZE * body.scale();
    match hotbar.item().model() {
        Some(model) => scene.models.push(LooseModel {
            centre: hand,
            size: 1.5 * size,
            model: model.clone(),
            turn: Turn::default(),
        }),
        None => scene.cubes.push(Cube { centre: hand, size, block: hotbar.held() }),
    }
}

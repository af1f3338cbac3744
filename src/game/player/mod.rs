//! The player: an entity with a body, a size, an aim and a hotbar.

mod aim;
mod components;
mod hotbar;
mod known_places;
mod movement;
mod placement;
mod reporting;
mod resize;
mod rest;

use bevy::prelude::*;

#[cfg(test)]
pub use self::components::Player;
pub use self::{
    aim::Aim,
    components::{Facing, FlyingSpeed, HeadLamp, OfPlayer, PlayerComponents, PlayerState},
    hotbar::Hotbar,
    known_places::KnownPlaces,
    placement::Teleport,
    resize::EyeGlide,
    rest::{Rest, Resting, use_of_a_bed},
};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        movement::plugin,
        resize::plugin,
        rest::plugin,
        hotbar::plugin,
        aim::plugin,
        known_places::plugin,
        reporting::plugin,
    ));
}

pub fn spawn_player(world: &mut World, state: PlayerState, hotbar: Hotbar) {
    world.spawn((components::Player, state, hotbar, Aim::default(), Resting::default(), EyeGlide::default()));
}

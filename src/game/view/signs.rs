//! Showing what is written on the signs nearby.

use bevy::prelude::*;

use super::scene::CurrentScene;
use crate::{
    game::{
        app::GameSystems,
        world::{CurrentWorld, Viewpoint},
    },
    life::Lettering,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, show_letters.in_set(GameSystems::Decorate));
}

fn show_letters(
    mut scene: ResMut<CurrentScene>,
    (world, viewpoint): (Res<CurrentWorld>, Res<Viewpoint>),
    mut lettering: Local<Lettering>,
) {
    let (eye, light) = (scene.eye, scene.eye_light.into());
    lettering.draw(world.land(), eye, viewpoint.level, light, &mut scene.animals);
}

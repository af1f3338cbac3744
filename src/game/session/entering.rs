//! Going into another world, or another of its lands.

use bevy::prelude::*;

use super::saving::OpenWorld;
use crate::game::{
    app::GameSystems,
    player::{Hotbar, KnownPlaces, OfPlayer, PlayerState},
    world::{CurrentWorld, TimeOfDay, WorldSwapped, follow_simulation},
};

pub fn plugin(app: &mut App) {
    app.add_message::<EnterWorld>().add_systems(Update, enter.in_set(GameSystems::World).before(follow_simulation));
}

/// Asks for the game to show and play this world in place of the present one.
#[derive(Message)]
pub struct EnterWorld(pub CurrentWorld);

pub fn enter(
    mut commands: Commands,
    (mut requests, mut swapped): (ResMut<Messages<EnterWorld>>, MessageWriter<WorldSwapped>),
    (mut current, mut day, mut places): (ResMut<CurrentWorld>, ResMut<TimeOfDay>, ResMut<KnownPlaces>),
    entity: OfPlayer<Entity>,
    mut open: ResMut<OpenWorld>,
) {
    let Some(EnterWorld(world)) = requests.drain().last() else { return };
    let snapshot = world.simulation().snapshot();
    let player = snapshot.player(world.player());
    commands.entity(*entity).insert((PlayerState::from(player.pose), Hotbar((*player.inventory).clone())));
    places.0 = (*player.places).clone();
    day.0 = snapshot.clock;
    open.way = world.way().clone();
    *current = world;
    swapped.write(WorldSwapped::Whole);
    debug!("entered a land about {}", current.land().generator().recipe().about);
}

//! Keeping the simulation told of the player.

use bevy::prelude::*;

use super::{
    components::{OfPlayer, PlayerComponents, PlayerState},
    hotbar::Hotbar,
    known_places::KnownPlaces,
};
use crate::{
    game::{
        app::GameSystems,
        world::{ContentChanged, CurrentWorld, follow_simulation},
    },
    simulation::Command,
};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, renew_hotbar.in_set(GameSystems::World).after(follow_simulation))
        // The frame's edits are checked against the body, so it is sent before them.
        .add_systems(Update, send_pose.in_set(GameSystems::Aim))
        .add_systems(Last, send_belongings);
}

fn send_pose(world: Res<CurrentWorld>, player: OfPlayer<PlayerComponents>) {
    world.tell(Command::Move(PlayerState::of(*player).pose()));
}

fn send_belongings(world: Res<CurrentWorld>, hotbar: Single<Ref<Hotbar>>, places: Res<KnownPlaces>) {
    if hotbar.is_changed() {
        world.tell(Command::SetInventory(hotbar.0.clone().into()));
    }
    if places.is_changed() {
        world.tell(Command::SetPlaces(places.0.clone()));
    }
}

/// The hotbar may have changed since the simulation renewed its copy, so it is renewed too, and not replaced.
fn renew_hotbar(mut changes: MessageReader<ContentChanged>, world: Res<CurrentWorld>, mut hotbar: Single<&mut Hotbar>) {
    if changes.read().count() > 0 {
        hotbar.renew_blocks(world.land().blocks());
    }
}

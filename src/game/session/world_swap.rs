//! Giving the world another generator, or replacing the whole of it.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::{
        app::GameSystems,
        player::{OfPlayer, PlayerState, stay_aloft},
        world::{CurrentWorld, PhysicsBody, WorldSwapped},
    },
    terrain::Generator,
    world::Land,
};

pub fn plugin(app: &mut App) {
    app.add_message::<SwapWorld>().add_systems(Update, swap.in_set(GameSystems::World));
}

/// Asks for another world. Either way, a player whom the new ground covers is lifted out.
#[derive(Message, Clone)]
pub enum SwapWorld {
    /// Another recipe or seed under the same edits, history and player. The old land shows until the new is ready.
    Generator(Arc<Generator>),
    /// Another world altogether. Without a player, one is spawned.
    Whole { land: Arc<Land>, player: Option<Box<PlayerState>> },
}

pub fn swap(
    mut commands: Commands,
    mut requests: ResMut<Messages<SwapWorld>>,
    mut world: ResMut<CurrentWorld>,
    player: OfPlayer<(Entity, &mut PhysicsBody)>,
    mut swapped: MessageWriter<WorldSwapped>,
) {
    let (entity, mut body) = player.into_inner();
    for request in requests.drain() {
        swapped.write(WorldSwapped { whole: matches!(request, SwapWorld::Whole { .. }) });
        match request {
            SwapWorld::Generator(generator) => {
                let old = world.land().clone();
                world.set_generator(generator);
                stay_aloft(&mut body, &old, world.land());
            }
            SwapWorld::Whole { land, player } => {
                commands
                    .entity(entity)
                    .insert(player.map_or_else(|| PlayerState::spawned(land.generator()), |player| *player));
                *world = CurrentWorld::new(land);
            }
        }
        debug!("swapped the land for one about {}", world.land().generator().recipe().about);
    }
}

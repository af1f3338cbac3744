//! The world being played: changing its blocks, its recipe, or the whole of it.

use std::sync::Arc;

use bevy::prelude::*;

use super::{GameSystems, player::Player};
use crate::{
    terrain::Generator,
    world::{Land, Touched},
};

pub fn plugin(app: &mut App) {
    app.add_message::<SwapWorld>().add_message::<WorldSwapped>().add_message::<Edited>().add_systems(
        Update,
        (swap.in_set(GameSystems::World), announce_edits.after(GameSystems::Work).before(GameSystems::Stream)),
    );
}

#[derive(Resource)]
pub struct CurrentWorld {
    land: Arc<Land>,
    touched: Vec<Touched>,
}

impl CurrentWorld {
    pub fn new(land: Arc<Land>) -> Self {
        Self { land, touched: Vec::new() }
    }

    pub fn land(&self) -> &Arc<Land> {
        &self.land
    }

    /// Shows a change that was just made to the land.
    pub fn show(&mut self, touched: Touched) {
        self.touched.push(touched);
    }
}

/// Asks for another world. Either way, a player whom the new ground covers is lifted out.
#[derive(Message, Clone)]
pub enum SwapWorld {
    /// Another recipe or seed under the same edits, history and player. The old land shows until the new is ready.
    Generator(Arc<Generator>),
    /// Another world altogether. Without a player, one is spawned.
    Whole { land: Arc<Land>, player: Option<Box<Player>> },
}

/// `CurrentWorld` has another land now.
#[derive(Message, Clone, Copy, Debug)]
pub struct WorldSwapped {
    /// Whether it is another world altogether, and not only another generator.
    pub whole: bool,
}

/// Blocks have changed.
#[derive(Message)]
pub struct Edited(pub Touched);

fn swap(
    mut requests: ResMut<Messages<SwapWorld>>,
    mut world: ResMut<CurrentWorld>,
    mut current_player: ResMut<Player>,
    mut swapped: MessageWriter<WorldSwapped>,
) {
    for request in requests.drain() {
        swapped.write(WorldSwapped { whole: matches!(request, SwapWorld::Whole { .. }) });
        match request {
            SwapWorld::Generator(generator) => {
                let land = Land::new(generator, world.land.edits().clone());
                current_player.stay_aloft(&world.land, &land);
                world.land = Arc::new(land);
            }
            SwapWorld::Whole { land, player } => {
                *current_player = player.map_or_else(|| Player::spawned(land.generator()), |player| *player);
                *world = CurrentWorld::new(land);
            }
        }
        debug!("swapped the land for one about {}", world.land.generator().recipe().about);
    }
}

fn announce_edits(mut world: ResMut<CurrentWorld>, mut edited: MessageWriter<Edited>) {
    edited.write_batch(world.bypass_change_detection().touched.drain(..).map(Edited));
}

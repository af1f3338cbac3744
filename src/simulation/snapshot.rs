//! The state of a world at one moment.

use std::sync::Arc;

use super::{clock::Clock, land_id::LandId, player::Player};
use crate::{
    pack::Content,
    world::{Author, Land, PlayerId, SavedAnimal},
};

#[derive(Clone)]
pub struct LandState {
    pub land: Arc<Land>,
    pub kept_animals: Arc<[SavedAnimal]>,
}

/// A world at one moment. Only its lands' edits go on changing, since those are shared and not copied.
#[derive(Clone)]
pub struct Snapshot {
    pub clock: Clock,
    /// There is at least one.
    pub(super) lands: Vec<LandState>,
    pub(super) players: Vec<Player>,
}

impl Snapshot {
    pub fn content(&self) -> &Arc<Content> {
        self.land(LandId::FIRST).content()
    }

    pub fn land_ids(&self) -> impl Iterator<Item = LandId> + use<> {
        (0..self.lands.len()).map(LandId)
    }

    pub fn land(&self, id: LandId) -> &Arc<Land> {
        &self.lands[id.0].land
    }

    pub fn player(&self, id: PlayerId) -> &Player {
        &self.players[id.0]
    }

    /// The land that a player is in.
    pub fn around(&self, player: PlayerId) -> &LandState {
        &self.lands[self.player(player).land.0]
    }

    /// The land that an author's commands work on.
    pub(super) fn land_id_of(&self, author: Author) -> LandId {
        match author {
            Author::Player(id) => self.player(id).land,
            Author::Script => LandId::FIRST,
        }
    }
}

//! The state of a world at one moment.

use std::{collections::BTreeMap, sync::Arc};

use super::{clock::Clock, player::Player};
use crate::{
    pack::Content,
    voxel::LandId,
    world::{Author, Land, PlayerId, SavedAnimal},
};

/// A land that somebody is in.
#[derive(Clone)]
pub(super) struct HeldLand {
    pub id: LandId,
    pub land: Arc<Land>,
}

/// A world at one moment. Only its lands' edits go on changing, since those are shared and not copied.
#[derive(Clone)]
pub struct Snapshot {
    pub clock: Clock,
    /// Where the commands of a script take effect.
    pub(super) scripted: HeldLand,
    pub(super) players: Vec<(Player, HeldLand)>,
    pub(super) kept_animals: Arc<BTreeMap<LandId, Arc<[SavedAnimal]>>>,
}

impl Snapshot {
    pub fn content(&self) -> &Arc<Content> {
        self.scripted.land.content()
    }

    pub fn player(&self, id: PlayerId) -> &Player {
        &self.players[id.0].0
    }

    /// The land that an author's commands work on.
    pub fn around(&self, author: impl Into<Author>) -> &Arc<Land> {
        &self.held_by(author.into()).land
    }

    pub fn kept_animals(&self, land: LandId) -> &[SavedAnimal] {
        self.kept_animals.get(&land).map_or(&[], |animals| animals)
    }

    pub(super) fn held_by(&self, author: Author) -> &HeldLand {
        match author {
            Author::Player(id) => &self.players[id.0].1,
            Author::Script => &self.scripted,
        }
    }

    /// Each land that somebody is in, once.
    pub(super) fn lands(&self) -> BTreeMap<LandId, &Arc<Land>> {
        self.players.iter().map(|(_, held)| held).chain([&self.scripted]).map(|held| (held.id, &held.land)).collect()
    }
}

//! A simulation and its saved world. The player's record is made only when a save asks for it.

use std::{path::Path, sync::Arc};

use super::{
    Player, Simulation,
    record::{animals_in, clock_in, player_in, record_of, way_in},
};
use crate::world::{SaveError, SavedWorld};

impl Simulation {
    /// A saved world as it was left, with no players yet.
    pub fn open(saved: Arc<SavedWorld>) -> Self {
        let mut simulation = Self::of(saved.lands().clone());
        let state = simulation.state.get_mut();
        if let Some(record) = saved.player() {
            state.world.clock = clock_in(&record);
            state.world.kept_animals = animals_in(&record).into();
        }
        state.saved = Some(saved);
        simulation
    }

    /// The player as the saved world has them, if it has been played.
    pub fn saved_player(&self) -> Option<Player> {
        let record = self.saved_world()?.player()?;
        let land = self.lands.get(way_in(&record).land).unwrap_or_else(|_| self.lands.top());
        Some(player_in(&record, &land))
    }

    pub fn saved_world(&self) -> Option<Arc<SavedWorld>> {
        self.state.lock().saved.clone()
    }

    /// Gives a world that has never been saved a folder. It is written at the first save.
    pub fn keep_in(&self, folder: &Path) -> Result<(), SaveError> {
        let state = &mut *self.state.lock();
        state.saved = Some(Arc::new(SavedWorld::adopt(folder, self.lands.clone())?));
        Ok(())
    }

    /// Saves all that has changed, and returns when it is on the disk. A world with no folder has nothing to save.
    pub fn save(&self) -> Result<(), SaveError> {
        self.with_fresh_record().map_or(Ok(()), |saved| saved.save())
    }

    /// Whether more is waiting to be saved than the clock, and where the player and the animals have walked to.
    pub fn has_unsaved_changes(&self) -> bool {
        self.with_fresh_record().is_some_and(|saved| saved.has_unsaved_changes())
    }

    fn with_fresh_record(&self) -> Option<Arc<SavedWorld>> {
        let saved = self.saved_world()?;
        if let Some(record) = record_of(&self.snapshot()) {
            saved.set_player(record);
        }
        Some(saved)
    }
}

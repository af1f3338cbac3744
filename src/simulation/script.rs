//! Changing a saved world once, as a command does: with no body, no undo, and no water set moving.

use std::sync::Arc;

use super::{Command, Refusal, Simulation};
use crate::{
    model::PlacedModel,
    voxel::{LandId, Progress},
    world::{Air, Author, Land, LandError, Lands, PasteStage, SaveError, SavedWorld, WorldEdit},
};

/// A saved world that is open for one change.
pub struct Script {
    simulation: Simulation,
    saved: Arc<SavedWorld>,
}

impl Script {
    pub fn new(world: SavedWorld) -> Self {
        world.land().edits().forgo_undo();
        let saved = Arc::new(world);
        Self { simulation: Simulation::open(saved.clone()), saved }
    }

    /// Has it work on another of the world's lands than the outermost.
    pub fn in_land(mut self, id: LandId) -> Result<Self, LandError> {
        let held = self.simulation.hold(id)?;
        held.land.edits().forgo_undo();
        self.simulation.state.get_mut().world.scripted = held;
        Ok(self)
    }

    pub fn land(&self) -> Arc<Land> {
        self.simulation.snapshot().scripted.land
    }

    pub fn lands(&self) -> &Lands {
        self.simulation.lands()
    }

    /// Makes some edits and saves them, all or none. `progress` hears of the edits only.
    pub fn edit<E>(self, edits: impl IntoIterator<Item = WorldEdit>, progress: Progress<'_>) -> Result<(), E>
    where
        E: From<Refusal> + From<SaveError>,
    {
        for edit in edits {
            self.simulation.apply_with_progress(Author::Script, Command::Edit(edit), progress)?;
        }
        Ok(self.simulation.save()?)
    }

    /// Pastes a model of any size, and saves it whole or not at all. Each stage is written and leaves memory before the
    /// next is made.
    pub fn paste<E>(self, placed: PlacedModel<'_>, air: Air, progress: Progress<'_>) -> Result<(), E>
    where
        E: From<Refusal> + From<SaveError>,
    {
        let super::HeldLand { id, land } = self.simulation.snapshot().scripted;
        let mut stages = PasteStage::all(placed, air).map_err(Refusal::from)?;
        let count = stages.len() as f64;
        self.saved.save_in_parts((id, &land), |parts| {
            for (done, stage) in stages.drain(..).enumerate() {
                let finished = stage.finished_level();
                let change = stage.prepare(&land, &|_| Ok(())).map_err(Refusal::from)?;
                let stage_done = |_| progress((done + 1) as f64 / count);
                self.simulation.commit(Author::Script, id, change.into(), &stage_done)?;
                // Nothing shows the world, so the regions to redraw would only take memory.
                self.simulation.take_events();
                parts.write_up_to(finished)?;
            }
            Ok(())
        })
    }
}

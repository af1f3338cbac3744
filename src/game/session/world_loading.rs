//! Opening or making a saved world, and going into it.

use std::{path::PathBuf, sync::Arc};

use bevy::prelude::*;

use super::{entering::EnterWorld, error::SessionError, saving::OpenWorld};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        input::Focus,
        view::LoadingFade,
        world::CurrentWorld,
    },
    pack::Pack,
    simulation::{Player, Pose, Simulation},
    world::{Origin, PackLoss, Recovery, SaveError, SavedWorld, repair},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<WorldLoading>()
        .add_systems(Update, enter_loaded_world.after(GameSystems::Input).before(GameSystems::Focus));
}

/// The world that is being opened.
#[derive(Resource, Default)]
pub struct WorldLoading {
    /// Packs that join any world that is opened.
    pub extra_packs: Vec<Arc<Pack>>,
    task: BackgroundTask<Result<CurrentWorld, SessionError>>,
    /// Why the last one could not be opened.
    pub refusal: Option<SessionError>,
    repair: BackgroundTask<Result<(PathBuf, Recovery), SessionError>>,
    /// The world that was repaired last, and what came of it, until the player has read that.
    pub repaired: Option<(PathBuf, Recovery)>,
}

impl WorldLoading {
    pub fn open(&mut self, folder: PathBuf) {
        let extra = self.extra_packs.clone();
        self.start(move || SavedWorld::open_with(&folder, &extra, PackLoss::Refuse));
    }

    pub fn make(&mut self, folder: PathBuf, origin: Origin) {
        self.start(move || SavedWorld::new(&folder, origin).and_then(|world| world.save().map(|()| world)));
    }

    pub fn repair(&mut self, folder: PathBuf) {
        self.refusal = None;
        self.repair = BackgroundTask::start(move || Ok(repair(&folder).map(|recovery| (folder, recovery))?));
    }

    pub fn is_repairing(&self) -> bool {
        self.repair.is_running()
    }

    pub fn is_under_way(&self) -> bool {
        self.task.is_running() || self.is_repairing()
    }

    fn start(&mut self, world: impl FnOnce() -> Result<SavedWorld, SaveError> + Send + 'static) {
        if !self.is_under_way() {
            self.refusal = None;
            self.task = BackgroundTask::start(move || {
                let world = world()?;
                let land = world.land();
                let simulation = Simulation::open(Arc::new(world));
                let player = simulation.saved_player().unwrap_or_else(|| Player::new(Pose::spawned(land.generator())));
                Ok(CurrentWorld::join(simulation, player))
            });
        }
    }
}

pub fn enter_loaded_world(
    mut loading: ResMut<WorldLoading>,
    (mut open, mut entries): (ResMut<OpenWorld>, MessageWriter<EnterWorld>),
    (mut focus, mut fade, mut toasts): (ResMut<Focus>, ResMut<LoadingFade>, ResMut<Toasts>),
) {
    match loading.repair.poll_flattened() {
        Some(Ok(repaired)) => loading.repaired = Some(repaired),
        Some(Err(refusal)) => loading.refusal = Some(refusal),
        None => {}
    }
    let Some(opened) = loading.task.poll_flattened() else { return };
    match opened.and_then(|world| Ok(open.begin(world.simulation()).map(|()| world)?)) {
        Ok(world) => {
            let warnings = open.world().map(|saved| saved.warnings().clone()).unwrap_or_default();
            for warning in warnings.of_recipe {
                toasts.say(warning.report("recipe.ron"));
            }
            for missing in warnings.missing {
                toasts.error(missing.to_string());
            }
            entries.write(EnterWorld(world));
            focus.close_all();
            fade.cover();
            debug!("entered {}", open.name().unwrap_or_default());
        }
        Err(refusal) => {
            debug!("refused: {refusal}");
            loading.refusal = Some(refusal);
        }
    }
}

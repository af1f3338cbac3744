//! Opening or making a saved world, and going into it.

use std::{path::PathBuf, sync::Arc};

use bevy::prelude::*;

use super::{error::SessionError, saving::OpenWorld, visit::Visit, world_swap::SwapWorld};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        input::Focus,
        life::Fauna,
        player::{Hotbar, KnownPlaces, PlayerState},
        view::LoadingFade,
        world::TimeOfDay,
    },
    pack::Pack,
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
    task: BackgroundTask<Result<(SavedWorld, Visit), SessionError>>,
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
                let first = || Visit::first(PlayerState::spawned(world.land().generator()));
                let visit = Visit::resumed(&world).unwrap_or_else(first);
                Ok((world, visit))
            });
        }
    }
}

pub fn enter_loaded_world(
    mut loading: ResMut<WorldLoading>,
    (mut open, mut swaps, mut fauna): (ResMut<OpenWorld>, MessageWriter<SwapWorld>, ResMut<Fauna>),
    (mut hotbar, mut day, mut places): (Single<&mut Hotbar>, ResMut<TimeOfDay>, ResMut<KnownPlaces>),
    (mut focus, mut fade, mut toasts): (ResMut<Focus>, ResMut<LoadingFade>, ResMut<Toasts>),
) {
    match loading.repair.poll_flattened() {
        Some(Ok(repaired)) => loading.repaired = Some(repaired),
        Some(Err(refusal)) => loading.refusal = Some(refusal),
        None => {}
    }
    let Some(opened) = loading.task.poll_flattened() else { return };
    let begun = opened.and_then(|(world, visit)| {
        let world = Arc::new(world);
        open.begin(world.clone())?;
        Ok((world, visit))
    });
    match begun {
        Ok((world, visit)) => {
            for warning in &world.warnings().of_recipe {
                toasts.say(warning.report("recipe.ron"));
            }
            for missing in &world.warnings().missing {
                toasts.error(missing.to_string());
            }
            swaps.write(SwapWorld::Whole { land: world.land(), player: Some(visit.player.into()) });
            **hotbar = visit.hotbar;
            *day = visit.day;
            *places = visit.places;
            fauna.expect(visit.animals);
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

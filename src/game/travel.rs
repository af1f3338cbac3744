//! Going into a saved world, and out of it again.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        mpsc::{Receiver, TryRecvError},
    },
};

use bevy::{prelude::*, window::WindowCloseRequested};
use parking_lot::Mutex;

use super::{
    GameSystems,
    backdrop::Backdrop,
    clock::TimeOfDay,
    curtain::Curtain,
    errand::Errand,
    focus::{Focus, Panel},
    hotbar::Hotbar,
    player::Player,
    saving::{OpenWorld, Visit},
    toasts::Toasts,
    workshop::Workshop,
    world::SwapWorld,
};
use crate::world::{Origin, SavedWorld};

pub fn plugin(app: &mut App) {
    app.init_resource::<Arrival>()
        .init_resource::<Departure>()
        .add_message::<WindowCloseRequested>()
        .add_systems(Update, (arrive, depart).chain().after(GameSystems::Input).before(GameSystems::Focus));
}

/// The world that is being opened.
#[derive(Resource, Default)]
pub struct Arrival {
    errand: Errand<(SavedWorld, Visit)>,
    /// Why the last one could not be.
    pub refusal: Option<String>,
}

impl Arrival {
    pub fn open(&mut self, folder: PathBuf) {
        self.start(move || SavedWorld::open(&folder));
    }

    pub fn make(&mut self, folder: PathBuf, origin: Origin) {
        self.start(move || SavedWorld::new(&folder, origin).and_then(|world| world.save().map(|()| world)));
    }

    pub fn is_under_way(&self) -> bool {
        self.errand.is_running()
    }

    fn start(&mut self, world: impl FnOnce() -> Result<SavedWorld, String> + Send + 'static) {
        if !self.is_under_way() {
            self.refusal = None;
            self.errand = Errand::start(move || {
                let world = world()?;
                let first = || Visit::first(Player::spawned(world.land().generator()));
                let visit = Visit::resumed(&world).unwrap_or_else(first);
                Ok((world, visit))
            });
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    ToTitle,
    OutOfGame,
}

/// How far the player has got with leaving. They stay until the world is saved, or they give it up.
#[derive(Resource, Default)]
pub enum Departure {
    #[default]
    Staying,
    Asked(Way),
    /// A frame passes for the thumbnail, and more if an edit is still being made.
    Posing(Way),
    Saving(Way, Mutex<Receiver<Result<(), String>>>),
    Failed(Way, String),
    Going(Way),
}

fn arrive(
    mut arrival: ResMut<Arrival>,
    (mut open, mut swaps): (ResMut<OpenWorld>, MessageWriter<SwapWorld>),
    (mut hotbar, mut day): (ResMut<Hotbar>, ResMut<TimeOfDay>),
    (mut focus, mut curtain, mut toasts): (ResMut<Focus>, ResMut<Curtain>, ResMut<Toasts>),
) {
    let Some(opened) = arrival.errand.poll() else { return };
    let begun = opened.and_then(|(world, visit)| {
        let world = Arc::new(world);
        open.begin(world.clone()).map(|()| (world, visit))
    });
    match begun {
        Ok((world, visit)) => {
            world.warnings().iter().for_each(|warning| toasts.say(warning.report("recipe.ron")));
            swaps.write(SwapWorld::Whole { land: world.land().clone(), player: Some(visit.player.into()) });
            (*hotbar, *day) = (visit.hotbar, visit.day);
            focus.close_all();
            curtain.lower();
            debug!("entered {}", open.name().unwrap_or_default());
        }
        Err(refusal) => {
            debug!("refused: {refusal}");
            arrival.refusal = Some(refusal);
        }
    }
}

fn depart(
    mut departure: ResMut<Departure>,
    (mut open, mut focus, workshop): (ResMut<OpenWorld>, ResMut<Focus>, Res<Workshop>),
    (mut backdrop, mut curtain): (ResMut<Backdrop>, ResMut<Curtain>),
    (mut closes, mut exit): (MessageReader<WindowCloseRequested>, MessageWriter<AppExit>),
) {
    if closes.read().count() > 0 {
        *departure = Departure::Asked(Way::OutOfGame);
    }
    *departure = match std::mem::take(&mut *departure) {
        Departure::Asked(way) => {
            focus.open(Panel::LEAVING);
            Departure::Posing(way)
        }
        // Esc has closed the panel.
        _ if !focus.is_open(Panel::LEAVING) => Departure::Staying,
        Departure::Posing(way) if !workshop.is_idle() => Departure::Posing(way),
        Departure::Posing(way) => open.save_now().map_or(Departure::Going(way), |it| Departure::Saving(way, it.into())),
        Departure::Saving(way, mut outcome) => match outcome.get_mut().try_recv() {
            Ok(Ok(())) => Departure::Going(way),
            Ok(Err(failure)) => Departure::Failed(way, failure),
            Err(TryRecvError::Empty) => Departure::Saving(way, outcome),
            Err(TryRecvError::Disconnected) => Departure::Failed(way, "the thread that saves has stopped".into()),
        },
        Departure::Going(Way::OutOfGame) => {
            exit.write(AppExit::Success);
            Departure::Going(Way::OutOfGame)
        }
        Departure::Going(Way::ToTitle) => {
            open.end();
            focus.close_all();
            focus.open(Panel::TITLE);
            *backdrop = Backdrop::default();
            curtain.lower();
            Departure::Staying
        }
        waiting @ (Departure::Staying | Departure::Failed(..)) => waiting,
    };
}

//! Leaving a world, for the title screen or for good, once it is saved.

use std::sync::{
    Arc,
    mpsc::{Receiver, TryRecvError},
};

use bevy::{prelude::*, window::WindowCloseRequested};
use parking_lot::Mutex;

use super::{
    draft::{Drafts, UnsavedWork},
    saving::OpenWorld,
    title_background::TitleBackground,
    world_loading::enter_loaded_world,
};
use crate::{
    game::{
        app::GameSystems,
        building::EditQueue,
        input::{Focus, Panel},
        view::LoadingFade,
    },
    simulation::SaveResult,
    world::SaveError,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Leaving>()
        .add_message::<WindowCloseRequested>()
        .add_systems(Update, leave.after(enter_loaded_world).before(GameSystems::Focus));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    ToTitle,
    OutOfGame,
}

/// How far the player has got with leaving. They stay until the world is saved, or they give it up.
#[derive(Resource, Default)]
pub enum Leaving {
    #[default]
    Staying,
    Asked(Destination),
    /// The world is not a saved one, and the player is asked whether to keep their work.
    Unsaved(Destination),
    /// A frame passes for the thumbnail, and more if an edit is still being made.
    Finishing(Destination),
    Saving(Destination, Mutex<Receiver<SaveResult>>),
    Failed(Destination, Arc<SaveError>),
    Going(Destination),
}

fn leave(
    (mut leaving, mut drafts): (ResMut<Leaving>, ResMut<Drafts>),
    (mut open, mut focus, queue): (ResMut<OpenWorld>, ResMut<Focus>, Res<EditQueue>),
    (mut background, mut fade, work): (ResMut<TitleBackground>, ResMut<LoadingFade>, Res<UnsavedWork>),
    (mut closes, mut exit): (MessageReader<WindowCloseRequested>, MessageWriter<AppExit>),
) {
    if closes.read().count() > 0 {
        *leaving = Leaving::Asked(Destination::OutOfGame);
    }
    *leaving = match std::mem::take(&mut *leaving) {
        Leaving::Asked(destination) => {
            focus.open(Panel::LEAVING);
            Leaving::Finishing(destination)
        }
        // Esc has closed the panel.
        _ if !focus.is_open(Panel::LEAVING) => Leaving::Staying,
        Leaving::Finishing(destination) if !queue.is_idle() => Leaving::Finishing(destination),
        Leaving::Finishing(destination) if open.world().is_none() => match work.exists() {
            true => Leaving::Unsaved(destination),
            false => Leaving::Going(destination),
        },
        Leaving::Finishing(destination) => {
            open.save_now().map_or(Leaving::Going(destination), |it| Leaving::Saving(destination, it.into()))
        }
        Leaving::Saving(destination, mut outcome) => match outcome.get_mut().try_recv() {
            Ok(Ok(())) => Leaving::Going(destination),
            Ok(Err(failure)) => Leaving::Failed(destination, failure),
            Err(TryRecvError::Empty) => Leaving::Saving(destination, outcome),
            Err(TryRecvError::Disconnected) => Leaving::Failed(destination, SaveError::ThreadPanicked.into()),
        },
        Leaving::Going(Destination::OutOfGame) => {
            drafts.0 = None;
            open.discard_draft();
            exit.write(AppExit::Success);
            Leaving::Going(Destination::OutOfGame)
        }
        Leaving::Going(Destination::ToTitle) => {
            open.discard_draft();
            open.end();
            focus.close_all();
            focus.open(Panel::TITLE);
            *background = TitleBackground::default();
            fade.cover();
            Leaving::Staying
        }
        waiting @ (Leaving::Staying | Leaving::Unsaved(_) | Leaving::Failed(..)) => waiting,
    };
}

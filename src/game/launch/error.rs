//! Why the game could not start, or did not end well.

use std::sync::Arc;

use crate::{render::RenderError, world::SaveError};

#[derive(Debug, thiserror::Error)]
pub enum GameError {
    #[error(
        "cannot open a window: there is no display. Start Orogen from a desktop session, or set DISPLAY or \
         WAYLAND_DISPLAY to one that is running. `orogen shot` and `orogen map` draw pictures without a display"
    )]
    NoDisplay,
    /// `cause` is what winit said, which names the library.
    #[error("cannot open a window, because a system library is missing; install it, as `scripts/play` does ({cause})")]
    MissingLibrary { cause: String },
    #[error(transparent)]
    Adapter(#[from] RenderError),
    #[error(transparent)]
    FirstSave(SaveError),
    #[error("{0}. The world is as it was at its last save")]
    LastSave(Arc<SaveError>),
    #[error(
        "the game stopped after an error, which is in its log. If that is about graphics, update the graphics driver"
    )]
    EngineStopped,
    #[error(
        "the game stopped after a fault, which is in its log. Unless that names a missing library or driver, it is a bug \
         in Orogen: please report it"
    )]
    Panicked,
    #[error("the window was closed before the flight began")]
    ClosedBeforeFlight,
}

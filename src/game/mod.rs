//! The game: Bevy plugins that move data between the ECS and the engine-free core.
//!
//! A folder may use only those before it in this order: `app`, `input`, `settings`, `widgets`, `world`, `player`,
//! `view`, `building`, `life`, `session`, `lab`, `interface`, `launch`.
//!
//! A new part of the game is a file with a `plugin` function, a line in its folder's `mod.rs`, and systems in the sets
//! of `app/schedule.rs`. A folder's `plugin` runs without a window, and its `window_plugin` is the rest.
//!
//! `app/schedule.rs` declares the order of a frame. The tests step the plugins without a window by hand. The player
//! is an entity, moved by the systems that move any body. Work that is too slow for a frame is a `BackgroundTask`;
//! what comes round several times a second has threads that are kept. Systems read `Controls`, never the devices,
//! and `Focus` alone decides whether the game or a panel has the input. Keys that follow one that opens or closes a
//! panel wait a frame, so a slow frame does not change who hears them.
//!
//! All systems run on the main thread, because each is short and would otherwise wait behind chunk jobs for a core.
//! Rendering is not pipelined, which would show an edit a frame later. The game's binary allocates with mimalloc,
//! because glibc keeps memory that one thread takes and another frees; the library leaves the choice to its user.
//! The graphics driver still uses glibc, which `launch/driver_memory.rs` tunes and trims.
//!
//! The window tests find controls by label. With `OROGEN_TEST_REPORT` set, `interface/test_report.rs` answers each
//! line of standard input with egui's AccessKit tree and the game's state, as JSON; without it, AccessKit stays
//! off.

mod app;
mod building;
mod input;
mod interface;
mod lab;
mod launch;
mod life;
mod player;
mod session;
mod settings;
#[cfg(test)]
mod tests;
mod view;
mod widgets;
mod world;

pub use launch::{GameError, Launch, fly, play, show_failure};

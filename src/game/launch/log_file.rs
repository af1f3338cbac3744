//! `orogen.log`: what a player can send when the game has failed. The log of the run before is kept beside it.

use std::{
    fmt::Display,
    fs::{self, File},
    io::{self, Write},
    path::PathBuf,
};

use bevy::{
    log::{BoxedLayer, tracing_subscriber::fmt},
    prelude::*,
};
use parking_lot::Mutex;

use crate::world::home;

/// Past this many bytes only faults are added, so that a warning in every frame cannot fill the disk.
const MOST_BYTES: u64 = 1 << 20;

static LOG: Mutex<Option<(File, PathBuf)>> = Mutex::new(None);

/// Starts the log, and has each panic noted in it. The game runs without one if it cannot be written.
pub fn start_log() {
    *LOG.lock() = home(dirs::data_dir()).ok().and_then(|folder| {
        let path = folder.join("orogen.log");
        fs::create_dir_all(&folder).ok()?;
        _ = fs::rename(&path, folder.join("orogen.previous.log"));
        Some((File::create(&path).ok()?, path))
    });
    note(format_args!("Orogen {} on {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH));
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        note(format_args!("{panic}\n{}", std::backtrace::Backtrace::force_capture()));
        usual_hook(panic);
    }));
}

pub fn log_path() -> Option<PathBuf> {
    Some(LOG.lock().as_ref()?.1.clone())
}

pub fn note(text: impl Display) {
    let line = format!("{text}\n");
    _ = LOG.lock().as_mut().map(|(file, _)| file.write_all(line.as_bytes()));
}

/// Copies the engine's warnings and errors to the log.
pub fn log_layer(_: &mut App) -> Option<BoxedLayer> {
    Some(Box::new(fmt::layer().with_ansi(false).with_writer(|| LogWriter)))
}

struct LogWriter;

impl Write for LogWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let has_room = |(file, _): &&mut (File, PathBuf)| file.metadata().is_ok_and(|it| it.len() < MOST_BYTES);
        _ = LOG.lock().as_mut().filter(has_room).map(|(file, _)| file.write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! Leaving no part of a file behind when a command is interrupted.

use crate::world::abandon_unfinished;

/// The process then ends by the signal itself, so that a shell's loop stops too.
#[cfg(unix)]
pub fn clean_up_when_interrupted() {
    use signal_hook::{consts::signal, iterator::Signals, low_level::emulate_default_handler};

    // One that is ignored, as under `nohup`, stays so.
    // SAFETY: No other thread runs yet, and none of these signals has a handler.
    let is_heeded = |&signal: &i32| unsafe { libc::signal(signal, libc::SIG_IGN) } != libc::SIG_IGN;
    let heeded = [signal::SIGINT, signal::SIGTERM, signal::SIGHUP].into_iter().filter(is_heeded);
    let Ok(mut signals) = Signals::new(heeded) else { return };
    _ = std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            abandon_unfinished();
            _ = emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
pub fn clean_up_when_interrupted() {
    /// The status with which shells report Ctrl-C.
    const INTERRUPTED: i32 = 130;
    _ = ctrlc::set_handler(|| {
        abandon_unfinished();
        std::process::exit(INTERRUPTED);
    });
}

//! Results go to standard output; progress and errors go to standard error.

use std::{
    io::{self, Write},
    path::Path,
    process::ExitCode,
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::CommandError;
use crate::{text::printable, voxel::Cancelled, world::RestorePoint};

/// The only control characters that are printed as they are.
const LAYOUT: [char; 2] = ['\n', '\t'];

/// Reports a failure, and gives the process's status.
pub fn exit_code(result: Result<(), CommandError>) -> ExitCode {
    match result {
        Ok(()) => return ExitCode::SUCCESS,
        // Each of its lines says `error:` already, after the place.
        Err(CommandError::Recipe(error)) => warn(&error.to_string()),
        Err(CommandError::Save(ref error)) if let Some(folder) = error.repairable_folder() => {
            warn(&format!("error: {error}"));
            warn(&ways_back(folder));
        }
        Err(error) => warn(&format!("error: {error}")),
    }
    ExitCode::FAILURE
}

fn ways_back(folder: &Path) -> String {
    let repair = format!("To mend it, run: orogen repair --world \"{}\"", folder.display());
    match RestorePoint::all_of(folder).first() {
        Some(newest) => format!("{repair}\nOr go back to its backup of {} with `orogen restore`.", newest.local_time()),
        None => repair,
    }
}

/// Prints a line of results. A reader that has stopped reading, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), CommandError> {
    match writeln!(io::stdout(), "{}", printable(text, &LAYOUT)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(CommandError::Print(error)),
        _ => Ok(()),
    }
}

pub fn warn(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{}", printable(text, &LAYOUT));
}

/// Shows the progress of some work on the first `steps` of a bar. A command is stopped by a signal, so this never cancels.
pub fn shown_on(bar: &ProgressBar, steps: u64) -> impl Fn(f64) -> Result<(), Cancelled> + Sync {
    move |share| {
        bar.set_position((share * steps as f64) as u64);
        Ok(())
    }
}

/// A bar that shows only on a terminal, and clears itself when it is dropped.
pub fn progress(what: &'static str, steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style).with_message(what).with_finish(ProgressFinish::AndClear)
}

/// The released program has no console of its own, so that a double click opens none. Started from one, it prints there.
#[cfg(windows)]
pub fn attach_to_console() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: It takes no pointer. It fails, and changes nothing, if there is no such console or this has one.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}

/// Turns a panic, which is always a fault of ours, into a message that says so.
pub fn explain_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(" ({place})")).unwrap_or_default();
        let cause = panic.payload_as_str().unwrap_or("no cause given");
        warn(&format!("error: a fault in Orogen: {cause}{place}. Please report it, with what you were doing."));
    }));
}

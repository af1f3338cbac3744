//! Telling a player who has no terminal why the game has stopped. The system draws it, since graphics may be the cause.

use std::fmt::Display;

use super::log_file::log_path;
use crate::game::widgets::words::sentence;

const TITLE: &str = "Orogen has stopped";

/// Returns when the player has closed the message, or at once if the system cannot show one.
pub fn show_failure(error: impl Display) {
    let log = log_path().map(|path| format!("\n\nIf you report this, please send the file\n{}", path.display()));
    show(&format!("{}.{}", sentence(error), log.unwrap_or_default()));
}

#[cfg(windows)]
fn show(text: &str) {
    use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONERROR, MB_SETFOREGROUND, MessageBoxW};
    let [text, title] = [text, TITLE].map(|text| text.encode_utf16().chain([0]).collect::<Vec<_>>());
    // SAFETY: Both texts end in a zero and outlive the call, and the box needs no owner.
    unsafe { MessageBoxW(std::ptr::null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR | MB_SETFOREGROUND) };
}

/// Each desktop has its own program for this. The first that is installed is used.
#[cfg(not(windows))]
fn show(text: &str) {
    use std::process::{Command, Stdio};
    const ALERT: &str = "on run texts\ndisplay alert (item 1 of texts) message (item 2 of texts) as critical\nend run";
    let has_desktop = ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
    let ways: &[&[&str]] = match () {
        () if cfg!(target_os = "macos") => &[&["osascript", "-e", ALERT, TITLE, text]],
        () if has_desktop => &[
            &["zenity", "--error", "--no-markup", "--width=480", "--title", TITLE, "--text", text],
            &["kdialog", "--title", TITLE, "--error", text],
            &["notify-send", "--urgency=critical", TITLE, text],
            &["xmessage", "-center", "-title", TITLE, "-xrm", "*message.wrap: word", "-geometry", "560x200", text],
        ],
        () => &[],
    };
    _ = ways
        .iter()
        .find_map(|way| Command::new(way[0]).args(&way[1..]).stdout(Stdio::null()).stderr(Stdio::null()).status().ok());
}

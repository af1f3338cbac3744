//! What the keys of the player's keyboard have printed on them.

use bevy::{platform::collections::HashMap, prelude::*};

/// The keys whose sign depends on the layout: for each row, the scan code of its first key, and its keys. The row of
/// digits is left out, since those are printed on it everywhere.
const ROWS: [(u8, &[KeyCode]); 4] = {
    use KeyCode::*;
    [
        (12, &[Minus, Equal]),
        (16, &[KeyQ, KeyW, KeyE, KeyR, KeyT, KeyY, KeyU, KeyI, KeyO, KeyP, BracketLeft, BracketRight]),
        (30, &[KeyA, KeyS, KeyD, KeyF, KeyG, KeyH, KeyJ, KeyK, KeyL, Semicolon, Quote, Backquote]),
        (43, &[Backslash, KeyZ, KeyX, KeyC, KeyV, KeyB, KeyN, KeyM, Comma, Period, Slash]),
    ]
};

#[derive(Clone, Default, PartialEq)]
pub struct Layout(HashMap<KeyCode, char>);

impl Layout {
    /// The sign on a key, if it is known.
    pub fn sign(&self, key: KeyCode) -> Option<char> {
        self.0.get(&key).copied()
    }

    /// Takes note of what a key types by itself. A keyboard for another script has the Latin letters of a US one as well.
    pub fn learn(&mut self, key: KeyCode, sign: char) {
        if ROWS.iter().any(|row| row.1.contains(&key)) && ('!'..='\u{24f}').contains(&sign) {
            let capital = Some(sign.to_uppercase()).filter(|capital| capital.len() == 1).and_then(|mut it| it.next());
            self.0.insert(key, capital.unwrap_or(sign));
        }
    }

    /// Takes in what a system says of its keys, by their scan codes.
    pub fn learn_all(&mut self, sign_of: impl Fn(u8) -> Option<char>) {
        for (code, &key) in ROWS.into_iter().flat_map(|(first, keys)| (first..).zip(keys)) {
            sign_of(code).into_iter().for_each(|sign| self.learn(key, sign));
        }
    }
}

/// X11's table, which Wayland's desktops keep too for their X11 programs.
#[cfg(target_os = "linux")]
pub fn ask_system() -> Option<impl Fn(u8) -> Option<char>> {
    use x11rb::protocol::xproto::ConnectionExt;
    /// X11 numbers keys from here.
    const FIRST: u8 = 8;
    let table = x11rb::connect(None).ok()?.0.get_keyboard_mapping(FIRST, 64).ok()?.reply().ok()?;
    Some(move |code: u8| match *table.keysyms.get(usize::from(code) * usize::from(table.keysyms_per_keycode))? {
        latin @ ..=0xff => char::from_u32(latin),
        dead @ 0xfe50..=0xfe52 => Some(['`', '´', '^'][dead as usize - 0xfe50]),
        other => char::from_u32(other.checked_sub(0x100_0000)?),
    })
}

#[cfg(windows)]
pub fn ask_system() -> Option<impl Fn(u8) -> Option<char>> {
    use windows_sys::Win32::UI::Input::KeyboardAndMouse::{MAPVK_VK_TO_CHAR, MAPVK_VSC_TO_VK, MapVirtualKeyW};
    Some(|code: u8| {
        // SAFETY: It takes and gives plain numbers.
        let sign = unsafe { MapVirtualKeyW(MapVirtualKeyW(code.into(), MAPVK_VSC_TO_VK), MAPVK_VK_TO_CHAR) };
        char::from_u32(sign & 0xffff)
    })
}

/// Here each key is learnt when it is first pressed.
#[cfg(not(any(windows, target_os = "linux")))]
pub fn ask_system() -> Option<impl Fn(u8) -> Option<char>> {
    None::<fn(u8) -> Option<char>>
}

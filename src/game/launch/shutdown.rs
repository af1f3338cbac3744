//! Leaving in good order when the system asks: Ctrl-C, SIGTERM, a closed terminal or console, logging off.
//!
//! Cmd+Q needs nothing here. Bevy answers it by dropping every resource, and dropping the open world saves it.

use std::sync::atomic::{AtomicBool, Ordering};

use bevy::prelude::*;

static ASKED: AtomicBool = AtomicBool::new(false);

/// Makes each of those leave through `AppExit`, like every other way out. A second signal waits only for the save.
pub fn plugin(app: &mut App) {
    let handled = ctrlc::set_handler(|| {
        if ASKED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
    if let Err(error) = handled {
        warn!("Ctrl-C will stop the game abruptly: {error}");
    }
    #[cfg(windows)]
    windows::hold_the_end();
    app.add_systems(First, |mut exit: MessageWriter<AppExit>| {
        if ASKED.load(Ordering::Relaxed) {
            exit.write(AppExit::Success);
        }
    });
}

/// Windows ends a process as soon as it has answered that its console is closing or its user is leaving. So the answer
/// waits on a thread of its own, until the game has saved and ended the process itself.
#[cfg(windows)]
mod windows {
    use std::{
        ptr::{null, null_mut},
        sync::atomic::Ordering,
        time::Duration,
    };

    use windows_sys::{
        Win32::{
            Foundation::{HWND, LPARAM, LRESULT, WPARAM},
            System::Console::{CTRL_CLOSE_EVENT, SetConsoleCtrlHandler},
            UI::WindowsAndMessaging::{
                CreateWindowExW, DefWindowProcW, DispatchMessageW, GWLP_WNDPROC, GetMessageW, MSG, SetWindowLongPtrW,
                WM_ENDSESSION,
            },
        },
        core::{BOOL, w},
    };

    fn leave_and_wait() {
        super::ASKED.store(true, Ordering::Relaxed);
        std::thread::sleep(Duration::from_secs(20));
    }

    extern "system" fn on_console(event: u32) -> BOOL {
        // Ctrl-C and Ctrl-Break go on to the next handler.
        (event >= CTRL_CLOSE_EVENT).then(leave_and_wait).is_some().into()
    }

    extern "system" fn on_message(window: HWND, message: u32, is_ending: WPARAM, detail: LPARAM) -> LRESULT {
        if message == WM_ENDSESSION && is_ending != 0 {
            leave_and_wait();
        }
        // SAFETY: The arguments are those that Windows has just given.
        unsafe { DefWindowProcW(window, message, is_ending, detail) }
    }

    pub fn hold_the_end() {
        // SAFETY: The handler has the type that is asked for, and lives as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(on_console), 1) };
        // winit does not pass the end of a session on, so a hidden window listens for it.
        // SAFETY: The class is built in, every other pointer may be null, and the window stays on this thread.
        _ = std::thread::Builder::new().spawn(|| unsafe {
            let window =
                CreateWindowExW(0, w!("STATIC"), null(), 0, 0, 0, 0, 0, null_mut(), null_mut(), null_mut(), null());
            SetWindowLongPtrW(window, GWLP_WNDPROC, on_message as *const () as isize);
            let mut message = MSG::default();
            while GetMessageW(&mut message, window, 0, 0) > 0 {
                DispatchMessageW(&message);
            }
        });
    }
}

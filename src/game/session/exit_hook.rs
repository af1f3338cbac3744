//! Saving when the process ends with nothing dropped: at a second signal, or when Xlib finds its server gone.

use std::{
    sync::{Arc, Once, Weak},
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use crate::simulation::Simulation;

/// A disk that hangs keeps the process alive no longer than this.
const PATIENCE: Duration = Duration::from_secs(20);

static WORLD: Mutex<Weak<Simulation>> = Mutex::new(Weak::new());

unsafe extern "C" {
    safe fn atexit(hook: extern "C" fn()) -> std::ffi::c_int;
}

/// Has this world saved if it is still open when the process exits.
pub fn save_on_exit(world: &Arc<Simulation>) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| _ = atexit(save));
    *WORLD.lock() = Arc::downgrade(world);
}

extern "C" fn save() {
    let Some(world) = WORLD.lock().upgrade() else { return };
    // The exiting thread has lost its thread-local values by now.
    let Ok(saving) = std::thread::Builder::new().spawn(move || _ = world.save()) else { return };
    let began = Instant::now();
    while !saving.is_finished() && began.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(2));
    }
}

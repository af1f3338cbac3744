//! Tuning glibc's allocator, which the graphics driver uses.
//!
//! A software renderer takes and frees 50 MiB or more in each frame. Left alone, glibc gives what lies at the end of a heap back
//! at once, so that the next frame faults it in again, and keeps what lies in the middle for good.

use std::{ffi::c_int, thread, time::Duration};

const TRIM_EVERY: Duration = Duration::from_secs(5);

const M_TRIM_THRESHOLD: c_int = -1;
const M_MMAP_THRESHOLD: c_int = -3;
const M_ARENA_MAX: c_int = -8;

// SAFETY: These are their signatures in `malloc.h`. Both take the allocator's lock, and any numbers.
unsafe extern "C" {
    safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
    safe fn malloc_trim(pad: usize) -> c_int;
}

/// Call it before the driver starts. Its thread lasts as long as the process.
pub fn give_back_on_a_timer() {
    let trim = || {
        loop {
            thread::sleep(TRIM_EVERY);
            malloc_trim(0);
        }
    };
    // `malloc_trim` shortens only the first heap.
    mallopt(M_ARENA_MAX, 1);
    if thread::Builder::new().name("malloc_trim".into()).spawn(trim).is_ok() {
        mallopt(M_TRIM_THRESHOLD, c_int::MAX);
        // wgpu's blocks of device memory are this large, and go back as soon as they are freed.
        mallopt(M_MMAP_THRESHOLD, 4 << 20);
    }
}

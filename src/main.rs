//! The `orogen` program.

/// Chunks are made on one thread and dropped on another. glibc's allocator keeps what that frees, thread by thread, so
/// that a long game grows to three times its size. This one gives it back.
#[cfg(feature = "game")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The graphics driver still uses glibc's allocator, which keeps what is freed in the middle of its heaps until it is asked:
/// over 100 MiB of the software renderer's old buffers, after half an hour.
#[cfg(all(feature = "game", target_os = "linux", target_env = "gnu"))]
fn give_back_the_drivers_memory() {
    // SAFETY: This is its signature in `malloc.h`, and any thread may call it with any number.
    unsafe extern "C" {
        safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
    }
    _ = std::thread::Builder::new().name("malloc_trim".into()).spawn(|| {
        loop {
            std::thread::sleep(std::time::Duration::from_secs(5));
            malloc_trim(0);
        }
    });
}

fn main() -> std::process::ExitCode {
    #[cfg(all(feature = "game", target_os = "linux", target_env = "gnu"))]
    give_back_the_drivers_memory();
    orogen::run()
}

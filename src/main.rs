//! The `orogen` program.

/// Chunks are made on one thread and dropped on another. glibc's allocator keeps what that frees, thread by thread, so
/// that a long game grows to three times its size. This one gives it back.
#[cfg(feature = "game")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    orogen::run()
}

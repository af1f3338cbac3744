//! The `orogen` program.

fn main() -> std::process::ExitCode {
    orogen::run()
}

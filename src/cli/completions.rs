//! `orogen completions`: a script that completes commands and flags.

use super::{CommandError, output::print};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen completions bash > ~/.local/share/bash-completion/completions/orogen")]
pub struct Args {
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

pub fn run(args: &Args, mut command: clap::Command) -> Result<(), CommandError> {
    // The generator panics if it cannot write, so it is not given standard output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "orogen", &mut script);
    print(String::from_utf8_lossy(&script).trim_end())
}

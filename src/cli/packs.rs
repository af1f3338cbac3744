//! `orogen packs`: lists the player's packs, or starts a new one.

use super::{
    CommandError,
    output::{print, warn},
};
use crate::world::pack_shelf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  orogen packs new castles")]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write a commented pack to start from
    #[command(after_help = "Example:\n  orogen packs new castles")]
    New {
        /// Small letters, digits, _ or -
        name: String,
    },
}

pub fn run(args: Args) -> Result<(), CommandError> {
    let shelf = pack_shelf()?;
    if let Some(Action::New { name }) = args.action {
        let folder = shelf.start(&name)?;
        let name = name.to_lowercase();
        return print(&format!("Wrote {}. Try it with: orogen play --pack {name}", folder.display()));
    }
    let packs = shelf.list();
    if packs.is_empty() {
        warn(&format!("There are no packs in {}; `orogen packs new NAME` starts one", shelf.0.display()));
    }
    for pack in packs {
        match pack {
            Ok(pack) if pack.about.is_empty() => print(&format!("{:13} {}", pack.name, pack.summary()))?,
            Ok(pack) => print(&format!("{:13} {} ({})", pack.name, pack.about, pack.summary()))?,
            Err(error) => warn(&error.to_string()),
        }
    }
    Ok(())
}

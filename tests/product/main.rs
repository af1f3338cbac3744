//! Tests of the `orogen` binary, as its users run it. They share one test binary, because each links the engine anew.

mod command;
mod design;
mod exchange;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod folders;
mod fuzz;
mod globes;
#[cfg(target_os = "linux")]
mod growth;
mod height_maps;
mod land;
mod layout;
#[cfg(target_os = "linux")]
mod packaging;
mod packs;
mod places;
mod recovery;
#[cfg(all(feature = "game", target_os = "linux"))]
mod window;
mod worlds;

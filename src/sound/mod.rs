//! Sound: making every clip by synthesis, mixing them, and playing the mix.
//!
//! A clip is made when it is asked for, from a new seed, so no two are the same and none is stored.
//!
//! Sound has two threads. One synthesises each clip and drives `kira`; the other feeds the device, and lets go of
//! it while the game is muted. Without a device nothing is synthesised.

mod ambience;
mod cues;
#[cfg(feature = "game")]
mod device;
mod material;
mod mixer;
mod music;
mod recordings;
#[cfg(feature = "game")]
mod speaker;
mod synth;
#[cfg(test)]
mod tests;
mod voice;

pub use ambience::Ambience;
pub use cues::Cue;
pub use material::Material;
pub use mixer::{Heard, Mix, Mixer, OUTPUT_RATE, Play, Volumes};
pub use recordings::{RecordingFault, Recordings};
#[cfg(feature = "game")]
pub use speaker::Speaker;
pub use voice::Voice;

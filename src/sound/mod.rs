//! What there is to hear: each sound's name, its synthesis, and the recordings that may replace it. `audio` plays them.
//!
//! A clip is made when it is asked for, from a new seed, so no two are the same and none is stored.

mod ambience;
mod cues;
mod material;
pub mod music;
pub mod recordings;
pub mod synth;
mod voice;

pub use ambience::Ambience;
pub use cues::Cue;
pub use material::Material;
pub use recordings::{RecordingFault, Recordings};
pub use voice::Voice;

//! Playing sounds: the mixer, and the sound device.
//!
//! It has two threads. One synthesises each clip and drives `kira`; the other feeds the device, and lets go of it while
//! the game is muted. Without a device nothing is synthesised.

#[cfg(feature = "game")]
mod device;
mod mixer;
#[cfg(feature = "game")]
mod speaker;
#[cfg(test)]
mod tests;

pub use mixer::{Heard, Mix, Mixer, OUTPUT_RATE, Play, Volumes};
#[cfg(feature = "game")]
pub use speaker::Speaker;

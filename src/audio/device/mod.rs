//! The system's default sound device.
//!
//! `play` feeds it from a renderer for as long as `goes_on` says so, which it asks only once the device is open. It
//! fails if there is no device, or when the device goes away.

#[cfg(not(target_os = "linux"))]
mod native;
#[cfg(target_os = "linux")]
mod pulse;

#[cfg(not(target_os = "linux"))]
pub use native::play;
#[cfg(target_os = "linux")]
pub use pulse::play;

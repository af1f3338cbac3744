//! Dunes: ridges across the wind, each with a long slope that faces it and a steep one in its lee.

/// The share of a dune's length that faces the wind.
const WINDWARD: f64 = 0.74;
/// How far a crest swings, in dunes, where the noise is 1.
const SWING: f64 = 1.15;
/// The mean of a dune's profile, which is all that voxels too wide for it show.
const MEAN: f64 = 0.42;

/// The wind blows along x, and `frequency` is in dunes per block. The noise in `swings` bends their crests, and the noise
/// that `out` comes with breaks them.
pub fn shape(frequency: f64, x: &[f64], swings: &[f64], finest: f64, out: &mut [f64]) {
    for ((out, swing), x) in out.iter_mut().zip(swings).zip(x) {
        let size = (0.72 + 0.62 * *out).clamp(0.05, 1.3);
        let phase = x * frequency + swing * SWING;
        let height = if frequency > finest { MEAN } else { profile(phase - phase.floor()) };
        *out = 2.0 * size * height - 1.0;
    }
}

/// From 0 in the trough to 1 on the sharp crest.
fn profile(along: f64) -> f64 {
    if along < WINDWARD {
        let climbed = along / WINDWARD;
        climbed * climbed * (2.0 - climbed)
    } else {
        let left = (1.0 - along) / (1.0 - WINDWARD);
        left * (0.75 + 0.25 * left)
    }
}

//! Arches of rock.

use super::builder::FeatureBuilder;

/// One half of an arch, from under the ground to its crown: how far up and out each joint is, and its radius, in
/// shares of the arch's height.
const HALF: [[f64; 3]; 7] = [
    [-0.55, 0.92, 0.36],
    [0.0, 0.84, 0.28],
    [0.32, 0.78, 0.2],
    [0.58, 0.67, 0.16],
    [0.77, 0.48, 0.13],
    [0.87, 0.25, 0.105],
    [0.9, 0.0, 0.095],
];

impl FeatureBuilder<'_> {
    /// A fin of rock with a hole worn through it. It stands across the slope, so that both feet meet the ground.
    pub(super) fn arch(&mut self) {
        let free = self.heading();
        let along = self.rise.perp().try_normalize().map_or(free, |level| glam::DVec3::new(level.x, 0.0, level.y));
        for side in [along, -along] {
            let span = self.dice.between(0.65, 1.0);
            let mut joint = |[up, out, radius]: [f64; 3]| {
                let thickness = if out == 0.0 { 1.0 } else { self.dice.between(0.85, 1.2) };
                (self.at(up, side, out * span), radius * thickness * self.size)
            };
            let joints = HALF.map(&mut joint);
            for pair in joints.windows(2) {
                let [(from, first), (to, second)] = [pair[0], pair[1]];
                // Each limb runs a little past its joints, so that no notch opens between two.
                let overlap = (to - from) * 0.14;
                self.taper([from - overlap, to + overlap], [first, second], self.block);
            }
        }
    }
}

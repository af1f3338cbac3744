//! The places at which a field is sampled.

use glam::DVec2;

/// Positions in blocks, one slice for each axis. An empty `y` stands for zeros.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub z: &'a [f64],
}

impl Points<'_> {
    pub fn part(self, range: std::ops::Range<usize>) -> Self {
        Self { x: &self.x[range.clone()], y: self.y.get(range.clone()).unwrap_or_default(), z: &self.z[range] }
    }

    /// The x and z of each point, with its index.
    pub fn places(self) -> impl Iterator<Item = (usize, DVec2)> {
        self.x.iter().zip(self.z).map(|(&x, &z)| DVec2::new(x, z)).enumerate()
    }
}

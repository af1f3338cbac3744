//! The ground at a set of points, while it is being shaped.

use super::regions::Blend;
use crate::{field::smoothstep, terrain::drainage::Watershed};

pub struct GroundSamples {
    /// In blocks.
    pub height: Vec<f64>,
    /// The biomes that shaped it, if they were worked out.
    pub blend: Option<Blend>,
    /// Its heights have been moved to `height`.
    pub watershed: Option<Watershed>,
    /// For each point, the soil that a landform or a glacier lays there. It is empty if there is none.
    pub covers: Vec<Option<u8>>,
    /// The biomes that landforms bring: a point's index, the biome, and how much of the point it takes.
    pub biome_marks: Vec<(usize, u8, f64)>,
}

impl GroundSamples {
    pub fn new(height: Vec<f64>, blend: Option<Blend>, watershed: Option<Watershed>) -> Self {
        Self { height, blend, watershed, covers: Vec::new(), biome_marks: Vec::new() }
    }

    /// How freely the ground at a point may be moved: 0 where it holds water in, and 1 from `fade` blocks further off.
    pub fn freedom(&self, index: usize, fade: f64) -> f64 {
        let of = |it: &Watershed| smoothstep(it.clearance(index) / fade.max(it.keep_within));
        self.watershed.as_ref().map_or(1.0, of)
    }

    /// The surface of the river or lake at a point, or −∞.
    pub fn water(&self, index: usize) -> f64 {
        self.watershed.as_ref().map_or(f64::NEG_INFINITY, |watershed| watershed.water[index])
    }

    /// Raises a point, and takes away the water that this buries. That never lets any water out.
    pub fn raise(&mut self, index: usize, height: f64) {
        self.height[index] = self.height[index].max(height);
        if let Some(watershed) = self.watershed.as_mut().filter(|it| it.water[index].is_finite())
            && self.height[index] > watershed.water[index] - 0.5
        {
            watershed.drain(index);
        }
    }

    pub fn cover(&mut self, index: usize, soil: Option<u8>) {
        self.covers.resize(self.height.len(), None);
        self.covers[index] = soil.or(self.covers[index]);
    }
}

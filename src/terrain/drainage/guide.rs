//! The recipe's own land at the nodes of a lattice, which erosion keeps as near to as it can.

use super::{
    lattice::{TileKey, Tiled, place},
    shaping::Shaping,
};
use crate::field::Points;

/// Reads the land before erosion at points along x and z, with the detail that voxels of a size show.
pub type Guide<'a> = &'a dyn Fn(&[f64], &[f64], f64) -> GuideSamples;

pub struct GuideSamples {
    pub height: Vec<f64>,
    /// The biomes' factors on the strength of erosion, and on the steepest slope.
    pub strength: Vec<f64>,
    pub steepness: Vec<f64>,
}

/// At a strength of 1, a stream's slope is at most this over the square root of the area that it drains.
const CONCAVITY: f64 = 130.0;

#[derive(Clone, Copy, Default)]
pub struct GuideNode {
    pub height: f32,
    /// See [`CONCAVITY`].
    pub concavity: f32,
    pub steepest: f32,
    pub holds_lakes: bool,
}

pub struct GuideTile(Vec<GuideNode>);

impl Tiled for GuideTile {
    type Item = GuideNode;
    const EDGE: i64 = 32;
    const STRIDE: usize = 32;

    fn items(&self) -> &[GuideNode] {
        &self.0
    }
}

impl GuideTile {
    pub fn new(shaping: &Shaping, key: TileKey, guide: Guide<'_>) -> Self {
        let spec = &shaping.spec;
        let spacing = shaping.spacing(key.tier);
        let first = Self::first_node(key);
        let nodes = (0..Self::EDGE).flat_map(|j| (0..Self::EDGE).map(move |i| first + glam::I64Vec2::new(i, j)));
        let (x, z): (Vec<_>, Vec<_>) = nodes.map(|node| <(f64, f64)>::from(place(node.as_dvec2(), spacing))).unzip();
        let samples = guide(&x, &z, spacing);
        // A lake needs a river for its outlet.
        let mut dryness = vec![f64::INFINITY; x.len()];
        if shaping.is_wet(key.tier) && spec.lakes > 0.0 {
            shaping.dryness.sample(Points { x: &x, y: &[], z: &z }, f64::MAX, &mut dryness);
        }
        let driest = if spec.lakes < 1.0 { (spec.lakes - 0.5) * 1.3 } else { f64::MAX };
        let node = |index: usize| GuideNode {
            height: samples.height[index] as f32,
            concavity: (CONCAVITY / (spec.strength * samples.strength[index]).max(1e-3)) as f32,
            steepest: (spec.steepest * samples.steepness[index]) as f32,
            holds_lakes: dryness[index] < driest,
        };
        Self((0..x.len()).map(node).collect())
    }
}

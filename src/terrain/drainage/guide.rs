//! The recipe's own land at the nodes of a lattice, which erosion keeps as near to as it can.

use super::{
    lattice::{TIERS, TileId, Tiled, place},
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
    pub shelter: Vec<Shelter>,
}

/// What erosion must spare at a place, because a landform is there.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shelter {
    #[default]
    None,
    /// No mountain lake is scooped out of it.
    FromLakes,
    /// Nor does a brook begin on it.
    FromRain,
}

/// At a strength of 1, a stream's slope is at most `concavity / √area`. As in real land, that number grows with the
/// uplift, here the guide's height, so hills are carved as fully as mountains. The second is a share of the basin.
const CONCAVITY_PER_BLOCK: f64 = 0.105;
const LEAST_CONCAVITY: f64 = 0.006;
/// Hillsides reach the recipe's steepest slope at this height, in basins. At the sea they have the second share of it.
const STEEP_FROM: f64 = 0.45;
const GENTLEST: f64 = 0.16;
/// A finer tier finds shorter ways down a hillside, and would lower it. Coarse ones are gentler by as much, so that the
/// land keeps its height from one level to the next.
const TIER_STEEPNESS: [f64; TIERS as usize] = [0.7, 0.7, 0.7, 0.72, 0.78, 0.87, 1.0];

#[derive(Clone, Copy, Default)]
pub struct GuideNode {
    pub height: f32,
    /// See [`CONCAVITY_PER_BLOCK`].
    pub concavity: f32,
    pub steepest: f32,
    pub holds_lakes: bool,
    pub shelter: Shelter,
}

const EDGE: i64 = 32;

pub struct GuideTile(Vec<GuideNode>);

impl Tiled for GuideTile {
    type Item = GuideNode;
    const OVERLAP: usize = 0;

    fn edge(_: u8) -> i64 {
        EDGE
    }

    /// A tile of nodes and its margin then end just inside these.
    fn inset(_: u8) -> i64 {
        0
    }

    fn items(&self) -> &[GuideNode] {
        &self.0
    }
}

impl GuideTile {
    pub fn new(shaping: &Shaping, key: TileId, guide: Guide<'_>) -> Self {
        let spec = &shaping.spec;
        let spacing = shaping.spacing(key.tier);
        let first = Self::first_node(key);
        let node =
            |index: i32| first.as_dvec2() + glam::IVec2::new(index % EDGE as i32, index / EDGE as i32).as_dvec2();
        let (x, z): (Vec<_>, Vec<_>) =
            (0..(EDGE * EDGE) as i32).map(|index| <(f64, f64)>::from(place(node(index), spacing))).unzip();
        let samples = guide(&x, &z, spacing);
        // A lake needs a river for its outlet.
        let mut dryness = vec![f64::INFINITY; x.len()];
        if shaping.is_wet(key.tier) && spec.lakes > 0.0 {
            shaping.dryness.sample(Points { x: &x, y: &[], z: &z }, f64::MAX, &mut dryness);
        }
        let driest = if spec.lakes < 1.0 { (spec.lakes - 0.5) * 1.3 } else { f64::MAX };
        // Every slope grows with the `mountains` dial, so the eroded land does too.
        let lift = shaping.mountains.max(0.01);
        let node = |index: usize| {
            let uplift = (samples.height[index] - shaping.base).max(0.0);
            let concavity = LEAST_CONCAVITY * spec.basin * lift + CONCAVITY_PER_BLOCK * uplift;
            let steepness =
                (GENTLEST + uplift / (STEEP_FROM * spec.basin * lift)).min(1.0) * samples.steepness[index] * lift;
            GuideNode {
                height: samples.height[index] as f32,
                concavity: (concavity / (spec.strength * samples.strength[index]).max(1e-3)) as f32,
                steepest: (spec.steepest * steepness * TIER_STEEPNESS[usize::from(key.tier)]) as f32,
                holds_lakes: dryness[index] < driest,
                shelter: samples.shelter[index],
            }
        };
        Self((0..x.len()).map(node).collect())
    }
}

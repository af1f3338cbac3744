//! All that the chunks of one column share.

use std::sync::OnceLock;

use glam::{U8Vec3, Vec2, Vec3};

use super::{
    canopy,
    figures::Part,
    grid::Grid,
    ground::Readings,
    patch::{Patch, Surveyed, centres, inner},
    plan::Plan,
    roots,
};
use crate::voxel::{ChunkKey, EDGE, PADDED};

/// A padded chunk's columns, and one more all round for their slopes.
const SURVEYED: usize = PADDED + 2;
const RELIEF_EDGE: usize = EDGE / 2 + 1;

/// The heights, in blocks, between which a column of chunks meets the sky.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heights {
    /// Below this there is solid ground, or nothing more.
    pub floor: f64,
    /// Above this there is only air. It is infinite in a world with no open sky.
    pub top: f64,
}

/// The ground at one point, for shading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relief {
    /// In blocks; −∞ if there is no ground.
    pub height: f64,
    /// Its rise for each block along x and along z.
    pub slope: [f64; 2],
    /// A factor on the colour of grass and leaves.
    pub tint: [f32; 3],
    /// The biome's colour on maps, from 0 to 1.
    pub biome_colour: [f32; 3],
}

/// A [`Relief`] at rest.
struct Sample {
    height: f64,
    slope: [f32; 2],
    tint: [u8; 3],
    biome: u8,
}

pub struct Column {
    /// The 34 × 34 columns of a padded chunk.
    pub padded: Patch,
    /// The lowest and highest that the surface can be, without features.
    pub surface: Option<[f64; 2]>,
    /// For each feature, the parts that stand on the ground; and the heights that all of them span. Chunks deep
    /// under the ground never need them.
    rooted: OnceLock<(Vec<Vec<Part>>, [f64; 2])>,
    relief: Vec<Sample>,
    key: ChunkKey,
}

/// The colour of a biome on maps: hues a golden angle apart, so that neighbours in the list differ most.
pub fn biome_colour(biome: usize) -> [u8; 3] {
    let (hue, light) = ((0.3 + biome as f32 * 0.381_966) * 6.0, [0.85, 0.65, 0.95][biome % 3]);
    [5.0, 3.0, 1.0].map(|phase: f32| {
        let turn = (phase + hue) % 6.0;
        (255.0 * light * (1.0 - 0.6 * turn.min(4.0 - turn).clamp(0.0, 1.0))) as u8
    })
}

impl Column {
    pub fn new(plan: &Plan, key: ChunkKey) -> Self {
        let (voxel_size, corner) = (key.level.voxel_size(), key.origin().0 - 2);
        let [x, z] = centres(&[[corner.x, corner.z]], SURVEYED, voxel_size);
        let readings = Readings::new(plan, &x, &z, voxel_size);
        let mut surveyed = Patch::survey(&readings, SURVEYED, voxel_size);
        let (patch, origin) = (&surveyed.patch, corner.to_array());
        let grid = Grid { plan, patch, voxel_size, origin, width: SURVEYED, layers: 0, skin: None };
        surveyed.patch.canopy = canopy::grow(&grid, &readings);
        let padded = surveyed.patch.pick(&inner(SURVEYED, 1));
        let canopy = padded.canopy.iter().map(|canopy| canopy.1).max().map_or(0.0, f64::from) * voxel_size;
        Self {
            surface: padded.surface_span(plan).map(|[low, high]| [low, high + canopy]),
            rooted: OnceLock::new(),
            relief: samples(plan, &surveyed, voxel_size),
            padded,
            key,
        }
    }

    pub fn rooted(&self, plan: &Plan) -> &(Vec<Vec<Part>>, [f64; 2]) {
        self.rooted.get_or_init(|| {
            let (voxel_size, origin) = (self.key.level.voxel_size(), (self.key.origin().0 - 1).to_array());
            let grid = Grid { plan, patch: &self.padded, voxel_size, origin, width: PADDED, layers: 0, skin: None };
            let parts = roots::rooted(&grid);
            let bounds = parts.iter().flatten().map(|part| part.solid.bounds());
            let span = bounds.fold([f64::MAX, f64::MIN], |[low, high], [a, b]| [low.min(a.y), high.max(b.y)]);
            (parts, span)
        })
    }

    pub fn heights(&self, plan: &Plan) -> Heights {
        let balls = plan.features.iter().filter(|feature| feature.adds()).filter_map(|feature| feature.ball_span());
        let levels = [plan.recipe.sea_level, plan.recipe.bedrock.map(|y| y + 1.0)].into_iter().flatten();
        let spans =
            self.surface.into_iter().chain([self.rooted(plan).1]).chain(balls).chain(levels.map(|y| [y - 1.0, y]));
        let [low, high] = spans.fold([f64::MAX, f64::MIN], |[low, high], [a, b]| [low.min(a), high.max(b)]);
        let (low, high) = if low > high { (0.0, 0.0) } else { (low, high) };
        let low = self.surface.filter(|_| plan.recipe.ground.is_some()).map_or(low, |surface| surface[0]);
        let (bottom, ceiling) = plan.recipe.bounds.y.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        // The margins cover rounding to voxels, and the mouths of caves.
        let (voxel, clamp) = (self.key.level.voxel_size(), |y: f64| y.clamp(bottom, ceiling + 1.0));
        Heights { floor: clamp(low - 16.0 * voxel.min(1.0)) - voxel, top: clamp(high) + voxel }
    }

    pub fn relief(&self, plan: &Plan) -> Vec<Relief> {
        let colours: Vec<_> =
            (0..plan.biomes.len()).map(|biome| biome_colour(biome).map(|c| f32::from(c) / 255.0)).collect();
        let relief = |sample: &Sample| Relief {
            height: if plan.recipe.ground.is_some() { sample.height } else { f64::NEG_INFINITY },
            slope: Vec2::from(sample.slope).as_dvec2().into(),
            tint: (U8Vec3::from(sample.tint).as_vec3() / 128.0).into(),
            biome_colour: colours[usize::from(sample.biome)],
        };
        self.relief.iter().map(relief).collect()
    }
}

/// The ground at every second corner between voxels, from the columns around it.
fn samples(plan: &Plan, surveyed: &Surveyed, voxel_size: f64) -> Vec<Sample> {
    let height = &surveyed.true_height[..SURVEYED * SURVEYED];
    let mean = |at: usize| (height[at] + height[at + 1] + height[at + SURVEYED] + height[at + SURVEYED + 1]) / 4.0;
    let present = plan.biomes.iter().zip(&surveyed.weights).filter(|(_, weights)| !weights.is_empty());
    let tints: Vec<_> = present.map(|(biome, weights)| (Vec3::from(biome.tint), weights)).collect();
    let sample = |index: usize| {
        let first = (index / RELIEF_EDGE * 2 + 1) * SURVEYED + index % RELIEF_EDGE * 2 + 1;
        let (mut tint, mut total) = (Vec3::ZERO, 0.0);
        for (own, weights) in &tints {
            (tint, total) = (tint + own * weights[first] as f32, total + weights[first] as f32);
        }
        let slope = |step: usize| ((mean(first + step) - mean(first - step)) / (2.0 * voxel_size)) as f32;
        Sample {
            height: mean(first),
            slope: [slope(1), slope(SURVEYED)],
            tint: ((tint + 1.0 - total) * 128.0 + 0.5).as_u8vec3().into(),
            biome: surveyed.patch.biome[first],
        }
    };
    (0..RELIEF_EDGE * RELIEF_EDGE).map(sample).collect()
}

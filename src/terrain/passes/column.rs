//! All that the chunks of one column share.

use std::sync::OnceLock;

use glam::{U8Vec3, Vec2, Vec3};

use crate::{
    terrain::{
        columns::{Grid, Patch, Readings, Surveyed, centres, inner},
        compiled::CompiledRecipe,
        features::{FindSurface, Standing, canopy, standing},
    },
    voxel::{ChunkKey, EDGE, PADDED},
};

/// A padded chunk's columns, and one more all round for their slopes.
const SURVEYED: usize = PADDED + 2;
const RELIEF_EDGE: usize = EDGE / 2 + 1;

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

/// A [`Relief`], packed for keeping.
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
    standing: OnceLock<Standing>,
    relief: Vec<Sample>,
    pub key: ChunkKey,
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
    pub fn new(compiled: &CompiledRecipe, key: ChunkKey) -> Self {
        let (voxel_size, corner) = (key.level.voxel_size(), key.origin().0 - 2);
        let [x, z] = centres(&[[corner.x, corner.z]], SURVEYED, voxel_size);
        let readings = Readings::new(compiled, &x, &z, voxel_size);
        let mut surveyed = Patch::survey(&readings, SURVEYED, voxel_size);
        let (patch, origin) = (&surveyed.patch, corner.to_array());
        let grid = Grid { compiled, patch, voxel_size, origin, width: SURVEYED, layers: 0, skin: None };
        surveyed.patch.canopy = canopy(&grid, &readings);
        let padded = surveyed.patch.pick(&inner(SURVEYED, 1));
        let canopy = padded.canopy.iter().map(|canopy| canopy.1).max().map_or(0.0, f64::from) * voxel_size;
        Self {
            surface: padded.surface_span(compiled).map(|[low, high]| [low, high + canopy]),
            standing: OnceLock::new(),
            relief: samples(compiled, &surveyed, voxel_size),
            padded,
            key,
        }
    }

    /// The features that stand on its ground. They are found when they are first needed.
    pub fn standing(&self, compiled: &CompiledRecipe, surface: FindSurface) -> &Standing {
        self.standing.get_or_init(|| {
            let voxel_size = self.key.level.voxel_size();
            let origin = (self.key.origin().0 - 1).to_array();
            let grid = Grid { compiled, patch: &self.padded, voxel_size, origin, width: PADDED, layers: 0, skin: None };
            standing(&grid, surface)
        })
    }

    /// Whether a box lies clear of the land: above it, or below land that floats.
    pub fn is_open(&self, grid: &Grid<'_>) -> bool {
        let [bottom, top] = grid.span();
        let [low, high] = self.surface.unwrap_or([f64::MIN; 2]);
        bottom > high + grid.voxel_size || (grid.compiled.recipe.ground.is_none() && top < low)
    }

    /// Whether a box is asked for only as a skin, and lies so deep that nothing in it can be seen from outside.
    pub fn hides(&self, grid: &Grid<'_>) -> bool {
        let (Some(skin), Some([low, _]), Some(_)) = (grid.skin, self.surface, grid.compiled.recipe.ground) else {
            return false;
        };
        grid.span()[1] < low - grid.compiled.soils.deepest().max(2.0 * skin) - grid.voxel_size
    }

    pub fn relief(&self, compiled: &CompiledRecipe) -> Vec<Relief> {
        let colours: Vec<_> =
            (0..compiled.biomes.len()).map(|biome| biome_colour(biome).map(|c| f32::from(c) / 255.0)).collect();
        let relief = |sample: &Sample| Relief {
            height: if compiled.recipe.ground.is_some() { sample.height } else { f64::NEG_INFINITY },
            slope: Vec2::from(sample.slope).as_dvec2().into(),
            tint: (U8Vec3::from(sample.tint).as_vec3() / 128.0).into(),
            biome_colour: colours[usize::from(sample.biome)],
        };
        self.relief.iter().map(relief).collect()
    }
}

/// The ground at every second corner between voxels, from the columns around it.
fn samples(compiled: &CompiledRecipe, surveyed: &Surveyed, voxel_size: f64) -> Vec<Sample> {
    let height = &surveyed.true_height[..SURVEYED * SURVEYED];
    let mean = |at: usize| (height[at] + height[at + 1] + height[at + SURVEYED] + height[at + SURVEYED + 1]) / 4.0;
    let present = compiled.biomes.iter().zip(&surveyed.weights).filter(|(_, weights)| !weights.is_empty());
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

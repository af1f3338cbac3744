//! The ground and the water of a column of chunks at half its resolution, for shading and for currents.

use glam::{U8Vec3, Vec2, Vec3};

use crate::{
    terrain::{
        columns::Topography,
        compiled::{CompiledRecipe, Overlay},
    },
    voxel::{EDGE, PADDED},
};

/// A padded chunk's columns, and one more all round for their slopes.
pub const SURVEYED: usize = PADDED + 2;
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
    /// The surface of the highest river or lake within two voxels, or else of the sea, or else −∞. The point is under
    /// water only if its `height` is less.
    pub water: f64,
    /// In blocks a second, along x and z.
    pub current: [f32; 2],
    /// From 0 for calm water to 1 under a fall.
    pub foam: f32,
}

/// A [`Relief`], packed for keeping.
struct Sample {
    height: f64,
    slope: [f32; 2],
    tint: [u8; 3],
    /// The biome, or the value of the lab's overlay.
    colour: u8,
}

/// The river or lake at one point.
#[derive(Clone, Copy)]
struct WaterSample {
    level: f32,
    current: [f32; 2],
    foam: f32,
}

/// Samples at every second corner between voxels, x fastest.
pub struct ReliefMap {
    ground: Vec<Sample>,
    /// Empty if there is no river or lake.
    water: Vec<WaterSample>,
}

/// The first of the four surveyed columns that meet at a sample.
fn first_column(sample: usize) -> usize {
    (sample / RELIEF_EDGE * 2 + 1) * SURVEYED + sample % RELIEF_EDGE * 2 + 1
}

impl ReliefMap {
    pub fn new(compiled: &CompiledRecipe, land: &Topography, overlay: Option<&[u8]>, voxel_size: f64) -> Self {
        let height = &land.height[..SURVEYED * SURVEYED];
        let mean = |at: usize| (height[at] + height[at + 1] + height[at + SURVEYED] + height[at + SURVEYED + 1]) / 4.0;
        let present = compiled.biomes.iter().zip(&land.blend.weights).filter(|(_, weights)| !weights.is_empty());
        let tints: Vec<_> = present.map(|(biome, weights)| (Vec3::from(biome.tint), weights)).collect();
        let ground = |first: usize| {
            let mut tint = Vec3::ZERO;
            let mut total = 0.0;
            for (own, weights) in &tints {
                tint += own * weights[first] as f32;
                total += weights[first] as f32;
            }
            let slope = |step: usize| ((mean(first + step) - mean(first - step)) / (2.0 * voxel_size)) as f32;
            Sample {
                height: mean(first),
                slope: [slope(1), slope(SURVEYED)],
                tint: ((tint + 1.0 - total) * 128.0 + 0.5).as_u8vec3().into(),
                colour: overlay.unwrap_or(&land.blend.biome)[first],
            }
        };
        let firsts = || (0..RELIEF_EDGE * RELIEF_EDGE).map(first_column);
        let watershed = land.watershed.as_ref().filter(|watershed| watershed.shore.contains(&0.0));
        let water = watershed.map(|watershed| {
            let sample = |first: usize| {
                let around = (0..16).map(|index| first - SURVEYED - 1 + index / 4 * SURVEYED + index % 4);
                let meeting = [first, first + 1, first + SURVEYED, first + SURVEYED + 1];
                let wet = meeting.iter().filter(|&&at| watershed.shore[at] == 0.0).count().max(1) as f32;
                WaterSample {
                    level: around.map(|at| watershed.water[at]).fold(f64::NEG_INFINITY, f64::max) as f32,
                    current: (meeting.iter().map(|&at| Vec2::from(watershed.current[at])).sum::<Vec2>() / wet).into(),
                    foam: meeting.iter().map(|&at| watershed.foam[at]).sum::<f32>() / wet,
                }
            };
            firsts().map(sample).collect()
        });
        Self { ground: firsts().map(ground).collect(), water: water.unwrap_or_default() }
    }

    /// The current at the sample nearest to a column of the chunk.
    pub fn current(&self, x: usize, z: usize) -> [f32; 2] {
        self.water.get(z.div_ceil(2) * RELIEF_EDGE + x.div_ceil(2)).map_or([0.0; 2], |water| water.current)
    }

    pub fn unpack(&self, compiled: &CompiledRecipe) -> Vec<Relief> {
        let colour = |own: u8| match compiled.inspection.overlay {
            Some(_) => Overlay::colour(own),
            None => compiled.biome_colour(own.into()),
        };
        let sea = compiled.recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
        let dry = WaterSample { level: f32::NEG_INFINITY, current: [0.0; 2], foam: 0.0 };
        let relief = |(index, sample): (usize, &Sample)| {
            let water = self.water.get(index).unwrap_or(&dry);
            Relief {
                height: if compiled.recipe.ground.is_some() { sample.height } else { f64::NEG_INFINITY },
                slope: Vec2::from(sample.slope).as_dvec2().into(),
                tint: (U8Vec3::from(sample.tint).as_vec3() / 128.0).into(),
                biome_colour: colour(sample.colour).map(|channel| f32::from(channel) / 255.0),
                water: f64::from(water.level).max(sea),
                current: water.current,
                foam: water.foam,
            }
        };
        self.ground.iter().enumerate().map(relief).collect()
    }
}

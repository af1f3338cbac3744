//! Counting what a recipe makes: its biomes, heights and lodes.

use bevy::math::{DVec2, DVec3};

use crate::{
    terrain::{Depth, Generator},
    voxel::{AREA, Block, EDGE, VOLUME, WorldPos},
};

/// Biomes and heights are sampled on a square of this many points a side.
const SAMPLES: usize = 96;
const HEIGHT_BINS: f64 = 40.0;
/// Lodes are counted in this many columns of chunks, a side.
const BORES: usize = 6;
/// How far under the ground or under its own lowest limit a lode is looked for, in metres.
const DEPTH: f64 = 96.0;
const MOST_CHUNKS_PER_BORE: i64 = 40;
/// Layers of voxels to a point of the plot.
const BAND: usize = 16;

#[derive(Default)]
pub struct Statistics {
    /// Each biome's name and share of the area.
    pub biomes: Vec<(String, f64)>,
    /// The middle of each bin of heights, and its share of the area.
    pub heights: Vec<[f64; 2]>,
    pub bin_width: f64,
    pub lodes: Vec<LodeProfile>,
}

pub struct LodeProfile {
    pub name: String,
    /// Heights, and the lode's share of the solid voxels there.
    pub shares: Vec<[f64; 2]>,
}

impl Statistics {
    /// Samples a square `width` blocks across.
    pub fn of(generator: &Generator, centre: DVec2, width: f64) -> Self {
        let (x, z): (Vec<_>, Vec<_>) = grid(centre, width, SAMPLES).map(|at| (at.x, at.y)).unzip();
        let survey = generator.survey(generator.survey_level(width / 24.0), &x, &z);
        let each = 1.0 / x.len() as f64;
        let share =
            |biome: usize| survey.biome.iter().filter(|&&found| usize::from(found) == biome).count() as f64 * each;
        let biomes =
            generator.recipe().biomes.iter().enumerate().map(|(index, biome)| (biome.name.clone(), share(index)));

        let ground = || survey.height.iter().copied().filter(|height| height.is_finite());
        let low = ground().fold(f64::MAX, f64::min).floor();
        let high = ground().fold(f64::MIN, f64::max);
        let bin_width = ((high - low) / HEIGHT_BINS).ceil().max(1.0);
        let mut heights = Vec::new();
        for bin in ground().map(|height| ((height - low) / bin_width) as usize) {
            heights.extend((heights.len()..=bin).map(|bin| [low + (bin as f64 + 0.5) * bin_width, 0.0]));
            heights[bin][1] += each;
        }
        Self {
            biomes: biomes.collect(),
            heights,
            bin_width,
            lodes: lodes(generator, centre, width).unwrap_or_default(),
        }
    }
}

fn grid(centre: DVec2, width: f64, side: usize) -> impl Iterator<Item = DVec2> {
    let share = move |step: usize| (step as f64 + 0.5) / side as f64 - 0.5;
    (0..side * side).map(move |at| centre + DVec2::new(share(at % side), share(at / side)) * width)
}

/// Two lodes may be of one block, and a lode may be of air. So they are counted in a twin of the land in which each
/// has a colour of its own.
fn lodes(generator: &Generator, centre: DVec2, width: f64) -> Option<Vec<LodeProfile>> {
    let recipe = generator.recipe();
    let mut twin = generator.recipe().clone();
    twin.features.clear();
    let mut markers = Vec::new();
    for (index, lode) in twin.lodes.iter_mut().enumerate() {
        lode.block = Block::colour_name([1, 254, index as u8]);
        markers.push(generator.content().blocks().named(&lode.block).ok()?);
    }
    let twin =
        Generator::with_content(&twin, generator.seed(), generator.content()).ok().filter(|_| !markers.is_empty())?;
    let level = super::metre_level(recipe);
    let limits = recipe.lodes.iter().filter_map(|lode| Some(lode.height?.1)).fold(f64::MAX, f64::min);

    // By band: the solid voxels, and then those of each lode.
    let mut bands = std::collections::BTreeMap::<i64, Vec<u32>>::new();
    let mut voxels = vec![Block::AIR; VOLUME];
    let bores: Vec<_> =
        grid(centre, width, BORES).map(|at| WorldPos(DVec3::new(at.x, 0.0, at.y)).voxel(level).chunk(level)).collect();
    let floor = bores.iter().map(|&key| twin.heights(key).floor).fold(limits, f64::min) - DEPTH / recipe.block_size;
    for mut key in bores {
        let [bottom, top] = [floor, twin.heights(key).top].map(|height| (height / key.width()).floor() as i64);
        for y in bottom.max(top - MOST_CHUNKS_PER_BORE)..=top {
            key.pos.0.y = y;
            if let Some(block) = twin.fill(key, Depth::Full, &mut voxels) {
                voxels.fill(block);
            }
            for (band, voxels) in (y * (EDGE / BAND) as i64..).zip(voxels.chunks(AREA * BAND)) {
                let counts = bands.entry(band).or_insert_with(|| vec![0; 1 + markers.len()]);
                counts[0] += voxels.iter().filter(|block| block.is_opaque()).count() as u32;
                for (count, marker) in counts[1..].iter_mut().zip(&markers) {
                    *count += voxels.iter().filter(|block| *block == marker).count() as u32;
                }
            }
        }
    }
    // The last few voxels of a summit would make wild shares.
    bands.retain(|_, counts| counts[0] as usize >= AREA * BAND * 2);
    let profile = |(index, lode): (usize, &crate::recipe::Lode)| {
        let point = |(band, counts): (&i64, &Vec<u32>)| {
            [
                (*band as f64 + 0.5) * BAND as f64 * level.voxel_size(),
                f64::from(counts[1 + index]) / f64::from(counts[0]),
            ]
        };
        LodeProfile { name: lode.name.clone(), shares: bands.iter().map(point).collect() }
    };
    Some(recipe.lodes.iter().enumerate().filter(|(_, lode)| lode.enabled).map(profile).collect())
}

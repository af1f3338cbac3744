//! The bare ground, without trees or buildings, as the pictures for an engine show it.

use glam::{DVec3, Vec3};

use super::{clear_outside_bounds, encode_srgb, heights_of};
use crate::{
    terrain::PLAN_EDGE,
    voxel::{AREA, Block, ChunkKey, EDGE, srgb_to_linear},
    world::Land,
};

/// A current of this many blocks a second fills its channel of the picture of flow.
const FASTEST: f32 = 4.0;
const STILL: [u8; 3] = [128, 128, 0];
const LEVEL: [u8; 3] = [128, 128, 255];

#[derive(Clone, Copy)]
pub struct GroundPixel {
    /// In blocks; NaN where there is no ground, or no water.
    pub height: f32,
    pub water: f32,
    /// Of the slope.
    pub degrees: f32,
    /// Red is east, green is north, and blue is up.
    pub normal: [u8; 3],
    /// Red and green are the current, to the east and the north. Blue is strong in the gullies where rain runs.
    pub flow: [u8; 3],
    /// With no light or shade in it.
    pub colour: [u8; 3],
    /// An index into the recipe's biomes, or 255.
    pub biome: u8,
    pub material: Block,
}

impl GroundPixel {
    const NOTHING: Self = Self {
        height: f32::NAN,
        water: f32::NAN,
        degrees: 0.0,
        normal: LEVEL,
        flow: STILL,
        colour: [0; 3],
        biome: u8::MAX,
        material: Block::AIR,
    };
}

/// The 32 × 32 pixels of one column of chunks, x fastest. Edits move its heights and slopes, and nothing else.
pub fn ground_tile(land: &Land, key: ChunkKey) -> Vec<GroundPixel> {
    let generator = land.generator();
    if generator.recipe().ground.is_none() || !key.voxels().in_world() {
        return vec![GroundPixel::NOTHING; AREA];
    }
    let mut plan = generator.plan(key);
    let place = |index: usize| (index / EDGE + 2) * PLAN_EDGE + index % EDGE + 2;
    let heights = heights_of(land, key, (0..AREA).map(|index| plan.height[place(index)]).collect());
    for (index, (height, _)) in heights.iter().enumerate().filter(|(_, (height, _))| height.is_finite()) {
        plan.height[place(index)] = *height;
    }
    let per_block = 0.5 / key.level.voxel_size();
    let mut paint = (Block::AIR, Vec3::ZERO, false);
    let pixel = |(index, &(height, _)): (usize, &(f64, bool))| {
        if !height.is_finite() {
            return GroundPixel::NOTHING;
        }
        let at = place(index);
        let [east, south] = [1, PLAN_EDGE].map(|step| (plan.height[at + step] - plan.height[at - step]) * per_block);
        let normal = DVec3::new(-east, south, 1.0).as_vec3().normalize();
        let material = plan.material[at];
        if paint.0 != material {
            paint = (
                material,
                land.content().textures().colour(material).map(srgb_to_linear).into(),
                material.kind().tinted,
            );
        }
        let tint = plan.relief[index / EDGE / 2 * (EDGE / 2 + 1) + index % EDGE / 2].tint;
        let signed = |value: f32| (value * 127.0 + 128.5) as u8;
        let [along_x, along_z] = plan.current[at].map(|speed| (speed / FASTEST).clamp(-1.0, 1.0));
        let water = Some(plan.water[at]).filter(|water| *water > height);
        #[allow(clippy::disallowed_methods, reason = "a picture of slopes decides no block")]
        let degrees = normal.z.acos().to_degrees();
        GroundPixel {
            height: height as f32,
            water: water.map_or(f32::NAN, |water| water as f32),
            degrees,
            normal: normal.to_array().map(signed),
            flow: [
                signed(along_x),
                signed(-along_z),
                if plan.current[at] == [0.0; 2] { (plan.hollow[at] * 255.0) as u8 } else { 255 },
            ],
            colour: encode_srgb(if paint.2 { paint.1 * Vec3::from(tint) } else { paint.1 }),
            biome: plan.biome[at],
            material,
        }
    };
    let mut pixels: Vec<_> = heights.iter().enumerate().map(pixel).collect();
    clear_outside_bounds(generator.recipe(), key, &mut pixels, GroundPixel::NOTHING);
    pixels
}

//! The light of lamps on land that is too far for the flood: maps from above, each twice as wide and coarse as the last.
//!
//! A texel's place is that in the world, modulo the map's edge, so no pool of light moves when the map is made anew
//! around another place. What a frame costs does not depend on the number of lamps.

use glam::{DVec2, I64Vec2, Vec3, Vec3Swizzles, Vec4};
use half::f16;
use rustc_hash::FxHashMap;

use crate::{
    voxel::{FarLamp, WorldPos},
    world::Land,
};

/// The share of a covered lamp's light that gets out through windows and doors.
const LEAKED: f32 = 0.4;
/// Flood light goes along the axes, so on average it loses this many levels for each block of a straight line.
const LEVELS_PER_BLOCK: f32 = 1.27;
/// And this many on its way down to the ground.
const LEVELS_DOWN: f32 = 1.0;

pub struct LampMap {
    pub centre: WorldPos,
    /// Layer by layer and row by row: the light's colour, and its height over the centre times the sum of that colour.
    /// It is empty if there are no lamps.
    pub texels: Vec<[u16; 4]>,
}

impl LampMap {
    pub const EDGE: usize = 256;
    pub const LAYERS: usize = 8;
    /// The width of the finest texels, in blocks.
    pub const TEXEL: i64 = 4;
    /// A layer is read up to this many texels from the centre.
    pub const REACH: i64 = 112;
    /// Colours are multiplied by the first and heights divided by the second, to fit half floats.
    pub const GAIN: f32 = 64.0;
    pub const HEIGHT: f32 = 256.0;

    /// The map of a land's lamps within `reach` blocks. It takes too long for a frame.
    pub fn of(land: &Land, centre: WorldPos, reach: f64) -> Self {
        Self::new(centre, &land.lamps_around(centre, reach))
    }

    pub fn new(centre: WorldPos, lamps: &[FarLamp]) -> Self {
        let mut pools = FxHashMap::default();
        lamps.iter().for_each(|lamp| add_pool(&mut pools, lamp, centre));
        let mut texels = vec![[0; 4]; if pools.is_empty() { 0 } else { Self::LAYERS * Self::EDGE * Self::EDGE }];
        let mut pools: Vec<_> = pools.into_iter().collect();
        let mut middle = (centre.0.xz() / Self::TEXEL as f64).floor().as_i64vec2();
        for layer in texels.chunks_mut(Self::EDGE * Self::EDGE) {
            let mut coarser = FxHashMap::<I64Vec2, Vec4>::default();
            for (place, light) in pools {
                if (place - middle).abs().max_element() <= Self::REACH + 2 {
                    let [x, z] = place.rem_euclid(I64Vec2::splat(Self::EDGE as i64)).as_usizevec2().to_array();
                    layer[z * Self::EDGE + x] =
                        light.to_array().map(|part| f16::from_f32(part.clamp(-6e4, 6e4)).to_bits());
                }
                *coarser.entry(place >> 1).or_default() += light / 4.0;
            }
            pools = coarser.into_iter().collect();
            middle >>= 1;
        }
        Self { centre, texels }
    }

    /// The centre's place in the coarsest layer, in blocks.
    pub fn origin(&self) -> DVec2 {
        self.centre.0.xz().rem_euclid(DVec2::splat(((Self::TEXEL * Self::EDGE as i64) << (Self::LAYERS - 1)) as f64))
    }
}

/// Its texels would swamp a log.
impl std::fmt::Debug for LampMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("LampMap").field("centre", &self.centre).finish_non_exhaustive()
    }
}

/// As in the flood, a place has the light of the lamp that gives it most.
fn add_pool(pools: &mut FxHashMap<I64Vec2, Vec4>, lamp: &FarLamp, centre: WorldPos) {
    let colour: Vec3 = lamp.glow.colour.linear() * LampMap::GAIN * if lamp.is_covered { LEAKED } else { 1.0 };
    let height = (lamp.at.0.y as f64 - centre.0.y) as f32 / LampMap::HEIGHT;
    let own = lamp.at.0.xz().div_euclid(I64Vec2::splat(LampMap::TEXEL));
    for place in (-3..=3).flat_map(|z| (-3..=3).map(move |x| own + I64Vec2::new(x, z))) {
        let apart = (place * LampMap::TEXEL - lamp.at.0.xz()).as_vec2() + (LampMap::TEXEL - 1) as f32 / 2.0;
        let level = (f32::from(lamp.glow.light) - LEVELS_DOWN - LEVELS_PER_BLOCK * apart.length()) / 15.0;
        if level > 0.0 {
            let light = colour * level * level * (0.25 + 0.75 * level);
            let pool = pools.entry(place).or_default();
            if light.max_element() > pool.truncate().max_element() {
                *pool = light.extend(light.element_sum() * height);
            }
        }
    }
}

//! What is really around a player: where rain can fall, what makes sound and from which side, and how enclosed it is.

use glam::{DVec2, DVec3, I64Vec2, IVec3, Vec3Swizzles};

use crate::{
    sound::Material,
    voxel::{AREA, Block, ChunkKey, Draw, EDGE, Level, VoxelPos, WorldPos, local_index, raycast},
    world::{Land, VoxelReader},
};

/// Columns are surveyed this many blocks to each side, and nothing further off is heard.
const REACH: i64 = 48;
const WIDTH: usize = 2 * REACH as usize;
/// A roof is looked for up to this many blocks over the eye or the terrain, and through so many chunks at most.
const HEADROOM: f64 = 128.0;
const MOST_CHUNKS: usize = 24;
/// Walls are felt for this many blocks away.
const FEELERS: f64 = 24.0;
/// Air colder than this brings snow. `terra`'s forests end there.
const FREEZING: f64 = -0.72;

/// All of one kind of sound around the eye.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Source {
    /// The sum over its columns of one over the distance squared.
    pub power: f64,
    /// The same sum, with each column's direction.
    pull: DVec3,
}

impl Source {
    fn add(&mut self, offset: DVec3, weight: f64) {
        let distance = offset.length();
        let power = weight * (1.0 - distance / REACH as f64).max(0.0) / (9.0 + distance * distance);
        self.power += power;
        self.pull += offset / distance.max(2.0) * power;
    }

    /// Where it comes from. It is shorter than 1 as far as it comes from all sides.
    pub fn direction(&self) -> DVec3 {
        self.pull / self.power.max(1e-9)
    }
}

/// The highest thing in a column that stops rain.
#[derive(Clone, Copy, Debug)]
struct Top {
    y: f64,
    block: Block,
}

const NO_TOP: Top = Top { y: f64::NEG_INFINITY, block: Block::AIR };

#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// Where it was surveyed from.
    pub eye: WorldPos,
    pub has_sky: bool,
    pub leaves: Source,
    pub surf: Source,
    pub river: Source,
    pub waterfall: Source,
    pub meadow: Source,
    /// The height of the ground or water under the eye.
    pub ground: f64,
    /// The height of the low ground within a kilometre or so.
    pub valley: f64,
    /// The share of level and upward directions in which no wall is near.
    pub openness: f32,
    /// The mean distance to the walls.
    pub room: f32,
    /// Blocks from the eye up to the top of what is over it, unless that is nothing or leaves.
    pub roof: Option<f64>,
    /// The share of the walls that are rock or earth.
    pub rock: f32,
    pub is_cold: bool,
    corner: I64Vec2,
    tops: Vec<Top>,
}

impl Surroundings {
    /// It may make chunks, and takes some milliseconds.
    pub fn survey(land: &Land, eye: WorldPos) -> Self {
        let generator = land.generator();
        let block = eye.voxel(Level::BLOCK);
        let sky = generator.heights(block.chunk(Level::BLOCK)).top;
        let mut around = Self { eye, has_sky: sky < f64::INFINITY, corner: block.0.xz() - REACH, ..Self::default() };
        around.tops = vec![NO_TOP; WIDTH * WIDTH];
        let [low, high]: [I64Vec2; 2] = [around.corner >> 5, (around.corner + WIDTH as i64 - 1) >> 5];
        for (x, z) in
            (low.y..=high.y).flat_map(|z| (low.x..=high.x).map(move |x| (x, z))).filter(|_| sky < f64::INFINITY)
        {
            around.find_tops(land, ChunkKey::new(Level::BLOCK, x, 0, z));
        }
        let own = around.top(block.0.xz());
        let is_roof = own.y > eye.0.y && Material::of(own.block) != Material::Leaves;
        around.roof = if around.has_sky { is_roof.then_some(own.y - eye.0.y) } else { Some(f64::INFINITY) };
        around.ground = Some(own.y).filter(|y| y.is_finite()).unwrap_or(sky).min(eye.0.y).max(eye.0.y - 4096.0);
        around.valley = low_ground(land, eye).unwrap_or(around.ground);
        around.listen(land);
        around.feel_walls(land);
        let is_frozen = |top: &&Top| matches!(top.block.name(), "snow" | "ice" | "glacier_ice");
        let frozen = around.tops.iter().step_by(7).filter(is_frozen).count() * 7;
        around.is_cold = frozen * 3 > around.tops.len() || generator.heat(eye) < FREEZING;
        around
    }

    /// The height at which rain ends over a place, or −∞ where that is not known.
    pub fn cover(&self, place: DVec2) -> f64 {
        self.top(place.floor().as_i64vec2()).y
    }

    fn index(&self, column: I64Vec2) -> Option<usize> {
        let within = column - self.corner;
        (within.min_element() >= 0 && within.max_element() < WIDTH as i64)
            .then(|| (within.y * WIDTH as i64 + within.x) as usize)
    }

    fn top(&self, column: I64Vec2) -> Top {
        self.index(column).and_then(|index| self.tops.get(index)).copied().unwrap_or(NO_TOP)
    }

    /// Goes down a column of chunks until each of its columns of blocks has met something.
    fn find_tops(&mut self, land: &Land, column: ChunkKey) {
        let origin = column.origin().0.xz();
        let place = |at: usize| origin + I64Vec2::new((at % EDGE) as i64, (at / EDGE) as i64);
        let mut open: Vec<_> = (0..AREA).filter_map(|at| Some((at, self.index(place(at))?))).collect();
        let highest = land.generator().heights(column).top.max(self.eye.0.y) + HEADROOM;
        let lowest = self.eye.0.y - REACH as f64;
        for y in ((lowest / EDGE as f64).floor() as i64..=(highest / EDGE as f64) as i64).rev().take(MOST_CHUNKS) {
            if open.is_empty() {
                return;
            }
            let chunk = land.detailed(ChunkKey::new(Level::BLOCK, column.pos.0.x, y, column.pos.0.z));
            if chunk.as_uniform() == Some(Block::AIR) && chunk.details().is_empty() {
                continue;
            }
            open.retain(|&(at, index)| {
                let stops = |within: usize| {
                    let voxel = local_index(at % EDGE, within, at / EDGE);
                    let block = chunk.shown(voxel);
                    let model = chunk.detail(voxel).map(|detail| &detail.model);
                    let height = model.map_or(1.0, |model| model.bounds.shares()[1].y);
                    let y = (y * EDGE as i64 + within as i64) as f64 + height;
                    (!matches!(block.draw(), Draw::Invisible | Draw::Plant)).then_some(Top { y, block })
                };
                (0..EDGE).rev().find_map(stops).map(|top| self.tops[index] = top).is_none()
            });
        }
    }

    fn listen(&mut self, land: &Land) {
        const STRIDE: usize = 2;
        let sea = land.generator().recipe().sea_height();
        for (x, z) in (0..WIDTH).step_by(STRIDE).flat_map(|z| (0..WIDTH).step_by(STRIDE).map(move |x| (x, z))) {
            let column = self.corner + I64Vec2::new(x as i64, z as i64);
            let top = self.top(column);
            let offset = DVec3::new(column.x as f64 + 0.5, top.y, column.y as f64 + 0.5) - self.eye.0;
            if !top.y.is_finite() || offset.length() > REACH as f64 {
                continue;
            }
            let area = (STRIDE * STRIDE) as f64;
            match Material::of(top.block) {
                Material::Leaves => self.leaves.add(offset, area),
                Material::Grass => self.meadow.add(offset, area),
                Material::Water if top.block.is_water() => {
                    let beside = [I64Vec2::X, I64Vec2::Y, I64Vec2::NEG_X, I64Vec2::NEG_Y];
                    let beside = beside.map(|side| self.top(column + side * STRIDE as i64));
                    let drop = |other: &Top| if other.block.is_water() { top.y - other.y } else { 0.0 };
                    let drop = beside.iter().map(drop).fold(0.0, f64::max);
                    let waterway = land.generator().waterway(VoxelPos::new(column.x, 0, column.y));
                    let current = waterway.map_or(0.0, |it| f64::from(it.current[0].hypot(it.current[1])));
                    let rush = if top.block.kind().flow > 0 { 1.5 } else { current.min(3.0) } + drop.min(1.0);
                    self.river.add(offset, area * rush);
                    if drop >= 2.0 {
                        self.waterfall.add(offset - DVec3::Y * drop / 2.0, area * drop.min(16.0));
                    }
                    let is_shore = beside.iter().any(|other| other.y.is_finite() && !other.block.is_water());
                    let is_sea = sea.is_some_and(|sea| (top.y - sea).abs() < 1.0) && current == 0.0;
                    self.surf.add(offset, area * if is_shore { 1.0 } else { 0.15 } * if is_sea { 1.0 } else { 0.05 });
                }
                _ => {}
            }
        }
    }

    fn feel_walls(&mut self, land: &Land) {
        let voxels = VoxelReader::new(land);
        let directions = (0..18).map(|index| IVec3::new(index % 3 - 1, index / 9, index / 3 % 3 - 1));
        let mut rays = 0.0;
        let mut walls = 0.0;
        let mut rock = 0.0;
        let mut lengths = 0.0;
        for direction in directions.filter(|&direction| direction != IVec3::ZERO) {
            let block = |at| voxels.block(Level::BLOCK, at);
            let is_wall = |at| block(at).is_solid() && Material::of(block(at)) != Material::Leaves;
            // Askew, so that no ray slips along the edges between blocks.
            let direction = direction.as_dvec3() + DVec3::new(0.07, 0.05, 0.03);
            rays += 1.0;
            if let Some(hit) = raycast(self.eye, direction, FEELERS, Level::BLOCK, is_wall) {
                walls += 1.0;
                lengths += hit.distance as f32;
                rock += f32::from(matches!(
                    Material::of(block(hit.voxel)),
                    Material::Stone | Material::Soil | Material::Grass
                ));
            }
        }
        self.room = (lengths + (rays - walls) * FEELERS as f32) / rays;
        self.rock = if walls > 0.0 { rock / walls } else { 1.0 };
        // In a great cavern the walls are out of reach.
        self.openness = (1.0 - walls / rays) * self.roof.map_or(1.0, |roof| (1.5 - roof as f32 / 24.0).clamp(0.0, 1.0));
    }
}

/// The height that a sixteenth of the land nearby lies under. Its points are fixed in the world, so it changes slowly.
fn low_ground(land: &Land, eye: WorldPos) -> Option<f64> {
    const SPACING: f64 = 256.0;
    let generator = land.generator();
    let middle = (eye.0.xz() / SPACING).round();
    let points = (0..81).map(|index| (middle + DVec2::new((index % 9 - 4).into(), (index / 9 - 4).into())) * SPACING);
    let (x, z): (Vec<_>, Vec<_>) = points.map(|point| (point.x, point.y)).unzip();
    let survey = generator.survey(generator.survey_level(SPACING), &x, &z);
    let mut heights: Vec<_> = survey.height.iter().zip(survey.water).map(|(height, water)| height.max(water)).collect();
    heights.sort_by(f64::total_cmp);
    Some(heights[heights.len() / 16]).filter(|height| height.is_finite())
}

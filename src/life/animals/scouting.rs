//! The work that animals leave to another thread: finding ground for new groups, chunks, and light.

use std::{f64::consts::TAU, sync::Arc};

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{
    animal::{Animal, CellKey, Watcher},
    habitat::Habitat,
};
use crate::{
    field::Seed,
    sound::Material,
    species::Gait,
    stream::light_of,
    voxel::{Block, ChunkKey, Draw, Group, Level, VOLUME, VoxelPos, WorldPos},
    world::{Land, VoxelReader},
};

/// The ground is looked for through this many blocks under the highest terrain nearby.
const DEEPEST: i64 = 192;
/// Metres within which trees count as near, and within which a herd knows of water.
const TREES_NEAR: f64 = 7.0;
const WATER_NEAR: f64 = 16.0;

/// The sky and lamp light of one level-0 chunk, four bits each.
pub struct ChunkLight(Vec<u8>);

impl ChunkLight {
    fn of(land: &Land, key: ChunkKey) -> Self {
        let light = light_of(land, key);
        let packed = |index| {
            let (sky, lamp) = light.at((key.voxel(index).0 & 31i64).as_ivec3().to_array());
            sky | lamp << 4
        };
        Self((0..VOLUME).map(packed).collect())
    }

    pub fn at(&self, block: VoxelPos) -> [f32; 2] {
        let packed = self.0[block.index()];
        [packed & 15, packed >> 4].map(|light| f32::from(light) / 15.0)
    }
}

pub struct ScoutJob {
    pub(super) revision: u64,
    pub(super) habitats: Arc<[Habitat]>,
    pub(super) watcher: Watcher,
    pub(super) cells: Vec<CellKey>,
    pub(super) chunks: Vec<ChunkKey>,
    pub(super) lights: Vec<ChunkKey>,
}

pub struct ScoutReport {
    pub(super) revision: u64,
    /// Each cell that was looked at, and its animals if it has any.
    pub(super) groups: Vec<(CellKey, Vec<Animal>)>,
    pub(super) lights: Vec<(ChunkKey, ChunkLight)>,
}

impl ScoutJob {
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.chunks.is_empty() && self.lights.is_empty()
    }

    pub fn run(self, land: &Land) -> ScoutReport {
        for &key in &self.chunks {
            _ = land.detailed(key);
        }
        let scout = Scout { land, voxels: VoxelReader::new(land) };
        let group = |&cell: &CellKey| Some((cell, scout.look_at(&self.habitats[cell.0], cell, &self.watcher)?));
        ScoutReport {
            revision: self.revision,
            groups: self.cells.iter().filter_map(group).collect(),
            lights: self.lights.iter().map(|&key| (key, ChunkLight::of(land, key))).collect(),
        }
    }
}

/// The top of a column of blocks, under any tree.
struct Ground {
    y: f64,
    /// It is a liquid where there is one.
    block: Block,
    /// Blocks of that liquid.
    depth: f64,
    is_under_tree: bool,
}

struct Scout<'a> {
    land: &'a Land,
    voxels: VoxelReader<'a>,
}

impl Scout<'_> {
    /// A cell's animals, or nothing if they would be too far over or under the watcher to be about yet.
    fn look_at(&self, habitat: &Habitat, cell: CellKey, watcher: &Watcher) -> Option<Vec<Animal>> {
        let (seed, spot) = habitat.spot(cell.1);
        let heights = self.land.generator().heights(WorldPos(spot).voxel(Level::BLOCK).chunk(Level::BLOCK));
        if !habitat.caves && watcher.feet.0.y - heights.top > 2.0 * habitat.cell_width() + 64.0 {
            return None;
        }
        let group = self.group(habitat, seed, spot).unwrap_or_default();
        let is_near = |animal: &Animal| watcher.is_near(&habitat.species, animal.body.feet(), habitat.block_size, 1.0);
        let in_cell = |animal| Animal { cell: Some(cell), ..animal };
        (group.is_empty() || group.iter().any(is_near)).then(|| group.into_iter().map(in_cell).collect())
    }

    fn group(&self, habitat: &Habitat, seed: Seed, spot: DVec3) -> Option<Vec<Animal>> {
        let species = &habitat.species;
        let mut dice = seed.with(4).dice();
        let blocks = |metres: f64| metres / habitat.block_size;
        let ring = |metres: f64, count: u8| {
            let around = move |index| DVec2::from_angle(f64::from(index) * TAU / f64::from(count)) * blocks(metres);
            (0..count).map(move |index| spot.xz() + around(index))
        };
        let home = self.place(habitat, spot)?;
        let biome = self.land.generator().biome(home.voxel(Level::BLOCK));
        let trees =
            || ring(TREES_NEAR, 8).filter(|&at| self.ground(at).is_some_and(|it| it.is_under_tree)).count() >= 2;
        let suits = (habitat.biomes.is_empty() || habitat.biomes.contains(&biome))
            && habitat.height.is_none_or(|(low, high)| (low..=high).contains(&home.0.y))
            && habitat.trees.is_none_or(|wanted| wanted == trees());
        if !suits {
            return None;
        }
        let shores = ring(WATER_NEAR / 2.0, 8).chain(ring(WATER_NEAR, 12)).filter(|_| species.grazes);
        let mut shores = shores.filter_map(|at| Some((at, self.ground(at)?)));
        let water = shores
            .find(|(_, ground)| ground.block.is_water())
            .map(|(at, ground)| WorldPos(DVec3::new(at.x, ground.y, at.y)));
        let count = dice.between(habitat.group.0.round(), habitat.group.1.round() + 1.0) as i64;
        let spread = blocks((species.length() * (count as f64).sqrt() * 1.6).min(species.roam));
        let member = |number: i64| {
            let offset = DVec3::new(dice.between(-spread, spread), 0.0, dice.between(-spread, spread));
            let feet = if number == 0 { home } else { self.place(habitat, spot + offset)? };
            let mut animal = Animal::new(species.clone(), seed.with(5).with(number), feet, habitat.block_size);
            let fits = animal.body.free(1.0, &self.voxels) && !animal.is_stranded(&self.voxels);
            fits.then_some(Animal { flock: seed, home, water, ..animal })
        };
        Some((0..count).filter_map(member).collect())
    }

    /// Where an animal of a habitat would be at a spot, if the ground there suits it.
    fn place(&self, habitat: &Habitat, spot: DVec3) -> Option<WorldPos> {
        let species = &habitat.species;
        let ground = self.ground(spot.xz())?;
        if habitat.on.as_ref().is_some_and(|on| !on.contains(&ground.block)) {
            return None;
        }
        let y = match species.gait {
            _ if habitat.caves => self.in_cave(spot, ground.y - ground.depth, species.gait)?,
            Gait::Swim => (ground.depth >= 2.0).then(|| ground.y - (ground.depth / 2.0).min(3.0))?,
            Gait::Fly | Gait::Flutter => {
                return Some(WorldPos(spot.with_y(ground.y + species.height / habitat.block_size)));
            }
            _ => (ground.depth == 0.0).then_some(ground.y)?,
        };
        let level = Animal::level(species, habitat.block_size);
        Some(WorldPos(spot.with_y(if species.gait.is_on_foot() { self.refine(spot.with_y(y), level)? } else { y })))
    }

    fn ground(&self, place: DVec2) -> Option<Ground> {
        let at = |y: i64| VoxelPos::new(place.x.floor() as i64, y, place.y.floor() as i64);
        let top =
            Some(self.land.generator().heights(at(0).chunk(Level::BLOCK)).top).filter(|top| top.is_finite())? as i64;
        let mut surface = None;
        let mut is_under_tree = false;
        for y in (top - DEEPEST..=top + 1).rev() {
            let block = self.voxels.block(Level::BLOCK, at(y));
            if block.kind().group == Group::Tree || (block.is_solid() && Material::of(block) == Material::Leaves) {
                is_under_tree = true;
            } else if !matches!(block.draw(), Draw::Invisible | Draw::Plant) {
                let &mut (top, first) = surface.get_or_insert((y, block));
                if block.is_solid() || top - y >= 8 {
                    return Some(Ground { y: (top + 1) as f64, block: first, depth: (top - y) as f64, is_under_tree });
                }
            }
        }
        None
    }

    /// A height near a spot's that is in a hollow well under the ground: on its floor, or in its air or water.
    fn in_cave(&self, spot: DVec3, ground: f64, gait: Gait) -> Option<f64> {
        let at = WorldPos(spot).voxel(Level::BLOCK).0;
        let block = |y: i64| self.voxels.block(Level::BLOCK, VoxelPos(at.with_y(y)));
        let is_open = |y: i64| if gait == Gait::Swim { block(y).is_water() } else { block(y) == Block::AIR };
        let suits = |&y: &i64| (y..y + 3).all(is_open) && (!gait.is_on_foot() || block(y - 1).is_solid());
        let y = (at.y - 8..(at.y + 8).min(ground as i64 - 8)).find(suits)?;
        Some(y as f64 + if gait.is_on_foot() { 0.0 } else { 1.5 })
    }

    /// The height of the ground at a level, given that at level 0. It goes a level at a time, since each moves it by no
    /// more than a voxel or two of the one before.
    fn refine(&self, mut feet: DVec3, last: Level) -> Option<f64> {
        for level in
            last.min(Level::BLOCK).up_to(Level::BLOCK).rev().skip(1).chain((last > Level::BLOCK).then_some(last))
        {
            let at = WorldPos(feet).voxel(level).0;
            let is_solid = |y: i64| self.voxels.block(level, VoxelPos(at.with_y(y))).is_solid();
            let y = (at.y - 6..=at.y + 6).find(|&y| is_solid(y - 1) && !is_solid(y))?;
            feet.y = y as f64 * level.voxel_size();
        }
        Some(feet.y)
    }
}

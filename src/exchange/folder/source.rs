//! The blocks that a world is written from: those in a box, with air all around it.

use std::{
    ops::RangeInclusive,
    sync::atomic::{AtomicBool, AtomicU64, Ordering},
};

use glam::{DVec2, I64Vec2, I64Vec3, Vec3Swizzles};

use super::FolderError;
use crate::{
    model::Surroundings,
    terrain::Depth,
    voxel::{Block, Cancelled, ChunkKey, EDGE, Group, Progress, Side, VoxelBox, VoxelPos, WorldPos},
    world::Land,
};

/// A spawn is looked for at up to this many places along each side.
const SPAWN_PLACES: i64 = 15;
/// The real blocks are looked at in this many of them, nearest to the middle first.
const SPAWN_TRIES: usize = 24;

pub struct Source<'a> {
    pub land: &'a Land,
    pub voxels: VoxelBox,
    progress: Progress<'a>,
    columns_done: AtomicU64,
    has_blocks: AtomicBool,
}

impl<'a> Source<'a> {
    pub fn new(land: &'a Land, voxels: VoxelBox, progress: Progress<'a>) -> Self {
        Self { land, voxels, progress, columns_done: 0.into(), has_blocks: false.into() }
    }

    /// The chunks that the box touches, along one axis.
    pub fn chunks_along(&self, axis: usize) -> RangeInclusive<i64> {
        self.voxels.min.0[axis] >> EDGE.ilog2()..=self.voxels.max.0[axis] >> EDGE.ilog2()
    }

    /// The box's columns of chunks, in squares that are `width` columns wide and begin at multiples of that.
    pub fn squares(&self, width: i64) -> impl Iterator<Item = Vec<I64Vec2>> {
        let parts = move |all: RangeInclusive<i64>| {
            let (first, last) = all.into_inner();
            let part = move |square: i64| (square * width).max(first)..=(square * width + width - 1).min(last);
            (first.div_euclid(width)..=last.div_euclid(width)).map(part)
        };
        let along_x = self.chunks_along(0);
        parts(self.chunks_along(2)).flat_map(move |zs| {
            parts(along_x.clone())
                .map(move |xs| zs.clone().flat_map(|z| xs.clone().map(move |x| I64Vec2::new(x, z))).collect())
        })
    }

    pub fn key(&self, column: I64Vec2, y: i64) -> ChunkKey {
        ChunkKey::new(self.voxels.level, column.x, y, column.y)
    }

    /// Writes a chunk's 32³ voxels. If it can tell at once that they are all one block, it returns that instead.
    pub fn read(&self, key: ChunkKey, out: &mut [Block]) -> Option<Block> {
        let Some(part) = key.voxels().overlap(self.voxels) else { return Some(Block::AIR) };
        let mut uniform = self.land.fill(key, Depth::Full, out);
        if part != key.voxels() && uniform != Some(Block::AIR) {
            uniform.take().into_iter().for_each(|block| out.fill(block));
            let [first, last] = [part.min, part.max]
                .map(|corner| (corner.0 - key.origin().0).as_uvec3().to_array().map(|at| at as usize));
            for (row, blocks) in out.chunks_exact_mut(EDGE).enumerate() {
                let is_inside =
                    (first[1]..=last[1]).contains(&(row / EDGE)) && (first[2]..=last[2]).contains(&(row % EDGE));
                blocks[..if is_inside { first[0] } else { EDGE }].fill(Block::AIR);
                blocks[last[0] + 1..].fill(Block::AIR);
            }
        }
        if uniform.map_or_else(|| out.iter().any(|block| *block != Block::AIR), |block| block != Block::AIR) {
            self.has_blocks.store(true, Ordering::Relaxed);
        }
        uniform
    }

    fn block(&self, at: VoxelPos) -> Block {
        if self.voxels.contains(at) { self.land.block(self.voxels.level, at) } else { Block::AIR }
    }

    /// What is beside the voxel of that index in a chunk that has been read.
    pub fn surroundings(&self, key: ChunkKey, blocks: &[Block], index: usize) -> Surroundings {
        Surroundings::of(blocks[index], |side| {
            let at = key.voxel(index).step(side);
            if at.chunk(key.level) == key { blocks[at.index()] } else { self.block(at) }
        })
    }

    /// Call when a column of chunks has been written.
    pub fn count_column(&self) -> Result<(), Cancelled> {
        let columns = [0, 2].map(|axis| self.chunks_along(axis).count() as f64);
        (self.progress)(self.columns_done.fetch_add(1, Ordering::Relaxed) as f64 / (columns[0] * columns[1]))
    }

    /// Call when all has been read.
    pub fn refuse_only_air(&self) -> Result<(), FolderError> {
        if self.has_blocks.load(Ordering::Relaxed) { Ok(()) } else { Err(FolderError::OnlyAir) }
    }

    /// Where a new player's feet go: on dry, open ground near the middle, or else on whatever is highest there.
    pub fn spawn(&self) -> VoxelPos {
        let VoxelBox { level, min, max, .. } = self.voxels;
        let middle = (min.0 + max.0) / 2;
        let along =
            |axis: usize, step: i64| min.0[axis] + (max.0[axis] - min.0[axis]) * (2 * step + 1) / (2 * SPAWN_PLACES);
        let place = |index: i64| I64Vec3::new(along(0, index % SPAWN_PLACES), 0, along(2, index / SPAWN_PLACES));
        let mut places: Vec<_> = (0..SPAWN_PLACES * SPAWN_PLACES).map(place).collect();
        places.sort_by_key(|place| place.xz().distance_squared(middle.xz()));
        let generator = self.land.generator();
        let is_promising = |place: &I64Vec3| {
            let DVec2 { x, y: z } = VoxelPos(*place).centre(level).0.xz();
            let survey =
                generator.survey(generator.survey_level(self.voxels.size().x as f64 / 8.0).max(level), &[x], &[z]);
            let ground = WorldPos(glam::DVec3::new(x, survey.height[0].max(-1e9), z)).voxel(level);
            survey.height[0].is_infinite() || survey.water[0].is_infinite() && self.voxels.contains(ground)
        };
        let top = |place: I64Vec3| {
            let mut column = (min.0.y..=max.0.y).rev().map(|y| VoxelPos(place.with_y(y)));
            column.find(|&at| !self.block(at).is_clear())
        };
        let is_ground = |at: &VoxelPos| {
            let block = self.block(*at);
            let is_natural = matches!(block.kind().group, Group::Ground | Group::Rock | Group::Ore | Group::Other);
            block.is_opaque() && block.shaped().is_none() && is_natural && at.0.y < max.0.y
        };
        let ground = places.into_iter().filter(is_promising).take(SPAWN_TRIES).filter_map(top).find(is_ground);
        ground.or_else(|| top(middle)).unwrap_or(VoxelPos(middle)).step(Side::Up)
    }
}

/// How far to move a span of voxels so that it lies within `limits`: not at all if it does, and else to their middle, by
/// a multiple of `step`.
pub fn shift_within(
    voxels: VoxelBox,
    axis: usize,
    limits: RangeInclusive<i64>,
    step: i64,
    game: &'static str,
) -> Result<i64, FolderError> {
    let [first, last] = [voxels.min.0[axis], voxels.max.0[axis]];
    let to_middle = ((limits.start() + limits.end() - first - last) / 2 + step / 2).div_euclid(step) * step;
    let fits = |shift: &i64| limits.contains(&(first + shift)) && limits.contains(&(last + shift));
    [0, to_middle].into_iter().find(fits).ok_or(FolderError::DoesNotFit {
        game,
        way: ["wide", "tall", "long"][axis],
        size: last - first + 1,
        most: limits.end() - limits.start() + 1 - step,
    })
}

/// A sentence that says how the coordinates have changed, if they have.
pub fn shift_note(shift: I64Vec3, game: &str) -> Option<String> {
    let I64Vec3 { x, y, z } = shift;
    (shift != I64Vec3::ZERO).then(|| format!("The box lay outside {game}'s world, so it was moved by {x}, {y}, {z}"))
}

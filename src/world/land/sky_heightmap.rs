//! The highest block of each column that takes the direct sky, from the terrain and from edits of any level.
//!
//! A column may have no such block at all, and the world is 2^31 blocks high. So under the terrain's floor the search
//! gives up on the terrain of a column that has long been see-through, and from there on only edits can shade it. That
//! is decided from the terrain alone and for each column of blocks by itself, so no edit changes the light of another
//! column.

use std::{ops::RangeInclusive, sync::Arc};

use super::Land;
use crate::{
    recipe::{Recipe, Shape},
    voxel::{AREA, Block, Chunk, ChunkKey, EDGE, Level, VOLUME, VoxelPos, WORLD_REACH, local_index},
    world::edits::EditLayers,
};

/// Light spreads this many blocks.
pub const LIGHT_REACH: i64 = 15;
/// The width of the land whose light can reach a chunk.
pub const SKY_EDGE: usize = EDGE + 2 * LIGHT_REACH as usize;

/// The terrain of a column is given up after it is see-through in this many chunks in a row. It may be a cave's shaft.
const LONGEST_SHAFT: u8 = 32;
/// Or after this many, if nothing in those chunks gives shade.
const VOID_CHUNKS: u8 = 4;
/// From this level up, one voxel holds a whole level-0 chunk.
const CHUNK_LEVEL: i32 = EDGE.ilog2() as i32;
/// Terrain is searched for cover through this many chunks of height at most.
const MAX_TERRAIN_CHUNKS: i64 = 1024;

const REACH: i64 = WORLD_REACH as i64;

/// For each column of blocks in a column of chunks, x fastest: the lowest y that has direct sky.
pub struct SkyHeightmap(pub [i32; AREA]);

/// A bit for each column of blocks in a column of chunks: a word for each z.
type ColumnMask = [u32; EDGE];

const NO_COLUMNS: ColumnMask = [0; EDGE];
const ALL_COLUMNS: ColumnMask = [u32::MAX; EDGE];

impl Land {
    /// For x and z from −15 to 46 around a level-0 chunk, x fastest: the lowest y with direct sky, counted from the
    /// chunk's floor and clamped to ±1000.
    pub fn sky_from(&self, key: ChunkKey) -> [i32; SKY_EDGE * SKY_EDGE] {
        let pos = key.pos.0;
        let floor = key.origin().0.y;
        let covers: [_; 9] =
            std::array::from_fn(|i| self.sky_heightmap([pos.x + i as i64 % 3 - 1, pos.z + i as i64 / 3 - 1]));
        let mut sky = [0; SKY_EDGE * SKY_EDGE];
        let skipped = EDGE - LIGHT_REACH as usize;
        for (z, row) in (skipped..).zip(sky.as_chunks_mut::<SKY_EDGE>().0) {
            let wide: [_; 3] = std::array::from_fn(|x| covers[z / EDGE * 3 + x].0.as_chunks::<EDGE>().0[z % EDGE]);
            for (out, &y) in row.iter_mut().zip(&wide.as_flattened()[skipped..]) {
                *out = (i64::from(y) - floor).clamp(-1000, 1000) as i32;
            }
        }
        sky
    }

    pub(super) fn sky_heightmap(&self, column: [i64; 2]) -> Arc<SkyHeightmap> {
        self.caches.heightmaps.get(column, || self.find_sky_heightmap(column))
    }

    /// Goes down through the chunks that may hold something, until every column has met its cover or none is left.
    fn find_sky_heightmap(&self, [x, z]: [i64; 2]) -> SkyHeightmap {
        let key = |y| ChunkKey::new(Level::BLOCK, x, y, z);
        let heights = self.generator().heights(key(0));
        if heights.top == f64::INFINITY {
            return SkyHeightmap([i32::MAX; AREA]);
        }
        let top = chunk_height(heights.top);
        let floor = chunk_height(heights.floor).clamp(top - MAX_TERRAIN_CHUNKS, top);
        let mut edited = Vec::new();
        for root in self.edits().roots() {
            self.edited_spans(root, [x, z], &mut edited);
        }
        edited.sort_unstable_by_key(|span| *span.end());
        let mut deep = DeepTerrain::new(self.generator().recipe(), key(0), floor);

        let mut heightmap = SkyHeightmap([i32::MIN; AREA]);
        let mut open = ALL_COLUMNS;
        // The lowest chunk that has been dealt with.
        let mut done = REACH >> 5;
        while open != NO_COLUMNS {
            while edited.pop_if(|span| *span.start() >= done).is_some() {}
            let next_edited = edited.last().map(|span| (done - 1).min(*span.end()));
            let next_terrain = match done > floor {
                _ if both(open, deep.inside) == NO_COLUMNS => None,
                true => Some((done - 1).min(top)),
                false => deep.next_under(done, &open),
            };
            let Some(y) = next_edited.max(next_terrain).filter(|&y| y >= -REACH >> 5) else { break };
            let is_edited = next_edited == Some(y);
            let chunk = self.detailed(key(y));
            let mut met = |x: usize, within: usize, z: usize| {
                heightmap.0[z * EDGE + x] = ((y << 5) + within as i64 + 1) as i32;
            };
            if y >= floor {
                open = pass_through(&chunk, open, &mut met);
            } else {
                deep.arrive_at(y);
                let mut searched = pass_through(&chunk, both(open, deep.searched), &mut met);
                let mut given_up = both(open, deep.searched.map(|row| !row));
                if is_edited && given_up != NO_COLUMNS {
                    given_up = pass_through(&self.edits_alone(key(y)), given_up, &mut met);
                }
                if searched != NO_COLUMNS {
                    let bare = if is_edited { &self.generator().chunk(key(y)) } else { &*chunk };
                    deep.count(bare, searched);
                }
                for (row, more) in searched.iter_mut().zip(given_up) {
                    *row |= more;
                }
                open = searched;
            }
            done = if is_edited && !has_shade(&chunk) { self.bottom_of_coarse_edit(key(y)) } else { y };
        }
        heightmap
    }

    /// A level-0 chunk with air in place of its terrain.
    fn edits_alone(&self, key: ChunkKey) -> Chunk {
        let layers = EditLayers::of(self.edits(), key.voxels());
        let mut voxels = vec![layers.base.unwrap_or(Block::AIR); VOLUME];
        layers.paint(&mut voxels);
        Chunk::pack(&voxels)
    }

    /// The height of the lowest chunk that the same coarse edit fills as it does `key`, so that a shaft through the
    /// whole world is crossed in few steps. Without such an edit it is the height of `key`.
    fn bottom_of_coarse_edit(&self, key: ChunkKey) -> i64 {
        let mut own = None;
        for level in Level::BLOCK.offset(CHUNK_LEVEL).up_to(Level::MAX).rev() {
            let at = VoxelPos(key.origin().0 >> level.get());
            let Some(chunk) = self.edits().get(at.chunk(level)) else { break };
            let cell = chunk.get(at.index());
            own = cell.own().or(own);
            if !cell.is_carved() && own.is_some() {
                let cell_at = |y: i64| chunk.get(VoxelPos(at.0.with_y(y)).index());
                let alike = (at.0.y & !31..at.0.y).rev().take_while(|&y| cell.own().is_some() && cell_at(y) == cell);
                return alike.last().unwrap_or(at.0.y) << (level.get() - CHUNK_LEVEL);
            }
        }
        key.pos.0.y
    }

    /// Adds the heights, in level-0 chunks, at which the edits in and under `key` meet a column of chunks.
    fn edited_spans(&self, key: ChunkKey, [x, z]: [i64; 2], spans: &mut Vec<RangeInclusive<i64>>) {
        let level = key.level.get();
        let pos = key.pos.0;
        if [x >> level, z >> level] != [pos.x, pos.z] {
            return;
        }
        let Some(chunk) = self.edits().get(key) else { return };
        if key.level == Level::BLOCK {
            return spans.push(pos.y..=pos.y);
        }
        if chunk.has_own() {
            let under = ChunkKey::new(Level::BLOCK, x, 0, z).voxels().at_level(key.level);
            for y in key.origin().0.y..key.origin().0.y + EDGE as i64 {
                let mut starts = (under.min.0.z..=under.max.0.z).map(|z| VoxelPos::new(under.min.0.x, y, z).index());
                let width = under.size().x as usize;
                if starts.any(|start| chunk.runs_in(start..start + width).any(|(_, cell)| cell.own().is_some())) {
                    let low = (y << level) >> 5;
                    let high = (((y + 1) << level) - 1) >> 5;
                    match spans.last_mut() {
                        Some(last) if (low - 1..=low).contains(last.end()) && *last.start() <= low => {
                            *last = *last.start()..=high
                        }
                        _ => spans.push(low..=high),
                    }
                }
            }
        }
        for octant in (0..8).filter(|&octant| chunk.has_child(octant)) {
            self.edited_spans(key.child(octant), [x, z], spans);
        }
    }
}

/// The search through the terrain under the floor of one column of chunks.
struct DeepTerrain {
    /// The columns within the recipe's bounds. The others have no terrain.
    inside: ColumnMask,
    /// The columns whose terrain has not been given up.
    searched: ColumnMask,
    /// How near each column is to being given up, out of [`LONGEST_SHAFT`].
    see_through: [u8; AREA],
    /// The chunks where the recipe starts something new, like bedrock, and the search begins afresh. Highest last.
    restarts: Vec<i64>,
}

impl DeepTerrain {
    fn new(recipe: &Recipe, key: ChunkKey, floor: i64) -> Self {
        let within = |bounds: Option<(f64, f64)>, at: i64| {
            bounds.is_none_or(|(low, high)| (low..=high + 0.75).contains(&(at as f64 + 0.5)))
        };
        let corner = key.origin().0;
        let row = (0..EDGE).fold(0, |row, x| row | u32::from(within(recipe.bounds.x, corner.x + x as i64)) << x);
        let inside = std::array::from_fn(|z| if within(recipe.bounds.z, corner.z + z as i64) { row } else { 0 });

        let lodes = recipe.lodes.iter().filter_map(|lode| Some(lode.height?.1));
        let balls = recipe.features.iter().filter(|feature| feature.shape == Shape::Ball);
        let balls = balls.filter_map(|ball| Some(ball.height?.1 + ball.shape.reach(ball.size.1)));
        let tops = lodes.chain(balls).chain(recipe.bedrock).map(chunk_height);
        let mut restarts: Vec<_> = tops.filter(|&y| y < floor).collect();
        restarts.sort_unstable();
        Self { inside, searched: inside, see_through: [0; AREA], restarts }
    }

    /// The next chunk under `y` in which the terrain may cover one of the `open` columns.
    fn next_under(&self, y: i64, open: &ColumnMask) -> Option<i64> {
        if both(*open, self.searched) != NO_COLUMNS {
            return Some(y - 1);
        }
        self.restarts.last().map(|&restart| (y - 1).min(restart))
    }

    fn arrive_at(&mut self, y: i64) {
        while self.restarts.pop_if(|restart| *restart >= y).is_some() {
            self.searched = self.inside;
            self.see_through.fill(0);
        }
    }

    /// Takes note of a chunk of terrain without its edits, and gives up on those of `columns` that have had their chance.
    fn count(&mut self, terrain: &Chunk, columns: ColumnMask) {
        let step = if has_shade(terrain) { 1 } else { LONGEST_SHAFT / VOID_CHUNKS };
        let passed = pass_through(terrain, columns, &mut |x, _, z| self.see_through[z * EDGE + x] = 0);
        for (z, counts) in self.see_through.as_chunks_mut::<EDGE>().0.iter_mut().enumerate() {
            for (x, count) in counts.iter_mut().enumerate().filter(|(x, _)| passed[z] >> x & 1 == 1) {
                *count += step;
                self.searched[z] &= !(u32::from(*count >= LONGEST_SHAFT) << x);
            }
        }
    }
}

/// The height, in level-0 chunks, of the nearest place to `y` that is in the world.
fn chunk_height(y: f64) -> i64 {
    (y.floor() as i64).clamp(-REACH, REACH - 1) >> 5
}

fn both(one: ColumnMask, other: ColumnMask) -> ColumnMask {
    std::array::from_fn(|z| one[z] & other[z])
}

fn has_shade(chunk: &Chunk) -> bool {
    chunk.palette().iter().any(|block| block.shades()) || chunk.details().iter().any(|detail| detail.model.shades)
}

/// The `open` columns that the sky shines right through. `met` hears the x, y and z where each other one ends.
fn pass_through(chunk: &Chunk, mut open: ColumnMask, met: &mut impl FnMut(usize, usize, usize)) -> ColumnMask {
    if !has_shade(chunk) {
        return open;
    }
    let mut row = [Block::AIR; EDGE];
    for (z, open) in open.iter_mut().enumerate() {
        for y in (0..EDGE).rev() {
            if *open == 0 {
                break;
            }
            chunk.read(local_index(0, y, z), &mut row);
            let mut ended = row.iter().enumerate().fold(0, |bits, (x, block)| bits | u32::from(block.shades()) << x);
            for detail in chunk.details_in(local_index(0, y, z)..local_index(EDGE, y, z)) {
                ended |= u32::from(detail.model.shades) << (usize::from(detail.index) % EDGE);
            }
            ended &= *open;
            *open &= !ended;
            while ended != 0 {
                met(ended.trailing_zeros() as usize, y, z);
                ended &= ended - 1;
            }
        }
    }
    open
}

//! Keeps a hollowed hill closed from afar.
//!
//! A summary says how much of a coarse voxel was dug out, but not whether the rest is open sky or a roof. So where
//! digging would open the surface of the coarse land, the blocks are asked: a line is followed from the voxel's middle
//! out through the dug space, and if it ends at a solid block, the voxel stays. Only voxels on the surface are kept,
//! so the hollow behind them is still there, and only for them are finer edits read.
//!
//! Asking a block means generating its chunk. That is no more work than the digging was, if that followed the ground.
//! But an erased box reads no terrain and may be kilometres wide, so along its faces the ground's height decides.

use rustc_hash::FxHashMap;

use super::Land;
use crate::{
    terrain::Depth,
    voxel::{Block, ChunkKey, Level, Side, VOLUME, VoxelBox, VoxelPos},
    world::edits::{Cell, EditLayers, EditSlot},
};

/// A wall is looked for this many voxels beyond the dug one, since coarse ground is only near the true ground.
pub const WALL_REACH: i64 = 2;

/// Digging that ends in one plane for this many blocks all round is taken for the face of a box.
const FLAT_BLOCKS: i64 = 16;

/// The voxels of `level` whose blocks may change when those of `region` do.
pub fn influenced(region: VoxelBox, level: Level) -> VoxelBox {
    // A shape joins its neighbours, and finer levels hold the result.
    let region = region.grown((level < region.level && region.level <= Level::BLOCK).into());
    region.at_level(level).grown(if level > Level::BLOCK { WALL_REACH } else { 0 })
}

impl Land {
    /// [`Self::fill`] for a coarse chunk in which finer edits have emptied some voxels.
    pub(super) fn fill_keeping_walls(
        &self,
        key: ChunkKey,
        depth: Depth,
        layers: &EditLayers,
        out: &mut [Block],
    ) -> Option<Block> {
        let region = region_of(key, out);
        if layers.is_plain() && layers.base == Some(Block::AIR) {
            let around = EditLayers::of(self.edits(), region.grown(WALL_REACH));
            if around.is_plain() && around.base == layers.base {
                return layers.base;
            }
        }
        let undug = self.undug(key, depth, out.len());
        match layers.base {
            Some(block) => out.fill(block),
            None => out.copy_from_slice(&undug),
        }
        layers.paint(out);
        let mut finder = WallFinder {
            land: self,
            key,
            depth,
            region,
            undug: &undug,
            undug_beside: Default::default(),
            edits: FxHashMap::default(),
            ground: FxHashMap::default(),
        };
        let size = region.size().as_usizevec3();
        let strides = [1, size.x * size.z, size.x];
        let inner = region.grown(-1);
        for (index, (at, voxel)) in region.iter().zip(out).enumerate() {
            let before = undug[index];
            if *voxel != Block::AIR || before == Block::AIR {
                continue;
            }
            let is_between_opaque =
                |stride: usize| undug[index - stride].is_opaque() & undug[index + stride].is_opaque();
            let is_buried = inner.contains(at) && strides.into_iter().all(is_between_opaque);
            if !is_buried && before.is_solid() {
                *voxel = Side::ALL.into_iter().find_map(|side| finder.wall(at, before, side)).unwrap_or(Block::AIR);
            }
        }
        None
    }

    /// The voxels of a chunk as they would be with no finer edits.
    fn undug(&self, key: ChunkKey, depth: Depth, count: usize) -> Vec<Block> {
        let mut voxels = vec![Block::AIR; count];
        let layers = EditLayers::without_finer(self.edits(), region_of(key, &voxels));
        if let Some(block) = self.fill_from(key, depth, &layers, &mut voxels) {
            voxels.fill(block);
        }
        voxels
    }
}

/// The box that `voxels` stand for: a chunk, padded or not.
pub fn region_of(key: ChunkKey, voxels: &[Block]) -> VoxelBox {
    key.voxels().grown((voxels.len() > VOLUME).into())
}

struct WallFinder<'a> {
    land: &'a Land,
    key: ChunkKey,
    depth: Depth,
    region: VoxelBox,
    undug: &'a [Block],
    /// The same for the chunk on each side, made only where a wall may lie just past its border.
    undug_beside: [Option<Vec<Block>>; 6],
    edits: FxHashMap<ChunkKey, EditSlot>,
    /// The ground's height at level 0, by a block's x and z.
    ground: FxHashMap<[i64; 2], f64>,
}

impl WallFinder<'_> {
    /// What shows of a dug voxel that was `before`, if it is on the surface towards `side` and a wall closes it there.
    fn wall(&mut self, at: VoxelPos, before: Block, side: Side) -> Option<Block> {
        let is_open = |block: Block| !block.is_opaque() && block != before;
        let next = at.step(side);
        let is_within = self.region.contains(next);
        if is_within && !is_open(self.undug[self.region.index_of(next)]) {
            return None;
        }
        let middle = at.centre(self.region.level).voxel(Level::BLOCK);
        let mut end = self.end_of_digging(at, middle, side)?;
        if !is_within && !is_open(self.undug_outside(next, side)) {
            return None;
        }
        // A middle that lies in a cave, or in the open, says nothing of what was dug.
        let is_natural = end == middle && self.edit_at(middle, self.region.level) == Cell::EMPTY;
        if is_natural && !self.land.block(Level::BLOCK, middle).is_solid() {
            let start = self.most_dug_block(at);
            end = self.end_of_digging(at, start, side)?;
        }
        let edit = self.edit_at(end, self.region.level);
        if let Some(built) = edit.own() {
            return Some(edit.over(built, Level::BLOCK)).filter(|block| block.is_solid());
        }
        let is_solid = if self.edit_at(end, Level::MAX) == Cell::EMPTY && self.is_face_of_box(end, side) {
            end.centre(Level::BLOCK).0.y < self.ground_height(end)
        } else {
            self.land.block(Level::BLOCK, end).is_solid()
        };
        // The underside of natural ground is not what shows from outside.
        is_solid.then_some(before)
    }

    /// Whether the digging that ends at `end` ends in the same plane well to every side of it.
    fn is_face_of_box(&mut self, end: VoxelPos, side: Side) -> bool {
        Side::ALL.into_iter().filter(|across| across.axis() != side.axis()).all(|across| {
            let beside = VoxelPos(end.0 + across.normal() * FLAT_BLOCKS);
            let mut is_dug = |block| self.edit_at(block, self.region.level).is_wholly_emptied();
            !is_dug(beside) && is_dug(beside.step(side.opposite()))
        })
    }

    fn ground_height(&mut self, block: VoxelPos) -> f64 {
        let column = [block.0.x, block.0.z];
        if !self.ground.contains_key(&column) {
            // Most lines go straight up from a voxel's middle, and many points cost little more than one.
            let layer = self.region.iter().take_while(|at| self.ground.is_empty() && at.0.y == self.region.min.0.y);
            let middles = layer.map(|at| at.centre(self.region.level).voxel(Level::BLOCK).0);
            let columns: Vec<_> = middles.map(|middle| [middle.x, middle.z]).chain([column]).collect();
            let [x, z] = [0, 1].map(|axis| Vec::from_iter(columns.iter().map(|column| column[axis] as f64 + 0.5)));
            self.ground.extend(columns.into_iter().zip(self.land.generator().survey(Level::BLOCK, &x, &z).height));
        }
        self.ground[&column]
    }

    /// The edits in a block, with the finest edit of a level up to `coarsest` that holds it as its own.
    fn edit_at(&mut self, block: VoxelPos, coarsest: Level) -> Cell {
        let mut own = None;
        for level in Level::BLOCK.up_to(coarsest).rev() {
            let cell = self.cell(level, VoxelPos(block.0 >> level.get()));
            own = cell.own().or(own);
            if !cell.is_carved() || level == Level::BLOCK {
                return cell.with_own(own);
            }
        }
        Cell::EMPTY
    }

    /// A block in the part of `at` that edits have emptied most.
    fn most_dug_block(&mut self, mut at: VoxelPos) -> VoxelPos {
        let mut level = self.region.level;
        while level > Level::BLOCK && !self.cell(level, at).is_wholly_emptied() {
            let parts = VoxelBox::single(level, at).at_level(level.offset(-1));
            level = parts.level;
            let air = |cell: Cell| if cell.is_wholly_emptied() { Cell::WHOLE } else { cell.air };
            at = parts.iter().max_by_key(|&part| air(self.cell(level, part))).unwrap_or(parts.min);
        }
        at.centre(level).voxel(Level::BLOCK)
    }

    /// A voxel just past the region's `side`.
    fn undug_outside(&mut self, at: VoxelPos, side: Side) -> Block {
        let key = self.key.moved(side.normal());
        let beside = &mut self.undug_beside[side as usize];
        let voxels = beside.get_or_insert_with(|| self.land.undug(key, self.depth, self.undug.len()));
        voxels[region_of(key, voxels).index_of(at)]
    }

    /// The first block from `start` towards `side` that is not dug out, if it is within reach of `at`.
    /// It crosses the largest emptied voxels that it can, each in one step.
    fn end_of_digging(&mut self, at: VoxelPos, start: VoxelPos, side: Side) -> Option<VoxelPos> {
        let coarse = self.region.level;
        let axis = side.axis();
        let mut block = start;
        while ((block.0[axis] >> coarse.get()) - at.0[axis]).abs() <= WALL_REACH {
            let mut own = None;
            for level in Level::BLOCK.up_to(coarse).rev() {
                let voxel = VoxelPos(block.0 >> level.get());
                let cell = self.cell(level, voxel);
                own = cell.own().or(own);
                if cell.with_own(own).is_wholly_emptied() {
                    let first = voxel.0[axis] << level.get();
                    block.0[axis] = if side.is_positive() { first + (1 << level.get()) } else { first - 1 };
                    break;
                } else if !cell.is_carved() || level == Level::BLOCK {
                    return Some(block);
                }
            }
        }
        None
    }

    fn cell(&mut self, level: Level, at: VoxelPos) -> Cell {
        let key = at.chunk(level);
        let chunk = self.edits.entry(key).or_insert_with(|| self.land.edits().get(key));
        chunk.as_ref().map_or(Cell::EMPTY, |chunk| chunk.get(at.index()))
    }
}

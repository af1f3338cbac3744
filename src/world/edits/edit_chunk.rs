//! The edits of one chunk of one level, run-length encoded and immutable.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use super::Cell;
use crate::voxel::{Block, BlockData, ChunkKey, EDGE, VOLUME, VoxelBox, local_index};

/// The edits of a chunk, if it has any.
pub type EditSlot = Option<Arc<EditChunk>>;

/// A number that two slots share only if they hold the very same chunk.
pub fn identity(slot: &EditSlot) -> usize {
    slot.as_ref().map_or(0, |chunk| Arc::as_ptr(chunk).addr())
}

/// What signs and chests hold, by the index of their voxel.
pub type ChunkData = BTreeMap<u16, Arc<BlockData>>;

/// The cells along x.
pub type Row = [Cell; EDGE];

/// A box of voxels within a chunk, both corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChunkBox {
    min: [u8; 3],
    max: [u8; 3],
}

impl ChunkBox {
    pub const WHOLE: Self = Self { min: [0; 3], max: [EDGE as u8 - 1; 3] };

    /// What `region`, which must touch the chunk, covers of it.
    pub fn of(key: ChunkKey, region: VoxelBox) -> Self {
        let [min, max] = [region.min, region.max]
            .map(|corner| (corner.0 - key.origin().0).to_array().map(|at| at.clamp(0, EDGE as i64 - 1) as u8));
        Self { min, max }
    }

    pub fn along(self, axis: usize) -> Range<usize> {
        usize::from(self.min[axis])..usize::from(self.max[axis]) + 1
    }

    /// The y and z of each of its rows, in the order of storage.
    pub fn rows(self) -> impl Iterator<Item = (usize, usize)> {
        self.along(1).flat_map(move |y| self.along(2).map(move |z| (y, z)))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: std::array::from_fn(|axis| self.min[axis].min(other.min[axis])),
            max: std::array::from_fn(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// The same place in the parent of a chunk that is its child `octant`.
    pub fn in_parent(self, octant: usize) -> Self {
        let [min, max] = [self.min, self.max]
            .map(|corner| std::array::from_fn(|axis| corner[axis] / 2 + (octant >> axis & 1) as u8 * 16));
        Self { min, max }
    }

    /// The same place in the chunk's child `octant`, if it reaches there.
    pub fn in_child(self, octant: usize) -> Option<Self> {
        let mut part = Self::WHOLE;
        for axis in 0..3 {
            let start = (octant >> axis & 1) as u8 * 32;
            part.min[axis] = (self.min[axis] * 2).saturating_sub(start);
            part.max[axis] = (self.max[axis] * 2 + 1).checked_sub(start)?.min(31);
        }
        (0..3).all(|axis| part.min[axis] <= part.max[axis]).then_some(part)
    }
}

/// 32³ cells, in the order of a chunk's voxels, not all empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditChunk {
    /// The index after each run. Neighbouring runs differ, so equal cells mean equal chunks.
    ends: Box<[u16]>,
    cells: Box<[Cell]>,
    /// Each entry belongs to a cell that has a block of its own, and goes when that block does.
    data: ChunkData,
    /// A bit for each octant that has finer edits.
    children: u8,
    has_own: bool,
    has_shapes: bool,
    has_emptied_cells: bool,
}

impl EditChunk {
    /// The chunk whose [`Self::runs`] these are, or nothing if no chunk has such runs.
    pub fn from_runs(runs: impl IntoIterator<Item = (usize, Cell)>) -> Option<Self> {
        let mut writer = RunWriter::default();
        for (length, cell) in runs {
            if length > VOLUME - writer.len() || cell.solid.max(cell.air) > Cell::WHOLE {
                return None;
            }
            writer.push(length, cell);
        }
        (writer.len() == VOLUME).then(|| writer.finish())?
    }

    pub fn data(&self) -> &ChunkData {
        &self.data
    }

    /// The same cells with other data. What is empty, or has no block of the edits to belong to, is left out.
    pub fn with_data(self, mut data: ChunkData) -> Self {
        let has_block = |index: usize| index < VOLUME && self.get(index).own().is_some();
        data.retain(|&index, data| !data.is_empty() && has_block(index.into()));
        Self { data, ..self }
    }

    pub fn data_bytes(&self) -> usize {
        self.data.values().map(|data| data.bytes()).sum()
    }

    /// Each run's length and cell.
    pub fn runs(&self) -> impl Iterator<Item = (usize, Cell)> {
        self.runs_in(0..VOLUME).map(|(run, cell)| (run.len(), cell))
    }

    pub fn get(&self, index: usize) -> Cell {
        self.cells[self.run_at(index)]
    }

    pub fn has_child(&self, octant: usize) -> bool {
        self.children >> octant & 1 == 1
    }

    pub fn has_children(&self) -> bool {
        self.children != 0
    }

    /// Whether any voxel was edited at this chunk's own level.
    pub fn has_own(&self) -> bool {
        self.has_own
    }

    /// Whether any voxel is carved, or was given a shaped block at this chunk's own level.
    pub fn has_details(&self) -> bool {
        self.children != 0 || self.has_shapes
    }

    pub fn has_shapes(&self) -> bool {
        self.has_shapes
    }

    /// Whether finer edits empty more than half of any voxel.
    pub fn has_emptied_cells(&self) -> bool {
        self.has_emptied_cells
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.ends) + size_of_val(&*self.cells) + self.data_bytes()
    }

    pub fn as_uniform(&self) -> Option<Cell> {
        (self.cells.len() == 1).then(|| self.cells[0])
    }

    /// The runs, cut to a range of indices.
    pub fn runs_in(&self, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, Cell)> {
        let first = self.run_at(range.start);
        self.ends[first..].iter().zip(&self.cells[first..]).scan(range.start, move |start, (&end, &cell)| {
            let run = *start..usize::from(end).min(range.end);
            *start = run.end;
            (!run.is_empty()).then_some((run, cell))
        })
    }

    pub fn row(chunk: Option<&Self>, y: usize, z: usize) -> Row {
        let mut row = [Cell::EMPTY; EDGE];
        let start = local_index(0, y, z);
        for (run, cell) in chunk.into_iter().flat_map(|chunk| chunk.runs_in(start..start + EDGE)) {
            row[run.start - start..run.end - start].fill(cell);
        }
        row
    }

    /// A copy of `old` in which `edit` has changed the rows of `part`; `old` itself if nothing differs.
    pub fn patched(old: &EditSlot, part: ChunkBox, mut edit: impl FnMut(usize, usize, &mut Row)) -> EditSlot {
        let mut writer = RunWriter::default();
        for (y, z) in part.rows() {
            writer.copy_up_to(local_index(0, y, z), old.as_deref());
            let mut row = Self::row(old.as_deref(), y, z);
            edit(y, z, &mut row);
            for run in row.chunk_by(|a, b| a == b) {
                writer.push(run.len(), run[0]);
            }
        }
        writer.copy_up_to(VOLUME, old.as_deref());
        let mut new = writer.finish();
        if let Some((old, new)) = old.as_ref().zip(new.as_mut()) {
            let mut data = old.data.clone();
            data.retain(|&index, _| new.get(index.into()).own() == old.get(index.into()).own());
            new.data = data;
        }
        if new.as_ref() == old.as_deref() { old.clone() } else { new.map(Arc::new) }
    }

    fn run_at(&self, index: usize) -> usize {
        self.ends.partition_point(|&end| usize::from(end) <= index)
    }
}

#[derive(Default)]
struct RunWriter {
    ends: Vec<u16>,
    cells: Vec<Cell>,
}

impl RunWriter {
    fn len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end.into())
    }

    fn push(&mut self, length: usize, cell: Cell) {
        let end = (self.len() + length) as u16;
        match self.ends.last_mut() {
            _ if length == 0 => {}
            Some(last) if self.cells.last() == Some(&cell) => *last = end,
            _ => {
                self.ends.push(end);
                self.cells.push(cell);
            }
        }
    }

    fn copy_up_to(&mut self, end: usize, from: Option<&EditChunk>) {
        match from {
            _ if self.len() == end => {}
            Some(chunk) => chunk.runs_in(self.len()..end).for_each(|(run, cell)| self.push(run.len(), cell)),
            None => self.push(end - self.len(), Cell::EMPTY),
        }
    }

    fn finish(self) -> Option<EditChunk> {
        if self.cells == [Cell::EMPTY] {
            return None;
        }
        let mut children = 0;
        let mut start = 0;
        for (&end, cell) in self.ends.iter().zip(&self.cells) {
            if cell.is_carved() {
                // Each half of a row lies in one octant.
                for half in start / 16..usize::from(end).div_ceil(16) {
                    children |= 1 << (half & 1 | (half >> 10 & 1) << 1 | (half >> 5 & 1) << 2);
                }
            }
            start = end.into();
        }
        let has_own = self.cells.iter().any(|cell| cell.own().is_some());
        let has_emptied_cells = self.cells.iter().any(|cell| cell.is_mostly_emptied());
        let has_shapes = self.cells.iter().any(|cell| cell.own().and_then(Block::shaped).is_some());
        Some(EditChunk {
            ends: self.ends.into(),
            cells: self.cells.into(),
            data: ChunkData::new(),
            children,
            has_own,
            has_shapes,
            has_emptied_cells,
        })
    }
}

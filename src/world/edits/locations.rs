//! Where the edits are, seen from above.

use std::collections::BTreeMap;

use super::{Cell, Edits};
use crate::voxel::{ChunkKey, Level, VoxelBox, VoxelPos, WorldPos};

impl Edits {
    /// The middle of one edited voxel for each column of `area` that has any, at whatever height. It follows the
    /// summaries down, so its work grows with the columns and not with the edits in them.
    pub fn places(&self, area: VoxelBox) -> Vec<WorldPos> {
        let mut places = BTreeMap::new();
        let mut keys = self.roots();
        while let Some(key) = keys.pop() {
            let mut columns = area.at_level(key.level);
            let voxels = key.voxels();
            (columns.min.0.y, columns.max.0.y) = (voxels.min.0.y, voxels.max.0.y);
            let Some((part, chunk)) = columns.overlap(voxels).and_then(|part| Some((part, self.get(key)?))) else {
                continue;
            };
            let is_last = key.level == area.level;
            if !is_last {
                keys.extend((0..8).filter(|&octant| chunk.has_child(octant)).map(|octant| key.child(octant)));
            }
            for at in part.iter() {
                let cell = chunk.get(at.index());
                let column = at.centre(key.level).voxel(area.level).0;
                if (cell.own().is_some() || is_last && cell.is_carved())
                    && area.contains(VoxelPos(column.with_y(area.min.0.y)))
                {
                    places.entry([column.x, column.z]).or_insert_with(|| self.edit_within(key.level, at));
                }
            }
        }
        places.into_values().collect()
    }

    /// A place where much is edited, to a few hundred blocks. It follows the fullest chunk of each level down.
    pub fn busiest_place(&self) -> Option<WorldPos> {
        let fullest = |keys: Vec<ChunkKey>| {
            let share = |cell: Cell| if cell.own().is_some() { Cell::WHOLE } else { cell.solid.max(cell.air) };
            let chunks = keys.into_iter().filter_map(|key| Some((key, self.get(key)?)));
            let fullness = |chunk: &super::EditChunk| {
                chunk.runs().map(|(length, cell)| length * usize::from(share(cell))).sum::<usize>()
            };
            chunks.max_by_key(|(key, chunk)| (fullness(chunk), key.pos.0.to_array())).map(|(key, _)| key)
        };
        let finer =
            |key: &ChunkKey| fullest((0..8).map(|octant| key.child(octant)).collect()).filter(|_| key.level.get() > 2);
        let key = std::iter::successors(fullest(self.roots()), finer).last()?;
        let chunk = self.get(key)?;
        let (run, _) = chunk.runs_in(0..crate::voxel::VOLUME).find(|(_, cell)| *cell != Cell::EMPTY)?;
        Some(key.voxel(run.start).centre(key.level))
    }

    /// The middle of an edit in a voxel that has one, to the nearest block.
    fn edit_within(&self, level: Level, at: VoxelPos) -> WorldPos {
        let cell = |key: ChunkKey, at: VoxelPos| self.get(key).map_or(Cell::EMPTY, |chunk| chunk.get(at.index()));
        if level <= Level::BLOCK || cell(at.chunk(level), at).own().is_some() {
            return at.centre(level);
        }
        let finer = level.offset(-1);
        let mut parts = VoxelBox::single(level, at).at_level(finer).iter();
        let edited = parts.find(|&part| cell(part.chunk(finer), part) != Cell::EMPTY);
        edited.map_or_else(|| at.centre(level), |part| self.edit_within(finer, part))
    }
}

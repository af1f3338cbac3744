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

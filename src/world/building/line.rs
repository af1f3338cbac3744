//! Straight lines: a brush swept from one voxel to another.

use glam::DVec3;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Brush, Dab, Mask, operations::Dabbing, serial};
use crate::{
    voxel::{ChunkKey, Level, Progress, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_box},
    },
};

/// The most that a line's length times the square of its width may be.
const MAX_VOXELS: f64 = (1 << 24) as f64;

/// A brush's way between two voxels, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BrushLine {
    pub brush: Brush,
    #[serde(with = "serial")]
    pub level: Level,
    #[serde(with = "serial")]
    pub from: VoxelPos,
    #[serde(with = "serial")]
    pub to: VoxelPos,
}

impl BrushLine {
    /// The brush's boxes at its start and at its end.
    pub fn ends(self) -> [VoxelBox; 2] {
        [self.from, self.to].map(|end| self.brush.bounds(self.level, end))
    }

    pub fn bounds(self) -> VoxelBox {
        let [first, last] = self.ends();
        first.union(last)
    }

    /// In voxels, along the axis on which it goes furthest.
    pub fn length(self) -> i64 {
        (self.to.0 - self.from.0).abs().max_element() + 1
    }

    /// The brush's box at each voxel of the way. They are the same whichever end it starts from.
    fn places(self) -> impl Iterator<Item = VoxelBox> {
        let way = (self.to.0 - self.from.0).as_dvec3();
        let steps = self.length() - 1;
        (0..=steps).map(move |step| {
            let offset = (way * step as f64 / steps.max(1) as f64 + DVec3::splat(0.5)).floor().as_i64vec3();
            self.brush.bounds(self.level, VoxelPos(self.from.0 + offset))
        })
    }
}

/// Prepares to dab all along a line. It reads only the chunks that the line passes through.
pub fn prepare_line(
    land: &Land,
    line: BrushLine,
    (dab, mask): (Dab, &Mask),
    progress: Progress,
) -> Result<Change, EditError> {
    [line.from, line.to].into_iter().try_for_each(|end| check_box(VoxelBox::single(line.level, end)))?;
    line.ends().into_iter().try_for_each(check_box)?;
    let voxels = line.length() as f64 * f64::from(u32::from(line.brush.size.max(1)).pow(2));
    if voxels > MAX_VOXELS {
        return Err(EditError::TooManyVoxels { voxels, limit: MAX_VOXELS });
    }
    let mut places = FxHashMap::<ChunkKey, Vec<VoxelBox>>::default();
    for place in line.places() {
        for key in place.chunks() {
            places.entry(key).or_default().push(place);
        }
    }
    let part_in = |(key, places): (&ChunkKey, &Vec<VoxelBox>)| {
        places.iter().copied().reduce(VoxelBox::union)?.overlap(key.voxels())
    };
    let dabbing = Dabbing::new(land, line.bounds(), dab, mask);
    let dabbed = |part: VoxelBox| {
        let key = part.min.chunk(part.level);
        let chunk = land.chunk(key);
        let is_reached = |at| places[&key].iter().any(|&place| line.brush.covers(place, at));
        let block_at = |at| is_reached(at).then(|| dabbing.at(at, &chunk))?;
        part.iter().map(block_at).collect()
    };
    land.prepare_parts(places.iter().filter_map(part_in).collect(), dabbed, progress)
}

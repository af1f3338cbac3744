//! Moving the blocks of a box, and stacking copies of them.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::paste::{Air, Carvings, PasteStage, with_carvings};
use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, ChunkKey, Progress, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_box, check_voxel_count},
    },
};

/// Prepares to put the blocks of a box `count` more times, each `step` voxels further on, in one change. If it `moves`,
/// the box itself is emptied.
pub fn prepare_repeat(
    land: &Land,
    region: VoxelBox,
    (step, count, moves): (I64Vec3, u16, bool),
    progress: Progress,
) -> Result<Change, EditError> {
    let shifted =
        |at: VoxelPos, times: u16| VoxelPos(at.0.saturating_add(step.saturating_mul(I64Vec3::splat(times.into()))));
    let last = [region.min, region.max].map(|corner| shifted(corner, count));
    last.into_iter().try_for_each(|corner| check_box(VoxelBox::single(region.level, corner)))?;
    check_voxel_count(region.union(VoxelBox::new(region.level, last[0], last[1])))?;
    let model = Model::copy(land, region, &|share| progress(share * 0.3))?;
    let mut copies = FxHashMap::<ChunkKey, (VoxelBox, Vec<PlacedModel<'_>>)>::default();
    for key in region.chunks().filter(|_| moves) {
        copies.extend(region.overlap(key.voxels()).map(|part| (key, (part, Vec::new()))));
    }
    let (mut carvings, mut data) = (Carvings::new(), Vec::new());
    for times in 1..=count {
        let corner = shifted(region.min, times);
        let placed = PlacedModel { level: region.level, corner, ..PlacedModel::at_origin(&model) };
        let stage = PasteStage::whole(placed, Air::Skipped)?;
        data.extend(stage.data_over(land));
        for part in stage.parts {
            let (all, within) = copies.entry(part.min.chunk(part.level)).or_insert((part, Vec::new()));
            *all = all.union(part);
            within.push(placed);
        }
        stage.carvings.into_iter().for_each(|(level, more)| carvings.entry(level).or_default().extend(more));
    }
    let blocks_of = |part: VoxelBox| {
        let mut blocks: Vec<_> = part.iter().map(|at| (moves && region.contains(at)).then_some(Block::AIR)).collect();
        for placed in &copies[&part.min.chunk(part.level)].1 {
            let Some(own) = placed.bounds().overlap(part) else { continue };
            for (at, block) in own.iter().zip(placed.read(own)).filter(|(_, block)| *block != Block::AIR) {
                blocks[part.index_of(at)] = Some(block);
            }
        }
        blocks
    };
    let parts = copies.values().map(|copy| copy.0).collect();
    let change = land.prepare_parts(parts, blocks_of, &|share| progress(0.3 + share * 0.7))?;
    land.with_data(with_carvings(land, change, carvings)?, region.level, data)
}

//! Putting a model into the land: at once, or in stages if its edits would not fit in memory.

use std::{collections::BTreeMap, sync::Arc};

use glam::I64Vec3;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Mask;
use crate::{
    model::{FinerCarving, Model, PlacedModel},
    voxel::{Block, ChunkKey, DETAIL_LEVELS, Detail, Level, Progress, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_box, check_voxel_count, finer_level},
    },
};

/// A stage has all that is pasted in each of some chunks this many levels coarser.
const STAGE_LEVELS: i32 = 2;
/// A stage grows until it has this many chunks, whose edits take at most 80 MiB.
const STAGE_CHUNKS: usize = 256;

/// Whether a paste's air empties what is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Air {
    Skipped,
    Pasted,
}

/// A paste, or a part of one that shares no chunk up to [`Self::finished_level`] with any other part.
pub struct PasteStage<'a> {
    placed: PlacedModel<'a>,
    air: Air,
    mask: Option<&'a Mask>,
    /// Boxes that lie in different chunks.
    parts: Vec<VoxelBox>,
    /// The coarser come first.
    carvings: BTreeMap<std::cmp::Reverse<Level>, Vec<(VoxelPos, Arc<Detail>)>>,
}

pub fn prepare_paste(land: &Land, placed: PlacedModel<'_>, air: Air, progress: Progress) -> Result<Change, EditError> {
    PasteStage::whole(placed, air)?.prepare(land, progress)
}

/// Prepares to paste only where a mask allows.
pub fn prepare_masked_paste(
    land: &Land,
    placed: PlacedModel<'_>,
    (air, mask): (Air, &Mask),
    progress: Progress,
) -> Result<Change, EditError> {
    let mut stage = PasteStage { mask: Some(mask), ..PasteStage::whole(placed, air)? };
    for (&level, carvings) in &mut stage.carvings {
        carvings.retain(|(at, _)| {
            let at = at.centre(level.0).voxel(placed.level);
            mask.allows(land, placed.level, at, &land.chunk(at.chunk(placed.level)))
        });
    }
    stage.prepare(land, progress)
}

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
    let mut carvings = BTreeMap::<_, Vec<_>>::new();
    for times in 1..=count {
        let corner = shifted(region.min, times);
        let placed = PlacedModel { level: region.level, corner, ..PlacedModel::at_origin(&model) };
        let stage = PasteStage::whole(placed, Air::Skipped)?;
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
    carvings.into_iter().try_fold(change, |change, (level, carvings)| land.with_carvings(change, level.0, carvings))
}

impl<'a> PasteStage<'a> {
    fn empty(placed: PlacedModel<'a>, air: Air) -> Self {
        Self { placed, air, mask: None, parts: Vec::new(), carvings: BTreeMap::new() }
    }

    fn whole(placed: PlacedModel<'a>, air: Air) -> Result<Self, EditError> {
        let bounds = placed.bounds();
        for corner in [bounds.min, bounds.max] {
            check_box(VoxelBox::single(bounds.level, corner))?;
        }
        let mut whole = Self::empty(placed, air);
        whole.parts = match air {
            Air::Skipped => placed.parts(),
            Air::Pasted => {
                check_box(bounds)?;
                bounds.chunks().filter_map(|key| bounds.overlap(key.voxels())).collect()
            }
        };
        whole.carvings.insert(std::cmp::Reverse(bounds.level), placed.carvings());
        for depth in FinerCarving::DEPTHS {
            let level = Level::new(bounds.level.get() - i32::from(depth) * DETAIL_LEVELS);
            if let Some(level) = level.filter(|&level| finer_level(bounds.level).and(finer_level(level)).is_some()) {
                whole.carvings.insert(std::cmp::Reverse(level), placed.finer_carvings(depth));
            }
        }
        Ok(whole)
    }

    /// The stages of a paste, which may be made in any order.
    pub fn all(placed: PlacedModel<'a>, air: Air) -> Result<Vec<Self>, EditError> {
        let whole = Self::whole(placed, air)?;
        let group_of =
            |level, at: VoxelPos| at.chunk(level).ancestor(placed.level.offset(STAGE_LEVELS)).pos.0.to_array();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for part in whole.parts {
            groups.entry(group_of(part.level, part.min)).or_default().push(part);
        }
        let mut stages = vec![Self::empty(placed, air)];
        let mut stage_of = BTreeMap::new();
        for (group, parts) in groups {
            if stages.last().is_some_and(|stage| stage.parts.len() >= STAGE_CHUNKS) {
                stages.push(Self::empty(placed, air));
            }
            let last = stages.len() - 1;
            stages[last].parts.extend(parts);
            stage_of.insert(group, last);
        }
        for (level, carvings) in whole.carvings {
            for carving in carvings {
                stages[stage_of[&group_of(level.0, carving.0)]].carvings.entry(level).or_default().push(carving);
            }
        }
        Ok(stages)
    }

    /// No other stage reads the chunks that this one changes, up to this level. Those one coarser are read for summaries.
    pub fn finished_level(&self) -> Level {
        self.placed.level.offset(STAGE_LEVELS - 1)
    }

    pub fn prepare(self, land: &Land, progress: Progress) -> Result<Change, EditError> {
        let Self { placed, air, mask, parts, carvings } = self;
        let unmasked = |part| -> Vec<_> {
            let blocks = placed.read(part).into_iter();
            let pasted = |block, is_air_pasted| (block != Block::AIR || is_air_pasted).then_some(block);
            match placed.model.stated_air.as_deref().filter(|_| air == Air::Pasted) {
                Some(model) => {
                    let stated = PlacedModel { model, ..placed }.read(part);
                    blocks.zip(stated).map(|(block, mark)| pasted(block, mark != Block::AIR)).collect()
                }
                None => blocks.map(|block| pasted(block, air == Air::Pasted)).collect(),
            }
        };
        let blocks_of = |part: VoxelBox| {
            let Some(mask) = mask else { return unmasked(part) };
            let chunk = land.chunk(part.min.chunk(part.level));
            let allowed = |(at, block): (_, Option<_>)| block.filter(|_| mask.allows(land, part.level, at, &chunk));
            part.iter().zip(unmasked(part)).map(allowed).collect()
        };
        let change = land.prepare_parts(parts, blocks_of, progress)?;
        carvings.into_iter().try_fold(change, |change, (level, carvings)| land.with_carvings(change, level.0, carvings))
    }
}

//! Putting a model into the land: at once, or in stages if its edits would not fit in memory.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use super::Mask;
use crate::{
    model::{FinerCarving, PlacedModel},
    voxel::{Block, BlockData, DETAIL_LEVELS, Detail, Level, Progress, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_box, finer_level},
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

/// By level, the coarser first.
pub(super) type Carvings = BTreeMap<std::cmp::Reverse<Level>, Vec<(VoxelPos, Arc<Detail>)>>;

/// A paste, or a part of one that shares no chunk up to [`Self::finished_level`] with any other part.
pub struct PasteStage<'a> {
    placed: PlacedModel<'a>,
    air: Air,
    mask: Option<&'a Mask>,
    /// Boxes that lie in different chunks.
    pub(super) parts: Vec<VoxelBox>,
    pub(super) carvings: Carvings,
    data: Vec<(VoxelPos, Arc<BlockData>)>,
}

/// Prepares to paste wherever a mask allows.
pub fn prepare_paste(
    land: &Land,
    placed: PlacedModel<'_>,
    (air, mask): (Air, &Mask),
    progress: Progress,
) -> Result<Change, EditError> {
    let mut stage = PasteStage::whole(placed, air)?;
    if !mask.allows_all() {
        stage.mask = Some(mask);
        for (level, carvings) in &mut stage.carvings {
            carvings.retain(|(at, _)| mask.allows_at(land, placed.level, at.centre(level.0).voxel(placed.level)));
        }
    }
    stage.prepare(land, progress)
}

impl<'a> PasteStage<'a> {
    fn empty(placed: PlacedModel<'a>, air: Air) -> Self {
        Self { placed, air, mask: None, parts: Vec::new(), carvings: BTreeMap::new(), data: Vec::new() }
    }

    pub(super) fn whole(placed: PlacedModel<'a>, air: Air) -> Result<Self, EditError> {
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
        whole.data = placed.data().collect();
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
        for entry in whole.data {
            stages[stage_of[&group_of(placed.level, entry.0)]].data.push(entry);
        }
        Ok(stages)
    }

    /// No other stage reads the chunks that this one changes, up to this level. Those one coarser are read for summaries.
    pub fn finished_level(&self) -> Level {
        self.placed.level.offset(STAGE_LEVELS - 1)
    }

    /// Its texts and things, after an empty entry for each sign or chest that it covers, which may be of the same block.
    pub(super) fn data_over(&self, land: &Land) -> Vec<(VoxelPos, Option<Arc<BlockData>>)> {
        let covered = self.parts.iter().flat_map(|&part| land.data_in(part)).filter(|(at, _)| self.placed.fills(*at));
        let all = covered.map(|(at, _)| (at, None)).chain(self.data.iter().map(|(at, data)| (*at, Some(data.clone()))));
        all.filter(|(at, _)| self.mask.is_none_or(|mask| mask.allows_at(land, self.placed.level, *at))).collect()
    }

    pub fn prepare(self, land: &Land, progress: Progress) -> Result<Change, EditError> {
        let data = self.data_over(land);
        let Self { placed, air, mask, parts, carvings, .. } = self;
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
        let change = with_carvings(land, land.prepare_parts(parts, blocks_of, progress)?, carvings)?;
        land.with_data(change, placed.level, data)
    }
}

pub(super) fn with_carvings(land: &Land, change: Change, carvings: Carvings) -> Result<Change, EditError> {
    carvings.into_iter().try_fold(change, |change, (level, carvings)| land.with_carvings(change, level.0, carvings))
}

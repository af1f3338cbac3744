//! Putting a model into the land: at once, or in stages if its edits would not fit in memory.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{
    model::{FinerCarving, PlacedModel},
    voxel::{Block, DETAIL_LEVELS, Detail, Level, Progress, VoxelBox, VoxelPos},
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

/// A paste, or a part of one that shares no chunk up to [`Self::finished_level`] with any other part.
pub struct PasteStage<'a> {
    placed: PlacedModel<'a>,
    air: Air,
    /// Boxes that lie in different chunks.
    parts: Vec<VoxelBox>,
    /// The coarser come first.
    carvings: BTreeMap<std::cmp::Reverse<Level>, Vec<(VoxelPos, Arc<Detail>)>>,
}

pub fn prepare_paste(land: &Land, placed: PlacedModel<'_>, air: Air, progress: Progress) -> Result<Change, EditError> {
    PasteStage::whole(placed, air)?.prepare(land, progress)
}

impl<'a> PasteStage<'a> {
    fn empty(placed: PlacedModel<'a>, air: Air) -> Self {
        Self { placed, air, parts: Vec::new(), carvings: BTreeMap::new() }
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
        let Self { placed, air, parts, carvings } = self;
        let blocks_of = |part| {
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
        let change = land.prepare_parts(parts, blocks_of, progress)?;
        carvings.into_iter().try_fold(change, |change, (level, carvings)| land.with_carvings(change, level.0, carvings))
    }
}

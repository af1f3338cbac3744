//! The changes that the building tools make: brush dabs, covering a box, and hollowing.

use serde::{Deserialize, Serialize};

use super::{Brush, Dab, Mask, MixPicker};
use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, Chunk, Level, Mix, Progress, Side, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_voxel_count},
    },
};

/// A dab that is ready for the voxels of one box.
pub(super) struct Dabbing<'a> {
    land: &'a Land,
    level: Level,
    dab: Dab,
    mask: &'a Mask,
    picker: MixPicker,
}

impl<'a> Dabbing<'a> {
    pub fn new(land: &'a Land, bounds: VoxelBox, dab: Dab, mask: &'a Mask) -> Self {
        Self { land, level: bounds.level, dab, mask, picker: MixPicker::new(dab.mix(), bounds) }
    }

    /// What it puts at a voxel of `chunk`, if it changes it.
    pub fn at(&self, at: VoxelPos, chunk: &Chunk) -> Option<Block> {
        let present = chunk.get(at.index());
        let other_block = || Some(self.picker.at(at)).filter(|&block| block != present);
        match self.dab {
            _ if !self.mask.allows(self.land, self.level, at, chunk) => None,
            Dab::Add(_) if present.is_solid() && self.mask.allows_all() => None,
            Dab::Paint(_) if !present.is_solid() => None,
            Dab::Add(_) | Dab::Paint(_) => other_block(),
            // A carving too small to show at this level goes too.
            Dab::Remove if present == Block::AIR => self.land.is_carved(self.level, at).then_some(Block::AIR),
            Dab::Remove => (!present.is_liquid() || !self.mask.only.is_empty()).then_some(Block::AIR),
        }
    }
}

pub fn prepare_dab(
    land: &Land,
    brush: Brush,
    path: &[VoxelBox],
    (dab, mask): (Dab, &Mask),
    progress: Progress,
) -> Result<Change, EditError> {
    let Some(bounds) = path.iter().copied().reduce(VoxelBox::union) else { return Ok(Change::default()) };
    let dabbing = Dabbing::new(land, bounds, dab, mask);
    let is_reached = |at| path.iter().any(|&place| brush.covers(place, at));
    land.prepare_rule(bounds, |at, chunk| is_reached(at).then(|| dabbing.at(at, chunk))?, progress)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum BoxPart {
    #[default]
    Whole,
    /// Its four upright sides.
    Walls,
}

/// Prepares to put a mix in a part of a box, wherever a mask allows. Without a mask it reads no terrain.
pub fn prepare_cover(
    land: &Land,
    (region, part): (VoxelBox, BoxPart),
    mix: Mix,
    mask: &Mask,
    progress: Progress,
) -> Result<Change, EditError> {
    if let Some(block) = mix.single().filter(|_| part == BoxPart::Whole && mask.allows_all()) {
        return land.prepare_fill(region, block, progress);
    }
    let is_covered = |at: VoxelPos| {
        let is_on_side = |axis| at.0[axis] == region.min.0[axis] || at.0[axis] == region.max.0[axis];
        part == BoxPart::Whole || is_on_side(0) || is_on_side(2)
    };
    if !mask.allows_all() {
        let dabbing = Dabbing::new(land, region, Dab::Add(mix), mask);
        return land.prepare_rule(region, |at, chunk| is_covered(at).then(|| dabbing.at(at, chunk))?, progress);
    }
    check_voxel_count(region)?;
    let picker = MixPicker::new(mix, region);
    let parts = region.chunks().filter_map(|key| region.overlap(key.voxels()));
    let parts = parts.filter(|part| is_covered(part.min) || is_covered(part.max)).collect();
    land.prepare_parts(parts, |part| part.iter().map(|at| is_covered(at).then(|| picker.at(at))).collect(), progress)
}

/// Prepares to empty the solids of a box, leaving a skin one voxel thick at their surface and at the box's sides.
pub fn prepare_hollow(land: &Land, region: VoxelBox, progress: Progress) -> Result<Change, EditError> {
    let model = Model::copy(land, region, &|share| progress(share * 0.4))?;
    let placed = PlacedModel { level: region.level, corner: region.min, ..PlacedModel::at_origin(&model) };
    let hollow = |part: VoxelBox| {
        let around = part.grown(1);
        let solid: Vec<_> = placed.read(around).into_iter().map(Block::is_solid).collect();
        let is_solid = |at| solid[around.index_of(at)];
        let is_inner = |at: VoxelPos| is_solid(at) && Side::ALL.into_iter().all(|side| is_solid(at.step(side)));
        part.iter().map(|at| is_inner(at).then_some(Block::AIR)).collect()
    };
    land.prepare_parts(placed.parts(), hollow, &|share| progress(0.4 + share * 0.6))
}

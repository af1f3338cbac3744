//! The changes that the building tools make: brush dabs, covering a box, and hollowing.

use serde::{Deserialize, Serialize};

use super::{Brush, Dab, Mask, MixPicker};
use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, Chunk, Level, Mix, Progress, Side, VoxelBox, VoxelPos, facing_name},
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
    /// Rings that step inwards as they rise, with any stairs turned to make a slope.
    Roof,
}

impl BoxPart {
    /// The box to cover for a chosen one. A roof sits on top of that, and its eaves stand out by a voxel.
    pub fn bounds(self, chosen: VoxelBox) -> VoxelBox {
        if self != Self::Roof {
            return chosen;
        }
        let mut roof = chosen.grown(1);
        let span = roof.max.0 - roof.min.0;
        roof.min.0.y = chosen.max.0.y;
        roof.max.0.y = chosen.max.0.y + span.x.min(span.z) / 2;
        roof
    }
}

/// How far a voxel is from each upright side of a box, with the way inwards from that side. The nearest is first.
fn depths(region: VoxelBox, at: VoxelPos) -> [(i64, Side); 4] {
    let (low, high) = (at.0 - region.min.0, region.max.0 - at.0);
    let mut depths = [(low.x, 0, true), (high.x, 0, false), (low.z, 2, true), (high.z, 2, false)]
        .map(|(depth, axis, is_positive)| (depth, Side::along(axis, is_positive)));
    depths.sort_by_key(|&(depth, _)| depth);
    depths
}

/// Stairs climb towards the middle of a roof. A ridge one voxel wide has no such way, and is of their material.
fn as_roofing(block: Block, region: VoxelBox, at: VoxelPos) -> Block {
    if block.shaped().is_none_or(|shaped| shaped.shape.name != "stairs") {
        return block;
    }
    let [(depth, inwards), rest @ ..] = depths(region, at);
    if rest.contains(&(depth, inwards.opposite())) {
        return block.material();
    }
    block.with("facing", facing_name(inwards))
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
    let under_roof = |at: VoxelPos| depths(region, at)[0].0 - (at.0.y - region.min.0.y);
    let is_covered = |at: VoxelPos| match part {
        BoxPart::Whole => true,
        BoxPart::Walls => [0, 2].iter().any(|&axis| [region.min.0[axis], region.max.0[axis]].contains(&at.0[axis])),
        BoxPart::Roof => under_roof(at) == 0,
    };
    let laid = |block, at| if part == BoxPart::Roof { as_roofing(block, region, at) } else { block };
    if !mask.allows_all() {
        let dabbing = Dabbing::new(land, region, Dab::Add(mix), mask);
        let rule = |at, chunk: &Chunk| Some(laid(is_covered(at).then(|| dabbing.at(at, chunk))??, at));
        return land.prepare_rule(region, rule, progress);
    }
    check_voxel_count(region)?;
    let picker = MixPicker::new(mix, region);
    let is_reached = |piece: &VoxelBox| match part {
        BoxPart::Roof => under_roof(piece.min).abs() <= (piece.max.0 - piece.min.0).element_sum(),
        BoxPart::Whole | BoxPart::Walls => is_covered(piece.min) || is_covered(piece.max),
    };
    let pieces = region.chunks().filter_map(|key| region.overlap(key.voxels())).filter(is_reached).collect();
    let cover = |piece: VoxelBox| piece.iter().map(|at| is_covered(at).then(|| laid(picker.at(at), at))).collect();
    land.prepare_parts(pieces, cover, progress)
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

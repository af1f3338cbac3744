//! The changes that the building tools make: brush dabs, replacing, hollowing and pasting.

use super::{Change, Land, Model, Placed, Progress, prepare::check};
use crate::voxel::{Block, Level, Side, VoxelBox, VoxelPos};

/// Even the smallest brush joins dabs that are this many voxels apart.
const LONGEST_BRIDGE: i64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Ball,
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brush {
    pub shape: Shape,
    /// Its width in voxels.
    pub size: u16,
}

/// What a brush does to the voxels in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dab {
    /// Fills what is not solid.
    Add(Block),
    /// Empties all but water.
    Remove,
    /// Changes what is solid.
    Paint(Block),
}

impl Brush {
    /// The box that it fills around a voxel.
    pub fn bounds(self, level: Level, centre: VoxelPos) -> VoxelBox {
        let size = i64::from(self.size.max(1));
        VoxelBox::new(level, VoxelPos(centre.0 - (size - 1) / 2), VoxelPos(centre.0 + size / 2))
    }

    /// Its boxes on the way from one to another, without the first. It leaves no gap unless it has jumped far, as it
    /// does from a near hill to the land behind.
    pub fn path(self, from: VoxelBox, to: VoxelBox) -> Vec<VoxelBox> {
        let (way, size) = (to.min.0 - from.min.0, i64::from(self.size));
        let length = way.abs().max_element();
        if from.level != to.level || length > (size * 3 / 2).max(LONGEST_BRIDGE) {
            return vec![to];
        }
        let steps = (length / (size / 4).max(1)).max(1);
        let back = |step: i64| (way.as_dvec3() * (steps - step) as f64 / steps as f64).round().as_i64vec3();
        (1..=steps)
            .map(|step| VoxelBox::new(to.level, VoxelPos(to.min.0 - back(step)), VoxelPos(to.max.0 - back(step))))
            .collect()
    }

    /// Whether it reaches a voxel when it fills `bounds`.
    pub fn covers(self, bounds: VoxelBox, at: VoxelPos) -> bool {
        // In half voxels. A little under the full width leaves no lone voxel at the poles, and rounds the smallest balls.
        let (offset, size) = (at.0 * 2 - bounds.min.0 - bounds.max.0, i64::from(self.size));
        bounds.contains(at) && (self.shape == Shape::Cube || offset.length_squared() <= size * size - size + 1)
    }
}

/// Whether a paste's air empties what is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Air {
    Skipped,
    Pasted,
}

impl Land {
    pub fn prepare_dab(&self, brush: Brush, path: &[VoxelBox], dab: Dab, progress: Progress) -> Result<Change, String> {
        let Some(bounds) = path.iter().copied().reduce(VoxelBox::union) else { return Ok(Change::default()) };
        let rule = |at, present: Block| match dab {
            _ if !path.iter().any(|&place| brush.covers(place, at)) => None,
            Dab::Add(block) => (!present.is_solid() && present != block).then_some(block),
            Dab::Paint(block) => (present.is_solid() && present != block).then_some(block),
            // A carving too small to show at this level goes too.
            Dab::Remove if present == Block::AIR => self.is_carved(bounds.level, at).then_some(Block::AIR),
            Dab::Remove => (!present.is_liquid()).then_some(Block::AIR),
        };
        self.prepare_rule(bounds, rule, progress)
    }

    /// Prepares to turn each `old` of a box into `new`. Still and flowing water count as one block.
    pub fn prepare_replace(
        &self,
        region: VoxelBox,
        [old, new]: [Block; 2],
        progress: Progress,
    ) -> Result<Change, String> {
        let is_old = |block: Block| block == old || (block.is_liquid() && old.is_liquid());
        self.prepare_rule(region, |_, present| (is_old(present) && present != new).then_some(new), progress)
    }

    /// Prepares to empty the solids of a box, leaving a skin one voxel thick at their surface and at the box's sides.
    pub fn prepare_hollow(&self, region: VoxelBox, progress: Progress) -> Result<Change, String> {
        let model = Model::copy(self, region, &|share| progress(share * 0.4))?;
        let placed = Placed { level: region.level, corner: region.min, ..Placed::at_origin(&model) };
        let hollow = |part: VoxelBox| {
            let around = part.grown(1);
            let solid: Vec<_> = placed.read(around).into_iter().map(Block::is_solid).collect();
            let is_solid = |at| solid[around.index_of(at)];
            let is_inner = |at: VoxelPos| is_solid(at) && Side::ALL.into_iter().all(|side| is_solid(at.step(side)));
            part.iter().map(|at| is_inner(at).then_some(Block::AIR)).collect()
        };
        self.prepare_parts(placed.parts(), hollow, &|share| progress(0.4 + share * 0.6))
    }

    pub fn prepare_paste(&self, placed: Placed<'_>, air: Air, progress: Progress) -> Result<Change, String> {
        let bounds = placed.bounds();
        [bounds.min, bounds.max].into_iter().try_for_each(|corner| check(VoxelBox::single(bounds.level, corner)))?;
        let parts = match air {
            Air::Skipped => placed.parts(),
            Air::Pasted => {
                check(bounds)?;
                bounds.chunks().filter_map(|key| bounds.overlap(key.voxels())).collect()
            }
        };
        let pasted = |block| (block != Block::AIR || air == Air::Pasted).then_some(block);
        self.prepare_parts(parts, |part| placed.read(part).into_iter().map(pasted).collect(), progress)
    }
}

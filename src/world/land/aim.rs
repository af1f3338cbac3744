//! What a ray from the eye meets: a cube, or a place on a model.

use std::sync::Arc;

use glam::DVec3;

use super::Land;
use crate::voxel::{
    Block, Chunk, ChunkKey, DETAIL_EDGE, DetailBox, DetailHit, DetailedVoxel, Draw, Level, Side, VoxelPos, WorldPos,
    raycast,
};

/// How closely a ray follows a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// A ladder, fence or door is hit anywhere within its outline, and plants are hit too.
    Outline,
    /// Only solid voxels are hit.
    Exact,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Aimed {
    pub level: Level,
    pub voxel: VoxelPos,
    /// The face that the ray meets, which on a model may lie inside the voxel.
    pub side: Side,
    /// Which sixteenth of the voxel it meets.
    pub within: [usize; 3],
    /// In blocks.
    pub distance: f64,
    /// The block there: for a carved voxel, that of the sixteenth.
    pub block: Block,
    pub detail: Option<DetailedVoxel>,
}

impl Aimed {
    /// The box around what is in the voxel.
    pub fn bounds(&self) -> DetailBox {
        self.detail.as_ref().map_or(outline_of(self.block), |detail| detail.model.bounds)
    }

    pub fn is_carved(&self) -> bool {
        self.detail.as_ref().is_some_and(|detail| detail.shaped.is_none())
    }
}

impl Land {
    /// The first thing within `reach` blocks. Liquid does not stop the ray, and nor does a cube that it starts in.
    pub fn aim(
        &self,
        from: WorldPos,
        direction: DVec3,
        reach: f64,
        level: Level,
        precision: Precision,
    ) -> Option<Aimed> {
        let direction = direction.try_normalize()?;
        let sixteenth = level.voxel_size() / DETAIL_EDGE as f64;
        let mut last: Option<(ChunkKey, Arc<Chunk>)> = None;
        let mut meet = |voxel: VoxelPos, is_start: bool| {
            let key = voxel.chunk(level);
            last.take_if(|(known, _)| *known != key);
            let (_, chunk) = last.get_or_insert_with(|| (key, self.detailed(key)));
            let block = chunk.get(voxel.index());
            let detail = chunk.detail(voxel.index());
            let local = || from.0 / sixteenth - voxel.0.as_dvec3() * DETAIL_EDGE as f64;
            let stops =
                block.is_solid() || (precision == Precision::Outline && block != Block::AIR && block.is_clear());
            let hit = match detail {
                Some(detail) => hit_on(detail, local(), direction, precision)?,
                None => stops.then(|| outline_of(block).entry(local(), direction))?.filter(|_| !is_start)?,
            };
            let block = detail.map_or(block, |detail| detail.shaped.unwrap_or(detail.model.get(hit.voxel)));
            let distance = hit.distance * sixteenth;
            let detail = detail.cloned();
            Some(Aimed { level, voxel, side: hit.side, within: hit.voxel, distance, block, detail })
        };
        let mut found = meet(from.voxel(level), true);
        if found.is_none() {
            raycast(from, direction, reach, level, |voxel| {
                found = meet(voxel, false);
                found.is_some()
            });
        }
        found.filter(|aimed| aimed.distance <= reach)
    }
}

/// A plant is mostly air, so the ground around it can be aimed at.
fn outline_of(block: Block) -> DetailBox {
    if block.draw() == Draw::Plant { DetailBox { min: [4, 0, 4], max: [12, 11, 12] } } else { DetailBox::WHOLE }
}

fn hit_on(detail: &DetailedVoxel, from: DVec3, direction: DVec3, precision: Precision) -> Option<DetailHit> {
    let by_outline = precision == Precision::Outline && detail.shape().is_some_and(|shape| !shape.makes_corners());
    let outline = detail.model.bounds.entry(from, direction).filter(|hit| by_outline && hit.distance >= 0.0);
    outline.or_else(|| detail.model.first_block(from, direction))
}

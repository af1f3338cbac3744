//! Models and assemblies of them. Each cell of a feature holds one at most, wholly inside it.
//!
//! A *site* is chosen on roughly surveyed land, which the far rings have anyway. The *structure* on it is fitted to the
//! true ground, and only when someone comes near. Both are cached, and depend on nothing but their cell.
//!
//! On eroded land a site is chosen on a survey with 16-block voxels. Its pieces are fitted to the true ground only
//! for voxels up to 8 blocks. They level the ground by changing a column's height, so soil, plants, shading and the
//! finer levels follow.

mod assembly;
mod hidden_globe;
mod piece;
mod planted;
mod sampler;
mod site;
mod stamp;
#[cfg(test)]
mod tests;
mod weathering;

use std::sync::Arc;

use glam::{DVec2, I64Vec2};

pub use self::{piece::PlacedPiece, planted::planted};
use self::{sampler::GroundSampler, site::Site};
use super::{
    columns::Pad,
    compiled::{CompiledFeature, CompiledRecipe},
};
use crate::voxel::{Block, Cache, FarLamp, VoxelBox, VoxelPos};

/// Voxels up to this wide show structures as they are, and those up to the second the first piece on a site.
const COARSEST_TRUE: f64 = 8.0;
const COARSEST: f64 = 16.0;
/// The lamps of structures within this many blocks are in their true places. The usual view has fitted those anyway.
const TRUE_LAMPS: f64 = 1700.0;
/// Lamps are looked for in this many cells each way, so a feature with small cells has a shorter reach.
const FURTHEST_LAMP_CELL: f64 = 24.0;
const CACHED_CELLS: usize = 8192;

/// A feature's index, and one of its cells.
type CellKey = (usize, I64Vec2);

pub struct Structure {
    pub feature: usize,
    /// The first is the one that it started with.
    pub pieces: Vec<PlacedPiece>,
    /// In blocks, without foundations.
    pub bounds: VoxelBox,
}

pub struct Structures {
    sites: Cache<CellKey, Option<Site>>,
    built: Cache<CellKey, Option<Arc<Structure>>>,
    /// By whether they were fitted to the true ground.
    lamps: Cache<(CellKey, bool), Vec<FarLamp>>,
}

/// The structures in and around some land.
#[derive(Default)]
pub struct Nearby(pub Vec<Arc<Structure>>);

impl Structures {
    pub fn new() -> Self {
        Self { sites: Cache::new(CACHED_CELLS), built: Cache::new(CACHED_CELLS), lamps: Cache::new(CACHED_CELLS) }
    }

    pub fn forget(&self) {
        self.sites.forget(|_| true);
        self.built.forget(|_| true);
        self.lamps.forget(|_| true);
    }

    /// All that voxels of this size show between two corners, or that changes the ground there; always in the same order.
    pub fn near(&self, compiled: &CompiledRecipe, [low, high]: [DVec2; 2], voxel_size: f64) -> Nearby {
        let mut found = Vec::new();
        for (index, feature) in compiled.features.iter().enumerate().filter(|(_, it)| it.shows_models(voxel_size)) {
            let margin = Pad::influence(feature.spec.clearing) + feature.drift() as f64;
            let corners = [(low - margin).floor().as_i64vec2(), (high + margin).ceil().as_i64vec2()];
            for key in
                feature.cells_between(corners).filter(|&cell| feature.may_reach(cell, corners)).map(|it| (index, it))
            {
                let Some(site) = self.site(compiled, key).filter(|site| site.meets(corners)) else { continue };
                found.extend(match voxel_size > COARSEST_TRUE {
                    true => Some(Arc::new(assembly::landmark(feature, index, &site))),
                    false => self.built(compiled, key),
                });
            }
        }
        Nearby(found)
    }

    /// The lamps of the structures on the ground within `reach` of a place. Far ones are laid out on the rough survey.
    pub fn lamps_around(&self, compiled: &CompiledRecipe, middle: DVec2, reach: f64) -> Vec<FarLamp> {
        let mut found = Vec::new();
        for (index, feature) in compiled.features.iter().enumerate().filter(|(_, it)| it.has_lamps_in_the_open()) {
            let reach = reach.min(feature.spec.cell_width() * FURTHEST_LAMP_CELL);
            let corners = [middle - reach, middle + reach].map(|corner| corner.as_i64vec2());
            for key in feature.cells_between(corners).map(|cell| (index, cell)) {
                let Some(site) = self.site(compiled, key) else { continue };
                let is_true = site.middle().as_dvec2().distance(middle) < TRUE_LAMPS;
                let list = || {
                    let rough = || assembly::assemble(&GroundSampler { compiled, voxel_size: COARSEST }, key, &site);
                    let structure = if is_true { self.built(compiled, key) } else { rough().map(Arc::new) };
                    let mut lamps = Vec::new();
                    structure.iter().flat_map(|it| &it.pieces).for_each(|piece| piece.add_lamps(&mut lamps));
                    lamps
                };
                found.extend_from_slice(&self.lamps.get((key, is_true), list));
            }
        }
        found
    }

    /// The middle of the site in one of a feature's cells. The true ground may yet have no room for a structure there.
    pub fn site_in(&self, compiled: &CompiledRecipe, key: CellKey) -> Option<DVec2> {
        self.site(compiled, key).map(|site| site.middle().as_dvec2())
    }

    pub fn built(&self, compiled: &CompiledRecipe, key: CellKey) -> Option<Arc<Structure>> {
        let build = || {
            let sampler = GroundSampler { compiled, voxel_size: 1.0 };
            assembly::assemble(&sampler, key, &self.site(compiled, key)?).map(Arc::new)
        };
        Option::clone(&self.built.get(key, build))
    }

    fn site(&self, compiled: &CompiledRecipe, (index, cell): CellKey) -> Option<Site> {
        let is_taken = |corners: [I64Vec2; 2]| {
            let mut earlier = compiled.features[..index].iter().enumerate().filter(|(_, it)| !it.pieces().is_empty());
            earlier.any(|(other, feature)| {
                let margin = feature.drift() + compiled.features[index].drift();
                let corners = [corners[0] - margin, corners[1] + margin];
                let mut cells = feature.cells_between(corners).filter(|&cell| feature.may_reach(cell, corners));
                cells.any(|cell| self.site(compiled, (other, cell)).is_some_and(|site| site.meets(corners)))
            })
        };
        let choose = || {
            let feature = &compiled.features[index];
            let is_rough = compiled.drainage.is_some() && !feature.spec.place.is_in_cave();
            let sampler = GroundSampler { compiled, voxel_size: if is_rough { COARSEST } else { 1.0 } };
            site::choose(&sampler, feature, cell).filter(|site| !is_taken(site.corners))
        };
        // A site is little work but for its erosion, which a second thread helps with rather than wait.
        *self.sites.get_prepared((index, cell), choose, |site| site)
    }
}

impl CompiledFeature {
    /// How far one of its structures may stand from its site.
    fn drift(&self) -> i64 {
        if self.spec.summit { site::SUMMIT_DRIFT } else { 0 }
    }

    fn has_lamps_in_the_open(&self) -> bool {
        let mut blocks = self.pieces().iter().flat_map(|piece| &piece.blocks);
        self.spec.place == crate::recipe::Place::Ground && blocks.any(|block| block.glow().is_some())
    }

    /// Whether it places models that voxels of this size can show.
    fn shows_models(&self, voxel_size: f64) -> bool {
        let mut sizes = self.pieces().iter().map(|piece| (piece.blueprint.size.as_dvec3(), piece.pool.is_empty()));
        match voxel_size {
            size if size > COARSEST || (size > 2.0 && self.spec.place.is_underground()) => false,
            size if size > COARSEST_TRUE => sizes.any(|(own, is_first)| is_first && own.y >= size * 1.5),
            size => sizes.any(|(own, _)| own.max_element() >= size),
        }
    }
}

impl Structure {
    pub fn globe_place(&self) -> Option<VoxelPos> {
        self.pieces.iter().find_map(PlacedPiece::globe_place)
    }

    /// The block over the middle of its first piece's ground.
    pub fn entrance(&self) -> VoxelPos {
        let pose = &self.pieces[0].pose;
        let y = (pose.ground as i64).clamp(pose.corner.y, pose.corner.y + pose.size.y - 1);
        VoxelPos((pose.corner + pose.size / 2).with_y(y))
    }
}

impl Nearby {
    pub fn pieces(&self) -> impl Iterator<Item = &PlacedPiece> {
        self.0.iter().flat_map(|structure| &structure.pieces)
    }

    /// The pads that change the ground between two corners.
    pub fn pads(&self, [low, high]: [DVec2; 2]) -> Vec<Pad> {
        let is_near = |pad: &Pad| {
            let margin = Pad::influence(pad.apron);
            (pad.corners[0] - margin).cmple(high).all() && (pad.corners[1] + margin).cmpge(low).all()
        };
        self.pieces().filter_map(|piece| piece.pad).filter(is_near).collect()
    }

    /// The block that a path or a field has put on the ground at a place, if nothing stands on it.
    pub fn paving(&self, at: DVec2) -> Option<Block> {
        match self.pieces().find(|piece| piece.is_draped() && piece.is_in_the_way(at, 0.0))?.at_ground(at) {
            [under, over] if over.is_none_or(Block::is_clear) => under,
            _ => None,
        }
    }

    /// Whether a thing that stands at a place, and reaches this far, would touch what is built on the ground.
    pub fn is_in_the_way(&self, at: DVec2, reach: f64) -> bool {
        self.pieces().any(|piece| piece.is_in_the_way(at, reach))
    }
}

//! Finding the globes in a land, and the ground that their miniatures give to one who has shrunk.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::Land;
use crate::{
    physics::Sixteenths,
    voxel::{Block, DETAIL_EDGE, EDGE, GlobeWindow, LandId, Level, ShownPart, VOLUME, VoxelBox, VoxelPos, WorldPos},
};

/// A miniature's ground is known at points this many inner blocks apart.
const SPACING: i64 = 32;
const POINTS: usize = (ShownPart::REACH * 2 / SPACING + 1) as usize;
/// An unseen ramp of this slope leads up to it, from this far outside the block.
const RAMP: f64 = 3.0;
const APRON: f64 = 1.0 / 16.0;

impl Land {
    /// The part that its globes show: the best to look at, unless all that is built lies elsewhere.
    pub fn shown_part(&self) -> ShownPart {
        let best = *self.caches.best_part.get_or_init(|| self.generator.best_part());
        let has_none = self.edits.places(best.blocks().at_level(Level::BLOCK.offset(7))).is_empty();
        let elsewhere = has_none.then(|| self.edits.busiest_place()).flatten();
        elsewhere.map_or(best, |place| ShownPart::around(place.0.xz()))
    }

    /// The globes in the chunk of a place, and in those around it.
    pub fn globes_around(&self, place: WorldPos) -> Vec<(VoxelPos, LandId)> {
        let mut found = Vec::new();
        for key in VoxelBox::single(Level::BLOCK, place.voxel(Level::BLOCK)).grown(EDGE as i64).chunks() {
            let chunk = self.chunk(key);
            if chunk.palette().iter().any(|block| block.globe().is_some()) {
                found.extend((0..VOLUME).filter_map(|index| Some((key.voxel(index), chunk.get(index).globe()?))));
            }
        }
        found
    }

    /// The globe that is nearest as seen from above, be it placed or hidden in a structure.
    pub fn nearest_globe(&self, near: DVec2) -> Option<(VoxelPos, Block)> {
        let is_globe = |at: VoxelPos| self.block(Level::BLOCK, at).globe().is_some();
        let distance = |at: VoxelPos| at.0.xz().as_dvec2().distance(near);
        let mut best = self.generator.nearest_globe(near, is_globe);
        let mut waiting = self.edits.roots();
        while let Some(key) = waiting.pop() {
            let is_nearer =
                |best: VoxelPos| key.distance(WorldPos(DVec3::new(near.x, key.corner().0.y, near.y))) < distance(best);
            let Some(chunk) = best.is_none_or(is_nearer).then(|| self.edits.get(key)).flatten() else { continue };
            if key.level > Level::BLOCK {
                waiting.extend((0..8).filter(|&octant| chunk.has_child(octant)).map(|octant| key.child(octant)));
            } else if chunk.has_shapes() {
                let runs = chunk.runs_in(0..VOLUME).filter(|(_, cell)| cell.own().and_then(Block::globe).is_some());
                let places = runs.flat_map(|(run, _)| run).map(|index| key.voxel(index)).filter(|&at| is_globe(at));
                best = places.chain(best).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            }
        }
        best.map(|at| (at, self.block(Level::BLOCK, at)))
    }
}

/// The height of the ground or the water all over the part of a land that its globes show.
#[derive(Clone, Debug)]
pub struct MiniatureGround(Arc<[f32]>);

impl MiniatureGround {
    pub fn of(land: &Land, part: ShownPart) -> Self {
        let corner = part.blocks().min.0;
        let point =
            |index: usize| corner.xz() + glam::USizeVec2::new(index % POINTS, index / POINTS).as_i64vec2() * SPACING;
        let (x, z): (Vec<_>, Vec<_>) = (0..POINTS * POINTS).map(|it| <(f64, f64)>::from(point(it).as_dvec2())).unzip();
        let survey = land.generator().survey(Level::BLOCK.offset(SPACING.ilog2() as i32), &x, &z);
        let [low, high] = part.blocks().corners().map(|corner| corner.0.y);
        Self(survey.height.iter().zip(survey.water).map(|(it, water)| it.max(water).clamp(low, high) as f32).collect())
    }

    /// How far it lies above the bottom of the globe's block, at an outer place.
    fn height(&self, window: GlobeWindow, place: DVec3) -> f64 {
        let within = (place - window.at.0.as_dvec3()).xz();
        let ramp = RAMP * (within.min(1.0 - within).min_element() + APRON);
        let point = (window.inward(WorldPos(place)).0 - window.part.blocks().min.0.as_dvec3()).xz() / SPACING as f64;
        let point = point.clamp(DVec2::ZERO, DVec2::splat(POINTS as f64 - 1.001));
        let at = |east: usize, south: usize| {
            f64::from(self.0[(point.y as usize + south) * POINTS + point.x as usize + east])
        };
        let between = |a: f64, b: f64, share: f64| a + (b - a) * share;
        let [north, south] = [0, 1].map(|south| between(at(0, south), at(1, south), point.x.fract()));
        (GlobeWindow::MIDDLE.y + between(north, south, point.y.fract()) / GlobeWindow::SCALE).min(ramp)
    }

    pub(super) fn meets(&self, window: GlobeWindow, part: Sixteenths) -> bool {
        let size = part.level.voxel_size() / DETAIL_EDGE as f64;
        let [bottom, top] = [part.min.y, part.max.y].map(|y| y as f64 * size - window.at.0.y as f64);
        let mut columns = (part.min.z..part.max.z).flat_map(|z| (part.min.x..part.max.x).map(move |x| (x, z)));
        let height = |(x, z)| self.height(window, (DVec3::new(x as f64, 0.0, z as f64) + 0.5) * size);
        top > 0.0 && bottom < 1.0 && columns.any(|column| height(column) > bottom.max(0.0))
    }
}

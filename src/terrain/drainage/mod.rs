//! Erosion as a pure function: valleys, rivers and lakes, grown on triangular lattices that are fixed to the world.
//!
//! There are [`TIERS`] lattices, each twice as fine as the one before. On each, the land is grown outward from the sea
//! and from the rivers of the tier above, as near to the recipe's own height (the *guide*) as water allows. Every step
//! reads only a node's neighbours, a fixed number of times, so a tile needs a fixed margin and any two tiles agree.
//! A level reads the tier whose nodes are two of its voxels apart. `docs/erosion.md` has the method in full.

mod channels;
mod flow_grid;
mod guide;
mod inherit;
mod lattice;
mod node;
mod overview;
mod reach;
mod rounds;
mod sample;
mod shaping;
mod streams;
#[cfg(test)]
mod tests;
mod tier;

use std::{cell::RefCell, sync::Arc};

use glam::{DVec2, I64Vec2};
use rustc_hash::FxHashMap;

pub use guide::{Guide, GuideSamples, Shelter};
pub use sample::Watershed;
pub use streams::StreamNet;

use self::{
    guide::GuideTile,
    lattice::{TIERS, TileId, Tiled, locate},
    shaping::Shaping,
    tier::{NodeTile, TileInputs},
};
use crate::{
    field::{Kernels, Points, Seed, finest_frequency},
    recipe::Recipe,
    voxel::Cache,
};

/// Enough for the levels that are being built at one time, at about 250 KiB each.
const CACHED_TILES: usize = 96;
/// These are 16 KiB each, and needed only while the tiles around them are made.
const CACHED_GUIDES: usize = 576;

/// The eroded land of one recipe and seed.
pub struct Drainage {
    shaping: Shaping,
    tiles: Cache<TileId, NodeTile>,
    guides: Cache<TileId, GuideTile>,
}

impl Drainage {
    /// Nothing, if the recipe has no erosion.
    pub fn new(recipe: &Recipe, seed: Seed, kernels: Kernels) -> Option<Self> {
        recipe.is_eroded().then(|| Self {
            shaping: Shaping::new(recipe, seed, kernels),
            tiles: Cache::new(CACHED_TILES),
            guides: Cache::new(CACHED_GUIDES),
        })
    }

    #[cfg(test)]
    pub fn shrink_caches(&mut self, capacity: usize) {
        self.tiles = Cache::new(capacity);
        self.guides = Cache::new(capacity);
    }

    pub fn forget(&self) {
        self.tiles.forget(|_| true);
        self.guides.forget(|_| true);
    }

    /// Where places in the world are on the lattices. The warp between the two bends valleys and ridges.
    pub fn warp(&self, x: &[f64], z: &[f64], voxel_size: f64) -> [Vec<f64>; 2] {
        let mut places = [x.to_vec(), z.to_vec()];
        for warp in &self.shaping.warps {
            warp.push(&mut places, finest_frequency(voxel_size), |_| 1.0);
        }
        places
    }

    /// Whether voxels of this size show relief that is finer than the finest lattice.
    pub fn shows_roughness(&self, voxel_size: f64) -> bool {
        2.0 * voxel_size < self.shaping.spacing(TIERS - 1)
    }

    /// Whether voxels of this size show erosion at all. Those wider than the greatest valleys show the guide.
    pub fn shows(&self, voxel_size: f64) -> bool {
        voxel_size <= self.shaping.spacing(0)
    }

    /// The land at places that have been through [`Self::warp`]. `rough` is the guide there, with all its detail.
    pub fn sample(&self, places: Points<'_>, voxel_size: f64, rough: Option<&[f64]>, guide: Guide<'_>) -> Watershed {
        sample::sample(&self.shaping, self.tier(voxel_size), places, voxel_size, rough, &|key| self.tile(key, guide))
    }

    /// Makes the tile under a place in the world. Threads that ask at once share the work.
    pub fn prepare(&self, place: DVec2, voxel_size: f64, guide: Guide<'_>) {
        let [x, z] = self.warp(&[place.x], &[place.y], voxel_size);
        let tier = self.tier(voxel_size);
        let node = locate(DVec2::new(x[0], z[0]), self.shaping.spacing(tier)).floor().as_i64vec2();
        self.tile(NodeTile::key_of(tier, node), guide);
    }

    fn tier(&self, voxel_size: f64) -> u8 {
        (0..TIERS).rev().find(|&tier| self.shaping.spacing(tier) >= 2.0 * voxel_size).unwrap_or(0)
    }

    /// Whether a map with pixels of this size takes its rivers and lakes from [`Self::overview`].
    pub fn has_overview(&self, pixel_size: f64) -> bool {
        overview::PIXEL_BASINS.contains(&(pixel_size / self.shaping.spacing(0)))
    }

    /// The greatest rivers and lakes under a square of pixels, given its first.
    pub fn overview(&self, corner: I64Vec2, width: usize, pixel_size: f64, guide: Guide<'_>) -> Vec<f64> {
        overview::great_waters(&self.shaping, corner, width, pixel_size, &|key| self.tile(key, guide))
    }

    fn tile(&self, key: TileId, guide: Guide<'_>) -> Arc<NodeTile> {
        self.tile_holding(key, guide, &RefCell::default())
    }

    /// `held` keeps every tile that this one rests on. If the cache dropped those meanwhile, each tier would make its
    /// parents again and again.
    fn tile_holding(
        &self,
        key: TileId,
        guide: Guide<'_>,
        held: &RefCell<FxHashMap<TileId, Arc<NodeTile>>>,
    ) -> Arc<NodeTile> {
        if let Some(tile) = held.borrow().get(&key) {
            return tile.clone();
        }
        let guides = |key| self.guides.get(key, || GuideTile::new(&self.shaping, key, guide));
        let parents = |parent| self.tile_holding(parent, guide, held);
        let inputs = || TileInputs::gather(&self.shaping, key, &guides, &parents);
        let tile = self.tiles.get_prepared(key, inputs, |inputs| NodeTile::new(&self.shaping, key, inputs));
        held.borrow_mut().insert(key, tile.clone());
        tile
    }
}

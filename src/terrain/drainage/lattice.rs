//! The triangular lattices, and the tiles that they are cut into. A square lattice would show its grain.

use std::sync::Arc;

use glam::{DVec2, I64Vec2};

/// Tier 0 is the coarsest.
pub const TIERS: u8 = 7;
/// The distance between rows, for nodes 1 apart.
pub const ROW: f64 = 0.866_025_403_784_438_6;
/// The steps to a node's neighbours. `WAYS[k + 3]` is the opposite of `WAYS[k]`.
pub const WAYS: [[i64; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];

/// Where a point given in nodes lies, in blocks.
#[inline(always)]
pub fn place(node: DVec2, spacing: f64) -> DVec2 {
    DVec2::new(node.x + node.y / 2.0, node.y * ROW) * spacing
}

/// The inverse of [`place`].
#[inline(always)]
pub fn locate(place: DVec2, spacing: f64) -> DVec2 {
    let row = place.y * (1.0 / (ROW * spacing));
    DVec2::new(place.x * (1.0 / spacing) - row / 2.0, row)
}

/// One square of a tier's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TileId {
    pub tier: u8,
    index: I64Vec2,
}

/// Values for a square of nodes, row by row.
pub trait Tiled {
    type Item: Copy + Default;
    /// The values that a row has beyond its edge, which are the next tile's first.
    const OVERLAP: usize;

    /// The nodes from one tile to the next.
    fn edge(tier: u8) -> i64;

    fn items(&self) -> &[Self::Item];

    /// How far the origin lies inside its tile. In the middle, the land around it needs few.
    #[inline(always)]
    fn inset(tier: u8) -> i64 {
        Self::edge(tier) / 2
    }

    #[inline(always)]
    fn key_of(tier: u8, node: I64Vec2) -> TileId {
        TileId { tier, index: (node + Self::inset(tier)).div_euclid(I64Vec2::splat(Self::edge(tier))) }
    }

    #[inline(always)]
    fn first_node(key: TileId) -> I64Vec2 {
        key.index * Self::edge(key.tier) - Self::inset(key.tier)
    }

    /// The tiles that hold the nodes from `first` to `last`.
    fn keys_between(tier: u8, first: I64Vec2, last: I64Vec2) -> Vec<TileId> {
        let [low, high] = [first, last].map(|node| Self::key_of(tier, node).index);
        let mut keys: Vec<_> = (low.y..=high.y)
            .flat_map(|j| (low.x..=high.x).map(move |i| TileId { tier, index: [i, j].into() }))
            .collect();
        // Threads that need the same tiles start at different ones, and so share the work.
        let start = rayon::current_thread_index().unwrap_or(0) * (keys.len() / 2 + 1) % keys.len();
        keys.rotate_left(start);
        keys
    }

    /// The values of a square of nodes `width` wide, from whichever tiles hold them.
    fn gather(tier: u8, first: I64Vec2, width: usize, tile: &dyn Fn(TileId) -> Arc<Self>) -> Vec<Self::Item> {
        let end = first + width as i64;
        let mut items = vec![Self::Item::default(); width * width];
        for key in Self::keys_between(tier, first, end - 1) {
            let tile = tile(key);
            let corner = Self::first_node(key);
            let from = first.max(corner);
            let to = end.min(corner + Self::edge(tier));
            let count = (to.x - from.x) as usize;
            for j in from.y..to.y {
                let source = (j - corner.y) as usize * (Self::edge(tier) as usize + Self::OVERLAP)
                    + (from.x - corner.x) as usize;
                let target = (j - first.y) as usize * width + (from.x - first.x) as usize;
                items[target..][..count].copy_from_slice(&tile.items()[source..][..count]);
            }
        }
        items
    }
}

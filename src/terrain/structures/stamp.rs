//! Putting a piece into voxels of any size.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use super::piece::PlacedPiece;
use crate::{
    terrain::columns::Grid,
    voxel::{Block, BlockSet},
};

/// A coarse voxel is filled if it holds this share of a wall that runs through it.
const WALL_SHARE: f64 = 0.55;
/// From afar, lights this bright are kept, so that they show at night.
const BRIGHT: u8 = 12;

/// What the blocks inside one coarse voxel come to.
#[derive(Default)]
struct Tally {
    solid: f64,
    /// Each block, weighed by how high it lies.
    votes: Vec<(Block, f64)>,
    light: Option<Block>,
}

impl PlacedPiece {
    /// Whether it may change any voxel of `grid`.
    pub fn touches(&self, grid: &Grid<'_>) -> bool {
        let slack = if grid.voxel_size > 1.0 { 1.5 * grid.voxel_size } else { 0.0 };
        let [low, high] = self.bounds().corners().map(|corner| corner.0);
        let is_hidden = self.is_buried() && grid.skin.is_some();
        let meets = |axis: usize| !grid.between(axis, low[axis] - slack, high[axis] + slack).is_empty();
        !is_hidden && (0..3).all(meets)
    }

    pub fn stamp(&self, grid: &Grid<'_>, voxels: &mut [Block]) {
        if grid.voxel_size > 1.0 && !self.is_draped() {
            self.stamp_coarse(grid, voxels)
        } else {
            self.sample(grid, voxels)
        }
        if grid.voxel_size == 1.0
            && let Some(at) = self.globe_place().map(|at| at.0 - I64Vec3::from(grid.origin))
            && (0..3).all(|axis| (0..[grid.width, grid.layers, grid.width][axis] as i64).contains(&at[axis]))
            && let Some(globe) = self.globe_block()
        {
            voxels[at.y as usize * grid.area() + at.z as usize * grid.width + at.x as usize] = globe;
        }
    }

    /// Gives each voxel the block that its centre is in.
    fn sample(&self, grid: &Grid<'_>, voxels: &mut [Block]) {
        let [low, high] = self.bounds().corners().map(|corner| corner.0);
        let size = grid.voxel_size;
        let slack = if size > 1.0 { size } else { 0.0 };
        let layers = grid.between(1, low.y - slack, high.y + slack);
        let within = |axis: usize, index: usize| grid.centre(axis, index).floor() as i64 - self.pose.corner[axis];
        let is_inside = |&(axis, index): &(usize, usize)| (0..self.pose.size[axis]).contains(&within(axis, index));
        let along = |axis: usize| (0..grid.width).map(move |index| (axis, index)).filter(is_inside).map(|it| it.1);
        for (z, x) in along(2).flat_map(|z| along(0).map(move |x| (z, x))) {
            let column = z * grid.width + x;
            let at = I64Vec3::new(within(0, x), 0, within(2, z));
            let base = match self.is_draped() {
                false => self.pose.corner.y as f64,
                true if size < 1.0 => grid.patch.height[column] - self.blueprint.ground as f64,
                true => ((grid.patch.height[column] / size - 0.5).ceil() - self.blueprint.ground as f64) * size,
            };
            let has_footing = self.foundation != Block::AIR && self.block(at).is_some_and(Block::is_solid);
            for layer in layers.clone() {
                let y = grid.centre(1, layer);
                let voxel = &mut voxels[layer * grid.area() + column];
                let storey = ((y - base) / size.max(1.0)).floor() as i64;
                if storey < 0 && has_footing && !self.is_draped() && !voxel.is_solid() {
                    *voxel = self.foundation;
                }
                let storeys = if size > 1.0 { self.blueprint.ground } else { self.blueprint.size.y };
                let Some(block) = (0..storeys).contains(&storey).then(|| self.block(at.with_y(storey))).flatten()
                else {
                    continue;
                };
                let point = DVec3::new(grid.centre(0, x), y - base, grid.centre(2, z));
                let block = if size == 1.0 { block } else { simplified(&grid.compiled.blocks, block, point, size) };
                let water_top = || grid.compiled.water_top(grid.patch.water_at(column), size);
                let is_flooded = self.is_flooded && block == Block::AIR && grid.origin[1] + layer as i64 <= water_top();
                *voxel = if is_flooded { grid.compiled.sea } else { block };
            }
        }
    }

    /// Fills the voxels that hold enough of it, each with the block that shows most from above.
    fn stamp_coarse(&self, grid: &Grid<'_>, voxels: &mut [Block]) {
        let size = grid.voxel_size as i64;
        let mut corner = self.pose.corner;
        // What is no wider than a voxel would otherwise be shared out among four, and fill none.
        for axis in [0, 2].into_iter().filter(|&axis| self.pose.size[axis] <= size) {
            corner[axis] = (corner[axis] + self.pose.size[axis] / 2).div_euclid(size) * size;
        }
        let origin = I64Vec3::from(grid.origin);
        let counts = I64Vec3::new(grid.width as i64, grid.layers as i64, grid.width as i64);
        let sunk = if self.pose.footing > 0 { size } else { 0 };
        let first = (origin * size - corner).max(I64Vec3::new(0, -sunk, 0));
        let end = ((origin + counts) * size - corner).min(self.pose.size);
        let (mut tallies, mut known) = (FxHashMap::<I64Vec3, Tally>::default(), FxHashMap::default());
        let places = (first.y..end.y).flat_map(|y| (first.z..end.z).map(move |z| (y, z)));
        for at in places.flat_map(|(y, z)| (first.x..end.x).map(move |x| I64Vec3::new(x, y, z))) {
            let Some(block) = self.block(at.max(I64Vec3::ZERO)).filter(|block| block.is_solid()) else { continue };
            let tally = tallies.entry((corner + at).div_euclid(I64Vec3::splat(size)) - origin).or_default();
            let (light, cube) = *known.entry(block).or_insert_with(|| (light_of(block), block.simplified().unplaced()));
            tally.light = tally.light.or(light);
            if cube != Block::AIR {
                let weight = 1.0 + 8.0 * (corner.y + at.y).rem_euclid(size) as f64 / size as f64;
                tally.solid += 1.0;
                match tally.votes.iter_mut().find(|vote| vote.0 == cube) {
                    Some(vote) => vote.1 += weight,
                    None => tally.votes.push((cube, weight)),
                }
            }
        }
        for (at, tally) in tallies {
            let voxel = &mut voxels[((at.y * counts.z + at.z) * counts.x + at.x) as usize];
            let is_under = (origin.y + at.y + 1) * size <= self.pose.ground as i64;
            let most = tally.votes.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|vote| vote.0);
            let filling = most.filter(|_| tally.solid >= WALL_SHARE * (size * size) as f64);
            if let Some(block) = filling.or(tally.light).filter(|_| !(is_under && voxel.is_opaque())) {
                *voxel = block;
            }
        }
    }
}

/// The bright block in a block or a shape.
fn light_of(block: Block) -> Option<Block> {
    let is_bright = |block: &Block| block.kind().light >= BRIGHT;
    match block.shaped() {
        Some(shaped) if shaped.shape.attached => shaped.alone().runs().into_iter().map(|run| run.1).find(is_bright),
        _ => Some(block.material()).filter(is_bright),
    }
}

/// What a block is at a point inside it, for voxels that are not blocks. Finer ones get their shapes later.
fn simplified(blocks: &BlockSet, block: Block, point: DVec3, voxel_size: f64) -> Block {
    if block.shaped().is_some() {
        return if voxel_size > 1.0 { block.simplified() } else { Block::AIR };
    } else if block == Block::AIR || !block.is_clear() {
        return block;
    }
    // A plant is nine stalks.
    let thirds = (point * 3.0).fract_gl() - 0.5;
    let row = (point * 3.0).floor();
    let up = point.y - point.y.floor();
    let tip = 0.55 + 0.1 * (row.x * 2.0 + row.z * 3.0).rem_euclid(5.0);
    let is_bloom = up > tip - 0.2 && !block.kind().bloom.is_empty();
    let is_stalk =
        voxel_size < 0.25 && up < tip && thirds.x.abs().max(thirds.z.abs()) < if is_bloom { 0.22 } else { 0.1 };
    let name = if is_bloom { &block.kind().bloom } else { &block.kind().stalk };
    if is_stalk { blocks.kept(name).unwrap_or_default() } else { Block::AIR }
}

//! Reading the edits of all levels, as they show in a box of voxels of one level.

use std::{ops::Range, sync::Arc};

use super::{Cell, ChunkBox, EditChunk, Edits};
use crate::voxel::{Block, ChunkKey, Level, Side, VoxelBox, VoxelPos, local_index};

/// The chunks of edits that reach into a box.
pub struct EditLayers {
    region: VoxelBox,
    /// Whether finer edits count, through their summaries.
    with_finer: bool,
    /// Whether finer edits may have emptied some of its voxels.
    pub has_emptied_voxels: bool,
    /// The block of an edit that covers the whole region, so that the terrain does not matter.
    pub base: Option<Block>,
    /// What lies on the base, coarsest first.
    layers: Vec<(ChunkKey, Arc<EditChunk>)>,
}

impl EditLayers {
    pub fn of(edits: &Edits, region: VoxelBox) -> Self {
        Self::gather(edits, region, true)
    }

    /// Only the edits of the region's own level and of coarser ones.
    pub fn without_finer(edits: &Edits, region: VoxelBox) -> Self {
        Self::gather(edits, region, false)
    }

    fn gather(edits: &Edits, region: VoxelBox, with_finer: bool) -> Self {
        let mut layers = Self { region, with_finer, has_emptied_voxels: false, base: None, layers: Vec::new() };
        if edits.is_empty() {
            return layers;
        }
        for level in region.level.up_to(Level::MAX).rev() {
            let here = region.at_level(level);
            let with_summaries = with_finer && level == region.level;
            let mut found = false;
            let mut same = None;
            for key in here.chunks() {
                let chunk = edits.get(key);
                found |= chunk.is_some();
                let chunk = chunk.filter(|chunk| with_summaries || chunk.has_own());
                layers.has_emptied_voxels |= with_summaries && chunk.as_ref().is_some_and(|it| it.has_emptied_cells());
                let cell = chunk
                    .as_ref()
                    .map_or(Some(Cell::EMPTY), |chunk| sameness(chunk, ChunkBox::of(key, here), with_summaries));
                same = Some(cell.filter(|_| same.is_none_or(|same| same == cell)));
                layers.layers.extend(chunk.filter(|_| cell != Some(Cell::EMPTY)).map(|chunk| (key, chunk)));
            }
            if !found {
                break;
            }
            if let Some(cell) =
                same.flatten().filter(|cell| cell.own().is_some() || cell.solid.max(cell.air) == Cell::WHOLE)
            {
                layers.base = Some(cell.over(Block::AIR, level));
                // A coarser shape hides the terrain too, but it has yet to be painted voxel by voxel.
                let is_shape = level > region.level && cell.own().and_then(Block::shaped).is_some();
                layers.layers.retain(|(key, _)| is_shape && key.level == level);
            }
        }
        layers
    }

    /// Whether nothing lies on its base, or on the terrain if it has none.
    pub fn is_plain(&self) -> bool {
        self.layers.is_empty()
    }

    /// Lays the edits over the region's voxels, which hold the base or the terrain.
    pub fn paint(&self, voxels: &mut [Block]) {
        self.paint_joined(voxels, &|_, _| Block::AIR);
    }

    /// Like [`Self::paint`], where coarser shapes join the neighbours that `block_at` gives them.
    pub fn paint_joined(&self, voxels: &mut [Block], block_at: &dyn Fn(Level, VoxelPos) -> Block) {
        let size = self.region.size().as_usizevec3();
        let level = self.region.level;
        let mut models = rustc_hash::FxHashMap::default();
        self.for_each_run(|xs, y, z, cell, coarse| {
            let row = &mut voxels[(y * size.z + z) * size.x..];
            let Some(shaped) = cell.own().filter(|_| coarse > level).and_then(Block::shaped) else {
                return row[xs].iter_mut().for_each(|voxel| *voxel = cell.over(*voxel, level));
            };
            let finer = (coarse.get() - level.get()) as u32;
            for x in xs {
                let at = self.region.min.0 + glam::USizeVec3::new(x, y, z).as_i64vec3();
                let whole = VoxelPos(at >> finer);
                let beside = |side: Side| block_at(coarse, whole.step(side));
                let of_shape = || (shaped.model(beside), cell.own().unwrap_or_default().surrounding());
                let (model, around) = *models.entry((coarse, whole)).or_insert_with(of_shape);
                row[x] = Some(model.at_finer(at, finer)).filter(|&block| block != Block::AIR).unwrap_or(around);
            }
        });
    }

    /// For each z of the region, a bit for each x where an edit is big enough to show.
    pub fn columns(&self) -> Vec<u64> {
        let mut columns = vec![if self.base.is_some() { u64::MAX } else { 0 }; self.region.size().z as usize];
        let level = self.region.level;
        let rock = Block::from_id(u16::MAX);
        self.for_each_run(|xs, _, z, cell, _| {
            if [Block::AIR, rock].into_iter().any(|under| cell.over(under, level) != under) {
                columns[z] |= (1 << xs.end) - (1 << xs.start);
            }
        });
        columns
    }

    /// Visits the runs along x that are not empty, in the region's own coordinates, coarsest layer first, each
    /// with the level of its layer.
    fn for_each_run(&self, mut visit: impl FnMut(Range<usize>, usize, usize, Cell, Level)) {
        for (key, chunk) in &self.layers {
            let Some(shared) = key.voxels().at_level(self.region.level).overlap(self.region) else { continue };
            let shift = key.level.get() - self.region.level.get();
            let min = shared.min.0;
            let max = shared.max.0;
            let corner = self.region.min.0;
            let local = |at: i64| (at >> shift & 31) as usize;
            for (y, z) in (min.y..=max.y).flat_map(|y| (min.z..=max.z).map(move |z| (y, z))) {
                let start = local_index(0, local(y), local(z));
                let place =
                    |index: usize| ((key.origin().0.x + (index - start) as i64) << shift).clamp(min.x, max.x + 1);
                for (run, cell) in chunk.runs_in(start + local(min.x)..start + local(max.x) + 1) {
                    let cell = seen(cell, self.with_finer && shift == 0);
                    if cell != Cell::EMPTY {
                        let xs = (place(run.start) - corner.x) as usize..(place(run.end) - corner.x) as usize;
                        visit(xs, (y - corner.y) as usize, (z - corner.z) as usize, cell, key.level);
                    }
                }
            }
        }
    }
}

/// A summary counts only at the level that is being read.
fn seen(cell: Cell, with_summaries: bool) -> Cell {
    if with_summaries { cell } else { Cell::new(cell.own()) }
}

/// The one cell that fills `part`, if there is one.
fn sameness(chunk: &EditChunk, part: ChunkBox, with_summaries: bool) -> Option<Cell> {
    if let Some(cell) = chunk.as_uniform() {
        return Some(seen(cell, with_summaries));
    }
    let xs = part.along(0);
    let rows = part.rows().flat_map(|(y, z)| chunk.runs_in(local_index(xs.start, y, z)..local_index(xs.end, y, z)));
    let mut cells = rows.map(|(_, cell)| seen(cell, with_summaries));
    cells.next().filter(|&first| cells.all(|cell| cell == first))
}

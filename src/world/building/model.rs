//! Blocks that are in no world: a copied box, or the voxels of a file.

mod builder;

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

pub use builder::{ModelBuilder, ModelTooLarge};
use glam::I64Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::serial::SerialForm;
use crate::{
    terrain::Depth,
    voxel::{Block, ChunkKey, Detail, Level, VOLUME, VoxelBox, VoxelPos},
    world::land::{EditError, Land, Progress, VoxelsByChunk, add_by_chunk, check_box},
};

/// A model may have blocks in this many chunks, and take this much memory.
const MAX_CHUNKS: usize = 1 << 18;
const MAX_BYTES: usize = 1 << 30;
/// About what a carved voxel takes, if no other is like it.
const CARVING_BYTES: usize = 2048;

/// A box of blocks, of which only the chunks that hold more than air take memory.
#[derive(PartialEq)]
pub struct Model {
    /// Where it was taken from.
    pub(super) bounds: VoxelBox,
    chunks: FxHashMap<ChunkKey, ModelChunk>,
    /// The voxels that are carved. Each lies in one of `chunks`, which has the block that it shows as from afar.
    pub(super) carvings: FxHashMap<VoxelPos, Arc<Detail>>,
}

/// The blocks of a box within one chunk.
#[derive(PartialEq)]
struct ModelChunk {
    part: VoxelBox,
    /// The index after each run, in the order of [`VoxelBox::iter`], and its block.
    runs: Vec<(u16, Block)>,
}

impl ModelChunk {
    fn extend_to(&mut self, end: usize, block: Block) {
        match self.runs.last_mut() {
            Some(last) if last.1 == block => last.0 = end as u16,
            last if last.as_ref().map_or(0, |last| usize::from(last.0)) < end => self.runs.push((end as u16, block)),
            _ => {}
        }
    }

    /// Copies the blocks from index `start` on.
    fn read(&self, start: usize, out: &mut [Block]) {
        let (first, mut done) = (self.runs.partition_point(|run| usize::from(run.0) <= start), 0);
        for &(end, block) in &self.runs[first..] {
            let end = (usize::from(end) - start).min(out.len());
            out[done..end].fill(block);
            done = end;
            if done == out.len() {
                break;
            }
        }
    }
}

impl Model {
    /// Copies a box as it shows at its level, with its carving.
    pub fn copy(land: &Land, region: VoxelBox, progress: Progress) -> Result<Self, EditError> {
        check_box(region)?;
        let mark = land.edits().begin_reading().map_err(EditError::Unreadable)?;
        let keys: Vec<_> = region.chunks().collect();
        let [done, kept, bytes] = [0; 3].map(AtomicUsize::new);
        let copy = |voxels: &mut Vec<Block>, &key: &ChunkKey| {
            progress(done.fetch_add(1, Ordering::Relaxed) as f64 / keys.len() as f64);
            let part = region.overlap(key.voxels())?;
            let mut chunk = ModelChunk { part, runs: Vec::new() };
            match land.fill(key, Depth::Full, voxels) {
                Some(block) => chunk.extend_to(part.volume() as usize, block),
                None => {
                    let (width, mut end) = (part.size().x as usize, 0);
                    for run in row_starts(part).flat_map(|at| voxels[at.index()..][..width].chunk_by(|a, b| a == b)) {
                        end += run.len();
                        chunk.extend_to(end, run[0]);
                    }
                }
            }
            let carvings = land.carvings_in(part);
            if matches!(chunk.runs[..], [(_, Block::AIR)]) && carvings.iter().all(|(_, model)| model.filled == 0) {
                return None;
            }
            chunk.runs.shrink_to_fit();
            let fits = kept.fetch_add(1, Ordering::Relaxed) < MAX_CHUNKS
                && bytes.fetch_add(size_of_val(&*chunk.runs) + carvings.len() * CARVING_BYTES, Ordering::Relaxed)
                    < MAX_BYTES;
            Some(fits.then_some(((key, chunk), carvings)).ok_or(EditError::TooMuchToCopy))
        };
        let chunks = keys.par_iter().with_min_len(8).map_init(|| vec![Block::AIR; VOLUME], copy).flatten_iter();
        let (chunks, carvings): (_, Vec<_>) = chunks.collect::<Result<_, _>>()?;
        land.edits().check_whole_since(mark).map_err(EditError::Unreadable)?;
        Ok(Self { bounds: region, chunks, carvings: carvings.into_iter().flatten().collect() })
    }

    pub fn size(&self) -> I64Vec3 {
        self.bounds.size()
    }

    pub fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    /// Whether any voxel is shaped or carved.
    pub fn has_details(&self) -> bool {
        let mut runs = self.chunks.values().flat_map(|chunk| &chunk.runs);
        !self.carvings.is_empty() || runs.any(|(_, block)| block.shaped().is_some())
    }

    /// How many of its voxels are not air.
    pub fn block_count(&self) -> u64 {
        let count = |chunk: &ModelChunk| {
            let starts = [0].into_iter().chain(chunk.runs.iter().map(|run| run.0));
            let filled = chunk.runs.iter().zip(starts).filter(|(run, _)| run.1 != Block::AIR);
            filled.map(|(run, start)| u64::from(run.0 - start)).sum::<u64>()
        };
        self.chunks.values().map(count).sum()
    }

    /// How many there are of each block but air.
    pub fn counts(&self) -> FxHashMap<Block, u64> {
        let mut counts = FxHashMap::default();
        for chunk in self.chunks.values() {
            let mut start = 0;
            for &(end, block) in &chunk.runs {
                *counts.entry(block).or_default() += u64::from(end - std::mem::replace(&mut start, end));
            }
        }
        counts.remove(&Block::AIR);
        counts
    }

    /// Boxes that hold all of its blocks.
    pub(super) fn parts(&self) -> impl Iterator<Item = VoxelBox> {
        self.chunks.values().map(|chunk| chunk.part)
    }

    /// The blocks of a small box, in the order of [`VoxelBox::iter`]. Outside the model there is air.
    pub(super) fn read(&self, region: VoxelBox) -> Vec<Block> {
        let mut out = vec![Block::AIR; region.volume() as usize];
        for chunk in region.chunks().filter_map(|key| self.chunks.get(&key)) {
            let Some(shared) = chunk.part.overlap(region) else { continue };
            for at in row_starts(shared) {
                chunk.read(chunk.part.index_of(at), &mut out[region.index_of(at)..][..shared.size().x as usize]);
            }
        }
        out
    }
}

/// Its blocks would swamp a log.
impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model").field("bounds", &self.bounds).field("chunks", &self.chunks.len()).finish()
    }
}

type BoxForm = <VoxelBox as SerialForm>::Serialised;

impl SerialForm for Model {
    /// Its box, for each chunk its box there and its runs, and its carved voxels.
    type Serialised = (BoxForm, Vec<(BoxForm, Vec<(u16, String)>)>, Vec<([i64; 3], Vec<(u16, String)>)>);

    fn to_form(&self) -> Self::Serialised {
        let runs = |chunk: &ModelChunk| chunk.runs.iter().map(|(end, block)| (*end, block.to_form())).collect();
        let mut chunks: Vec<_> = self.chunks.values().map(|chunk| (chunk.part.to_form(), runs(chunk))).collect();
        chunks.sort_unstable_by_key(|(part, _)| *part);
        let mut carvings: Vec<_> = self.carvings.iter().map(|(at, model)| (at.to_form(), model.to_form())).collect();
        carvings.sort_unstable_by_key(|(at, _)| *at);
        (self.bounds.to_form(), chunks, carvings)
    }

    fn from_form<E: serde::de::Error>((bounds, forms, carved): Self::Serialised) -> Result<Self, E> {
        let malformed = || E::custom("the model is malformed");
        let bounds = VoxelBox::from_form::<E>(bounds)?;
        // A file's voxels may lie outside the world, but never so far out that a size would overflow.
        let is_near = |corner: VoxelPos| corner.coordinates().iter().all(|at| at.unsigned_abs() < 1 << 60);
        if !is_near(bounds.min) || !is_near(bounds.max) || forms.len() > MAX_CHUNKS {
            return Err(malformed());
        }
        let mut chunks = FxHashMap::default();
        for (part, runs) in forms {
            let part = VoxelBox::from_form::<E>(part)?;
            let key = part.min.chunk(bounds.level);
            let is_whole = bounds.overlap(part) == Some(part)
                && part.chunk_count() == 1.0
                && runs.is_sorted_by(|a, b| a.0 < b.0)
                && runs.last().is_some_and(|last| f64::from(last.0) == part.volume());
            let runs = runs.into_iter().map(|(end, name)| Ok((end, Block::from_form::<E>(name)?)));
            let runs = runs.collect::<Result<_, E>>()?;
            if !is_whole || chunks.insert(key, ModelChunk { part, runs }).is_some() {
                return Err(malformed());
            }
        }
        let carving = |(at, runs)| {
            let at = VoxelPos::from_form::<E>(at)?;
            let is_inside = chunks.get(&at.chunk(bounds.level)).is_some_and(|chunk| chunk.part.contains(at));
            if is_inside { Ok((at, Arc::<Detail>::from_form::<E>(runs)?)) } else { Err(malformed()) }
        };
        let carvings = carved.into_iter().map(carving).collect::<Result<_, E>>()?;
        Ok(Self { bounds, chunks, carvings })
    }
}

/// The first voxel of each row along x.
fn row_starts(region: VoxelBox) -> impl Iterator<Item = VoxelPos> {
    VoxelBox { max: VoxelPos(region.max.0.with_x(region.min.0.x)), ..region }.iter()
}

#[derive(Debug, thiserror::Error)]
#[error("its voxels are spread over more than {MAX_CHUNKS} chunks of 32×32×32")]
pub struct ModelTooScattered;

/// Gathers a model from voxels that come in any order.
#[derive(Default)]
pub struct LooseVoxels(VoxelsByChunk);

impl LooseVoxels {
    /// Of two blocks at one place, the later stays.
    pub fn add(&mut self, at: VoxelPos, block: Block) -> Result<(), ModelTooScattered> {
        add_by_chunk(&mut self.0, Level::BLOCK, at, block);
        if self.0.len() > MAX_CHUNKS {
            return Err(ModelTooScattered);
        }
        Ok(())
    }

    /// The model whose box just holds the voxels, if there are any.
    pub fn into_model(self) -> Option<Model> {
        let bounds = self.0.values().map(|(part, _)| *part).reduce(VoxelBox::union)?;
        let pack = |(key, (part, mut blocks)): (ChunkKey, (VoxelBox, Vec<(u16, Block)>))| {
            blocks.sort_by_key(|(index, _)| *index);
            let mut chunk = ModelChunk { part, runs: Vec::new() };
            for &(index, block) in blocks.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
                let place = part.index_of(key.voxel(index.into()));
                chunk.extend_to(place, Block::AIR);
                chunk.extend_to(place + 1, block);
            }
            chunk.extend_to(part.volume() as usize, Block::AIR);
            (key, chunk)
        };
        Some(Model { bounds, chunks: self.0.into_iter().map(pack).collect(), carvings: FxHashMap::default() })
    }
}

//! Copying a box of the land into a model, and the form in which an edit keeps one.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::serial::SerialForm;
use crate::{
    model::{CARVING_BYTES, FinerCarving, MAX_BYTES, MAX_CHUNKS, Model, ModelChunk, row_starts},
    terrain::Depth,
    voxel::{Block, BlockData, ChunkKey, Detail, Progress, VOLUME, VoxelBox, VoxelPos},
    world::land::{EditError, Land, check_box, finer_level},
};

impl Model {
    /// Copies a box as it shows at its level, with its carving.
    pub fn copy(land: &Land, region: VoxelBox, progress: Progress) -> Result<Self, EditError> {
        check_box(region)?;
        let mark = land.edits().begin_reading().map_err(EditError::Unreadable)?;
        let keys: Vec<_> = region.chunks().collect();
        let [done, kept, bytes] = [0; 3].map(AtomicUsize::new);
        let copy = |voxels: &mut Vec<Block>, &key: &ChunkKey| {
            if let Err(cancelled) = progress(done.fetch_add(1, Ordering::Relaxed) as f64 / keys.len() as f64) {
                return Some(Err(cancelled.into()));
            }
            let part = region.overlap(key.voxels())?;
            let mut chunk = ModelChunk::new(part);
            match land.fill(key, Depth::Full, voxels) {
                Some(block) => chunk.extend_to(part.volume() as usize, block),
                None => {
                    for at in row_starts(part) {
                        chunk.append(&voxels[at.index()..][..part.size().x as usize]);
                    }
                }
            }
            let carvings = land.carvings_in(part);
            let finer = finer_carvings(land, region, &carvings);
            let all_carvings = || carvings.iter().map(|(_, model)| model).chain(finer.iter().map(|it| &it.model));
            if chunk.is_all_air() && all_carvings().all(|model| model.filled == 0) {
                return None;
            }
            chunk.shrink_to_fit();
            let fits = kept.fetch_add(1, Ordering::Relaxed) < MAX_CHUNKS
                && bytes.fetch_add(chunk.bytes() + all_carvings().count() * CARVING_BYTES, Ordering::Relaxed)
                    < MAX_BYTES;
            Some(fits.then_some(((key, chunk), (carvings, finer))).ok_or(EditError::TooMuchToCopy))
        };
        let chunks = keys.par_iter().with_min_len(8).map_init(|| vec![Block::AIR; VOLUME], copy).flatten_iter();
        let (chunks, (carvings, finer)): (FxHashMap<_, ModelChunk>, (Vec<_>, Vec<_>)) =
            chunks.collect::<Result<_, _>>()?;
        let data = chunks.values().flat_map(|chunk| land.data_in(chunk.part)).collect();
        land.edits().check_whole_since(mark).map_err(EditError::Unreadable)?;
        Ok(Self {
            bounds: region,
            chunks,
            carvings: carvings.into_iter().flatten().collect(),
            finer_carvings: finer.concat(),
            data,
            stated_air: None,
        })
    }
}

/// What is carved inside these carved voxels of a box, at each depth.
fn finer_carvings(land: &Land, region: VoxelBox, carvings: &[(VoxelPos, Arc<Detail>)]) -> Vec<FinerCarving> {
    let mut found = Vec::new();
    let mut carved: Vec<_> = carvings.iter().map(|(at, _)| VoxelBox::single(region.level, *at)).collect();
    for depth in FinerCarving::DEPTHS {
        let Some(level) = carved.first().and_then(|voxel| finer_level(voxel.level)) else { break };
        let inside: Vec<_> = carved.iter().flat_map(|voxel| land.carvings_in(voxel.at_level(level))).collect();
        carved = inside.iter().map(|(at, _)| VoxelBox::single(level, *at)).collect();
        let corner = region.at_level(level).min.0;
        found.extend(inside.into_iter().map(|(at, model)| FinerCarving { depth, at: at.0 - corner, model }));
    }
    found
}

type RunsForm = Vec<(u16, String)>;
type BoxForm = <VoxelBox as SerialForm>::Serialised;

/// A box, for each chunk its box there and its runs, the carved voxels, and the carvings within those.
type BlocksForm = (BoxForm, Vec<(BoxForm, RunsForm)>, Vec<([i64; 3], RunsForm)>, Vec<(u8, [i64; 3], RunsForm)>);

impl SerialForm for Model {
    /// Its blocks, its stated air, and what its signs and chests hold.
    type Serialised = (BlocksForm, Option<BlocksForm>, Vec<([i64; 3], BlockData)>);

    fn to_form(&self) -> Self::Serialised {
        let mut data: Vec<_> = self.data.iter().map(|(at, data)| (at.to_form(), BlockData::clone(data))).collect();
        data.sort_unstable_by_key(|(at, _)| *at);
        (self.blocks_form(), self.stated_air.as_ref().map(|air| air.blocks_form()), data)
    }

    fn from_form<E: serde::de::Error>((blocks, air, data): Self::Serialised) -> Result<Self, E> {
        let mut model = Self::of_blocks_form::<E>(blocks)?;
        for (at, data) in data {
            let at = VoxelPos::from_form::<E>(at)?;
            if !model.bounds.contains(at) || model.block(at) == Block::AIR {
                return Err(E::custom("the model has text or things where it has no block"));
            }
            model.data.insert(at, data.into());
        }
        match air.map(Self::of_blocks_form::<E>).transpose()? {
            Some(air) if air.bounds != model.bounds => Err(E::custom("the model's air has another box")),
            air => Ok(Self { stated_air: air.map(Arc::new), ..model }),
        }
    }
}

impl Model {
    fn blocks_form(&self) -> BlocksForm {
        let runs = |chunk: &ModelChunk| chunk.runs().map(|(end, block)| (end, block.to_form())).collect();
        let mut chunks: Vec<_> = self.chunks.values().map(|chunk| (chunk.part.to_form(), runs(chunk))).collect();
        chunks.sort_unstable_by_key(|(part, _)| *part);
        let mut carvings: Vec<_> = self.carvings.iter().map(|(at, model)| (at.to_form(), model.to_form())).collect();
        carvings.sort_unstable_by_key(|(at, _)| *at);
        let finer = self.finer_carvings.iter().map(|finer| (finer.depth, finer.at.to_array(), finer.model.to_form()));
        (self.bounds.to_form(), chunks, carvings, finer.collect())
    }

    fn of_blocks_form<E: serde::de::Error>((bounds, forms, carved, finer): BlocksForm) -> Result<Self, E> {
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
            let runs = runs.collect::<Result<Vec<_>, E>>()?;
            if !is_whole || chunks.insert(key, ModelChunk::of_runs(part, runs)).is_some() {
                return Err(malformed());
            }
        }
        let carving = |(at, runs)| {
            let at = VoxelPos::from_form::<E>(at)?;
            let is_inside = chunks.get(&at.chunk(bounds.level)).is_some_and(|chunk| chunk.part.contains(at));
            if is_inside { Ok((at, Arc::<Detail>::from_form::<E>(runs)?)) } else { Err(malformed()) }
        };
        let carvings = carved.into_iter().map(carving).collect::<Result<_, E>>()?;
        let mut model = Self { chunks, carvings, ..Self::empty(bounds) };
        for (depth, at, runs) in finer {
            let finer = FinerCarving { depth, at: at.into(), model: Arc::<Detail>::from_form::<E>(runs)? };
            model.finer_carvings.push(Some(finer).filter(|finer| finer.lies_in(&model)).ok_or_else(malformed)?);
        }
        Ok(model)
    }
}

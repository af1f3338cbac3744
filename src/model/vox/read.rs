//! From a file to a model of colour blocks.

use std::{collections::hash_map, io::Read};

use dot_vox::{Color, DEFAULT_PALETTE};
use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{
    chunks,
    error::VoxError,
    scene::{Pose, SceneGraph},
    voxel_list::{StoredModel, VoxelList, size_in},
};
use crate::{
    model::{LooseVoxels, Model},
    voxel::{Block, Progress, VoxelPos},
};

/// By repeating models or by packing them, a file may give this many voxels more than it could list.
const MAX_EXTRA_VOXELS: usize = 1 << 26;

/// The first frame of all that is not hidden in a file, in the smallest box that holds it.
pub fn read(file: impl Read, progress: Progress) -> Result<Model, VoxError> {
    let main = chunks::read_main(file)?;
    let contents = VoxContents::of(&main)?;
    let instances = if contents.models.is_empty() { Vec::new() } else { contents.scene.instances()? };
    let mut lists = FxHashMap::default();
    let mut total = 0;
    for &(number, _) in &instances {
        let stored = contents.models.get(number as usize).ok_or(VoxError::MissingModel(number))?;
        let list = match lists.entry(number) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(new) => new.insert(stored.read()?),
        };
        total += list.voxels.len();
        if total > main.len() / 4 + MAX_EXTRA_VOXELS {
            return Err(VoxError::TooManyVoxels { limit: MAX_EXTRA_VOXELS });
        }
    }
    let mut voxels = LooseVoxels::default();
    let mut blocks = [None; 256];
    let mut done = 0;
    for (number, pose) in instances {
        progress(done as f64 / total.max(1) as f64)?;
        done += lists[&number].voxels.len();
        contents.add(&lists[&number], &pose, &mut blocks, &mut voxels)?;
    }
    voxels.into_model().ok_or_else(|| contents.why_nothing_shows())
}

struct VoxContents<'a> {
    models: Vec<StoredModel<'a>>,
    palette: Vec<Color>,
    scene: SceneGraph,
}

impl<'a> VoxContents<'a> {
    fn of(main: &'a [u8]) -> Result<Self, VoxError> {
        let mut contents = Self { models: Vec::new(), palette: DEFAULT_PALETTE.clone(), scene: SceneGraph::default() };
        let mut size = None;
        for chunk in chunks::split(main) {
            let chunk = chunk?;
            match &chunk.name {
                b"SIZE" => size = Some(size_in(chunk)?),
                b"XYZI" => contents.models.push(StoredModel::Listed(size.ok_or_else(|| chunk.damaged())?, chunk)),
                b"TDCZ" => contents.models.push(StoredModel::Packed(chunk)),
                b"RGBA" if chunk.content.len().is_multiple_of(4) && !chunk.content.is_empty() => {
                    contents.palette = chunks::parse(&[chunk]).ok_or_else(|| chunk.damaged())?.palette;
                }
                b"RGBA" => return Err(chunk.damaged()),
                b"nTRN" | b"nGRP" | b"nSHP" => {
                    let (id, node) = chunk.parse_numbered(|mut data| data.scenes.pop())?;
                    if contents.scene.nodes.insert(id, node).is_some() {
                        return Err(chunk.damaged());
                    }
                }
                b"LAYR" => {
                    let (id, layer) = chunk.parse_numbered(|mut data| data.layers.pop())?;
                    contents.scene.hidden_layers.extend(layer.hidden().then_some(id));
                }
                // Materials and cameras; and `IMAP`, which only orders the palette in the editor.
                _ => {}
            }
        }
        Ok(contents)
    }

    /// `blocks` remembers the block of each entry of the palette, so that only those in use take an id.
    fn add(
        &self,
        list: &VoxelList<'_>,
        pose: &Pose,
        blocks: &mut [Option<Block>; 256],
        voxels: &mut LooseVoxels,
    ) -> Result<(), VoxError> {
        let size = list.size.as_i64vec3();
        for &[x, y, z, colour] in list.voxels.iter() {
            // Colour 1 is the palette's first entry.
            let Some(entry) = usize::from(colour).checked_sub(1) else { continue };
            let at = I64Vec3::new(x.into(), y.into(), z.into());
            let colour =
                self.palette.get(entry).filter(|_| at.cmplt(size).all()).ok_or_else(|| list.chunk.damaged())?;
            let block = match blocks[entry] {
                Some(block) => block,
                None => Block::coloured([colour.r, colour.g, colour.b])?,
            };
            blocks[entry] = Some(block);
            let at = pose.place(at, size);
            voxels.add(VoxelPos::new(at.x, at.z, -at.y), block).map_err(VoxError::TooSpread)?;
        }
        Ok(())
    }

    fn why_nothing_shows(&self) -> VoxError {
        let is_empty =
            |model: &StoredModel<'_>| model.read().is_ok_and(|list| list.voxels.iter().all(|voxel| voxel[3] == 0));
        if self.models.iter().all(is_empty) {
            VoxError::Empty
        } else if self.scene.hides_anything() {
            VoxError::AllHidden
        } else {
            VoxError::EmptyFirstFrame
        }
    }
}

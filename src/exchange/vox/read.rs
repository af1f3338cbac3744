//! From a file to a model of colour blocks.

use std::{fs::File, io::Read, path::Path};

use dot_vox::{Color, DEFAULT_PALETTE};
use glam::I64Vec3;

use super::{
    chunks::{self, Chunk},
    scene::{Pose, Scene},
};
use crate::{
    voxel::{Block, VoxelPos},
    world::{LooseVoxels, Model, Progress},
};

/// A scene may show a model many times over, up to this many voxels more than the file holds.
const MAX_REPEATED: usize = 1 << 26;

/// The first frame of all that is not hidden in a file, in the smallest box that holds it.
pub fn read_vox(path: &Path, progress: Progress) -> Result<Model, String> {
    let file = File::open(path).map_err(|error| format!("{}; check the path", error.kind()));
    file.and_then(|file| read(file, progress)).map_err(|cause| format!("cannot import {}: {cause}", path.display()))
}

pub(super) fn read(file: impl Read, progress: Progress) -> Result<Model, String> {
    let main = chunks::read_main(file)?;
    let contents = Contents::of(&main)?;
    let instances = if contents.models.is_empty() { Vec::new() } else { contents.scene.instances()? };
    let count = |number: u32| contents.models.get(number as usize).map(|[_, voxels]| voxels.content.len() / 4);
    let counts = instances.iter().map(|&(number, _)| count(number).ok_or(number));
    let total: usize =
        counts.sum::<Result<_, _>>().map_err(|number| format!("its scene lacks model {number}; save it again"))?;
    if total > main.len() / 4 + MAX_REPEATED {
        return Err(format!("its scene repeats models to {total} voxels, and the limit is {MAX_REPEATED}; hide some"));
    }
    let (mut voxels, mut blocks, mut done) = (LooseVoxels::default(), [None; 256], 0);
    for (number, pose) in instances {
        progress(done as f64 / total.max(1) as f64);
        done += count(number).unwrap_or(0);
        contents.add(contents.models[number as usize], &pose, &mut blocks, &mut voxels)?;
    }
    voxels.into_model().ok_or_else(|| "it has no voxels that show; check that its layers are not hidden".into())
}

struct Contents<'a> {
    /// Each model's `SIZE` and `XYZI`.
    models: Vec<[Chunk<'a>; 2]>,
    palette: Vec<Color>,
    scene: Scene,
}

impl<'a> Contents<'a> {
    fn of(main: &'a [u8]) -> Result<Self, String> {
        let mut contents = Self { models: Vec::new(), palette: DEFAULT_PALETTE.clone(), scene: Scene::default() };
        let mut size = None;
        for chunk in chunks::split(main) {
            let chunk = chunk?;
            match &chunk.name {
                b"SIZE" if chunk.content.len() >= 12 => size = Some(Chunk { content: &chunk.content[..12], ..chunk }),
                b"XYZI" => contents.models.push([size.ok_or_else(|| chunk.damaged())?, chunk]),
                b"RGBA" if chunk.content.len().is_multiple_of(4) && !chunk.content.is_empty() => {
                    contents.palette = chunks::parse(&[chunk]).ok_or_else(|| chunk.damaged())?.palette;
                }
                b"SIZE" | b"RGBA" => return Err(chunk.damaged()),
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
        [size, list]: [Chunk<'_>; 2],
        pose: &Pose,
        blocks: &mut [Option<Block>; 256],
        voxels: &mut LooseVoxels,
    ) -> Result<(), String> {
        let model =
            chunks::parse(&[size, list]).and_then(|mut data| data.models.pop()).ok_or_else(|| list.damaged())?;
        let size = I64Vec3::new(model.size.x.into(), model.size.y.into(), model.size.z.into());
        // Colour 0 is no voxel, but `dot_vox` reads it as colour 1.
        let colours = list.content.as_chunks::<4>().0[1..].iter().map(|voxel| voxel[3]);
        for (voxel, _) in model.voxels.iter().zip(colours).filter(|(_, colour)| *colour != 0) {
            let (at, entry) = (I64Vec3::new(voxel.x.into(), voxel.y.into(), voxel.z.into()), usize::from(voxel.i));
            let colour = self.palette.get(entry).filter(|_| at.cmplt(size).all()).ok_or_else(|| list.damaged())?;
            let block = match blocks[entry] {
                Some(block) => block,
                None => Block::coloured([colour.r, colour.g, colour.b]).map_err(|error| error.to_string())?,
            };
            blocks[entry] = Some(block);
            let at = pose.place(at, size);
            voxels.add(VoxelPos::new(at.x, at.z, -at.y), block).map_err(|cause| format!("{cause}; export a part"))?;
        }
        Ok(())
    }
}

//! From a model to a file. It is written a piece at a time, where `dot_vox` would hold all of it twice.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use glam::I64Vec3;

use super::{
    chunks::{CHUNK_HEADER, chunk_header, file_header},
    palette,
};
use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, Progress, Textures, VoxelBox, VoxelPos},
};

/// The longest edge of one of the file's models.
const PIECE: i64 = 256;
/// The format's lengths are signed 32-bit numbers.
const MAX_BYTES: usize = i32::MAX as usize;
const NONE: u32 = u32::MAX;
/// MagicaVoxel's scene reaches this far from its origin on each axis.
const EDITOR_REACH: i64 = 1000;

#[derive(Debug, thiserror::Error)]
#[error(
    "the box has {voxels} voxels and a .vox file holds about {} million; use a smaller box or a coarser level",
    MAX_BYTES / 4_000_000
)]
pub struct TooManyVoxels {
    voxels: usize,
}

/// A model that is known to fit the format.
pub struct VoxFile<'a> {
    model: PlacedModel<'a>,
    /// The box of each of the file's models, and the parts of it that have blocks.
    pieces: Vec<(VoxelBox, Vec<VoxelBox>)>,
    /// By the block's id; 0 for air.
    entries: Vec<u8>,
    /// The chunks that follow the models.
    tail: Vec<u8>,
    voxels: usize,
    colours: usize,
}

impl<'a> VoxFile<'a> {
    pub fn new(model: &'a Model, textures: &Textures) -> Result<Self, TooManyVoxels> {
        let counts = model.counts();
        let model = PlacedModel::at_origin(model);
        let mut colours = BTreeMap::<[u8; 3], u64>::new();
        for (&block, count) in &counts {
            *colours.entry(textures.colour(block)).or_default() += count;
        }
        let palette = palette::choose(&colours);
        let mut entries = vec![0; Block::id_limit()];
        for block in counts.keys() {
            entries[block.id()] = palette::nearest(&palette, textures.colour(*block)) as u8 + 1;
        }

        let mut pieces = BTreeMap::<[i64; 3], Vec<VoxelBox>>::new();
        for part in model.parts() {
            pieces.entry((part.min.0 / PIECE).into()).or_default().push(part);
        }
        let piece = |(place, parts)| {
            let min = I64Vec3::from_array(place) * PIECE;
            let max = (min + PIECE - 1).min(model.bounds().max.0);
            (VoxelBox::new(model.level, VoxelPos(min), VoxelPos(max)), parts)
        };
        let pieces: Vec<_> = pieces.into_iter().map(piece).collect();

        let mut tail = scene(pieces.iter().map(|piece| piece.0), model.bounds().size());
        let mut rgba = [[0, 0, 0, 255]; 256];
        for (entry, colour) in rgba.iter_mut().zip(&palette) {
            entry[..3].copy_from_slice(colour);
        }
        add_chunk(&mut tail, b"RGBA", &[rgba.as_flattened()]);
        let voxels = counts.values().sum::<u64>() as usize;
        let file = Self { model, pieces, entries, tail, voxels, colours: colours.len() };
        if file.length() > MAX_BYTES {
            return Err(TooManyVoxels { voxels });
        }
        Ok(file)
    }

    /// Whether MagicaVoxel can show all of its box, which stands on the middle of the floor.
    pub fn fits_magica_voxel(&self) -> bool {
        let size = self.model.bounds().size();
        size.x.max(size.z) <= 2 * EDITOR_REACH && size.y <= EDITOR_REACH
    }

    /// What is in it, for the user.
    pub fn summary(&self) -> String {
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let merged =
            if self.colours > palette::ROOM { format!(" merged into {}", palette::ROOM) } else { String::new() };
        let [voxels, models] = [counted(self.voxels, "voxel"), counted(self.pieces.len(), "model")];
        format!("{voxels} in {models}, {}{merged}", counted(self.colours, "colour"))
    }

    pub fn write(&self, file: &mut dyn Write, progress: Progress) -> io::Result<()> {
        file.write_all(&file_header(self.length()))?;
        for (index, (piece, parts)) in self.pieces.iter().enumerate() {
            progress(index as f64 / self.pieces.len() as f64).map_err(io::Error::other)?;
            let mut voxels = Vec::new();
            for &part in parts {
                for (at, block) in part.iter().zip(self.model.read(part)).filter(|voxel| voxel.1 != Block::AIR) {
                    let from_min = at.0 - piece.min.0;
                    let to_max = piece.max.0 - at.0;
                    voxels.push([from_min.x as u8, to_max.z as u8, from_min.y as u8, self.entries[block.id()]]);
                }
            }
            let size = piece.size().as_uvec3();
            let mut head = Vec::new();
            add_chunk(&mut head, b"SIZE", &[&numbers(&[size.x, size.z, size.y])]);
            head.extend(chunk_header(*b"XYZI", 4 + voxels.len() * 4, 0));
            head.extend(numbers(&[voxels.len() as u32]));
            file.write_all(&head)?;
            file.write_all(voxels.as_flattened())?;
        }
        file.write_all(&self.tail)
    }

    /// The bytes of all its chunks.
    fn length(&self) -> usize {
        self.pieces.len() * (2 * CHUNK_HEADER + 16) + self.voxels * 4 + self.tail.len()
    }
}

/// The nodes that stand the pieces of a box of `size` on the middle of the editor's floor.
fn scene(pieces: impl ExactSizeIterator<Item = VoxelBox>, size: I64Vec3) -> Vec<u8> {
    let mut chunks = Vec::new();
    let count = pieces.len() as u32;
    // A node starts with its id and the number of its attributes.
    add_chunk(&mut chunks, b"nTRN", &[&numbers(&[0, 0, 1, NONE, NONE, 1, 0])]);
    let children: Vec<_> = (0..count).map(|piece| 2 + piece * 2).collect();
    add_chunk(&mut chunks, b"nGRP", &[&numbers(&[1, 0, count]), &numbers(&children)]);
    for ((model, piece), id) in (0..).zip(pieces).zip(children) {
        let min = piece.min.0;
        let half = piece.size() / 2;
        let shift =
            format!("{} {} {}", min.x + half.x - size.x / 2, size.z / 2 - 1 - piece.max.0.z + half.z, min.y + half.y);
        let node = numbers(&[id, 0, id + 1, NONE, 0, 1, 1]);
        add_chunk(&mut chunks, b"nTRN", &[&node, &text("_t"), &text(&shift)]);
        add_chunk(&mut chunks, b"nSHP", &[&numbers(&[id + 1, 0, 1, model, 0])]);
    }
    add_chunk(&mut chunks, b"LAYR", &[&numbers(&[0, 0, NONE])]);
    chunks
}

pub(super) fn add_chunk(out: &mut Vec<u8>, name: &[u8; 4], content: &[&[u8]]) {
    let content = content.concat();
    out.extend(chunk_header(*name, content.len(), 0));
    out.extend(content);
}

pub(super) fn numbers(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub(super) fn text(text: impl AsRef<[u8]>) -> Vec<u8> {
    [&numbers(&[text.as_ref().len() as u32]), text.as_ref()].concat()
}

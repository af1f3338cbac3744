//! The tag `Metadata.Orogen` of a `.schem`: the box in our own blocks, beside the Minecraft ones that other tools read.
//!
//! A list of runs is pairs of varints: a length, and a place in `Names`.

use std::sync::Arc;

use fastnbt::ByteArray;
use glam::I64Vec3;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{
    assembly::Assembly,
    error::SchematicError,
    limits::{MAX_CARVINGS, MAX_KINDS},
    nbt::Tag,
    varint,
};
use crate::voxel::{Block, DETAIL_VOLUME, Detail, VoxelBox, VoxelPos};

const VERSION: i32 = 1;
/// A save cannot hold a longer name.
const LONGEST_NAME: usize = 255;

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct ExactTag {
    version: i32,
    /// Of the Minecraft blocks. A tool that changes those may well keep this tag.
    checksum: i32,
    names: Vec<&'static str>,
    /// Runs, in the order of the Minecraft blocks.
    blocks: ByteArray,
    /// The runs of each different carving.
    carvings: Vec<ByteArray>,
    /// Pairs of varints: a voxel's place in the order of the blocks, and a place in `Carvings`.
    carved: ByteArray,
}

/// `names` are those of the Minecraft palette, in the order of their numbers.
pub fn checksum<'a>(size: I64Vec3, names: impl Iterator<Item = &'a str>, data: &[u8]) -> i32 {
    let mut sum = crc32fast::Hasher::new();
    size.to_array().iter().for_each(|side| sum.update(&side.to_be_bytes()));
    names.for_each(|name| sum.update(name.as_bytes()));
    sum.update(data);
    sum.finalize() as i32
}

pub fn byte_array(bytes: Vec<u8>) -> ByteArray {
    ByteArray::new(bytemuck::cast_vec(bytes))
}

#[derive(Default)]
pub struct ExactWriter {
    names: Vec<&'static str>,
    numbers: FxHashMap<Block, u32>,
    blocks: Vec<u8>,
    /// The run that may still grow.
    open: (u32, Block),
}

impl ExactWriter {
    pub fn add_run(&mut self, length: u32, block: Block) {
        if block != self.open.1 {
            self.close_run();
        }
        self.open = (self.open.0 + length, block);
    }

    /// `carved` has each carved voxel's place in the order of the blocks.
    pub fn finish(mut self, checksum: i32, mut carved: Vec<(u32, Arc<Detail>)>) -> ExactTag {
        self.close_run();
        carved.sort_unstable_by_key(|(index, _)| *index);
        let mut carvings = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut places = Vec::new();
        for (index, carving) in &carved {
            let number = numbers.entry(Arc::as_ptr(carving)).or_insert_with(|| {
                let mut runs = Vec::new();
                for (length, block) in carving.runs() {
                    varint::push(&mut runs, length.into());
                    varint::push(&mut runs, self.number(block));
                }
                carvings.push(byte_array(runs));
                carvings.len() as u32 - 1
            });
            varint::push(&mut places, *index);
            varint::push(&mut places, *number);
        }
        let blocks = byte_array(self.blocks);
        ExactTag { version: VERSION, checksum, names: self.names, blocks, carvings, carved: byte_array(places) }
    }

    fn close_run(&mut self) {
        let (length, block) = std::mem::take(&mut self.open);
        if length > 0 {
            let number = self.number(block);
            varint::push(&mut self.blocks, length);
            varint::push(&mut self.blocks, number);
        }
    }

    fn number(&mut self, block: Block) -> u32 {
        *self.numbers.entry(block).or_insert_with(|| {
            self.names.push(block.name());
            self.names.len() as u32 - 1
        })
    }
}

impl ExactTag {
    pub fn has_too_many_carvings(&self) -> bool {
        self.carvings.len() > MAX_CARVINGS
    }
}

/// Whether the tag still says the same as the Minecraft blocks, which have this checksum.
pub fn is_current(tag: Tag, checksum: i32) -> Result<bool, SchematicError> {
    match tag.get("Version")?.number()? {
        version if version > VERSION.into() => {
            Err(SchematicError::Version { format: "Orogen's .schem", version, newest: VERSION.into() })
        }
        _ => Ok(tag.get("Checksum")?.number()? == i64::from(checksum)),
    }
}

pub fn read(tag: Tag, region: VoxelBox, assembly: &mut Assembly) -> Result<(), SchematicError> {
    let blocks = blocks_named(tag.get("Names")?)?;
    let take_run = |runs: &mut &[u8]| Some((varint::take(runs)? as usize, *blocks.get(varint::take(runs)? as usize)?));
    let mut runs = tag.get("Blocks")?.bytes()?;
    let (mut left, mut block) = (0, Block::AIR);
    assembly.add_box(region, |mut row, _| {
        while !row.is_empty() {
            if left == 0 {
                (left, block) = take_run(&mut runs).ok_or_else(|| tag.damaged())?;
            }
            let (run, rest) = row.split_at_mut(left.min(row.len()));
            run.fill(block);
            left -= run.len();
            row = rest;
        }
        Ok(())
    })?;
    if left > 0 || !runs.is_empty() {
        return Err(tag.damaged());
    }

    if tag.list("Carvings").count() > MAX_CARVINGS {
        return Err(SchematicError::TooManyCarvings);
    }
    let carving = |stored: Tag| {
        let mut runs = stored.bytes().ok()?;
        let all = std::iter::from_fn(|| take_run(&mut runs));
        Detail::from_runs(all.map(|(length, block)| (length.min(DETAIL_VOLUME + 1) as u16, block)))
    };
    let mut carvings: Vec<_> = tag.list("Carvings").map(|stored| (stored, None)).collect();
    let mut carved = tag.get("Carved")?.bytes()?;
    let size = region.size();
    while !carved.is_empty() {
        let mut next = || {
            let index = i64::from(varint::take(&mut carved)?);
            let at = VoxelPos::new(index % size.x, index / (size.x * size.z), index / size.x % size.z);
            let (stored, model) = carvings.get_mut(varint::take(&mut carved)? as usize)?;
            *model = model.take().or_else(|| carving(*stored));
            region.contains(at).then_some(at).zip(model.clone())
        };
        let (at, model) = next().ok_or_else(|| tag.damaged())?;
        assembly.carve(at, model)?;
    }
    Ok(())
}

/// A name that this version lacks gives a placeholder, as it does in a save.
fn blocks_named(names: Tag) -> Result<Vec<Block>, SchematicError> {
    if names.children().count() > MAX_KINDS {
        return Err(SchematicError::TooManyKinds);
    }
    let block = |name: Tag| match name.text()? {
        name if (1..=LONGEST_NAME).contains(&name.len()) && !name.contains(char::is_control) => Ok(Block::kept(name)?),
        _ => Err(names.damaged()),
    };
    names.children().map(block).collect()
}

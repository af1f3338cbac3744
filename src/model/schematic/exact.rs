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
use crate::{
    model::{FinerCarving, PlacedModel},
    voxel::{Block, BlockData, BlockSet, DETAIL_LEVELS, DETAIL_VOLUME, Detail, VoxelBox, VoxelPos},
};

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
    /// For each carving within a carving, four varints: its depth, the place of the voxel that it lies in, its place among
    /// that voxel's own voxels of its depth (x fastest, then z, then y), and a place in `Carvings`.
    #[serde(skip_serializing_if = "Option::is_none")]
    finer: Option<ByteArray>,
    /// What signs and chests hold, as RON: a list of pairs of a voxel's place and its data.
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<ByteArray>,
}

/// `names` are those of the Minecraft palette, in the order of their numbers. `data` has been given the blocks.
pub fn checksum<'a>(size: I64Vec3, names: impl Iterator<Item = &'a str>, data: &crc32fast::Hasher) -> i32 {
    let mut sum = crc32fast::Hasher::new();
    for side in size.to_array().iter() {
        sum.update(&side.to_be_bytes());
    }
    names.for_each(|name| sum.update(name.as_bytes()));
    sum.combine(data);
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
    /// Each different carving, which is held so that its address is not used again, and its runs.
    carvings: Vec<(Arc<Detail>, ByteArray)>,
    carving_numbers: FxHashMap<*const Detail, u32>,
    carved: Vec<u8>,
    finer: Vec<u8>,
    data: Vec<(u32, BlockData)>,
}

impl ExactWriter {
    pub fn add_run(&mut self, length: u32, block: Block) {
        if block != self.open.1 {
            self.close_run();
        }
        self.open = (self.open.0 + length, block);
    }

    /// How many bytes its runs take.
    pub fn bytes(&self) -> usize {
        self.blocks.len()
    }

    /// Adds the carvings, texts and things of a slab of the `whole` box.
    pub fn add_details(&mut self, slab: PlacedModel, whole: VoxelBox) {
        self.data.extend(slab.data().map(|(at, data)| (whole.index_of(at) as u32, BlockData::clone(&data))));
        let mut carved = slab.carvings();
        carved.sort_unstable_by_key(|(at, _)| whole.index_of(*at));
        for (at, carving) in carved {
            let number = self.carving_number(carving);
            varint::push(&mut self.carved, whole.index_of(at) as u32);
            varint::push(&mut self.carved, number);
        }
        for depth in FinerCarving::DEPTHS {
            let bits = i32::from(depth) * DETAIL_LEVELS;
            for (VoxelPos(at), carving) in slab.finer_carvings(depth) {
                let within = at & ((1i64 << bits) - 1);
                let place = ((within.y << bits | within.z) << bits | within.x) as u32;
                let voxel = whole.index_of(VoxelPos(at >> bits)) as u32;
                for number in [depth.into(), voxel, place, self.carving_number(carving)] {
                    varint::push(&mut self.finer, number);
                }
            }
        }
    }

    fn carving_number(&mut self, carving: Arc<Detail>) -> u32 {
        if let Some(&number) = self.carving_numbers.get(&Arc::as_ptr(&carving)) {
            return number;
        }
        let mut runs = Vec::new();
        for (length, block) in carving.runs() {
            varint::push(&mut runs, length.into());
            varint::push(&mut runs, self.number(block));
        }
        let number = self.carvings.len() as u32;
        self.carving_numbers.insert(Arc::as_ptr(&carving), number);
        self.carvings.push((carving, byte_array(runs)));
        number
    }

    pub fn finish(mut self, checksum: i32) -> ExactTag {
        self.close_run();
        self.data.sort_unstable_by_key(|entry| entry.0);
        let data = ron::to_string(&self.data).expect("numbers and text can be written as RON");
        ExactTag {
            version: VERSION,
            checksum,
            names: self.names,
            blocks: byte_array(self.blocks),
            carvings: self.carvings.into_iter().map(|(_, runs)| runs).collect(),
            carved: byte_array(self.carved),
            finer: (!self.finer.is_empty()).then(|| byte_array(self.finer)),
            data: (!self.data.is_empty()).then(|| byte_array(data.into())),
        }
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

pub fn read(tag: Tag, region: VoxelBox, known: &BlockSet, assembly: &mut Assembly) -> Result<(), SchematicError> {
    let blocks = blocks_named(tag.get("Names")?, known)?;
    let take_run = |runs: &mut &[u8]| Some((varint::take(runs)? as usize, *blocks.get(varint::take(runs)? as usize)?));
    let mut runs = tag.get("Blocks")?.bytes()?;
    let mut left = 0;
    let mut block = Block::AIR;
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
    let mut take_carving = |bytes: &mut &[u8]| {
        let (stored, model) = carvings.get_mut(varint::take(bytes)? as usize)?;
        *model = model.take().or_else(|| carving(*stored));
        model.clone()
    };
    let size = region.size();
    let voxel = |index: u32| {
        let index = i64::from(index);
        let at = VoxelPos::new(index % size.x, index / (size.x * size.z), index / size.x % size.z);
        region.contains(at).then_some(at)
    };
    let take_voxel = |bytes: &mut &[u8]| voxel(varint::take(bytes)?);
    if let Some(data) = tag.find("Data") {
        for (index, data) in ron::de::from_bytes::<Vec<(u32, BlockData)>>(data.bytes()?).map_err(|_| tag.damaged())? {
            assembly.own_data.push((voxel(index).ok_or_else(|| tag.damaged())?, data));
        }
    }
    let carved = &mut tag.get("Carved")?.bytes()?;
    while !carved.is_empty() {
        let (at, model) = take_voxel(carved).zip(take_carving(carved)).ok_or_else(|| tag.damaged())?;
        assembly.carve(at, model)?;
    }
    let finer = &mut tag.find("Finer").map_or(Ok(&[][..]), Tag::bytes)?;
    while !finer.is_empty() {
        let mut next = || {
            let depth = u8::try_from(varint::take(finer)?).ok().filter(|depth| FinerCarving::DEPTHS.contains(depth))?;
            let bits = i32::from(depth) * DETAIL_LEVELS;
            let corner = take_voxel(finer)?.0 << bits;
            let place = i64::from(varint::take(finer)?);
            let within = I64Vec3::new(place, place >> (2 * bits), place >> bits) & ((1i64 << bits) - 1);
            assembly.carve_finer(FinerCarving { depth, at: corner + within, model: take_carving(finer)? })
        };
        next().ok_or_else(|| tag.damaged())??;
    }
    Ok(())
}

/// A name that this version lacks gives a placeholder, as it does in a save.
fn blocks_named(names: Tag, known: &BlockSet) -> Result<Vec<Block>, SchematicError> {
    if names.children().count() > MAX_KINDS {
        return Err(SchematicError::TooManyKinds);
    }
    let block = |name: Tag| match name.text()? {
        name if (1..=LONGEST_NAME).contains(&name.len()) && !name.contains(char::is_control) => Ok(known.kept(name)?),
        _ => Err(names.damaged()),
    };
    names.children().map(block).collect()
}

//! Writing a model as a Sponge schematic of version 2, which more tools read than version 3.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use fastnbt::{IntArray, SerOpts};
use flate2::{Compression, write::GzEncoder};
use glam::I64Vec3;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{
    block_entities::BlockEntity,
    exact::{self, ExactTag, ExactWriter},
    limits::{self, MAX_CARVINGS, MAX_SIDE, MAX_UNPACKED, MAX_UNPACKED_MIB, MAX_VOLUME},
    varint,
};
use crate::{
    model::{
        Model, PlacedModel,
        names::{DATA_VERSION, MinecraftNames, NameTable, Surroundings},
    },
    voxel::{Block, BlockData, EDGE, Level, Side, VoxelBox, VoxelPos},
};

const MAX_ENTITIES: usize = 16384;

/// A file past these limits could not be imported again.
#[derive(Debug, thiserror::Error)]
pub enum SchemTooLarge {
    #[error("a .schem holds at most {MAX_VOLUME} voxels, and {MAX_SIDE} a side; choose a smaller box")]
    Box,
    #[error(
        "a .schem holds at most {MAX_UNPACKED_MIB} MiB before packing, {MAX_CARVINGS} different carvings and {MAX_ENTITIES} \
         signs, chests and beds; choose a smaller box"
    )]
    Contents,
}

/// All but `BlockData`, which is too large to be held whole.
#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Schematic {
    version: i32,
    data_version: i32,
    width: i16,
    height: i16,
    length: i16,
    offset: IntArray,
    palette_max: i32,
    palette: BTreeMap<String, i32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    block_entities: Vec<PlacedEntity>,
    metadata: Metadata,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct PlacedEntity {
    id: &'static str,
    pos: IntArray,
    #[serde(flatten)]
    entity: BlockEntity,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Metadata {
    orogen: ExactTag,
}

/// Takes a box in slabs, from the lowest up, and holds only its packed bytes.
pub struct SchemWriter {
    size: I64Vec3,
    minecraft: MinecraftBlocks,
    own: ExactWriter,
    /// How many of its layers have been added.
    height: i64,
    block_count: u64,
}

impl SchemWriter {
    pub fn new(size: I64Vec3, names: &NameTable) -> Result<Self, SchemTooLarge> {
        let writer = || Self {
            size,
            minecraft: MinecraftBlocks::new(names),
            own: ExactWriter::default(),
            height: 0,
            block_count: 0,
        };
        limits::fits(size).then(writer).ok_or(SchemTooLarge::Box)
    }

    /// Adds the next layers, which have the whole width and length of the box.
    pub fn add(&mut self, slab: &Model) -> Result<(), SchemTooLarge> {
        let size = slab.size();
        let placed = PlacedModel { corner: VoxelPos::new(0, self.height, 0), ..PlacedModel::at_origin(slab) };
        for y in self.height..self.height + size.y {
            for z in (0..size.z).step_by(EDGE) {
                let last = VoxelPos::new(size.x - 1, y, (z + EDGE as i64).min(size.z) - 1);
                let rows = VoxelBox::new(Level::BLOCK, VoxelPos::new(0, y, z), last);
                add_rows(placed, rows, &mut self.minecraft, &mut self.own);
                self.minecraft.pack();
                if self.minecraft.length + self.own.bytes() > MAX_UNPACKED
                    || self.minecraft.entities.len() > MAX_ENTITIES
                {
                    return Err(SchemTooLarge::Contents);
                }
            }
        }
        self.own.add_details(placed, VoxelBox::new(Level::BLOCK, VoxelPos::default(), VoxelPos(self.size - 1)));
        self.height += size.y;
        self.block_count += slab.block_count();
        Ok(())
    }

    pub fn finish(self) -> Result<SchemFile, SchemTooLarge> {
        let Self { size, minecraft, own, block_count, .. } = self;
        let MinecraftBlocks { palette, packed, length, checksum, entities, .. } = minecraft;
        let in_order: BTreeMap<_, _> = palette.iter().map(|(name, number)| (number, name.as_str())).collect();
        let orogen = own.finish(exact::checksum(size, in_order.into_values(), &checksum));
        if orogen.has_too_many_carvings() {
            return Err(SchemTooLarge::Contents);
        }
        let schematic = Schematic {
            version: 2,
            data_version: DATA_VERSION,
            width: size.x as i16,
            height: size.y as i16,
            length: size.z as i16,
            offset: IntArray::new(vec![0; 3]),
            palette_max: palette.len() as i32,
            palette,
            block_entities: entities,
            metadata: Metadata { orogen },
        };
        let options = SerOpts::new().root_name("Schematic");
        let mut head = fastnbt::to_bytes_with_opts(&schematic, options).map_err(|_| SchemTooLarge::Contents)?;
        // The array goes before the byte that ends the root.
        head.pop();
        head.extend(b"\x07\x00\x09BlockData");
        head.extend((length as u32).to_be_bytes());
        if head.len() + length >= MAX_UNPACKED {
            return Err(SchemTooLarge::Contents);
        }
        let plural = if block_count == 1 { "" } else { "s" };
        let summary = format!("{block_count} block{plural} in a box of {} × {} × {}", size.x, size.y, size.z);
        Ok(SchemFile { head, packed, summary })
    }
}

pub struct SchemFile {
    /// Its tags up to the first byte of `BlockData`.
    head: Vec<u8>,
    packed: Vec<Vec<u8>>,
    summary: String,
}

impl SchemFile {
    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut packer = GzEncoder::new(file, Compression::default());
        packer.write_all(&self.head)?;
        for rows in &self.packed {
            packer.write_all(&lz4_flex::decompress_size_prepended(rows).map_err(io::Error::other)?)?;
        }
        packer.write_all(&[0])?;
        packer.try_finish()
    }

    pub fn summary(&self) -> String {
        self.summary.clone()
    }
}

/// Adds some whole rows of one layer.
fn add_rows(placed: PlacedModel, rows: VoxelBox, minecraft: &mut MinecraftBlocks, own: &mut ExactWriter) {
    let margin = I64Vec3::new(1, 0, 1);
    let around = VoxelBox::new(rows.level, VoxelPos(rows.min.0 - margin), VoxelPos(rows.max.0 + margin));
    let above = std::cell::LazyCell::new(|| {
        placed.read(VoxelBox::new(rows.level, around.min.step(Side::Up), around.max.step(Side::Up)))
    });
    let blocks = placed.read(around);
    for z in rows.min.0.z..=rows.max.0.z {
        let mut at = VoxelPos(rows.min.0.with_z(z));
        for run in blocks[around.index_of(at)..][..rows.size().x as usize].chunk_by(|a, b| a == b) {
            own.add_run(run.len() as u32, run[0]);
            match run[0].shaped() {
                None => minecraft.add(run[0], Surroundings::default(), run.len()),
                Some(_) => (0..run.len() as i64).for_each(|x| {
                    let at = VoxelPos(at.0 + I64Vec3::X * x);
                    let beside = |side| match side {
                        Side::Up => above[around.index_of(at)],
                        _ => blocks[around.index_of(at.step(side))],
                    };
                    minecraft.add(run[0], Surroundings::of(run[0], beside), 1);
                    minecraft.add_entity(at, run[0], placed.data_at(at));
                }),
            }
            at.0.x += run.len() as i64;
        }
    }
}

/// What other tools see.
struct MinecraftBlocks {
    names: MinecraftNames,
    palette: BTreeMap<String, i32>,
    numbers: FxHashMap<(Block, Surroundings), u32>,
    /// The bytes of `BlockData` that are not packed yet.
    data: Vec<u8>,
    /// The earlier ones, in LZ4 blocks, with their length and checksum.
    packed: Vec<Vec<u8>>,
    length: usize,
    checksum: crc32fast::Hasher,
    entities: Vec<PlacedEntity>,
}

impl MinecraftBlocks {
    fn new(names: &NameTable) -> Self {
        let names = MinecraftNames::new(names);
        Self {
            names,
            palette: BTreeMap::new(),
            numbers: FxHashMap::default(),
            data: Vec::new(),
            packed: Vec::new(),
            length: 0,
            checksum: crc32fast::Hasher::new(),
            entities: Vec::new(),
        }
    }

    fn add_entity(&mut self, at: VoxelPos, block: Block, data: Option<&BlockData>) {
        let pos = || IntArray::new(at.0.as_ivec3().to_array().into());
        let entity = BlockEntity::of(block, data, &self.names);
        self.entities.extend(entity.map(|entity| PlacedEntity { id: entity.id, pos: pos(), entity }));
    }

    fn pack(&mut self) {
        self.length += self.data.len();
        self.checksum.update(&self.data);
        self.packed.push(lz4_flex::compress_prepend_size(&self.data).as_slice().into());
        self.data.clear();
    }

    fn add(&mut self, block: Block, around: Surroundings, count: usize) {
        let number = *self.numbers.entry((block, around)).or_insert_with(|| {
            let next = self.palette.len() as i32;
            *self.palette.entry(self.names.nearest(block, around)).or_insert(next) as u32
        });
        for _ in 0..count {
            varint::push(&mut self.data, number);
        }
    }
}

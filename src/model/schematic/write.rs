//! Writing a model as a Sponge schematic of version 2, which more tools read than version 3.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    sync::Arc,
};

use fastnbt::{ByteArray, IntArray, SerOpts};
use flate2::{Compression, write::GzEncoder};
use glam::I64Vec3;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{
    exact::{self, ExactTag, ExactWriter},
    limits::{self, MAX_CARVINGS, MAX_SIDE, MAX_UNPACKED, MAX_UNPACKED_MIB, MAX_VOLUME},
    varint,
};
use crate::{
    model::{
        Model, PlacedModel,
        names::{MinecraftNames, NameTable},
    },
    voxel::{Block, Detail, EDGE, Level, Progress, VoxelBox, VoxelPos},
};

/// Minecraft 1.20.4, whose names the exports of `names.ron` use.
const DATA_VERSION: i32 = 3700;

/// A file past these limits could not be imported again.
#[derive(Debug, thiserror::Error)]
pub enum SchemTooLarge {
    #[error("a .schem holds at most {MAX_VOLUME} voxels, and {MAX_SIDE} a side; choose a smaller box")]
    Box,
    #[error(
        "a .schem holds at most {MAX_UNPACKED_MIB} MiB before packing, and {MAX_CARVINGS} different carvings; choose a \
         smaller box"
    )]
    Contents,
}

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
    block_data: ByteArray,
    metadata: Metadata,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct Metadata {
    orogen: ExactTag,
}

pub struct SchemFile {
    nbt: Vec<u8>,
    summary: String,
}

impl SchemFile {
    pub fn check_size(size: I64Vec3) -> Result<(), SchemTooLarge> {
        if limits::fits(size) { Ok(()) } else { Err(SchemTooLarge::Box) }
    }

    pub fn new(model: &Model, names: &NameTable, progress: Progress) -> Result<Self, SchemTooLarge> {
        let size = model.size();
        Self::check_size(size)?;
        let placed = PlacedModel::at_origin(model);
        let mut minecraft = MinecraftBlocks::new(names);
        let mut own = ExactWriter::default();
        for y in 0..size.y {
            for z in (0..size.z).step_by(EDGE) {
                progress((y * size.z + z) as f64 / (size.y * size.z) as f64);
                let last = VoxelPos::new(size.x - 1, y, (z + EDGE as i64).min(size.z) - 1);
                add_rows(placed, VoxelBox::new(Level::BLOCK, VoxelPos::new(0, y, z), last), &mut minecraft, &mut own);
            }
        }
        let MinecraftBlocks { palette, data, .. } = minecraft;
        let in_order: BTreeMap<_, _> = palette.iter().map(|(name, number)| (number, name.as_str())).collect();
        let checksum = exact::checksum(size, in_order.into_values(), &data);
        let carved = placed.carvings().into_iter().map(|(at, carving)| (placed.bounds().index_of(at) as u32, carving));
        let orogen = own.finish(checksum, carved.collect());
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
            block_data: exact::byte_array(data),
            metadata: Metadata { orogen },
        };
        let nbt = fastnbt::to_bytes_with_opts(&schematic, SerOpts::new().root_name("Schematic")).ok();
        let nbt = nbt.filter(|nbt| nbt.len() <= MAX_UNPACKED).ok_or(SchemTooLarge::Contents)?;
        let count = model.block_count();
        let plural = if count == 1 { "" } else { "s" };
        Ok(Self { nbt, summary: format!("{count} block{plural} in a box of {} × {} × {}", size.x, size.y, size.z) })
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut packer = GzEncoder::new(file, Compression::default());
        packer.write_all(&self.nbt)?;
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
    let blocks = placed.read(around);
    for z in rows.min.0.z..=rows.max.0.z {
        let mut at = VoxelPos(rows.min.0.with_z(z));
        for run in blocks[around.index_of(at)..][..rows.size().x as usize].chunk_by(|a, b| a == b) {
            own.add_run(run.len() as u32, run[0]);
            match run[0].shaped() {
                None => minecraft.add(run[0], None, run.len()),
                Some(shaped) => (0..run.len() as i64).for_each(|x| {
                    let at = VoxelPos(at.0 + I64Vec3::X * x);
                    minecraft.add(run[0], Some(shaped.model(|side| blocks[around.index_of(at.step(side))])), 1);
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
    /// By block and by the model that its neighbours give it.
    numbers: FxHashMap<(Block, Option<*const Detail>), u32>,
    data: Vec<u8>,
}

impl MinecraftBlocks {
    fn new(names: &NameTable) -> Self {
        let names = MinecraftNames::new(names);
        Self { names, palette: BTreeMap::new(), numbers: FxHashMap::default(), data: Vec::new() }
    }

    fn add(&mut self, block: Block, model: Option<&Arc<Detail>>, count: usize) {
        let number = *self.numbers.entry((block, model.map(Arc::as_ptr))).or_insert_with(|| {
            let next = self.palette.len() as i32;
            *self.palette.entry(self.names.nearest(block, model.map(|model| &**model))).or_insert(next) as u32
        });
        (0..count).for_each(|_| varint::push(&mut self.data, number));
    }
}

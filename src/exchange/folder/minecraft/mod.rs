//! A world for Minecraft Java 1.20.4, which later versions open too. Its axes are ours.

mod chunk;
mod level;

use std::{fs, io, ops::RangeInclusive, path::Path};

use fastanvil::{CompressionScheme, Region};
use glam::{I64Vec2, I64Vec3};
use rayon::prelude::*;

use self::chunk::ChunkWriter;
use super::{
    FolderError,
    source::{Source, shift_note, shift_within},
};
use crate::{
    model::{MinecraftNames, NameTable},
    voxel::{EDGE, VoxelBox},
};

const GAME: &str = "Minecraft";
const USUAL_HEIGHTS: RangeInclusive<i64> = -64..=319;
/// What a data pack can raise them to.
const HEIGHTS: RangeInclusive<i64> = -2032..=2031;
const REACH: RangeInclusive<i64> = -29_999_000..=29_999_000;
/// The width of a region, in blocks.
const REGION: i64 = 512;

/// What is added to our coordinates.
pub fn shift_for(voxels: VoxelBox) -> Result<I64Vec3, FolderError> {
    let level = |axis| shift_within(voxels, axis, REACH, REGION, GAME);
    Ok(I64Vec3::new(level(0)?, shift_within(voxels, 1, HEIGHTS, EDGE as i64, GAME)?, level(2)?))
}

pub fn write(source: &Source<'_>, folder: &Path, name: &str) -> Result<Vec<String>, FolderError> {
    let shift = shift_for(source.voxels)?;
    let lowest = ((source.voxels.min.0.y + shift.y) & !15).min(*USUAL_HEIGHTS.start());
    let heights = lowest..=((source.voxels.max.0.y + shift.y) | 15).max(*USUAL_HEIGHTS.end());
    let names = MinecraftNames::new(&*NameTable::of(source.land.content())?);
    fs::create_dir(folder.join("region"))?;
    let mut chunks = 0;
    for columns in source.squares(REGION / EDGE as i64) {
        let writer = || ChunkWriter::new(source, &names, shift, heights.clone());
        let written: Vec<_> = (columns.par_iter().map_init(writer, |writer, &column| writer.write(column)))
            .collect::<Result<_, FolderError>>()?;
        chunks += write_region(folder, written.into_iter().flatten().collect())?;
    }
    source.refuse_only_air()?;
    let spawn = source.spawn().0 + shift;
    let is_raised = heights != USUAL_HEIGHTS;
    level::write_level(folder, name, spawn, is_raised)?;
    if is_raised {
        level::write_data_pack(folder, &heights)?;
    }
    let I64Vec3 { x, y, z } = spawn;
    let made = format!(
        "a Minecraft world of {chunks} chunks, with its spawn at {x}, {y}, {z}. Put it in the game's `saves` folder"
    );
    let raised = format!("Its data pack makes the world reach from {} to {}", heights.start(), heights.end());
    Ok([made].into_iter().chain(is_raised.then_some(raised)).chain(shift_note(shift, GAME)).collect())
}

/// Takes the packed chunks of one region, each with its x and z, and gives their number.
fn write_region(folder: &Path, chunks: Vec<(I64Vec2, Vec<u8>)>) -> io::Result<usize> {
    let Some(&(first, _)) = chunks.first() else { return Ok(0) };
    let mut region = Region::create(io::Cursor::new(Vec::new())).map_err(io::Error::other)?;
    for (at, packed) in &chunks {
        let [x, z] = (*at & 31).to_array().map(|at| at as usize);
        region.write_compressed_chunk(x, z, CompressionScheme::Zlib, packed).map_err(io::Error::other)?;
    }
    let mut bytes = region.into_inner()?.into_inner();
    // Some readers refuse a file whose last sector is not whole.
    bytes.resize(bytes.len().next_multiple_of(4096), 0);
    fs::write(folder.join(format!("region/r.{}.{}.mca", first.x >> 5, first.y >> 5)), bytes)?;
    Ok(chunks.len())
}

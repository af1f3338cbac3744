//! Litematica's `.litematic`: regions, each with a palette and as few bits to a voxel as that needs.

use glam::I64Vec3;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    limits::{MAX_KINDS, MAX_REGIONS, MAX_VOLUME},
    nbt::Tag,
};
use crate::{
    model::names::NameTable,
    voxel::{Progress, VoxelBox},
};

pub fn read<'a>(root: Tag, names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let mut regions = Vec::new();
    let mut boxes = Vec::new();
    let mut volume = 0;
    for region in root.list("Regions") {
        let size = region.get("Size")?.vector()?;
        if size.cmpeq(I64Vec3::ZERO).any() {
            continue;
        }
        // A negative size reaches back from the position. The blocks still count from the lowest corner.
        boxes.push(box_at(region.get("Position")?.vector()? + (size + 1).min(I64Vec3::ZERO), size.abs())?);
        regions.push(region);
        volume += size.abs().element_product();
        if volume > MAX_VOLUME || regions.len() > MAX_REGIONS {
            return Err(SchematicError::TooManyRegions);
        }
    }
    let mut assembly = Assembly::new(&boxes, names, progress)?;
    for (region, bounds) in regions.into_iter().zip(boxes) {
        add_region(region, bounds, &mut assembly)?;
    }
    Ok(assembly)
}

fn add_region(region: Tag, bounds: VoxelBox, assembly: &mut Assembly) -> Result<(), SchematicError> {
    assembly.add_lists_of(region, bounds.min);
    let entries: Vec<_> = region.get("BlockStatePalette")?.children().take(MAX_KINDS + 1).collect();
    if entries.len() > MAX_KINDS {
        return Err(SchematicError::TooManyKinds);
    }
    let bits = entries.len().next_power_of_two().ilog2().max(2);
    let words = region.get("BlockStates")?.longs()?;
    // Some writers add a word to spare.
    let needed = (bounds.volume() as usize * bits as usize).div_ceil(64);
    if !(needed..=needed + 1).contains(&words.len()) {
        return Err(SchematicError::WrongCount(bounds.size()));
    }
    // Numbers start at a word's low end, and run on into the next word.
    let mut words = words.iter().map(|word| u64::from_be_bytes(*word));
    let mut waiting = 0u128;
    let mut waiting_bits = 0;
    assembly.add_box(bounds, |row, palette| {
        for block in row {
            if waiting_bits < bits {
                waiting |= u128::from(words.next().unwrap_or(0)) << waiting_bits;
                waiting_bits += 64;
            }
            let number = waiting as u64 & ((1 << bits) - 1);
            waiting >>= bits;
            waiting_bits -= bits;
            let name = || entries.get(number as usize).ok_or(SchematicError::NotInPalette(number))?.block_name();
            *block = palette.block(number, name)?;
        }
        Ok(())
    })
}

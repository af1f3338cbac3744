//! MCEdit's `.schematic`, from before Minecraft 1.13: a number and four bits of data for each voxel.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    mcedit_ids::{self, UPPER_HALF},
    nbt::Tag,
};
use crate::{model::names::NameTable, voxel::Progress};

pub fn read<'a>(root: Tag, names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let size = root.size()?;
    let region = box_at(I64Vec3::ZERO, size)?;
    let low_bytes = root.get("Blocks")?.bytes()?;
    let data = root.get("Data")?.bytes()?;
    if low_bytes.len() as i64 != size.element_product() || data.len() != low_bytes.len() {
        return Err(SchematicError::WrongCount(size));
    }
    // Mods have numbers above 255, whose high bits are packed two to a byte. Schematica names them, and packs them the
    // other way round than WorldEdit.
    let high_bits = root.find("AddBlocks").map_or(Ok(&[][..]), Tag::bytes)?;
    let mod_name = |entry: Tag<'_>| Some((u16::try_from(entry.number().ok()?).ok()?, entry.name().to_owned()));
    let mod_names: FxHashMap<_, _> = root.list("SchematicaMapping").filter_map(mod_name).collect();
    let swapped = usize::from(!mod_names.is_empty());
    let id_at = |index: usize| {
        let high = high_bits.get(index / 2).map_or(0, |byte| byte >> ((index + swapped) % 2 * 4) & 15);
        u16::from_be_bytes([high, low_bytes[index]])
    };

    let mut assembly = Assembly::new(&[region], names, progress)?;
    assembly.report.left_out.add_lists_of(root);
    let layer = (size.x * size.z) as usize;
    let mut indices = 0..data.len();
    assembly.add_box(region, |row, palette| {
        for (block, index) in row.iter_mut().zip(&mut indices) {
            let (id, own) = (id_at(index), data[index] & 15);
            let mut other = 0;
            if mcedit_ids::has_halves(id) {
                let half = if own & UPPER_HALF == 0 { index + layer } else { index.wrapping_sub(layer) };
                other = data.get(half).filter(|_| id_at(half) == id).map_or(0, |data| data & 15);
            }
            let name = || {
                let name = mcedit_ids::name(id, own, other).or_else(|| mod_names.get(&id).cloned());
                Ok(name.unwrap_or_else(|| format!("mcedit:{id}")))
            };
            *block = palette.block(u64::from(other) << 16 | u64::from(id) << 4 | u64::from(own), name)?;
        }
        Ok(())
    })?;
    Ok(assembly)
}

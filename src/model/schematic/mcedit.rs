//! MCEdit's `.schematic`, from before Minecraft 1.13: a number and four bits of data for each voxel.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    mcedit_ids::{self, UPPER_HALF},
    nbt::Tag,
};
use crate::{
    model::names::{NameTable, Purpose},
    voxel::Progress,
};

pub fn read<'a>(root: Tag, names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    if root.find("Materials").is_some_and(|materials| matches!(materials.text(), Ok("Classic" | "Pocket"))) {
        return Err(SchematicError::OtherNumbers);
    }
    let size = root.size()?;
    let region = box_at(I64Vec3::ZERO, size)?;
    let low_bytes = root.get("Blocks")?.bytes()?;
    let data = root.get("Data")?.bytes()?;
    if low_bytes.len() as i64 != size.element_product() || data.len() != low_bytes.len() {
        return Err(SchematicError::WrongCount(size));
    }
    // Mods have numbers above 255, whose high bits are packed two to a byte. WorldEdit, which alone notes its origin, packs
    // them the other way round than MCEdit and Schematica.
    let high_bits = root.find("AddBlocks").map_or(Ok(&[][..]), Tag::bytes)?;
    // Other programs copy WorldEdit's order without that note. The wrong order gives high bits to what would be air.
    let lifts_air = |swapped: usize| {
        let high = |index: usize| high_bits.get(index / 2).map_or(0, |byte| byte >> ((index + swapped) % 2 * 4) & 15);
        low_bytes
            .iter()
            .take(2 * high_bits.len())
            .enumerate()
            .filter(|&(index, &low)| low == 0 && high(index) != 0)
            .count()
    };
    let usual = usize::from(root.find("WEOriginX").is_none());
    let is_unusual = names.purpose() == Purpose::Import && lifts_air(1 - usual) < lifts_air(usual);
    let swapped = if is_unusual { 1 - usual } else { usual };
    let mod_names = mod_names(root);
    let dyes = dyes(root, size);
    let id_at = |index: usize| {
        let high = high_bits.get(index / 2).map_or(0, |byte| byte >> ((index + swapped) % 2 * 4) & 15);
        u16::from_be_bytes([high, low_bytes[index]])
    };

    let mut assembly = Assembly::new(&[region], names, progress)?;
    assembly.add_lists_of(root, region.min);
    let layer = (size.x * size.z) as usize;
    let mut indices = 0..data.len();
    assembly.add_box(region, |row, palette| {
        for (block, index) in row.iter_mut().zip(&mut indices) {
            let id = id_at(index);
            let own = data[index] & 15;
            let mut other = 0;
            if mcedit_ids::has_halves(id) {
                let half = if own & UPPER_HALF == 0 { index + layer } else { index.wrapping_sub(layer) };
                other = data.get(half).filter(|_| id_at(half) == id).map_or(0, |data| data & 15);
            } else if let Some(usual) = mcedit_ids::usual_dye(id) {
                other = dyes.get(&index).copied().unwrap_or(usual);
            }
            let name = || {
                let name = mod_names.get(&id).map(|&name| name.into()).or_else(|| mcedit_ids::name(id, own, other));
                Ok(name.unwrap_or_else(|| format!("mcedit:{id}")))
            };
            *block = palette.block(u64::from(other) << 16 | u64::from(id) << 4 | u64::from(own), name)?;
        }
        Ok(())
    })?;
    Ok(assembly)
}

/// The numbers that the file gives to mods' blocks, which may be ones that a later Minecraft took.
fn mod_names(root: Tag<'_>) -> FxHashMap<u16, &str> {
    let by_schematica =
        root.list("SchematicaMapping").filter_map(|entry| Some((entry.number().ok()?.try_into().ok()?, entry.name())));
    let by_mcedit = root.list("BlockIDs").filter_map(|entry| Some((entry.name().parse().ok()?, entry.text().ok()?)));
    let is_known = |id: u16, name: &str| id < 256 && (name.starts_with("minecraft:") || !name.contains(':'));
    by_schematica.chain(by_mcedit).filter(|&(id, name)| !is_known(id, name)).collect()
}

/// The dye of each bed and banner, by the index of its voxel. A banner counts its dyes from the other end.
fn dyes(root: Tag<'_>, size: I64Vec3) -> FxHashMap<usize, u8> {
    let dye = |entity: Tag<'_>| {
        let number = |name| Some(entity.find(name)?.number().ok()? as u8 & 15);
        let at = entity.vector().ok().filter(|at| at.cmpge(I64Vec3::ZERO).all() && at.cmplt(size).all())?;
        Some((
            ((at.y * size.z + at.z) * size.x + at.x) as usize,
            number("color").or_else(|| Some(15 - number("Base")?))?,
        ))
    };
    root.list("TileEntities").filter_map(dye).collect()
}

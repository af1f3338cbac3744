//! Sponge's `.schem`, versions 1 to 3, which WorldEdit writes: a palette of names, and a number for each voxel.

use std::collections::BTreeMap;

use glam::I64Vec3;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    exact,
    limits::MAX_KINDS,
    nbt::Tag,
    varint,
};
use crate::{model::names::NameTable, voxel::Progress};

const NEWEST: i64 = 3;

pub fn read<'a>(root: Tag, names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let version = root.find("Version").map_or(Ok(1), Tag::number)?;
    if version > NEWEST {
        return Err(SchematicError::Version { format: "Sponge", version, newest: NEWEST });
    }
    let size = root.size()?;
    let region = box_at(I64Vec3::ZERO, size)?;
    let mut assembly = Assembly::new(&[region], names, progress)?;
    assembly.add_lists_of(root, region.min);
    let (holder, mut data) = match root.find("Blocks") {
        Some(blocks) => {
            assembly.add_lists_of(blocks, region.min);
            (blocks, blocks.get("Data")?.bytes()?)
        }
        None if version == NEWEST => return Err(SchematicError::OnlyAir),
        None => (root, root.get("BlockData")?.bytes()?),
    };
    let entries = holder.get("Palette")?;
    if entries.children().count() > MAX_KINDS {
        return Err(SchematicError::TooManyKinds);
    }
    let entries = entries.children().map(|entry| Ok((entry.number()? as u64, entry.name())));
    let entries: BTreeMap<_, _> = entries.collect::<Result<_, SchematicError>>()?;

    if let Some(own) = root.find("Metadata").and_then(|metadata| metadata.find("Orogen")) {
        let mut of_data = crc32fast::Hasher::new();
        of_data.update(data);
        if exact::is_current(own, exact::checksum(size, entries.values().copied(), &of_data))? {
            exact::read(own, region, names.content().blocks(), &mut assembly)?;
            return Ok(assembly);
        }
        assembly.report.was_changed = true;
    }
    assembly.add_box(region, |row, palette| {
        for block in row {
            let Some(number) = varint::take(&mut data).map(u64::from) else {
                return Err(SchematicError::WrongCount(size));
            };
            let name = || entries.get(&number).map(|name| name.to_string());
            *block = palette.block(number, || name().ok_or(SchematicError::NotInPalette(number)))?;
        }
        Ok(())
    })?;
    if data.is_empty() { Ok(assembly) } else { Err(SchematicError::WrongCount(size)) }
}

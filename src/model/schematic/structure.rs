//! The `.nbt` of Minecraft's structure blocks: a palette, and a list of places in any order.

use glam::I64Vec3;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    limits::MAX_KINDS,
    nbt::Tag,
};
use crate::{
    model::names::NameTable,
    voxel::{Block, Progress, VoxelPos},
};

pub fn read<'a>(root: Tag, names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let region = box_at(I64Vec3::ZERO, root.get("size")?.vector()?)?;
    // A shipwreck has several palettes, of which the game picks one.
    let entries = root.list("palettes").next().map_or_else(|| root.get("palette"), Ok)?;
    let entries: Vec<_> = entries.children().take(MAX_KINDS + 1).collect();
    if entries.len() > MAX_KINDS {
        return Err(SchematicError::TooManyKinds);
    }
    let mut assembly = Assembly::new(&[region], names, progress)?;
    assembly.report.left_out.entities += root.list("entities").count() as u64;
    let mut voxels = Vec::new();
    for voxel in root.list("blocks") {
        let place = voxel.get("pos")?;
        let at = Some(VoxelPos(place.vector()?)).filter(|&at| region.contains(at)).ok_or_else(|| place.damaged())?;
        voxels.push((region.index_of(at), voxel.get("state")?.number()? as u64));
        if let Some(data) = voxel.find("nbt") {
            assembly.report.left_out.add_block_data(data);
        }
    }
    voxels.sort_by_key(|(index, _)| *index);
    let mut voxels = voxels.into_iter().peekable();
    let mut start = 0;
    assembly.add_box(region, |row, palette| {
        row.fill(Block::AIR);
        while let Some((index, number)) = voxels.next_if(|(index, _)| *index < start + row.len()) {
            let name = || entries.get(number as usize).ok_or(SchematicError::NotInPalette(number))?.block_name();
            row[index - start] = palette.block(number, name)?;
        }
        start += row.len();
        Ok(())
    })?;
    Ok(assembly)
}

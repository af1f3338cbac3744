//! The `.nbt` of Minecraft's structure blocks: a palette, and a list of places in any order.

use glam::I64Vec3;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    limits::MAX_KINDS,
    nbt::Tag,
};
use crate::{
    model::{
        GAP,
        names::{NameTable, Purpose},
    },
    voxel::{Progress, VoxelPos},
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
    // A jigsaw block stands for its final state, which gets a number from this one on.
    const FINAL_STATES: u64 = 1 << 40;
    let mut final_states = Vec::new();
    for voxel in root.list("blocks") {
        let place = voxel.get("pos")?;
        let at = Some(VoxelPos(place.vector()?)).filter(|&at| region.contains(at)).ok_or_else(|| place.damaged())?;
        let data = voxel.find("nbt");
        let final_state = data.and_then(|data| data.find("final_state")?.text().ok());
        if let Some(name) = final_state.filter(|_| names.purpose() == Purpose::Import) {
            voxels.push((region.index_of(at), FINAL_STATES + final_states.len() as u64));
            final_states.push(name);
            continue;
        }
        voxels.push((region.index_of(at), voxel.get("state")?.number()? as u64));
        data.into_iter().for_each(|data| assembly.add_block_entity(Some(at), data));
    }
    let name = |number: u64| match number.checked_sub(FINAL_STATES).and_then(|index| final_states.get(index as usize)) {
        Some(&name) => Ok(name.to_owned()),
        None => entries.get(number as usize).ok_or(SchematicError::NotInPalette(number))?.block_name(),
    };
    assembly.add_scattered(region, GAP, voxels, name)?;
    Ok(assembly)
}

//! The `.mcstructure` of Minecraft's Bedrock edition: little-endian NBT, with states of its own.

use glam::I64Vec3;

use super::{
    assembly::{Assembly, box_at},
    error::SchematicError,
    limits::{MAX_DEPTH, MAX_KINDS},
    nbt::Tag,
};
use crate::{
    model::{GAP, names::NameTable},
    voxel::{Progress, VoxelPos},
};

const COMPOUND: u8 = 10;

/// Turns a whole file's numbers round, so that it reads as the Java edition's NBT does.
pub fn make_big_endian(mut bytes: &mut [u8]) -> Result<(), SchematicError> {
    turn(&mut bytes, 1)?;
    turn_text(&mut bytes)?;
    turn_value(&mut bytes, COMPOUND, 0)
}

/// Turns the next number round, and gives it.
fn turn(bytes: &mut &mut [u8], width: usize) -> Result<usize, SchematicError> {
    let number = bytes.split_off_mut(..width).ok_or(SchematicError::CutShort)?;
    number.reverse();
    Ok(number.iter().fold(0, |value: usize, &byte| value.wrapping_shl(8) | usize::from(byte)))
}

fn turn_text(bytes: &mut &mut [u8]) -> Result<(), SchematicError> {
    let length = turn(bytes, 2)?;
    bytes.split_off_mut(..length).map(drop).ok_or(SchematicError::CutShort)
}

fn turn_value(bytes: &mut &mut [u8], kind: u8, depth: usize) -> Result<(), SchematicError> {
    let item = match kind {
        _ if depth > MAX_DEPTH => return Err(SchematicError::TooDeep),
        1..=6 => return turn(bytes, [1, 2, 4, 8, 4, 8][usize::from(kind) - 1]).map(drop),
        8 => return turn_text(bytes),
        COMPOUND => {
            while let kind @ 1.. = turn(bytes, 1)? as u8 {
                turn_text(bytes)?;
                turn_value(bytes, kind, depth + 1)?;
            }
            return Ok(());
        }
        7 => 1,
        9 => turn(bytes, 1)? as u8,
        11 => 3,
        12 => 4,
        _ => return Err(SchematicError::DamagedNbt),
    };
    (0..turn(bytes, 4)?).try_for_each(|_| turn_value(bytes, item, depth + 1))
}

/// The first of its two layers has the blocks, and the second the water that stands in them.
pub fn read<'a>(root: Tag, names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let size = root.get("size")?.vector()?;
    let region = box_at(I64Vec3::ZERO, size)?;
    let structure = root.get("structure")?;
    let palette = structure.get("palette")?.get("default")?;
    let entries: Vec<_> = palette.list("block_palette").take(MAX_KINDS + 1).collect();
    let layer = structure.list("block_indices").next().ok_or(SchematicError::MissingTag("block_indices"))?;
    if entries.len() > MAX_KINDS {
        return Err(SchematicError::TooManyKinds);
    } else if layer.children().count() as i64 != size.element_product() {
        return Err(SchematicError::WrongCount(size));
    }
    let mut assembly = Assembly::new(&[region], names, progress)?;
    assembly.report.left_out.entities += structure.list("entities").count() as u64;
    for data in palette.list("block_position_data") {
        let place = |index: u32| I64Vec3::splat(index.into()) / I64Vec3::new(size.y * size.z, size.z, 1) % size;
        let at = data.name().parse().ok().map(|index| VoxelPos(place(index)));
        data.find("block_entity_data").into_iter().for_each(|entity| assembly.add_block_entity(at, entity));
    }
    let is_water = |number: Tag| {
        let entry = entries.get(usize::try_from(number.number().ok()?).ok()?)?;
        Some(entry.find("name")?.text().ok()?.ends_with("water"))
    };
    let mut waters = structure.list("block_indices").skip(1).take(1).flat_map(Tag::children);
    // It goes along z first, and then up. A number below 0 is no block. Ours has the water in its lowest bit.
    let voxel = |(index, number): (i64, Tag)| {
        let at = VoxelPos::new(index / size.z / size.y, index / size.z % size.y, index % size.z);
        let is_wet = waters.next().and_then(is_water).unwrap_or(false);
        Some((region.index_of(at), u64::try_from(number.number().ok()?).ok()? << 1 | u64::from(is_wet)))
    };
    let name = |number: u64| {
        let entry = entries.get(number as usize >> 1).ok_or(SchematicError::NotInPalette(number >> 1))?;
        Ok(java_name(*entry)?.replacen('[', if number & 1 == 1 { "[waterlogged=true," } else { "[" }, 1))
    };
    assembly.add_scattered(region, GAP, (0..).zip(layer.children()).filter_map(voxel).collect(), name)?;
    Ok(assembly)
}

/// A palette's entry, with the states that the Java edition would give it.
fn java_name(entry: Tag) -> Result<String, SchematicError> {
    let name = entry.get("name")?.text()?;
    let is_door = name.ends_with("_door");
    let state = |tag: Tag| {
        let pick = |state: &str, values: &[&str]| {
            Some(format!("{state}={}", values.get(usize::try_from(tag.number().ok()?).ok()?)?))
        };
        let text = |state: &str| Some(format!("{state}={}", tag.text().ok()?));
        match tag.name() {
            "weirdo_direction" => pick("facing", &["east", "west", "south", "north"]),
            "direction" if name.ends_with("trapdoor") => pick("facing", &["east", "west", "south", "north"]),
            "direction" if is_door => pick("facing", &["east", "south", "west", "north"]),
            "direction" => pick("facing", &["south", "west", "north", "east"]),
            "facing_direction" => pick("facing", &["down", "up", "north", "south", "west", "east"]),
            "minecraft:cardinal_direction" if is_door => turned(tag, ["west", "north", "east", "south"]),
            "minecraft:cardinal_direction" => text("facing"),
            // It names the side that the torch is fixed to.
            "torch_facing_direction" => turned(tag, ["south", "west", "north", "east"]),
            "upside_down_bit" => pick("half", &["bottom", "top"]),
            "top_slot_bit" => pick("type", &["bottom", "top"]),
            "minecraft:vertical_half" => text("type"),
            "upper_block_bit" => pick("half", &["lower", "upper"]),
            "door_hinge_bit" => pick("hinge", &["left", "right"]),
            "open_bit" => pick("open", &["false", "true"]),
            "hanging" => pick("hanging", &["false", "true"]),
            "pillar_axis" => text("axis"),
            "liquid_depth" => Some(format!("level={}", tag.number().ok()?)),
            "wood_type" | "old_log_type" | "new_log_type" | "old_leaf_type" | "stone_type" => text("variant"),
            "color" => text("color"),
            _ => None,
        }
    };
    Ok(format!("{name}[{}]", entry.list("states").filter_map(state).collect::<Vec<_>>().join(",")))
}

/// The facing that stands in the place of the tag's: `ways` has one for north, east, south and west.
fn turned(tag: Tag, ways: [&str; 4]) -> Option<String> {
    let own = tag.text().ok()?;
    Some(format!("facing={}", ways[["north", "east", "south", "west"].iter().position(|way| *way == own)?]))
}

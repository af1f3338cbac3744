//! Luanti's `.mts`: a list of names, and then each node's number, chance and `param2`, packed.
//!
//! Luanti's north is +Z and ours is −Z, with east and up the same, so z is reversed to leave a building unmirrored.

use std::io::Read;

use flate2::bufread::ZlibDecoder;
use glam::I64Vec3;

use super::{
    assembly::{Assembly, box_at},
    error::{SchematicError, packing_error},
    limits::MAX_UNPACKED,
};
use crate::{
    model::{GAP, names::NameTable},
    voxel::{Progress, Side},
};

const NEWEST: i64 = 4;
/// The node that stands for the upper half of any door.
pub const DOOR_TOP: &str = "doors:hidden";

struct Header<'a>(&'a [u8]);

impl<'a> Header<'a> {
    fn take(&mut self, length: i64) -> Result<&'a [u8], SchematicError> {
        self.0.split_off(..length as usize).ok_or(SchematicError::CutShort)
    }

    fn number(&mut self) -> Result<i64, SchematicError> {
        self.take(2).map(|bytes| u16::from_be_bytes([bytes[0], bytes[1]]).into())
    }

    fn text(&mut self) -> Result<String, SchematicError> {
        let length = self.number()?;
        Ok(String::from_utf8_lossy(self.take(length)?).into_owned())
    }
}

pub fn read<'a>(bytes: &[u8], names: &'a NameTable, progress: Progress<'a>) -> Result<Assembly<'a>, SchematicError> {
    let mut header = Header(bytes);
    header.take(4)?;
    let version = header.number()?;
    if !(1..=NEWEST).contains(&version) {
        return Err(SchematicError::Version { format: "MTS", version, newest: NEWEST });
    }
    let size = I64Vec3::new(header.number()?, header.number()?, header.number()?);
    let region = box_at(I64Vec3::ZERO, size)?;
    // The chances of whole layers.
    header.take(if version >= 3 { size.y } else { 0 })?;
    let entries = (0..header.number()?).map(|_| header.text()).collect::<Result<Vec<_>, _>>()?;
    let nodes = unpack_nodes(header.0, size)?;
    let (numbers, params) = nodes.split_at(nodes.len() / 2);
    let (chances, turns) = params.split_at(params.len() / 2);
    let number_at = |index: usize| u16::from_be_bytes([numbers[index * 2], numbers[index * 2 + 1]]);
    // No dice are thrown. Version 1 has no "never", and version 4 keeps a flag in the top bit.
    let is_never = |chance: u8| version > 1 && chance & if version == 4 { 0x7f } else { 0xff } == 0;
    let door_top = entries.iter().position(|name| name == DOOR_TOP).map(|number| number as u16);
    let is_door = |number: u16| entries.get(usize::from(number)).is_some_and(|name| name.contains(":door"));

    let mut assembly = Assembly::new(&[region], names, progress)?;
    let mut rows = 0;
    assembly.add_box(region, |row, palette| {
        let y = rows / size.z;
        let z = size.z - 1 - rows % size.z;
        rows += 1;
        let start = ((z * size.y + y) * size.x) as usize;
        let width = row.len();
        for (index, block) in (start..).zip(row) {
            if is_never(chances[index]) {
                *block = GAP;
                continue;
            }
            let is_top = Some(number_at(index)) == door_top && y > 0 && is_door(number_at(index - width));
            let source = if is_top { index - width } else { index };
            let number = number_at(source);
            let turn = turns[source] & 31;
            let name = || {
                let name = entries.get(usize::from(number)).ok_or(SchematicError::NotInPalette(number.into()))?;
                Ok(format!("{name}[{}{}]", if is_top { "half=upper," } else { "" }, states(turn)))
            };
            *block = palette.block(u64::from(number) << 6 | u64::from(is_top) << 5 | u64::from(turn), name)?;
        }
        Ok(())
    })?;
    Ok(assembly)
}

/// Four bytes for each node.
fn unpack_nodes(packed: &[u8], size: I64Vec3) -> Result<Vec<u8>, SchematicError> {
    let length = size.element_product() as usize * 4;
    if length > MAX_UNPACKED {
        return Err(SchematicError::TooManyBytes);
    }
    let mut nodes = Vec::new();
    ZlibDecoder::new(packed).take(length as u64 + 1).read_to_end(&mut nodes).map_err(packing_error)?;
    if nodes.len() == length { Ok(nodes) } else { Err(SchematicError::WrongCount(size)) }
}

/// `param2` as Minecraft's states. The file does not say which of its meanings a node uses, so both are given: as a
/// `facedir`, and as `mounted`, the way that a `wallmounted` node faces.
pub fn states(param2: u8) -> String {
    use Side::*;
    let (top, backs) = [
        (Up, [North, East, South, West]),
        (North, [Down, East, Up, West]),
        (South, [Up, East, Down, West]),
        (East, [North, Down, South, Up]),
        (West, [North, Up, South, Down]),
        (Down, [North, West, South, East]),
    ][usize::from(param2 / 4 % 6)];
    // Stairs are solid at their back and bottom, so on their side they may be upright stairs of another facing.
    let (facing, is_flipped) = match backs[usize::from(param2 % 4)] {
        back @ (Up | Down) => (top.opposite(), back == Up),
        back => (back, top == Down),
    };
    let facing = format!("{facing:?}").to_lowercase();
    let [half, slab] = [is_flipped, top == Down].map(|is_top| if is_top { "top" } else { "bottom" });
    let axis = ["x", "y", "z"][top.axis()];
    let mounted = ["down", "up", "west", "east", "south", "north", "down", "up"][usize::from(param2 % 8)];
    format!("facing={facing},half={half},type={slab},axis={axis},mounted={mounted}")
}

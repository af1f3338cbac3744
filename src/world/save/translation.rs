//! The bytes of a model in our own blocks. A world keeps them, so that its land outlasts changes to the table of names.

use glam::I64Vec3;

use super::error::{Damage, StoreError};
use crate::model::Blueprint;

/// The size and the palette, as RON.
type Heading = ([i64; 3], Vec<String>);

pub fn encode_translation(model: &Blueprint) -> Vec<u8> {
    let heading = ron::to_string(&(model.size.to_array(), &model.palette)).expect("text can be written as RON");
    let cells: Vec<_> = model.cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
    [heading.as_bytes(), b"\n", &lz4_flex::compress(&cells)].concat()
}

pub fn decode_translation(bytes: &[u8]) -> Result<Blueprint, StoreError> {
    read(bytes).ok_or(StoreError::Damaged(Damage::MalformedModel))
}

fn read(bytes: &[u8]) -> Option<Blueprint> {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let (size, palette): Heading = ron::de::from_bytes(parts.next()?).ok()?;
    let size =
        Some(I64Vec3::from(size)).filter(|&size| size.min_element() > 0 && Blueprint::check_size(size).is_ok())?;
    let volume = size.element_product() as usize;
    let cells = lz4_flex::decompress(parts.next()?, 2 * volume).ok()?;
    let cells: Vec<_> = cells.as_chunks().0.iter().map(|&cell| u16::from_le_bytes(cell)).collect();
    let is_whole = cells.len() == volume && cells.iter().all(|&cell| usize::from(cell) < palette.len());
    is_whole.then_some(Blueprint { size, palette, cells, ground: 0, joints: Vec::new() })
}

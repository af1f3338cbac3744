//! Guessing which block a mistyped name stands for.

use super::BlockSet;
use crate::voxel::{Block, BlockShape, hints::nearest};

/// Built-in blocks, and other words that people use for them. These are suggested, never accepted.
const SYNONYMS: [(&str, &[&str]); 14] = [
    ("air", &["empty", "none", "nothing", "void"]),
    ("dirt", &["earth", "soil"]),
    ("flame", &["fire"]),
    ("iron", &["metal", "steel"]),
    ("lamp", &["glowstone", "light"]),
    ("leaves", &["foliage", "leaf"]),
    ("log", &["tree", "trunk"]),
    ("planks", &["boards", "timber", "wood", "wooden"]),
    ("plaster", &["stucco"]),
    ("poppy", &["flower"]),
    ("stone", &["rock"]),
    ("thatch", &["hay", "straw"]),
    ("water", &["ocean", "sea"]),
    ("white_cloth", &["cloth", "fabric", "wool"]),
];

/// The name of the block that an unknown name probably stands for.
fn meant_by(blocks: &BlockSet, name: &str) -> Option<String> {
    // A slip in the name of a pack's block is not a built-in one.
    if let Some((pack, own)) = name.to_lowercase().split_once(':') {
        let of_pack = blocks.offered().filter_map(|block| block.name().strip_prefix(pack)?.strip_prefix(':'));
        if let Some(meant) = nearest(own, of_pack) {
            return Some(format!("{pack}:{meant}"));
        }
    }
    // Other games put a namespace first, as in `minecraft:stone`.
    let name = name.rsplit(':').next().unwrap_or(name).to_lowercase();
    if let Some(rgb) = Block::parse_colour(&format!("#{}", name.trim_start_matches("0x"))) {
        return Some(Block::colour_name(rgb));
    }
    let synonym = SYNONYMS.iter().find(|(_, words)| words.contains(&name.as_str())).map(|(block, _)| *block);
    let whole_shapes = blocks.shapes().iter().filter(|shape| !shape.takes_material()).map(|shape| &*shape.name);
    synonym.or_else(|| nearest(&name, blocks.offered().map(Block::name).chain(whole_shapes))).map(String::from)
}

/// Like [`meant_by`], for a name that may have a shape and states, which it keeps.
pub fn shaped_meant_by(blocks: &BlockSet, name: &str) -> Option<String> {
    let (stem, states) = name.split_at(name.find('[').unwrap_or(name.len()));
    let stem = stem.trim_end().to_lowercase();
    let is_shape = |last: &str| blocks.shape(last).is_some_and(BlockShape::takes_material);
    match stem.rsplit_once(['_', ' ']).filter(|(_, last)| is_shape(last)) {
        Some((material, shape)) => Some(format!("{}_{shape}{states}", meant_by(blocks, material)?)),
        None => Some(meant_by(blocks, &stem)? + states),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_synonym_leads_to_a_block() {
        assert!(SYNONYMS.iter().all(|(block, _)| Block::named(block).is_ok()));
    }
}

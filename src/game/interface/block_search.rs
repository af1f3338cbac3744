//! Finding blocks by their names, or by the words that other games have for them.

use crate::voxel::{Block, BlockSet};

/// Words, and the blocks that they find. `*` stands for the start of a name.
const OTHER_WORDS: [(&str, &str); 27] = [
    ("oak", "planks log leaves dark_planks dark_log"),
    ("spruce", "pine_log needles"),
    ("acacia jungle mangrove", "redwood_planks redwood_log pine_planks palm_log palm_leaves"),
    ("cherry", "blossom birch_planks"),
    ("crimson warped", "plum_planks teal_planks"),
    ("wood timber boards", "*planks *log beam"),
    ("tree trunk", "*log *leaves needles"),
    ("wool fabric", "*cloth"),
    ("window stained", "*glass"),
    ("cobblestone", "*cobble"),
    ("concrete terracotta stucco", "*plaster clay"),
    ("quartz calcite diorite", "marble marble_bricks limestone"),
    ("deepslate blackstone obsidian", "slate basalt basalt_bricks dark_bricks"),
    ("andesite rock", "stone smooth_stone granite"),
    ("prismarine", "teal_tiles"),
    ("purpur", "lilac_tiles"),
    ("roof", "*tiles shingles thatch"),
    ("hay straw", "thatch wheat"),
    ("glowstone light lantern", "lamp glowcap crystal torch lantern"),
    ("fire", "flame"),
    ("flower", "poppy buttercup bluebell"),
    ("grass", "tuft"),
    ("metal steel", "*iron *copper gold"),
    ("soil earth podzol", "dirt mud farmland"),
    ("barrel box", "crate"),
    ("mushroom", "glowcap fungus_stem"),
    ("diamond gem", "crystal amethyst"),
];

fn answers_to(block: Block, word: &str) -> bool {
    let name = block.name();
    let is_listed = |listed: &str| listed.strip_prefix('*').map_or(listed == name, |end| name.ends_with(end));
    // The first letters of a word are enough, so that the list narrows as it is typed.
    let is_meant = |known: &str| word.len() > 2 && (known.starts_with(word) || word.strip_suffix('s') == Some(known));
    name.contains(word)
        || OTHER_WORDS.iter().any(|(words, blocks)| words.split(' ').any(is_meant) && blocks.split(' ').any(is_listed))
}

/// Each shape that takes a material, in the one that is usual for it. Furniture comes first.
pub fn usual_forms(blocks: &BlockSet) -> Vec<Block> {
    let mut shapes = blocks.shapes().to_vec();
    shapes.sort_by_key(|shape| !shape.furniture);
    let material = |shape: &str| match shape {
        "bed" | "carpet" => "red_cloth",
        "pane" => "glass",
        "wall" => "cobble",
        _ => "planks",
    };
    shapes.into_iter().filter_map(|shape| Block::built_in(material(&shape.name)).in_shape(shape)).collect()
}

/// The blocks that answer to every word of a search in lower case. One that ends in a shape, like "brick stairs", finds
/// materials in that shape.
pub fn found_blocks(blocks: &BlockSet, search: &str) -> Vec<Block> {
    let mut words: Vec<_> = search.split_whitespace().filter(|&word| word != "block").collect();
    let shape_of = |word: &str| {
        blocks.shapes().iter().copied().find(|it| it.name.trim_end_matches('s') == word.trim_end_matches('s'))
    };
    let shape = words.last().and_then(|last| shape_of(last)).filter(|shape| shape.takes_material());
    words.pop_if(|_| shape.is_some());
    let is_found = |&block: &Block| block != Block::AIR && words.iter().all(|word| answers_to(block, word));
    match shape {
        Some(shape) => blocks.offered().filter(is_found).filter_map(|block| block.in_shape(shape)).collect(),
        None => blocks.offered().chain(blocks.whole_shapes()).filter(is_found).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_games_words_find_our_blocks() {
        let first = |search| found_blocks(BlockSet::built_in(), search).first().map(|block| block.name());
        let found = ["oak planks", "red wool", "window", "cobblestone stair", "iron block", "wwezf"].map(first);
        let wanted = ["planks", "red_cloth", "glass", "cobble_stairs", "iron_ore"].map(Some);
        assert_eq!((&found[..5], found[5]), (&wanted[..], None));
        let names = OTHER_WORDS.iter().flat_map(|words| words.1.split(' ')).filter(|name| !name.starts_with('*'));
        names.for_each(|name| assert!(Block::named(name).is_ok(), "{name}"));
    }
}

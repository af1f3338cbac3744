//! `import` through the binary: beside a `census` of its box, and beside an import of a tenth of the blocks.

use std::{collections::HashMap, fs, io::Write};

use fastnbt::{ByteArray, Value};
use flate2::{Compression, write::GzEncoder};

use crate::{
    race::{Goal, Race},
    saving::Worlds,
};

/// Two million blocks, and ten times as many.
const SIZES: [(&str, [i16; 3]); 2] = [("2M", [125, 128, 125]), ("20M", [500, 128, 313])];
const KINDS: [&str; 12] = [
    "stone_bricks",
    "cobblestone",
    "oak_planks",
    "spruce_log[axis=x]",
    "glass",
    "white_wool",
    "bricks",
    "sandstone",
    "oak_stairs[facing=east]",
    "stone_slab[type=top]",
    "oak_fence",
    "red_concrete",
];

/// A Sponge schematic with no air, whose block changes every eight voxels on average.
fn schematic(size: [i16; 3]) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let runs = std::iter::repeat_with(|| std::iter::repeat_n(random.i8(0..KINDS.len() as i8), random.usize(1..16)));
    let data = runs.flatten().take(size.iter().map(|&side| side as usize).product()).collect();
    let palette = KINDS.iter().map(|kind| format!("minecraft:{kind}")).zip((0..).map(Value::Int)).collect();
    let mut root: HashMap<_, _> = ["Width", "Height", "Length"].into_iter().zip(size.map(Value::Short)).collect();
    root.extend([("Palette", Value::Compound(palette)), ("BlockData", Value::ByteArray(ByteArray::new(data)))]);
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(&fastnbt::to_bytes(&root).unwrap()).unwrap();
    packer.finish().unwrap()
}

pub fn run(race: &mut Race, worlds: &Worlds) {
    let bottom = worlds.top - 64;
    let [small, large] = SIZES.map(|(name, size)| {
        let file = worlds.home().join(format!("{name}.schem"));
        if !file.exists() {
            fs::write(&file, schematic(size)).unwrap();
        }
        race.time(&format!("import/{name}"), &[()], |()| {
            _ = fs::remove_dir_all(worlds.home().join("worlds/imported"));
            worlds.run(&format!("import {name}.schem --world imported --recipe earth --at 0,{bottom},0"))
        })
    });
    for recipe in ["terra", "earth"] {
        let line = format!("census --recipe {recipe} --from 0,{bottom},0 --to 124,{},124", bottom + 127);
        let census = race.time(&format!("import/census of {recipe}"), &[()], |()| worlds.run(&line));
        let peer = format!("census of that box in {recipe}");
        race.compare("import 2 million blocks into a new world", small, &peer, census, Goal::AtMost(3.0));
    }
    race.compare("import 20 million blocks", large, "2 million", small, Goal::AtMost(12.0));
}

//! Cells that mean "leave the land alone".

use fastnbt::{Value, nbt};

use super::{
    files::{Sample, bytes, tag, with},
    names_in, read,
};

/// For each cell: `#` for a block, `.` for air, and `_` for a gap.
fn cells(file: &[u8]) -> String {
    let (model, _) = read(file).unwrap();
    let stated = names_in(model.stated_air.as_ref().unwrap());
    let sign = |cell| match cell {
        ("air", "air") => '_',
        ("air", _) => '.',
        _ => '#',
    };
    names_in(&model).into_iter().zip(stated).map(sign).collect()
}

#[test]
fn every_format_keeps_its_gaps_apart_from_its_air() {
    let sample = Sample::new([3, 1, 1], &["minecraft:bricks", "minecraft:air", "minecraft:structure_void"], &[0, 1, 2]);
    for root in [sample.sponge(2), sample.sponge(3), sample.litematic(), sample.structure()] {
        assert_eq!(cells(&bytes(&root)), "#._");
    }
    let mut unlisted = sample.structure();
    let Value::List(blocks) = tag(&mut unlisted, "blocks") else { panic!("it has no list of blocks") };
    blocks.remove(0);
    assert_eq!(cells(&bytes(&unlisted)), "#._");

    let nodes = Sample::new([4, 1, 1], &["default:brick", "air", "ignore"], &[0, 1, 0, 2]);
    assert_eq!(cells(&nodes.mts(&[[127, 0], [127, 0], [0, 0], [127, 0]])), "#.__");
}

#[test]
fn the_land_between_regions_is_a_gap_and_a_gap_hides_no_block() {
    let names = ["minecraft:bricks", "minecraft:air", "minecraft:structure_void"];
    let region = |x, numbers: &[u32]| Sample::new([2, 1, 1], &names, numbers).region([x, 0, 0], [false; 3]);
    let two = |other| with(with(nbt!({"Version": 6}), "Regions.a", region(0, &[0, 1])), "Regions.b", other);
    assert_eq!(cells(&bytes(&two(region(4, &[1, 0])))), "#.__.#");
    assert!(cells(&bytes(&two(region(0, &[2, 2])))).starts_with('#'));
}

use fastnbt::{Value, nbt};

use super::{files::*, names_in, read};
use crate::model::{ModelContents, ModelSource, NameTable, schematic::exact::byte_array};

#[test]
fn every_format_with_a_palette_gives_the_same_blocks_however_it_is_packed() {
    let kinds = [
        ("minecraft:air", "air"),
        ("minecraft:stone", "stone"),
        ("minecraft:oak_stairs[facing=east,half=top]", "planks_stairs[facing=east,half=top]"),
        ("minecraft:birch_log[axis=z]", "birch_log[axis=z]"),
    ];
    // Over 128 entries take two bytes in Sponge, and 9 bits run across Litematica's words.
    let palette = (0..300).map(|number| format!("{},n={number}]", kinds[number % 4].0.trim_end_matches(']')));
    let palette = palette.map(|name| if name.contains('[') { name } else { name.replace(',', "[") }).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let numbers: Vec<_> = (0..35 * 3 * 34).map(|_| random.u32(..300)).collect();
    let expected: Vec<_> = numbers.iter().map(|&number| kinds[number as usize % 4].1).collect();
    let sample = Sample { size: [35, 3, 34], palette, numbers };
    for root in [sample.sponge(1), sample.sponge(2), sample.sponge(3), sample.litematic(), sample.structure()] {
        let plain = bytes(&root);
        for file in [gzip(&plain), zlib(&plain), gzip(&gzip(&plain)), plain] {
            let (model, report) = read(&file).unwrap();
            assert!(model.size().to_array() == [35, 3, 34] && names_in(&model) == expected);
            assert_eq!(report.blocks as usize, expected.iter().filter(|name| **name != "air").count());
        }
    }
}

#[test]
fn a_palette_may_have_the_newer_keys_or_names_alone() {
    let sample = Sample::new([2, 1, 1], &["air", "air"], &[0, 1]);
    let mixed = nbt!([{"id": "minecraft:birch_log", "properties": {"axis": "z"}}, {"": "minecraft:stone"}]);
    let plain = nbt!(["minecraft:sand", "minecraft:snow"]);
    for (palette, expected) in [(mixed, ["birch_log[axis=z]", "stone"]), (plain, ["sand", "snow_carpet"])] {
        let root = with(sample.structure(), "palette", palette);
        assert_eq!(names_in(&read(&bytes(&root)).unwrap().0), expected);
    }
}

#[test]
fn regions_keep_their_places_and_the_air_of_one_hides_nothing_of_another() {
    let stone = Sample::new([2, 1, 1], &["air", "stone"], &[1, 1]).region([-2, 5, 0], [true; 3]);
    let sand = Sample::new([4, 1, 1], &["air", "sand"], &[0, 1, 0, 1]).region([-1, 5, 0], [false; 3]);
    let root = with(with(nbt!({}), "Regions.a", stone), "Regions.b", sand);
    assert_eq!(names_in(&read(&bytes(&root)).unwrap().0), ["stone", "stone", "sand", "air", "sand"]);
}

#[test]
fn numbered_blocks_get_their_states_and_a_door_joins_the_data_of_its_halves() {
    let voxels = [
        (64, 1 | 4, "planks_door[facing=south,hinge=right,open=true]"),
        (53, 1 | 4, "planks_stairs[facing=west,half=top]"),
        (17, 2 | 8, "birch_log[axis=z]"),
        (44, 3 | 8, "cobble_slab[type=top]"),
        (125, 5, "dark_planks"),
        (64, 8 | 1, "planks_door[facing=south,half=upper,hinge=right,open=true]"),
        (35, 14, "red_cloth"),
        (50, 2, "torch[facing=west]"),
        (96, 3 | 4, "planks_trapdoor[facing=east,open=true]"),
        (65, 3, "planks_ladder[facing=south]"),
    ];
    let root = Sample::new([5, 2, 1], &[], &voxels.map(|(id, data, _)| id * 16 + data)).mcedit();
    assert_eq!(names_in(&read(&bytes(&root)).unwrap().0), voxels.map(|voxel| voxel.2));
}

#[test]
fn a_mods_numbers_are_read_as_the_program_that_saved_them_packs_and_names_them() {
    let root = Sample::new([2, 1, 1], &[], &[16, 16]).mcedit();
    let by_mcedit = with(root, "AddBlocks", Value::ByteArray(byte_array(vec![0x20])));
    for (root, stone) in [(with(by_mcedit.clone(), "WEOriginX", Value::Int(0)), 0), (by_mcedit, 1)] {
        let (model, report) = read(&bytes(&root)).unwrap();
        assert_eq!((names_in(&model)[stone], &*report.guesses[0].name), ("stone", "mcedit:513"));
        assert_ne!(names_in(&model)[1 - stone], "stone");
    }
    let root = Sample::new([2, 1, 1], &[], &[217 * 16, 35 * 16 + 14]).mcedit();
    for (key, names) in [
        ("SchematicaMapping", nbt!({"quarry:marble": 217, "minecraft:wool": 35})),
        ("BlockIDs", nbt!({"217": "quarry:marble", "35": "minecraft:wool"})),
    ] {
        assert_eq!(names_in(&read(&bytes(&with(root.clone(), key, names))).unwrap().0), ["marble", "red_cloth"]);
    }
    let refusal = read(&bytes(&with(root, "Materials", nbt!("Pocket")))).unwrap_err();
    assert!(refusal.to_string().contains("Pocket edition"));
}

#[test]
fn numbered_beds_and_banners_keep_their_dyes_and_giant_mushrooms_their_stems() {
    let numbers = [99 * 16 + 10, 100 * 16 + 15, 100 * 16 + 14, 26 * 16, 26 * 16, 176 * 16, 176 * 16, 16];
    let entities = nbt!([{"x": 0, "y": 1, "z": 0, "color": 11}, {"x": 1, "y": 1, "z": 0, "Base": 1}]);
    let root = with(Sample::new([4, 2, 1], &[], &numbers).mcedit(), "TileEntities", entities);
    let names = names_in(&read(&bytes(&root)).unwrap().0);
    assert_eq!(names[..3], ["plaster", "plaster", "red_cloth"]);
    assert_eq!(names[3..7], ["red_cloth_bed", "blue_cloth_bed", "red_cloth_fence", "white_cloth_fence"]);
}

#[test]
fn every_numbered_block_that_can_be_seen_arrives_as_a_block() {
    let numbers: Vec<_> = (16..256 * 16).filter(|number| ![36, 166, 217].contains(&(number / 16))).collect();
    let root = Sample::new([numbers.len() as i32, 1, 1], &[], &numbers).mcedit();
    assert_eq!(read(&bytes(&root)).unwrap().1.blocks as usize, numbers.len());
}

#[test]
fn a_luanti_building_keeps_its_north_and_its_turns_and_loses_nodes_that_never_appear() {
    let palette = ["stairs:stair_wood", "default:tree", "doors:door_wood_b", "doors:hidden", "default:torch_wall"];
    let params = [[127, 0], [127, 1], [127, 12], [1, 0], [127, 21], [128, 0], [127, 2], [127, 0]];
    let (model, _) = read(&Sample::new([2, 2, 2], &palette, &[0, 2, 1, 3, 0, 1, 4, 1]).mts(&params)).unwrap();
    let [north, south] = [[0, 1, 4, 5], [2, 3, 6, 7]].map(|places| places.map(|place| names_in(&model)[place]));
    assert_eq!(north, ["planks_stairs[facing=west,half=top]", "air", "torch[facing=west]", "log"]);
    let door = ["planks_door[facing=east,hinge=right]", "planks_door[facing=east,half=upper,hinge=right]"];
    assert_eq!(south, ["planks_stairs", door[0], "log[axis=x]", door[1]]);
}

#[test]
fn the_report_counts_guesses_by_name_and_what_was_left_out() {
    let palette = ["minecraft:loom", "a:red_jelly[n=1]", "a:red_jelly[n=2]", "a:blue_jelly", "a:unused"];
    let root = with(Sample::new([5, 1, 1], &palette, &[0, 1, 2, 3, 0]).sponge(2), "Entities", nbt!([{}, {}]));
    let root = with(root, "BlockEntities", nbt!([{"Items": [{"id": "egg"}]}, {"Items": []}, {"Text1": "a"}]));
    let source = ModelSource { name: "a".into(), contents: ModelContents::Bytes(bytes(&root).into()) };
    assert_eq!(
        source.read(&NameTable::built_in(), &|_| Ok(())).unwrap().report.unwrap().lines(1),
        [
            "Matched 0 of 5 blocks (0%), and guessed a:red_jelly as #a42c24 (2), 1 more name",
            "Stand-ins: minecraft:loom as crate (2)",
            "Left out 2 entities; the contents of 1 chest or other container; the text, patterns or settings of 1 block",
        ]
    );
}

#[test]
fn luantis_world_edit_files_of_every_age_give_the_same_unmirrored_building() {
    let lines = "0 0 0 default:cobble 0 0\r\n1 0 0 stairs:stair_wood 0 1\r\n0 0 1 default:glass 15 0\r\n";
    let lua = r#"5:return {{["x"]=0,["y"]=0,["z"]=0,["name"]="default:cobble",["meta"]={["fields"]={["text"]="a \"}\" {"}}},
        {["x"]=1,["param2"]=1,["y"]=0,["z"]=0,["name"]="stairs:stair_wood"}, {["x"]=0,["y"]=0,["z"]=1,["name"]="default:glass"}}"#;
    let shared = r#"5:local _={};_[1]="default:cobble";_[2]="name";return {{x=0,y=0,z=0,[_[2]]=_[1]},
        {x=1,y=0,z=0,param2=1,name="stairs:stair_wood"},{x=0,y=0,z=1,name="default:glass"}}"#;
    for text in [lines, lua, shared] {
        let (model, _) = read(text.as_bytes()).unwrap();
        assert_eq!(names_in(&model), ["glass", "air", "cobble", "planks_stairs[facing=east]"], "{text}");
    }
}

fn bedrock_structure() -> Vec<u8> {
    let text = |text: &str| [&(text.len() as u16).to_le_bytes(), text.as_bytes()].concat();
    let tag = |kind: u8, name: &str, value: &[u8]| [&[kind], &text(name)[..], value].concat();
    let list =
        |kind: u8, items: &[Vec<u8>]| [&[kind], &(items.len() as u32).to_le_bytes()[..], &items.concat()].concat();
    let numbers = |numbers: &[i32]| list(3, &numbers.iter().map(|it| it.to_le_bytes().to_vec()).collect::<Vec<_>>());
    let compound = |tags: &[Vec<u8>]| [tags.concat(), vec![0]].concat();
    let block =
        |name: &str, states: &[Vec<u8>]| compound(&[tag(8, "name", &text(name)), tag(10, "states", &compound(states))]);
    let turned = [tag(3, "weirdo_direction", &1_i32.to_le_bytes()), tag(1, "upside_down_bit", &[1])];
    let blocks = list(10, &[block("minecraft:stone", &[]), block("minecraft:oak_stairs", &turned)]);
    let palette = compound(&[tag(10, "default", &compound(&[tag(9, "block_palette", &blocks)]))]);
    let structure =
        compound(&[tag(9, "block_indices", &list(9, &[numbers(&[0, 1, -1, 0])])), tag(10, "palette", &palette)]);
    let version = tag(3, "format_version", &1_i32.to_le_bytes());
    tag(10, "", &compound(&[version, tag(9, "size", &numbers(&[2, 1, 2])), tag(10, "structure", &structure)]))
}

#[test]
fn a_bedrock_structure_keeps_its_places_and_states() {
    let (model, _) = read(&bedrock_structure()).unwrap();
    assert_eq!(names_in(&model), ["stone", "air", "planks_stairs[facing=west,half=top]", "stone"]);
}

#[test]
fn no_damage_to_a_bedrock_structure_or_a_world_edit_file_is_a_panic() {
    let mut random = fastrand::Rng::with_seed(8);
    let lua = br#"5:local _={};_[1]="default:cobble";return {{x=0,y=0,z=0,name=_[1]},{x=1,y=-2,z=0,param2=1,name="doors:hidden"}}"#;
    for file in [bedrock_structure(), lua.to_vec(), b"0 0 0 default:cobble 0 0\n1 2 3 default:wood 0 9\n".to_vec()] {
        let refused = (0..3000).filter(|_| {
            let mut damaged = file.clone();
            damaged[random.usize(..file.len())] = random.u8(..);
            damaged.truncate(file.len() - random.usize(..3));
            read(&damaged).is_err()
        });
        assert!(refused.count() > 300);
    }
}

#[test]
fn a_jigsaw_block_stands_for_its_final_state() {
    let structure = fastnbt::nbt!({
        "size": [1, 1, 1],
        "palette": [{ "Name": "minecraft:jigsaw" }],
        "blocks": [{ "pos": [0, 0, 0], "state": 0, "nbt": { "final_state": "minecraft:oak_log[axis=x]" } }],
    });
    assert_eq!(names_in(&read(&fastnbt::to_bytes(&structure).unwrap()).unwrap().0), ["log[axis=x]"]);
}

//! `import`, `export`, and maps of edited worlds.

use std::fs;

use crate::command::Home;

/// A box wider than one of a `.vox` file's models, with colour blocks in its corners and between them.
fn built() -> (Home, &'static str) {
    let home = Home::new();
    for (from, to, colour) in
        [("-150,5,-3", "149,6,-3", "c08040"), ("100,5,-3", "101,44,9", "000000"), ("-1,9,0", "0,9,4", "12fe9a")]
    {
        home.run(&format!("fill --world a --recipe flat --from {from} --to {to} --block #{colour}"));
    }
    (home, "--from -150,5,-3 --to 149,44,9")
}

fn files(home: &Home) -> Vec<std::ffi::OsString> {
    let mut names: Vec<_> = fs::read_dir(home.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    names
}

#[test]
fn export_then_import_gives_the_same_census_hash_at_any_level() {
    let (home, region) = built();
    assert!(home.run(&format!("export --world a {region} --out a.VOX")).contains("in 2 models, 3 colours"));
    let census = home.json(&format!("census --world a {region}"));
    for (world, level) in [("b", 0), ("c", -4)] {
        let said = home.run(&format!("import a.VOX --world {world} --recipe flat --at -1000,70,-33 --level {level}"));
        assert!(said.contains("from -1000,70,-33 to -701,109,-21"), "{said}");
        assert_eq!(
            home.json(&format!("census --world {world} --from -1000,70,-33 --to -701,109,-21 --level {level}")),
            census
        );
    }
}

#[test]
fn a_schem_under_any_name_brings_back_shapes_and_carving_and_with_air_empties_the_rest() {
    let (home, region) = built();
    home.run("fill --world a --from 0,7,0 --to 3,7,0 --block planks_stairs[facing=east,half=top]");
    home.run("fill --world a --from 0,128,0 --to 20,130,5 --level -4 --block gold");
    assert!(home.run(&format!("export --world a {region} --out a.SCHEM")).contains("300 × 40 × 13"));
    fs::rename(home.path().join("a.SCHEM"), home.path().join("a.vox")).unwrap();
    let said = home.run("import a.vox --world b --recipe flat --at -150,-95,-3 --with-air");
    assert!(said.contains("Matched every block"), "{said}");
    for (original, copy) in [
        (region, "--from -150,-95,-3 --to 149,-56,9"),
        ("--from 0,112,0 --to 63,143,15 --level -4", "--from 0,-1488,0 --to 63,-1457,15 --level -4"),
    ] {
        assert_eq!(home.json(&format!("census --world b {copy}")), home.json(&format!("census --world a {original}")));
    }
    home.refuses("export --recipe flat --from 0,-1,0 --to 70000,-1,0 --out b.schem", 1, "65535 a side");
}

#[test]
fn an_import_leaves_the_land_in_its_gaps_and_a_refused_one_changes_nothing() {
    let (home, region) = built();
    home.run(&format!("export --world a {region} --out a.vox"));
    let whole = fs::read(home.path().join("a.vox")).unwrap();
    fs::write(home.path().join("cut.vox"), &whole[..whole.len() / 2]).unwrap();
    fs::write(home.path().join("text.vox"), "a shopping list").unwrap();
    let underground = "census --world a --from 0,-100,0 --to 299,-61,12";
    let before = home.json(underground);
    for (file, at, cause) in [
        ("cut.vox", "0,-100,0", "cut short"),
        ("text.vox", "0,-100,0", "not a MagicaVoxel file"),
        ("none.vox", "0,-100,0", "none.vox"),
        ("a.vox", "1073741800,0,0", "outside the world"),
        ("a.vox", "9223372036854775807,0,0", "outside the world"),
    ] {
        ["a", "new"]
            .iter()
            .for_each(|world| home.refuses(&format!("import {file} --world {world} --at {at}"), 1, cause));
    }
    assert_eq!(home.json(underground), before);
    home.refuses("census --world new --from 0,0,0 --to 0,0,0", 1, "new");

    home.run("import a.vox --world a --at 0,-100,0");
    let blocks = &home.json(underground)["blocks"];
    assert!(blocks["#12fe9a"] == 10 && blocks.get("air").is_none(), "{blocks}");
}

#[test]
fn a_refused_export_leaves_no_file_and_does_not_touch_the_old_one() {
    let home = Home::new();
    fs::write(home.path().join("old.vox"), "old").unwrap();
    for (rest, cause) in [
        ("--from 0,9,0 --to 9,19,9 --out old.vox", "nothing but air"),
        ("--from 0,-1,0 --to 99999,-99999,99999 --out old.vox", "the limit is"),
        ("--from 0,-100,0 --to 1023,-700,1023 --out old.vox", "a .vox file holds"),
        ("--from 0,0,0 --to 0,-2000000000,0 --out old.vox", "leaves the world"),
        ("--from 0,-1,0 --to 9,9,9 --out new.obj", ".vox or .glb"),
        ("--from 0,-1,0 --to 9,9,9 --out nowhere/new.glb", "folder does not exist"),
    ] {
        home.refuses(&format!("export --recipe flat {rest}"), 1, cause);
    }
    assert_eq!((files(&home), fs::read(home.path().join("old.vox")).unwrap()), (vec!["old.vox".into()], b"old".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_that_runs_out_of_room_midway_says_so_and_leaves_the_old_file_whole() {
    let home = Home::new();
    let export = "export --recipe flat --from 0,-9,0 --to 40,0,40";
    let mut commands = vec![("old.glb", export), ("old.png", "map --size 99x99"), ("old.vox", export)];
    if cfg!(feature = "game") {
        commands.push(("old.png", "shot --recipe flat --view 32 --quality low --size 96x64"));
    }
    for (name, command) in commands {
        fs::write(home.path().join(name), "old").unwrap();
        let mut limited = std::process::Command::new("sh");
        limited.args(["-c", r#"trap "" XFSZ; ulimit -f 1; exec "$@""#, "sh", env!("CARGO_BIN_EXE_orogen")]);
        // The driver would keep its shaders, cut short, for other programs to find.
        limited.args(command.split(' ')).args(["--out", name]).env("MESA_SHADER_CACHE_DISABLE", "true");
        let output = limited.current_dir(home.path()).env("OROGEN_HOME", home.path()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("too large"), "{command}: {message}");
        assert_eq!(fs::read(home.path().join(name)).unwrap(), b"old");
    }
    assert_eq!(files(&home), ["old.glb", "old.png", "old.vox"]);
}

#[test]
fn a_vox_that_magica_voxel_cannot_show_whole_is_written_with_a_warning() {
    let home = Home::new();
    let warnings = |to: &str, name: &str| {
        home.warnings(&format!("export --recipe flat --from 0,-1,0 --to {to} --out {name}"), &[])
    };
    for too_large in ["2000,-1,0", "0,-1,2000", "0,-1001,0"] {
        assert!(warnings(too_large, "a.vox").contains("MagicaVoxel shows only ±1,000"), "{too_large}");
    }
    assert!(home.run("import a.vox --world a --at 0,0,0").contains("1001 voxels"));
    for (to, name) in [("1999,-1,0", "a.vox"), ("0,-1000,0", "a.vox"), ("2000,-1,0", "a.glb")] {
        assert_eq!(warnings(to, name), "");
    }
}

#[test]
fn a_watertight_export_splits_the_edges_that_other_faces_end_on() {
    let home = Home::new();
    home.run("fill --world a --recipe flat --from 0,5,0 --to 1,5,0 --block #ff0000");
    home.run("fill --world a --from 0,6,0 --to 0,6,0 --block #00ff00");
    let export = "export --world a --from 0,5,0 --to 1,6,0";
    // The green cube ends halfway along the top edges of the red bar's two long sides.
    assert!(home.run(&format!("{export} --out a.glb")).contains("22 triangles"));
    assert!(home.run(&format!("{export} --out a.glb --watertight")).contains("24 triangles"));
    home.refuses(&format!("{export} --out a.vox --watertight"), 1, ".glb");
}

#[test]
fn a_height_map_gives_the_heights_of_a_pillar_and_a_pit() {
    let home = Home::new();
    home.run("fill --world a --recipe flat --from -1,0,0 --to -1,9,0 --block stone");
    home.run("fill --world a --from 1,-4,0 --to 1,-1,0 --block air");
    assert_eq!(home.run("map --world a --layer height --size 3x1 --out m.png"), "Black is -5 and white is 10.\n");
    let height = |&grey: &[u8; 2]| (f64::from(u16::from_be_bytes(grey)) / 65_535.0 * 15.0 - 5.0).round();
    assert_eq!(home.png("m.png").1.as_chunks().0.iter().map(height).collect::<Vec<_>>(), [10.0, 0.0, -4.0]);
}

#[test]
fn carving_of_every_depth_outlasts_a_schematic() {
    let home = Home::new();
    home.run("fill --world a --recipe flat --from 0,30,0 --to 2,33,1 --block marble");
    home.run("fill --world a --level -8 --from 250,8180,7 --to 270,8200,9 --block air");
    home.run("fill --world a --level -12 --from 4090,131060,100 --to 4100,131080,120 --block gold");
    home.run("export --world a --from 0,30,0 --to 2,33,1 --out a.schem");
    home.run("import a.schem --world b --recipe flat --at 0,30,0");
    for voxels in ["-8 --from 240,8170,0 --to 280,8210,20", "-12 --from 4080,131050,90 --to 4110,131090,130"] {
        let [a, b] = ["a", "b"].map(|world| home.json(&format!("census --world {world} --level {voxels}")));
        assert!(a == b && a["blocks"].as_object().unwrap().len() > 1, "{a} {b}");
    }
}

#[test]
fn with_air_spares_the_land_under_a_structure_void_and_a_waterlogged_shape_comes_with_its_state() {
    use fastnbt::{ByteArray, Value, nbt};
    let home = Home::new();
    let palette = nbt!({"air": 0, "structure_void": 1, "oak_fence[waterlogged=true]": 2});
    let data = Value::ByteArray(ByteArray::new(vec![2, 0, 1, 1]));
    let root = nbt!({"Width": 4_i16, "Height": 1_i16, "Length": 1_i16, "Palette": palette, "BlockData": data});
    home.write("a.schem", fastnbt::to_bytes(&root).unwrap());
    home.run("import a.schem --world a --recipe flat --at 0,-10,0 --with-air");
    let blocks = home.json("census --world a --from 0,-10,0 --to 3,-10,0")["blocks"].clone();
    assert_eq!(blocks, serde_json::json!({"air": 1, "stone": 2, "planks_fence[waterlogged=true]": 1}));
    let fine = home.json("census --world a --from 0,-160,0 --to 15,-145,15 --level -4")["blocks"].clone();
    assert!(fine["water"].as_u64() > Some(2048) && fine["air"].is_null(), "{fine}");
}

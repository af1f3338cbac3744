//! The commands that look at the land: `census`, `map`, `recipes` and `check`.

use std::fs;

use serde_json::{Value, json};

use crate::command::{Home, printed};

/// The same recipe and seed keep giving the same blocks. Each recipe has a hash at levels 0, 4 and −2, over boxes
/// that hold its surface. A new hash here means that saved worlds would change, unless only the recipe's file did.
const PINNED: [(&str, i64, [&str; 3]); 17] = [
    ("earth", 0, ["290e70a8c6ae9baf", "cef9c2b11d8fc4fa", "c0466c7ed33192bc"]),
    ("hills", 0, ["235c1c556faa3fe8", "89ef9bdf273dac2a", "da520122d73ddfd6"]),
    ("classic", 64, ["747d2e2774daa577", "2c81b239c6284132", "f808f5f832c2491f"]),
    ("landmass", 0, ["0f666476c934f429", "84122cffdda4153e", "0dd8a2fe4bb496fa"]),
    ("caverns", 32, ["cc281568a3705003", "535420d10f516f7c", "93fe6e42aefb8ff6"]),
    ("fine", 1600, ["d084c5ba9186b5a3", "1932b8e852646f3f", "0849f18a70a2f876"]),
    ("balls", 0, ["1f202780cf95a681", "2041c7e385f04766", "47eedac2dae7163a"]),
    ("big-balls", 0, ["16189d4ee90aef90", "dcb735f29c6f8b89", "7a84c9339776f0ca"]),
    ("carved-balls", 0, ["41f5bbf3ae452d9d", "1464bef06d3330a9", "9881a2def494b707"]),
    ("islands", 0, ["677425ed14500141", "6d0d32efd9a31bc2", "bd4dfba569870ecb"]),
    ("flat", 0, ["c23993a3b4b1b6e2", "c9001bb2fa528a89", "476f248475c431e8"]),
    ("terra", 200, ["97de1925f26084a3", "6d09902e03ec7598", "bd38d0e0e6780408"]),
    ("canyonlands", 200, ["6a6dba69704778a4", "62acfdad2d995a39", "875bc00f3ff6b53f"]),
    ("archipelago", 0, ["5dbf90ca3e73e108", "efda7b30df97ff42", "39bed0bb4ff5a5d0"]),
    ("fjords", 200, ["bb2e2790d6f45599", "c5d62ef61c27499d", "f36b31f52a5c1a6a"]),
    ("dunes", 200, ["3da72c4dec6d515b", "8b347aabab25ac70", "42b88659d7a86ed6"]),
    ("karst", 200, ["6445ded7ba4e7c1b", "d1caa52d3176be4d", "a809d9d73fc4632a"]),
];

#[test]
fn every_built_in_recipe_gives_its_pinned_blocks() {
    let home = Home::new();
    let mut wrong = Vec::new();
    for (recipe, y, pinned) in PINNED {
        let boxes = [(0, y, [96, 160, 96]), (4, y / 16, [128, 40, 128]), (-2, y * 4, [600, 400, 0])];
        let hashes = boxes.map(|(level, y, [wide, tall, deep])| {
            let from = format!("-{wide},{},0", y - tall);
            let to = format!("{wide},{},{}", y + tall, 2 * deep + 7);
            let census = home.json(&format!("census --recipe {recipe} --level {level} --from {from} --to {to}"));
            assert!(census["blocks"].as_object().unwrap().len() > 1, "{recipe} {level}");
            census["hash"].as_str().unwrap().to_owned()
        });
        if hashes != pinned {
            wrong.push(format!("({recipe:?}, {y}, {hashes:?}),"));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
    let listed: Vec<_> = home.run("recipes").lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect();
    assert_eq!(listed, PINNED.map(|pinned| pinned.0));
}

/// What the boxes above miss of `terra`: a village by a river, mountains from afar, and a meadow at each smaller size.
#[test]
fn terras_structures_erosion_and_small_world_give_their_pinned_blocks() {
    let home = Home::new();
    for (level, corners, hash) in [
        (0, "--from -6440,-70,-3960 --to -6200,130,-3700", "a63c510c1655b893"),
        (7, "--from -150,-4,-150 --to 100,20,100", "47385e3f940f37fb"),
        (-4, "--from -100640,1260,-60640 --to -100440,1324,-60440", "fa1e2c8496b47e86"),
        (-8, "--from -1610240,20517,-970240 --to -1610040,20581,-970040", "fcebac83d7403e56"),
        (-12, "--from -25763840,328635,-15523840 --to -25763640,328699,-15523640", "4681a8b9e76c04ee"),
    ] {
        assert_eq!(
            home.json(&format!("census --recipe terra --seed 4 --level {level} {corners}"))["hash"],
            hash,
            "{level}"
        );
    }
}

#[test]
fn census_gives_one_hash_for_any_thread_count_and_without_simd() {
    let home = Home::new();
    let line = "census --seed -5 --from -70,-60,-33 --to 40,90,50";
    let first = home.json(&format!("{line} --threads 1"));
    assert_eq!(first["voxels"], 111 * 151 * 84);
    assert_eq!(first, home.json(&format!("{line} --threads 5")));
    let scalar = printed(home.command(&format!("{line} --json")).env("OROGEN_SIMD", "off").output().unwrap());
    assert_eq!(first, serde_json::from_str::<Value>(&scalar).unwrap());
    assert_ne!(first["hash"], home.json(&line.replace("-5", "-6"))["hash"]);
}

#[test]
fn the_hash_depends_only_on_which_block_is_where_in_the_box() {
    let home = Home::new();
    let here = home.json("census --recipe flat --from 0,-6,0 --to 9,1,9");
    assert_eq!(here["blocks"], json!({"air": 200, "grass": 100, "dirt": 300, "stone": 200}));
    assert_eq!(here, home.json("census --recipe FLAT --from 1000000036,1,-28 --to 1000000027,-6,-37"));
    fs::write(home.path().join("upside-down.ron"), r#"(soil: [(block: "dirt", depth: 3), (block: "grass")])"#).unwrap();
    let swapped = home.json("census --recipe upside-down.ron --from 0,-6,0 --to 9,1,9");
    assert!(swapped["blocks"] == here["blocks"] && swapped["hash"] != here["hash"]);
    assert_eq!(home.json("census --recipe flat --from 0,-512,0 --to 1023,511,1023")["blocks"]["air"], 1 << 29);
}

#[test]
fn maps_agree_where_they_overlap_unless_they_are_normalised_locally() {
    let home = Home::new();
    let greys = |options: &str| {
        home.run(&format!("map --recipe landmass --size 64x32 --out m.png {options}"));
        let (info, bytes) = home.png("m.png");
        assert_eq!((info.width, info.height, info.bit_depth), (64, 32, png::BitDepth::Sixteen));
        bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect::<Vec<_>>()
    };
    for layer in ["height", "land"] {
        let [here, moved] = ["0,0", "10,-3"].map(|centre| greys(&format!("--layer {layer} --center {centre}")));
        assert_eq!(here[10..64], moved[3 * 64..][..54], "+X is right and +Z is down");
        let local = greys(&format!("--layer {layer} --normalise local"));
        assert_eq!((local.iter().min(), local.iter().max()), (Some(&0), Some(&u16::MAX)));
        assert_ne!(local, here);
    }
}

#[test]
fn the_colour_map_shows_sea_and_grass_and_the_biome_map_has_a_legend() {
    let home = Home::new();
    home.run("map --level 8 --size 128x128 --out m.png");
    let pixels = home.png("m.png").1;
    let share = |is: fn(&[u8]) -> bool| pixels.chunks(3).filter(|pixel| is(pixel)).count() * 100 / (128 * 128);
    assert!(share(|p| p[2] > p[1] && p[2] / 2 > p[0]) > 10 && share(|p| p[1] > p[0] && p[1] > p[2]) > 10);
    home.run("map --recipe flat --level -12 --size 8x8 --out m.png");
    assert!(home.png("m.png").1.chunks(3).all(|p| p[1] > p[0] && p[1] > p[2]));
    let legend = home.run("map --level 9 --size 128x128 --layer biome --out m.png");
    let shares: Vec<f64> = legend.lines().map(|line| line[8..13].trim().parse().unwrap()).collect();
    assert!(shares.iter().all(|&share| share > 0.0) && (shares.iter().sum::<f64>() - 100.0).abs() < 0.6, "{legend}");
}

#[test]
fn a_printed_recipe_checks_and_gives_the_same_land() {
    let home = Home::new();
    fs::write(home.path().join("mine.ron"), home.run("recipes Caverns")).unwrap();
    assert_eq!(home.run("check mine.ron"), "mine.ron: ok\n");
    let census = |recipe: &str| home.json(&format!("census --recipe {recipe} --from 0,0,0 --to 40,60,40"));
    assert_eq!(census("mine.ron"), census("caverns"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let home = Home::new();
    fs::write(home.path().join("bad.ron"), "(\n  rock: \"stoen\")").unwrap();
    for (line, status, cause) in [
        ("check bad.ron", 1, "bad.ron:2:9: error: rock: unknown block `stoen`; did you mean `stone`?"),
        ("check missing.ron", 1, "missing.ron: error: cannot read it"),
        ("recipes hils", 1, "`hills`"),
        ("census --recipe bad.ron --from 0,0,0 --to 1,1,1", 1, "bad.ron:2:9"),
        ("census --from 0,0,0 --to 9999999,9999999,9999999", 1, "count it in parts"),
        ("census --from 0,0,0 --to 0,0,9223372036854775807", 1, "leaves the world"),
        ("census --from 0,0 --to 1,1,1", 2, "three whole numbers"),
        ("census --from 0,0,0 --to 1,1,1 --level 13", 2, "-12 to 12"),
        ("map --size 99999x1 --out m.png", 2, "8192"),
        ("map --center nan,0 --out m.png", 2, "the world reaches"),
        ("map --recipe earth --layer peeks --out m.png", 1, "`peaks`"),
        ("map --size 8x8 --out nowhere/m.png", 1, "folder does not exist"),
    ] {
        home.refuses(line, status, cause);
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let home = Home::new();
    let help = home.run("--help");
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"census"));
    for command in commands {
        assert!(home.run(&format!("{command} --help")).contains(&format!("\n  orogen {command} ")), "{command}");
    }
}

#[test]
fn the_water_map_has_the_scale_of_the_height_map_and_no_field_of_its_name_hides_it() {
    let home = Home::new();
    let map = |options: &str| {
        let scale = home.run(&format!("map --level 6 --size 256x256 --out m.png {options}"));
        (scale, home.png("m.png").1.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect::<Vec<_>>())
    };
    let [(scale, ground), (same, water)] =
        ["height", "water"].map(|layer| map(&format!("--recipe terra --layer {layer}")));
    assert_eq!(scale, same);
    assert!(water.iter().zip(&ground).all(|(&water, &ground)| water == 0 || water >= ground));
    let levels: std::collections::BTreeSet<_> = water.iter().collect();
    assert!(levels.len() > 30 && levels.contains(&0), "{levels:?}");
    assert!(map("--recipe flat --layer water").1.iter().all(|&grey| grey == 0));
    fs::write(home.path().join("own.ron"), r#"(fields: [(name: "Water")])"#).unwrap();
    assert!(map("--recipe own.ron --layer water").1.iter().all(|&grey| grey == 0));
    assert!(map("--recipe own.ron --layer field:water").1.iter().any(|&grey| grey > 0));
}

#[test]
fn an_erosion_key_out_of_range_is_refused_with_its_range() {
    let home = Home::new();
    fs::write(home.path().join("deep.ron"), "(erosion: (strength: 11))").unwrap();
    let output = home.command("check deep.ron").output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(!output.status.success() && said.contains("erosion.strength") && said.contains("from 0 to 10"), "{said}");
}

#[test]
fn the_drawing_bench_names_its_adapter_and_times_each_pass() {
    let home = Home::new();
    let figures = home.json("bench --recipe hills --view 256 --draw 3 --size 96x54 --quality medium");
    let ms = |figure: &serde_json::Value| figure.as_f64().unwrap();
    assert!(figures["adapter"].as_str().is_some_and(|name| !name.is_empty()) && figures["size"] == "96x54");
    assert!(0.0 < ms(&figures["frame_ms_p50"]) && ms(&figures["frame_ms_p50"]) <= ms(&figures["frame_ms_p99"]));
    let passes: Vec<_> = figures["pass_ms"].as_object().unwrap().keys().collect();
    assert_eq!(passes, ["anti_aliasing", "bloom", "clouds", "finish", "opaque", "shadows", "translucent"]);
    assert!(ms(&figures["pass_ms"]["opaque"]) > 0.0);
    home.refuses("bench --size 96x54", 2, "--draw");
}

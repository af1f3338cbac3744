//! Models in recipes, grain, and `find`.

use std::fs;

use serde_json::Value;

use crate::command::Home;

fn corners(found: &Value) -> String {
    let text = |key: &str| found[key].as_array().unwrap().iter().map(Value::to_string).collect::<Vec<_>>().join(",");
    format!("--from {} --to {}", text("from"), text("to"))
}

fn write(home: &Home, file: &str, keys: &str) {
    let text =
        format!("(\n  soil: [(block: \"grass\")],\n  features: [(name: \"hut\", shape: Model,\n    {keys})],\n)");
    fs::write(home.path().join(file), text).unwrap();
}

/// With a hollow hut of 73 bricks in each format that is written.
fn with_huts() -> Home {
    let home = Home::new();
    home.run("fill --recipe flat --world yard --from 0,0,0 --to 4,2,5 --block bricks");
    home.run("fill --world yard --from 1,0,1 --to 3,1,3 --block air");
    home.run("fill --world yard --from 1,0,1 --to 1,0,1 --block bricks");
    for ending in ["schem", "vox"] {
        home.run(&format!("export --world yard --from 0,0,0 --to 4,2,5 --out hut.{ending}"));
    }
    home
}

#[test]
fn what_a_player_built_fills_a_world_that_keeps_its_own_copy() {
    let home = with_huts();
    write(&home, "a.ron", r#"model: "hut.schem", chop: 2"#);
    assert!(home.run("check a.ron").contains("hut.schem: 5 × 3 × 6 blocks"));
    let found = home.json("find --recipe a.ron HUT --near -500,300");
    let census = home.json(&format!("census --recipe a.ron {}", corners(&found)));
    assert_eq!((&census["blocks"]["bricks"], &census["voxels"]), (&73.into(), &90.into()));
    assert!(found["distance"].as_i64().unwrap() < 200 && found["at"][1] == 0);

    home.run("fill --recipe a.ron --world ./kept --from 0,99,0 --to 0,99,0 --block log");
    fs::remove_file(home.path().join("hut.schem")).unwrap();
    fs::rename(home.path().join("kept"), home.path().join("moved")).unwrap();
    assert_eq!(home.json(&format!("census --world ./moved {}", corners(&found))), census);
}

#[test]
fn a_model_may_be_text_or_come_from_a_pack_or_a_weighted_list() {
    let home = with_huts();
    fs::create_dir_all(home.path().join("packs/mine/models")).unwrap();
    fs::rename(home.path().join("hut.vox"), home.path().join("packs/mine/models/hut.vox")).unwrap();
    fs::write(home.path().join("post.model"), "orogen model 1\ng = gold\nlayers\ng g\n").unwrap();
    write(&home, "a.ron", r#"chance: 1, models: [(model: "mine:hut.vox"), (model: "post.model", weight: 3)]"#);
    let census = home.json("census --recipe a.ron --pack mine --from 0,0,0 --to 319,2,319");
    let count = |is_wanted: fn(&str) -> bool| {
        census["blocks"]
            .as_object()
            .unwrap()
            .iter()
            .filter(|it| is_wanted(it.0))
            .map(|it| it.1.as_i64().unwrap())
            .sum::<i64>()
    };
    let huts = count(|name| name.starts_with('#')) / 73;
    let posts = count(|name| name == "gold") / 2;
    assert!(huts + posts == 400 && (70..130).contains(&huts), "{huts} and {posts}");
    home.refuses("check a.ron", 1, "neither the game nor a pack in use has this model");
    home.run("import post.model --world yard --at 50,0,50");
    assert_eq!(home.json("census --world yard --from 50,0,50 --to 50,9,50")["blocks"]["gold"], 2);
}

#[test]
fn a_missing_or_oversized_model_is_refused_with_its_line() {
    let home = with_huts();
    home.run("export --world yard --from 0,0,0 --to 299,2,5 --out long.schem");
    fs::write(home.path().join("bad.model"), "orogen model 1\nlayers\nq\n").unwrap();
    for (keys, cause) in [
        (r#"model: "lost.schem""#, "cannot use `lost.schem`: No such file"),
        (r#"model: "long.schem", chop: 6"#, "it is 300 × 3 × 6 blocks"),
        (r#"model: "orogen:abbey""#, "it is 25 blocks wide, but its cells are 16 wide; use `chop: 1`"),
        (r#"model: "orogen:cotage""#, "did you mean `orogen:cottage`?"),
        (r#"model: "bad.model""#, "line 3: `q` has no meaning"),
        (r#"model: "a.ron""#, "cannot use `a.ron`"),
    ] {
        write(&home, "a.ron", keys);
        home.refuses("check a.ron", 1, cause);
        home.refuses("check a.ron", 1, "a.ron:4:");
    }
}

#[test]
fn find_gives_boxes_that_hold_what_was_sought_and_says_when_there_is_none() {
    let home = Home::new();
    for (name, block) in [
        ("village", "lantern"),
        ("ruin", "_bricks"),
        ("tower", "ladder"),
        ("wreck", "dark_planks"),
        ("birch", "birch_log"),
        ("stalactite", "dripstone"),
    ] {
        let found = home.json(&format!("find --recipe terra --seed 2 {name}"));
        let census = home.json(&format!("census --recipe terra --seed 2 {}", corners(&found)));
        assert!(census["blocks"].as_object().unwrap().keys().any(|it| it.contains(block)), "{found} {census}");
    }
    let desert = home.json("find desert --near 900,-40");
    assert!(desert["at"].is_array() && desert["from"].is_null());
    home.refuses(
        "find --recipe terra vilage",
        1,
        "did you mean `village`? It has the landforms Volcano; the structures tower",
    );
    home.refuses("find --recipe flat village", 1, "no biomes or features");
    fs::write(
        home.path().join("rare.ron"),
        r#"(features: [(name: "mote", shape: Pollen, size: (0.002, 0.003), chop: 12)])"#,
    )
    .unwrap();
    assert_eq!(home.json("find --recipe rare.ron mote")["at"][1], 0);
    write(&home, "a.ron", r#"model: "orogen:well", height: (500, 600)"#);
    home.refuses("find --recipe a.ron hut", 1, "there is no hut within 2048 blocks");
}

#[test]
fn placed_blocks_have_their_grain_only_at_the_smallest_sizes() {
    let home = Home::new();
    home.run("fill --recipe terra --world w --from 0,3000,0 --to 0,3000,0 --block granite");
    let kinds = |level: i32| {
        let y = 3000i64 << -level;
        let end = 15.max((1 << -level) / 64);
        let census =
            home.json(&format!("census --world w --level {level} --from 0,{y},0 --to {end},{},{end}", y + end));
        census["blocks"].as_object().unwrap().len()
    };
    assert_eq!([-4, -8, -12].map(kinds), [1, 1, 5]);
}

#[test]
fn a_tiny_feature_is_found_where_the_nearest_ground_does_not_suit_it() {
    let found = Home::new().json("find --recipe terra quartz");
    assert!(found["name"] == "quartz" && found["distance"].as_i64().unwrap() > 0, "{found}");
}

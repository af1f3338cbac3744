//! `backups`, `restore` and `repair`.

use std::fs;

use serde_json::{Value, json};

use crate::command::Home;

const COLUMN: &str = "--from 0,0,0 --to 0,3,0";

fn home_with_lamp() -> Home {
    let home = Home::new();
    home.run("fill --world w --recipe flat --seed 7 --from 0,0,0 --to 0,0,0 --block lamp");
    home
}

fn column(home: &Home) -> Value {
    home.json(&format!("census --world w {COLUMN}"))["blocks"].take()
}

#[test]
fn a_change_of_recipe_makes_a_restore_point_and_going_back_to_it_can_be_undone() {
    let home = home_with_lamp();
    home.run("fill --world w --from 0,1,0 --to 0,1,0 --block log");
    home.write("worlds/w/recipe.ron", "(ground: 50)");
    home.run("fill --world w --from 0,2,0 --to 0,2,0 --block glass");
    let points = home.json("backups --world w");
    let listed: Vec<_> = points.as_array().unwrap().iter().map(|it| json!([it["number"], it["reason"]])).collect();
    assert_eq!(listed, [json!([1, "recipe"]), json!([2, "made"])]);
    assert!(points[0]["time"].as_str().unwrap().ends_with('Z') && points[0]["seed"] == "7");

    home.run("restore --world w");
    assert_eq!(column(&home), json!({ "lamp": 1, "log": 1, "air": 2 }));
    home.run("restore --world w");
    assert_eq!(column(&home), json!({ "lamp": 1, "log": 1, "glass": 1, "stone": 1 }));
    home.run("restore --world w 4");
    assert_eq!(column(&home), json!({ "lamp": 1, "air": 3 }));
    home.refuses("restore --world w 9", 1, "the world has 5");
    home.refuses("restore --world w 0", 2, "the newest is 1");
    home.refuses("restore --world v", 1, "there is no world");
}

#[test]
fn a_world_without_its_database_is_not_made_anew_and_its_backup_is_offered() {
    let home = home_with_lamp();
    for command in ["restore", "repair"] {
        fs::remove_file(home.path().join("worlds/w/world.sqlite")).unwrap();
        home.refuses(&format!("fill --world w {COLUMN} --block air"), 1, "its database is missing");
        home.refuses(&format!("census --world w {COLUMN}"), 1, "`orogen restore`");
        home.run(&format!("{command} --world w"));
        assert_eq!(column(&home), json!({ "lamp": 1, "air": 3 }));
        home.run(&format!("census --world w --seed 7 {COLUMN}"));
    }
    home.add_fixture("format-1", "old");
    fs::remove_file(home.path().join("worlds/old/world.redb")).unwrap();
    home.refuses(&format!("fill --world old {COLUMN} --block air"), 1, "its database is missing");
}

#[test]
fn a_repair_says_where_something_was_lost_and_leaves_a_whole_world_alone() {
    let home = home_with_lamp();
    home.run("fill --world w --from 0,1,0 --to 0,1,0 --block log");
    home.run("fill --world w --from 100,0,0 --to 100,0,0 --block gold_ore");
    let before = home.files("worlds/w");
    assert!(home.run("repair --world w").contains("needs no repair") && home.files("worlds/w") == before);

    let mut bytes = fs::read(home.path().join("worlds/w/world.sqlite")).unwrap();
    let names: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"gold_ore")).collect();
    for at in names {
        bytes[at..at + 4].fill(0);
    }
    home.write("worlds/w/world.sqlite", bytes);
    home.refuses(&format!("fill --world w {COLUMN} --block air"), 1, "orogen repair --world");
    let report = home.run("repair --world w");
    assert!(report.contains("some of what was done in it is lost") && report.lines().count() < 6, "{report}");
    assert!(report.contains("perhaps some of what was built from 0,0,0 to "), "{report}");
    home.run("fill --world w --from 0,2,0 --to 0,2,0 --block glass");
    assert_eq!(column(&home), json!({ "lamp": 1, "log": 1, "glass": 1, "air": 1 }));
}

#[test]
fn a_repair_puts_back_a_recipe_and_a_pack_that_cannot_be_read_and_keeps_those() {
    let home = home_with_lamp();
    home.run("packs new gems");
    home.run("fill --world w --pack gems --from 0,1,0 --to 0,1,0 --block gems:jade");
    home.write("worlds/w/recipe.ron", "(half typed");
    home.write("worlds/w/packs/gems.zip", "not a zip");
    home.refuses(&format!("census --world w {COLUMN}"), 1, "orogen repair");
    assert!(home.run("repair --world w").contains(".bak"));
    assert_eq!(column(&home), json!({ "lamp": 1, "gems:jade": 1, "air": 2 }));
    assert_eq!(fs::read(home.path().join("worlds/w/recipe.ron.1.bak")).unwrap(), b"(half typed");
}

#[test]
fn a_deleted_world_is_named_as_such_and_brought_back() {
    let home = home_with_lamp();
    fs::create_dir(home.path().join("worlds/.deleted")).unwrap();
    fs::rename(home.path().join("worlds/w"), home.path().join("worlds/.deleted/w")).unwrap();
    home.refuses(&format!("census --world w {COLUMN}"), 1, "it was deleted");
    assert!(home.run("restore --world W").contains("Brought back"));
    assert_eq!(column(&home), json!({ "lamp": 1, "air": 3 }));
}

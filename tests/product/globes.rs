//! Globes from the command line.

use serde_json::{Value, json};

use crate::command::Home;

const BOX: &str = "--from -40,-60,-40 --to 40,90,40";
const ORIGIN: &str = "--from 0,0,0 --to 0,0,0";

fn place(found: &Value) -> String {
    found["at"].to_string().trim_matches(['[', ']']).into()
}

#[test]
fn an_untouched_inner_land_has_the_census_of_its_recipe_and_seed_and_is_built_in_at_any_depth() {
    let home = Home::new();
    home.run(&format!("fill --world w --recipe flat {ORIGIN} --block globe[recipe=islands,seed=Seven]"));
    let inner = |depth| format!("--world w{}", " --inside 0,0,0".repeat(depth));
    assert_eq!(
        home.json(&format!("census {} {BOX}", inner(1))),
        home.json(&format!("census --recipe islands --seed Seven {BOX}"))
    );
    home.write("low.ron", "(ground: -9)");
    home.run(&format!("fill {} {ORIGIN} --block globe[recipe=low.ron]", inner(1)));
    std::fs::remove_file(home.path().join("low.ron")).unwrap();
    home.write("pole.model", "orogen model 1\nL = log\nlayers\nL L\n");
    home.run(&format!("import pole.model {} --at 0,-9,0", inner(2)));
    let column = |depth| home.json(&format!("census {} --from 0,-10,0 --to 0,-7,0", inner(depth)))["blocks"].take();
    assert_eq!(column(2), json!({ "stone": 1, "log": 2, "air": 1 }));
    assert!(column(0).get("log").is_none() && column(1).get("log").is_none());
    home.refuses(&format!("census {} {ORIGIN}", inner(3)), 1, "0,0,0, at depth 2, is air, and no globe");
    home.refuses(&format!("fill --world w {ORIGIN} --block globe[recipe=ilands]"), 1, "did you mean `islands`");
    home.refuses(&format!("fill --world w {ORIGIN} --block globe[land=moon]"), 1, "no land named `moon`");

    home.run(&format!("fill --world v --recipe flat {ORIGIN} --block globe[world=w]"));
    let copy = format!("census --world v{} --from 0,-10,0 --to 0,-7,0", " --inside 0,0,0".repeat(3));
    assert_eq!(home.json(&copy)["blocks"], column(2));

    home.run(&format!("export {} {ORIGIN} --out door.schem", inner(1)));
    let warning = home.warnings("import door.schem --world u --recipe flat --at 0,0,0", &[]);
    assert!(warning.contains("no land named `low`"), "{warning}");
    home.run("fill --world u --from 5,0,0 --to 5,0,0 --block globe[world=w]");
    assert_eq!(home.json("census --world u --inside 0,0,0 --from 0,-10,0 --to 0,-7,0")["blocks"], column(2));
}

#[test]
fn a_land_that_holds_itself_is_exported_and_its_globe_comes_back() {
    let home = Home::new();
    home.run(&format!("fill --world w --recipe flat {ORIGIN} --block globe[land=top]"));
    for out in ["a.schem", "a.glb", "a.vox", "mc --format minecraft", "lu --format luanti"] {
        home.run(&format!("export --world w --inside 0,0,0 --inside 0,0,0 --from -1,-1,-1 --to 1,1,1 --out {out}"));
    }
    home.run("import a.schem --world w --at 99,0,99");
    let found = home.json("find globe --world w --near 90,90");
    assert_eq!((place(&found), &found["block"]), ("100,1,100".into(), &json!("globe[land=top]")));
    home.refuses("find globe --recipe flat", 1, "there is no globe");
}

#[test]
fn each_real_world_hides_globes_and_one_that_is_taken_is_not_found_again() {
    let home = Home::new();
    for recipe in ["terra", "canyonlands", "archipelago", "fjords", "dunes", "karst"] {
        let found = home.json(&format!("find globe --recipe {recipe}"));
        let at = place(&found);
        assert!(found["block"].as_str().unwrap().starts_with("globe[wild="), "{recipe}");
        home.run(&format!("census --recipe {recipe} --inside {at} {ORIGIN}"));
        if recipe == "terra" {
            home.run(&format!("fill --world w --from {at} --to {at} --block air"));
            assert_ne!(home.json("find globe --world w")["block"], found["block"]);
        }
    }
}

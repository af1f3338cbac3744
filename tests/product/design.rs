//! `--set`, a recipe's own seed, and real land, from the command line.

use crate::command::Home;

const BOX: &str = "--from -40,-40,-40 --to 40,80,40";

fn hash(home: &Home, world: &str) -> String {
    home.json(&format!("census {world} {BOX}"))["hash"].as_str().unwrap().into()
}

#[test]
fn set_gives_what_the_same_key_in_a_file_gives_and_a_world_keeps_it() {
    let home = Home::new();
    let text = |keys: &str, amplitude| {
        format!(r#"({keys} fields: [(name: "Low hills")], height: [(field: "low hills", amplitude: {amplitude})])"#)
    };
    home.write("plain.ron", text("", 16));
    home.write(
        "changed.ron",
        text(r#"dials: (mountains: 2), rock: "granite","#, 9).replace(r#""Low hills""#, r#""Low hills", kind: Value"#),
    );
    let sets =
        "--set dials.mountains=2 --set rock=granite --set height[0].amplitude=9 --set fields.low_hills.kind=value";
    let wanted = hash(&home, "--recipe changed.ron");
    assert!(
        hash(&home, &format!("--recipe plain.ron {sets}")) == wanted && hash(&home, "--recipe plain.ron") != wanted
    );
    home.run(&format!("fill --world w --recipe plain.ron {sets} --from 900,0,0 --to 900,0,0 --block glass"));
    assert_eq!(hash(&home, "--world w"), wanted);
    for (set, cause) in [
        ("dials.mountain=2", "`mountains`"),
        ("mountains=2", "`dials.mountains`"),
        ("dials.mountains=99", "from 0 to 4"),
        ("dials.mountains=2,5", "not a number"),
        ("height.3.amplitude=1", "no item `3`"),
    ] {
        home.refuses(&format!("census --recipe plain.ron --set {set} {BOX}"), 1, cause);
    }
    home.refuses(&format!("census --set mountains {BOX}"), 2, "KEY=VALUE");
}

#[test]
fn a_recipes_seed_counts_unless_another_is_given() {
    let home = Home::new();
    let hills = r#"fields: [(name: "a")], height: [(field: "a")]"#;
    home.write("own.ron", format!(r#"(seed: "elm", {hills})"#));
    home.write("none.ron", format!("({hills})"));
    assert_eq!(hash(&home, "--recipe own.ron"), hash(&home, "--recipe none.ron --seed elm"));
    assert_eq!(hash(&home, "--recipe own.ron --seed orogen"), hash(&home, "--recipe none.ron"));
    assert_ne!(hash(&home, "--recipe own.ron"), hash(&home, "--recipe none.ron"));
}

#[test]
fn a_map_of_heights_carries_its_size_and_scale_and_comes_back_as_the_same_land() {
    let home = Home::new();
    for file in ["heights.png", "heights.r16"] {
        home.run(&format!("map --recipe hills --layer height --level 1 --center 512,128 --size 512x128 --out {file}"));
        home.write("back.ron", home.run(&format!("recipes --real-land {file}")));
        assert!(home.run("check back.ron").contains("512 × 128"));
        for place in ["101,0,33 --to 101,99,33", "901,0,201 --to 901,99,201"] {
            let ground = |recipe: &str| {
                let blocks = &home.json(&format!("census --recipe {recipe} --from {place}"))["blocks"];
                ["stone", "dirt", "grass", "moss"].iter().filter_map(|name| blocks[name].as_i64()).sum::<i64>()
            };
            assert!((ground("hills") - ground("back.ron")).abs() <= 2, "{file} at {place}");
        }
    }
}

#[test]
fn a_grid_in_degrees_has_true_proportions() {
    let home = Home::new();
    home.write(
        "alps.asc",
        format!("ncols 10\nnrows 10\nxllcorner 7\nyllcorner 46\ncellsize 0.001\n{}", "900 950 ".repeat(50)),
    );
    let text = home.run("recipes --real-land alps.asc");
    let bounds = text.lines().find(|line| line.contains("bounds")).unwrap();
    let ends: Vec<f64> = bounds.split(|sign: char| !sign.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect();
    assert!((ends[1] - 774.0).abs() < 5.0 && (ends[3] - 1111.0).abs() < 5.0, "{bounds}");
}

#[test]
fn check_says_what_has_no_effect_or_never_occurs_and_where_a_formula_is_wrong() {
    let home = Home::new();
    let climate = r#"fields: [(name: "a")], regions: (layout: Climate, heat: "a")"#;
    for (text, said) in [
        (r#"fields: [(name: "a", stretch: 2)], height: [(field: "a")]"#.to_owned(), "stretch"),
        (r#"fields: [(name: "a")], surface: [(ragged: "a", soil: [()])]"#.to_owned(), "ragged"),
        (
            format!(r#"{climate}, biomes: [(name: "wide", heat: (-1, 1)), (name: "narrow", heat: (0, 0.5))]"#),
            "`narrow` never occurs",
        ),
        (
            r#"soil: [(block: "sand")], features: [(name: "oaks", shape: Oak, on: ["grass"])]"#.to_owned(),
            "the ground there is sand",
        ),
        ("dials: (trees: 2)".to_owned(), "no feature is a tree"),
    ] {
        home.write("r.ron", format!("({text})"));
        let output = home.command("check r.ron").output().unwrap();
        let all = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && all.contains("warning") && all.contains(said), "{text}: {all}");
    }
    home.write("r.ron", r#"(fields: [(name: "a"), (name: "b", kind: Formula, formula: "max(a, ) - 1")])"#);
    home.refuses("check r.ron", 1, "r.ron:1:68:");
}

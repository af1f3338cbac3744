//! Height maps, from a recipe to blocks, a saved world and a map.

use std::fs;

use crate::command::Home;

const BOX: &str = "--from -8,-40,-8 --to 71,40,71";

/// 64² pixels, with a hill that is not in the middle.
fn hill() -> Vec<u8> {
    let height = |x: i32, z: i32| (65_535 - 60 * ((x - 20).pow(2) + (z - 40).pow(2))).max(0) as u16;
    (0..64 * 64).flat_map(|at| height(at % 64, at / 64).to_le_bytes()).collect()
}

fn write_recipe(home: &Home, file: &str, image: &str, rest: &str) {
    let field = format!(r#"(name: "land", kind: Image, image: "{image}", frequency: 1)"#);
    let text = format!(r#"(fields: [{field}, (name: "noise")], {rest})"#);
    fs::write(home.path().join(file), text).unwrap();
}

fn with_hill(rest: &str) -> Home {
    let home = Home::new();
    fs::write(home.path().join("hill.r16"), hill()).unwrap();
    write_recipe(&home, "a.ron", "hill.r16", rest);
    home
}

const LAYER: &str = r#"height: [(field: "land", amplitude: 30)]"#;

#[test]
fn a_map_of_an_image_field_is_the_image_in_either_format() {
    let home = with_hill(LAYER);
    let map = "map --recipe a.ron --layer land --center 32,32 --size 64x64 --out";
    home.run(&format!("{map} out.R16"));
    assert!(fs::read(home.path().join("out.R16")).unwrap() == hill());
    home.run(&format!("{map} out.png"));
    write_recipe(&home, "b.ron", "out.png", LAYER);
    let [a, b] = ["a", "b"].map(|name| home.json(&format!("census --recipe {name}.ron {BOX}"))["hash"].clone());
    assert!(a == b && !a.is_null());
    assert_eq!(home.json("census --recipe a.ron --from 20,0,40 --to 20,99,40")["blocks"]["stone"], 30);
    assert!(home.run("check a.ron").contains("hill.r16: 64 × 64 pixels"));
    home.refuses("map --recipe a.ron --out colour.r16", 1, "add --layer height");
    home.refuses("map --recipe a.ron --layer height --out a.asc", 1, ".png or .r16");
}

#[test]
fn an_image_masks_a_layer_and_guides_erosion() {
    let home = with_hill(r#"height: [(field: "noise", curve: [(-1, 1), (1, 1)], amplitude: 20, mask: "land")]"#);
    let height = |place: &str| {
        let column = format!("--from {} --to {}", place.replace(',', ",-99,"), place.replace(',', ",999,"));
        home.json(&format!("census --recipe a.ron {column}"))["blocks"]["stone"].as_i64().unwrap() - 99
    };
    assert_eq!([height("20,40"), height("63,0")], [20, 0]);
    let field = r#"(name: "land", kind: Image, image: "hill.r16", frequency: 0.0625)"#;
    let eroded = format!("(fields: [{field}], {LAYER}, sea_level: 0, erosion: (strength: 1, basin: 128, bends: 0))");
    fs::write(home.path().join("a.ron"), eroded).unwrap();
    let [top, sea] = [height("320,640"), height("-500,-500")];
    assert!((5..30).contains(&top) && sea == -30, "{top}, {sea}");
}

#[test]
fn a_world_keeps_its_image_and_opens_whole_elsewhere() {
    for image in ["hill.r16", "../hill.r16", "maps/hill.r16"] {
        let home = Home::new();
        let source = home.path().join("source/recipes");
        fs::create_dir_all(source.join("maps")).unwrap();
        fs::write(source.join(image), hill()).unwrap();
        write_recipe(&home, "source/recipes/a.ron", image, LAYER);
        let expected = home.json(&format!("census --recipe source/recipes/a.ron {BOX}"))["hash"].clone();
        let fill = "fill --world ./w --recipe source/recipes/a.ron --from 0,99,0 --to 0,99,0 --block glass";
        home.run(fill);
        home.run(fill);
        fs::write(source.join(image), [0; 8]).unwrap();
        home.refuses(fill, 1, "another recipe");
        fs::remove_dir_all(home.path().join("source")).unwrap();
        let elsewhere = Home::new();
        fs::rename(home.path().join("w"), elsewhere.path().join("moved")).unwrap();
        for world in ["--world ./moved", "--recipe moved/recipe.ron"] {
            assert_eq!(elsewhere.json(&format!("census {world} {BOX}"))["hash"], expected, "{image}");
        }
    }
}

#[test]
fn a_folder_with_a_recipe_and_its_image_becomes_a_world_unless_the_image_is_bad() {
    let home = Home::new();
    fs::create_dir(home.path().join("w")).unwrap();
    write_recipe(&home, "w/recipe.ron", "hill.r16", LAYER);
    let fill = "fill --world ./w --from 0,0,0 --to 0,0,0 --block glass";
    fs::write(home.path().join("w/hill.r16"), &hill()[..999]).unwrap();
    home.refuses(fill, 1, "cannot use `hill.r16`: its 999 bytes");
    let count = || fs::read_dir(home.path().join("w")).unwrap().count();
    assert_eq!(count(), 2);
    fs::write(home.path().join("w/hill.r16"), hill()).unwrap();
    home.run(fill);
    assert_eq!(count(), 5, "the database, its lock and its restore points have joined them");
}

#[test]
fn a_misread_file_is_told_its_encoding_and_that_gives_the_right_land() {
    let home = with_hill(LAYER);
    home.write("big.raw", hill().chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect::<Vec<_>>());
    let hash = |recipe: &str| home.json(&format!("census --recipe {recipe} {BOX}"))["hash"].clone();
    write_recipe(&home, "b.ron", "big.raw", LAYER);
    let text = fs::read_to_string(home.path().join("b.ron")).unwrap();
    for (file, encoding) in [("big.ron", "Raw16BigEndian"), ("usual.ron", "Usual"), ("wrong.ron", "Terrarium")] {
        home.write(file, text.replace("kind: Image", &format!("kind: Image, encoding: {encoding}")));
    }
    let said = home.command("check b.ron").output().unwrap();
    let said = String::from_utf8([said.stdout, said.stderr].concat()).unwrap();
    assert!(said.contains("add `encoding: Raw16BigEndian`"), "{said}");
    assert_eq!(hash("big.ron"), hash("a.ron"));
    assert!(hash("b.ron") == hash("usual.ron") && hash("b.ron") != hash("a.ron"), "a stored recipe keeps its blocks");
    home.refuses(&format!("census --recipe wrong.ron {BOX}"), 1, "change `encoding`");
}

use std::{fs, io, path::Path};

use crate::{field::grey_png, pack::Content, recipe::*};

fn text(image: &str) -> String {
    format!("// Mine.\n(fields: [(name: \"land\", kind: Image, image: {image:?})], height: [(field: \"land\")])")
}

fn from_lookup(text: &str, grey: u8) -> Result<Reading, RecipeError> {
    let lookup = |name: &str| match name {
        "maps/a.png" => Ok(grey_png([1, 1], &[grey])),
        _ => Err(io::Error::from(io::ErrorKind::NotFound)),
    };
    Reading::with_files(text, "r.ron", &lookup, Content::built_in())
}

#[test]
fn recipes_are_equal_only_if_their_images_are() {
    let [first, again, other] = [1, 1, 2].map(|grey| from_lookup(&text("maps/a.png"), grey).unwrap().recipe);
    assert!(first == again && first != other);
    assert_eq!(first.to_ron(), other.to_ron());
}

#[test]
fn a_missing_or_idle_image_is_reported_at_its_key() {
    let complaint = |text: &str| from_lookup(text, 0).unwrap_err().to_string();
    let missing = "r.ron:2:46: error: fields[0].image: cannot use `b.png`: No such file; check the path";
    assert_eq!(complaint(&text("b.png")), missing);
    assert!(complaint("(fields: [(kind: image)])").contains("needs an `image`"));
    assert!(Reading::of_text(&text("maps/a.png"), "").unwrap_err().to_string().contains("has no folder"));
    let idle = from_lookup(&text("maps/a.png").replace("kind: Image,", ""), 0).unwrap();
    assert!(idle.warnings[0].message.contains("`kind: Image`"));
}

#[test]
fn a_recipe_with_an_image_keeps_its_comments_when_it_is_changed() {
    let reading = from_lookup(&text("maps/a.png"), 0).unwrap();
    let changed = Recipe { ground: Some(5.0), ..reading.recipe.clone() };
    assert_eq!(
        reading.rewritten(&changed, Content::built_in()),
        text("maps/a.png").replace("(fields", "(ground: 5, fields")
    );
}

#[test]
fn an_image_is_found_beside_the_recipe_with_either_slash() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("recipes/r.ron");
    fs::create_dir(folder.path().join("recipes")).unwrap();
    fs::write(folder.path().join("a.PNG"), grey_png([2, 1], &[0, 9])).unwrap();
    for name in ["../a.PNG", "..\\a.PNG", folder.path().join("a.PNG").to_str().unwrap()] {
        fs::write(&file, text(name)).unwrap();
        assert_eq!(
            Recipe::from_file(&file).unwrap().attachments().next().unwrap().summary(Default::default()),
            "2 × 1 pixels"
        );
    }
    fs::write(&file, text("..")).unwrap();
    assert!(Recipe::from_file(&file).unwrap_err().to_string().contains("not a plain file"));
}

#[test]
fn a_copy_is_always_a_file_of_its_own_directly_in_the_folder() {
    let folder = Path::new("no such world");
    let names = ["a.png", "b/a.png", "../a.png", "/a.png", "C:\\a.png", "world.sqlite", "recipe.ron", "..", "a\0.png"];
    let copies: std::collections::BTreeSet<_> = names.iter().map(|name| Folder(folder).copy_of(name)).collect();
    assert!(copies.len() == names.len() && copies.contains(&folder.join("a.png")));
    for copy in copies {
        assert!(copy.parent() == Some(folder) && copy.extension().is_some_and(|end| end == "png" || end == "image"));
    }
}

#[test]
fn a_new_layer_of_real_land_keeps_its_proportions_and_lies_around_the_place_given() {
    let grid = "ncols 4 nrows 2 cellsize 30 100 110 120 130 140 150 160 190";
    let mut recipe = Recipe::default();
    for _ in 0..2 {
        recipe.add_image_layer(
            Attachment::of_bytes(FileKind::HeightMap, "hill.asc", grid.into(), Content::built_in()).unwrap(),
            [100.0, 0.0],
        );
    }
    assert_eq!(
        (recipe.problems(Content::built_in()), recipe.names("fields")),
        (vec![], vec!["hill".into(), "hill 2".into()])
    );
    assert_eq!((recipe.height[1].amplitude, recipe.fields[1].offset), (12.0, (-92.0, 0.0, 4.0)));
}

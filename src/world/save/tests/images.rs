use super::*;
use crate::{
    field::grey_png,
    model::Blueprint,
    pack::Content,
    recipe::{Attachment, FileKind},
};

fn painted(grey: u8) -> Vec<u8> {
    grey_png([1, 1], &[grey])
}

fn with_image(grey: u8) -> Arc<Generator> {
    let mut recipe = origin().recipe.recipe;
    recipe.add_image_layer(
        Attachment::of_bytes(FileKind::HeightMap, "land.png", painted(grey), Content::built_in()).unwrap(),
        [0.0; 2],
    );
    Arc::new(Generator::new(&recipe, "seed").unwrap())
}

#[test]
fn an_image_that_joins_a_world_is_saved_with_it_and_one_that_it_replaces_is_kept() {
    let home = tempdir().unwrap();
    let folder = home.path().join("hut");
    hut(&folder);
    for grey in [1, 2] {
        let world = SavedWorld::open(&folder).unwrap();
        world.set_generator(with_image(grey));
        world.save().unwrap();
        world.close();
        assert_eq!(WorldSnapshot::open(&folder).unwrap().land.generator().recipe(), with_image(grey).recipe());
    }
    assert_eq!(fs::read(folder.join("land.png.1.bak")).unwrap(), painted(1));
    assert!(fs::read_to_string(folder.join(RECIPE_FILE)).unwrap().starts_with("// Mine."));
    let library = Library::at(home.path().into());
    let copy = library.folder_of(&library.duplicate("hut").unwrap()).unwrap();
    assert_eq!(WorldSnapshot::open(&copy).unwrap().land.generator().recipe(), with_image(2).recipe());
}

#[test]
fn saving_leaves_a_copy_that_was_painted_on_and_restores_one_that_was_deleted() {
    let home = tempdir().unwrap();
    let world =
        SavedWorld::adopt(home.path(), crate::world::Lands::new(Land::new(with_image(1), Arc::default()).into()))
            .unwrap();
    let copy = home.path().join("land.png");
    world.save().unwrap();
    fs::write(&copy, painted(9)).unwrap();
    world.save().unwrap();
    assert_eq!(fs::read(&copy).unwrap(), painted(9));
    fs::remove_file(&copy).unwrap();
    world.save().unwrap();
    assert_eq!(fs::read(&copy).unwrap(), painted(1));
}

#[test]
fn a_model_keeps_the_blocks_that_it_had_when_it_joined_the_world() {
    let home = tempdir().unwrap();
    let schematic = include_bytes!("../../../../tests/worlds/format-1-rich/field.schem");
    let text = r#"(features: [(name: "plot", shape: Model, model: "kept as ours.schem")])"#;
    let read = || Reading::with_files(text, "test", &|_: &str| Ok(schematic.to_vec()), Content::built_in()).unwrap();
    let palette_of = |recipe: &Recipe| recipe.translated_models().next().unwrap().blueprint().unwrap().palette.clone();
    let today = palette_of(&read().recipe);

    // An earlier table of names made glass of it all.
    let file = read().recipe.translated_models().next().unwrap().clone();
    let model = file.blueprint().unwrap();
    let palette: Vec<_> =
        model.palette.iter().map(|name| if name.is_empty() { "" } else { "glass" }.to_owned()).collect();
    let earlier = Blueprint { palette: palette.clone(), cells: model.cells.clone(), joints: Vec::new(), ..**model };
    let as_then = file.read_as(earlier);
    SavedWorld::new(home.path(), Origin { content: Content::built_in().clone(), recipe: read(), seed: "1".into() })
        .unwrap()
        .save()
        .unwrap();
    drop((file, as_then));

    assert_eq!(palette_of(&read().recipe), today);
    assert_eq!(palette_of(WorldSnapshot::open(home.path()).unwrap().land.generator().recipe()), palette);
    assert_ne!(palette, today);
}

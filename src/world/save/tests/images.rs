use super::*;
use crate::{
    field::grey_png,
    recipe::{Attachment, FileKind},
};

fn painted(grey: u8) -> Vec<u8> {
    grey_png([1, 1], &[grey])
}

fn with_image(grey: u8) -> Arc<Generator> {
    let mut recipe = origin().recipe.recipe;
    recipe.add_image_layer(Attachment::of_bytes(FileKind::HeightMap, "land.png", painted(grey)).unwrap(), [0.0; 2]);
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
        assert_eq!(SavedWorld::read(&folder).unwrap().0.generator().recipe(), with_image(grey).recipe());
    }
    assert_eq!(fs::read(folder.join("land.png.1.bak")).unwrap(), painted(1));
    assert!(fs::read_to_string(folder.join(RECIPE_FILE)).unwrap().starts_with("// Mine."));
    let library = Library::at(home.path().into());
    let copy = library.folder_of(&library.duplicate("hut").unwrap()).unwrap();
    assert_eq!(SavedWorld::read(&copy).unwrap().0.generator().recipe(), with_image(2).recipe());
}

#[test]
fn saving_leaves_a_copy_that_was_painted_on_and_restores_one_that_was_deleted() {
    let home = tempdir().unwrap();
    let world = SavedWorld::adopt(home.path(), &Land::new(with_image(1), Arc::default())).unwrap();
    let copy = home.path().join("land.png");
    world.save().unwrap();
    fs::write(&copy, painted(9)).unwrap();
    world.save().unwrap();
    assert_eq!(fs::read(&copy).unwrap(), painted(9));
    fs::remove_file(&copy).unwrap();
    world.save().unwrap();
    assert_eq!(fs::read(&copy).unwrap(), painted(1));
}

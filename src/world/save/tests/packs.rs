//! Worlds with different packs, open at once.

use super::*;
use crate::{
    pack::{Content, Pack},
    voxel::Side,
};

/// A pack named `glow`, with a block of this brightness, a log, and a shape that has a part of that block.
fn glow_pack(root: &Path, light: u8) -> Arc<Pack> {
    let folder = root.join(format!("pack {light}/glow"));
    fs::create_dir_all(&folder).unwrap();
    let blocks =
        format!(r#"[(name: "rock", texture: "stone", light: {light}), (name: "beam", texture: "log", lies: true)]"#);
    fs::write(folder.join("blocks.ron"), blocks).unwrap();
    let shapes = r#"[(name: "plinth", parts: [(boxes: [(0, 0, 0, 16, 4, 16)]), (block: "rock", boxes: [(0, 4, 0, 16, 8, 16)])])]"#;
    fs::write(folder.join("shapes.ron"), shapes).unwrap();
    Pack::open(&folder).unwrap()
}

/// Saves a world of `glow:rock`, with one of those and a plinth built on it.
fn glowing_world(root: &Path, light: u8) -> std::path::PathBuf {
    let folder = root.join(format!("world {light}"));
    let content = Content::new(vec![glow_pack(root, light)]).unwrap();
    let recipe = Reading::with_files(r#"(rock: "glow:rock")"#, "test", &Recipe::default(), &content).unwrap();
    let world = SavedWorld::new(&folder, Origin { recipe, seed: "1".into(), content }).unwrap();
    let land = world.land();
    for (x, name) in [(0, "glow:rock"), (1, "bricks_plinth")] {
        let block = land.blocks().named(name).unwrap();
        land.apply(land.prepare_fill(cuboid(0, [x, 5, 0], [x, 5, 0]), block, &|_| Ok(())).unwrap());
    }
    world.save().unwrap();
    folder
}

/// The light of the ground, of the block that was built, and of the top of the plinth.
fn lights(land: &Land) -> [u8; 3] {
    let block = |x, y| land.block(Level::BLOCK, VoxelPos::new(x, y, 0));
    let plinth_top = block(1, 5).shaped().unwrap().alone().get([8, 6, 8]);
    [block(0, -50), block(0, 5), plinth_top].map(|block| block.kind().light)
}

#[test]
fn two_open_worlds_each_keep_their_own_pack_of_one_name() {
    let root = tempdir().unwrap();
    let folders = [3, 12].map(|light| glowing_world(root.path(), light));
    let [dim, bright] = folders.each_ref().map(|folder| SavedWorld::open(folder).unwrap());
    hut(&root.path().join("plain"));
    let plain = SavedWorld::open(&root.path().join("plain")).unwrap();
    // Saved chunks are read only now, after the other worlds have opened.
    assert_eq!((lights(&dim.land()), lights(&bright.land())), ([3; 3], [12; 3]));
    assert!(plain.land().blocks().named("glow:rock").is_err() && Block::named("bricks_plinth").is_err());
    assert_eq!(dim.land().blocks().named("stone"), Block::named("stone"));
}

#[test]
fn a_world_that_fails_to_open_changes_nothing_in_one_that_is_open() {
    let root = tempdir().unwrap();
    let [open, broken] = [4, 13].map(|light| glowing_world(root.path(), light));
    let open = SavedWorld::open(&open).unwrap();
    fs::write(broken.join(RECIPE_FILE), "(ground: ").unwrap();
    assert!(matches!(SavedWorld::open(&broken), Err(SaveError::BrokenRecipe { .. })));
    assert_eq!(lights(&open.land()), [4; 3]);
}

#[test]
fn a_packs_block_takes_states_and_shapes_without_its_name_being_looked_up() {
    let root = tempdir().unwrap();
    let content = Content::new(vec![glow_pack(root.path(), 5)]).unwrap();
    let named = |name| content.blocks().named(name).unwrap();
    assert_eq!(named("glow:beam[axis=z]").with("axis", "x"), named("glow:beam[axis=x]"));
    assert_eq!(named("glow:beam[axis=x]").unplaced(), named("glow:beam"));
    assert_eq!(named("glow:rock_stairs").facing(Side::East), named("glow:rock_stairs[facing=east]"));
    assert_eq!(named("glow:rock_slab").with("type", "double"), named("glow:rock"));
}

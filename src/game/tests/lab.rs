//! The lab inside the game: files, keys, and the land that comes of them.

use std::{fs, path::Path};

use bevy::window::{FileDragAndDrop, WindowCloseRequested};

use super::*;
use crate::{
    game::{
        app::{FileWatch, Toasts},
        session::OpenWorld,
    },
    world::SavedWorld,
};

fn hills(ground: f64) -> Recipe {
    Recipe { ground: Some(ground), ..Recipe::built_in("hills").unwrap() }
}

impl Game {
    fn recipe(&self) -> &Recipe {
        self.get::<CurrentWorld>().land().generator().recipe()
    }

    fn drop_recipe(&mut self, path: &Path, recipe: &Recipe) -> &mut Self {
        fs::write(path, recipe.to_ron()).unwrap();
        self.send(FileDragAndDrop::DroppedFile { window: WINDOW, path_buf: path.into() }).run(2)
    }

    /// Long enough for a changed file to be noticed.
    fn wait_for_files(&mut self) -> &mut Self {
        FileWatch::wait_for_events();
        self.run(40)
    }
}

#[test]
fn after_any_run_of_changes_the_world_equals_a_fresh_start_from_the_last_recipe() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(4);
    let mut game = Game::new();
    let path = folder.path().join("Mine.RON");
    let hole = game.aimed();
    game.tap(Action::Break).tap(Action::NoClip).drop_recipe(&path, &hills(3.0));
    assert_ne!(game.recipe(), &hills(3.0), "something is built, so it asks first");
    game.0.world_mut().resource_mut::<crate::game::lab::Lab>().agree();
    for _ in 0..24 {
        let recipe = hills(random.f64() * 8.0);
        match random.u8(..5) {
            0 => _ = game.tap(Action::Compare),
            1 => _ = game.drop_recipe(&path, &recipe),
            2 => fs::write(&path, "(ground: ").unwrap(),
            _ => fs::write(&path, recipe.to_ron()).unwrap(),
        }
        game.run(random.usize(..30));
    }
    fs::write(&path, hills(9.0).to_ron()).unwrap();
    game.wait_for_files().settle();
    assert_eq!((game.recipe(), game.block(hole)), (&hills(9.0), Block::AIR));

    let edits = game.get::<CurrentWorld>().land().edits().clone();
    let land = Land::new(Arc::new(Generator::new(&hills(9.0), "test").unwrap()), edits);
    let mut fresh = Game::new();
    fresh.enter(Arc::new(land), Some(game.player().pose())).settle();
    let [meshes, expected] = [game, fresh].map(|mut game| {
        game.meshes().into_iter().map(|chunk| (chunk.key, chunk.mesh)).collect::<std::collections::HashMap<_, _>>()
    });
    assert!(!meshes.is_empty() && meshes == expected);
}

#[test]
fn a_key_pins_and_flips_the_recipe_and_closing_the_lab_flips_it_back() {
    let folder = tempfile::tempdir().unwrap();
    let mut game = Game::new();
    let flat = game.tap(Action::Lab).tap(Action::Compare).recipe().clone();
    assert_eq!(game.drop_recipe(&folder.path().join("a.ron"), &hills(20.0)).recipe(), &hills(20.0));
    assert!(game.feet().y > 10.0, "the player is lifted out");
    assert_eq!(game.tap(Action::Compare).recipe(), &flat);
    assert_eq!(game.tap(Action::Lab).recipe(), &hills(20.0));
    assert!(game.focus().is_playing());
}

#[test]
fn the_file_that_the_game_was_started_with_is_followed_even_if_it_changed_during_the_start() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    let land = Arc::new(Land::new(generator("hills"), Arc::default()));
    fs::write(&path, hills(5.0).to_ron()).unwrap();
    let mut game = Game::launch(Launch { recipe_file: Some(path.clone()), ..Launch::new(land) });
    assert_eq!(game.wait_for_files().recipe(), &hills(5.0));
    fs::write(&path, hills(2.0).to_ron()).unwrap();
    assert_eq!(game.wait_for_files().recipe(), &hills(2.0));
}

#[test]
fn a_saved_worlds_recipe_is_followed_but_the_games_own_late_writing_of_it_undoes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("world");
    let other = folder.path().join("other.ron");
    let mut game = Game::saved_in(&home);
    let file = game.wait_for_files().get::<OpenWorld>().recipe_path().unwrap().to_owned();
    let save = |game: &Game| game.get::<OpenWorld>().save_now().unwrap().recv().unwrap().unwrap();

    save(game.drop_recipe(&other, &hills(1.0)));
    assert_eq!(Recipe::from_file(&file), Ok(hills(1.0)));
    assert_eq!(game.drop_recipe(&other, &hills(2.0)).wait_for_files().recipe(), &hills(2.0));
    for ground in [3.0, 1.0] {
        save(&game);
        fs::write(&file, hills(ground).to_ron()).unwrap();
        assert_eq!(game.wait_for_files().recipe(), &hills(ground));
    }
}

#[test]
fn a_saved_world_keeps_the_working_recipe_while_the_pinned_one_shows() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("world");
    let mut game = Game::saved_in(&home);
    let flat = game.tap(Action::Lab).tap(Action::Compare).recipe().clone();
    game.drop_recipe(&folder.path().join("a.ron"), &hills(2.0)).tap(Action::Compare);
    game.get::<OpenWorld>().save_now().unwrap().recv().unwrap().unwrap();
    assert_eq!(Recipe::from_file(SavedWorld::recipe_file(&home)), Ok(hills(2.0)));
    assert_eq!(game.wait_for_files().recipe(), &flat);
    game.send(WindowCloseRequested { window: WINDOW }).until(|game| game.0.should_exit().is_some());
    drop(game);
    assert_eq!(crate::world::WorldSnapshot::open(&home).unwrap().land.generator().recipe(), &hills(2.0));
}

#[test]
fn the_undo_keys_step_through_the_recipe_even_within_one_frame() {
    let folder = tempfile::tempdir().unwrap();
    let mut game = Game::new();
    let flat = game.recipe().clone();
    game.drop_recipe(&folder.path().join("a.ron"), &hills(2.0));
    assert_eq!(game.shortcut(&[KeyCode::ControlLeft, KeyCode::KeyZ]).recipe(), &flat);
    assert_eq!(game.shortcut(&[KeyCode::ControlLeft, KeyCode::ShiftLeft, KeyCode::KeyZ]).recipe(), &hills(2.0));
}

#[test]
fn a_flying_player_whom_new_land_covers_rises_over_its_trees_and_one_underground_stays() {
    let forest = |ground: f64| {
        let trees =
            r#"(name: "trees", shape: Broadleaf, block: "leaves", chop: 0, chance: 1, count: 8, size: (8, 10))"#;
        let recipe = Recipe::from_ron(&format!("(ground: {ground}, features: [{trees}])")).unwrap();
        Arc::new(Generator::new(&recipe, "test").unwrap())
    };
    // The new ground ends just under the feet, and then far over the head.
    for (ground, no_clip) in [(39.0, false), (90.0, false), (90.0, true)] {
        let mut game = Game::new();
        let forest = forest(ground);
        let land = Land::new(forest.clone(), Arc::default());
        let leaves = |x: &i64| (44..52).any(|y| land.block(Level::BLOCK, VoxelPos::new(*x, y, 0)).is_solid());
        let start = DVec3::new((0..200).find(leaves).unwrap() as f64 + 0.5, 40.0, 0.5);
        game.tap(if no_clip { Action::NoClip } else { Action::Fly }).send(Teleport(WorldPos(start))).run(2);
        let feet = game.set_generator(forest).run(2).feet();
        assert!(feet.with_y(40.0) == start && (ground + 25.0..ground + 60.0).contains(&feet.y), "{feet}");
    }
    let mut game = Game::new();
    game.tap(Action::NoClip).send(Teleport(WorldPos(DVec3::new(0.5, -20.0, 0.5)))).run(2);
    assert_eq!(game.set_generator(forest(9.0)).run(2).feet().y, -20.0);
}

#[test]
fn the_first_change_to_a_saved_worlds_recipe_is_said_to_leave_a_restore_point() {
    let folder = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(&folder.path().join("world"));
    game.drop_recipe(&folder.path().join("a.ron"), &hills(2.0));
    game.get::<OpenWorld>().save_now().unwrap().recv().unwrap().unwrap();
    assert!(game.run(1).get::<Toasts>().0.iter().any(|toast| toast.text.contains("kept as a restore point")));
}

#[test]
fn a_dropped_height_map_becomes_a_layer_that_is_saved_with_the_world() {
    let folder = tempfile::tempdir().unwrap();
    let world = folder.path().join("world");
    let image = folder.path().join("Isle.PNG");
    fs::write(&image, crate::field::grey_png([2, 1], &[0, 255])).unwrap();
    let mut game = Game::saved_in(&world);
    game.send(FileDragAndDrop::DroppedFile { window: WINDOW, path_buf: image });
    game.until(|game| game.recipe().height.iter().any(|layer| layer.field == "Isle")).run(2);
    game.get::<OpenWorld>().save_now().unwrap().recv().unwrap().unwrap();
    assert_eq!(&Recipe::from_file(SavedWorld::recipe_file(&world)).unwrap(), game.wait_for_files().recipe());
}

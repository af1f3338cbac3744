//! The title screen, saving and settings in a real window.

use std::fs;

use super::{FLAT, Game, Region, SIZE, dig_grass, is_amber, state::Voxel};
use crate::command::Home;

/// Waits until the button of this name is painted in a colour, and gives a part of it that has no text.
fn see_button(game: &mut Game, name: &str, is_colour: fn([i32; 3]) -> bool) -> Region {
    let patch = Region::around(game.find(name).region.along(0.88), 3);
    game.see(&format!("the colour of `{name}`"), |screen| screen.share(patch, is_colour) > 0.9);
    patch
}

fn worlds(home: &Home) -> Vec<String> {
    let entries = fs::read_dir(home.path().join("worlds")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_map_shows_what_was_discovered_and_its_waypoints_are_saved_and_show_on_the_compass() {
    let home = Home::new();
    let recipe = r#"(soil: [(block: "grass")], features: [(name: "mill", shape: Model, model: "orogen:windmill", chop: 3, chance: 1)])"#;
    fs::write(home.path().join("mills.ron"), recipe).unwrap();
    home.run("fill --recipe mills.ron --world w --from 0,99,0 --to 0,99,0 --block log");
    let at = home.json("find --world w mill")["at"].clone();
    let environment = [("OROGEN_HOME", home.path().to_str().unwrap())];
    let south_of_it = format!("--world w --view 128 --look 0,0 --at {}.5,0,{}", at[0], at[2].as_i64().unwrap() + 30);
    let mut game = Game::start(&south_of_it, SIZE, &environment);
    game.toast("Discovered: mill");
    game.press("m").until_panel("map");
    game.see("grass on the map", |screen| screen.share(Region::around([100, 100], 40), super::is_green) > 0.9);
    game.click("Mark").fill("Name of waypoint 1", "Home").press("Return");
    game.click("Close").until_text("Home");
    game.quit();

    let mut game = Game::start("--world w --view 128", SIZE, &environment);
    game.until_text("Home");
    game.press("m").until_text("Mill");
    game.find("Mark");
    game.click("Remove").press("m").until_playing();
    assert!(game.state().controls.iter().all(|control| !control.label.starts_with("Home")));

    // A recipe without the mill takes its discovery away.
    fs::write(home.path().join("worlds/w/recipe.ron"), r#"(about: "bare", soil: [(block: "grass")])"#).unwrap();
    game.until("the other recipe", |state| state.about == "bare");
    game.poll("the mill to be forgotten", |game| {
        let is_forgotten = game.press("m").until_text("Discovered").shows("once you have come near");
        game.press("m").until_playing();
        is_forgotten.then_some(())
    });
    game.quit();

    fs::write(home.path().join("worlds/w/recipe.ron"), recipe).unwrap();
    let mut game = Game::start("--world w --view 128 --fly --at 0,180,0", SIZE, &environment);
    game.press("m").click("Find the nearest mill").find("Name of waypoint 1");
    let state = game.click("Go").until("the teleport", |state| state.history.last_teleport.is_some());
    let [x, y, z] = state.history.last_teleport.unwrap();
    let [east, south] = [0, 2].map(|axis| at[axis].as_f64().unwrap());
    assert!((x - east).hypot(z - south) < 12.0 && y < 2.0, "not on the ground beside the mill: {x}, {y}, {z}");
    game.quit();
}

#[test]
fn an_edit_outlives_a_signal_at_once_and_a_kill_after_the_autosave() {
    let home = Home::new();
    for signal in ["INT", "TERM", "KILL"] {
        let environment = [("OROGEN_HOME", home.path().to_str().unwrap())];
        let mut game = Game::start(&format!("{FLAT} --world {signal}"), SIZE, &environment);
        home.refuses(&format!("fill --world {signal} --from 0,0,0 --to 0,0,0 --block log"), 1, "open elsewhere");
        let hole = dig_grass(&mut game);
        if signal == "KILL" {
            game.poll("the autosave", |_| is_dug(&home, signal, hole).then_some(()));
            game.signal(signal);
            // This waits for its end. Until then, the world is still locked.
            drop(game);
        } else {
            game.signal(signal);
            game.expect_exit();
        }
        assert!(is_dug(&home, signal, hole), "{signal}");
    }
}

#[test]
fn a_newcomer_plays_in_one_click_and_can_then_copy_rename_and_delete_the_world() {
    let home = Home::new();
    let mut game = Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    game.click("Play").until_in_world("My world");
    game.until("a complete view", |state| state.settled);
    see_button(game.press("Escape"), "Back to the game", is_amber);
    game.click("Title screen").until_listed(&["My world"]);

    game.click("Worlds");
    // The list is read anew as it opens, and no frame may fall between the old thumbnail and the new.
    let thumbnail = Region::around(game.find("Picture of My world").region.centre(), 20);
    see_button(&mut game, "Play My world", is_amber);
    assert!((0..30).all(|_| game.picture().share(thumbnail, |colour| colour == [14, 17, 22]) < 1.0));
    game.click("Duplicate My world").until_listed(&["My world", "My world copy"]);
    game.click("Rename My world").until_focus("Name");
    game.type_text("Home").press("Return").until_listed(&["Home", "My world copy"]);
    game.click("Delete My world copy").until_text("can be brought back");
    assert_eq!(worlds(&home), ["Home", "My world copy"]);
    game.click("Delete").until_listed(&["Home"]);
    assert_eq!(worlds(&home), [".deleted", "Home"]);
    game.click("Deleted worlds").click("Bring back My world copy").until_listed(&["Home", "My world copy"]);
    game.click("Delete My world copy").click("For good, to free the disk").click("Delete").until_listed(&["Home"]);
    game.quit();
    assert!(home.files("worlds/.deleted").is_empty());
}

/// Whether a saved world has air at a voxel.
fn is_dug(home: &Home, world: &str, [x, y, z]: Voxel) -> bool {
    let mut census = home.command(&format!("census --from {x},{y},{z} --to {x},{y},{z}"));
    census.args(["--world", world]).output().unwrap().stdout.starts_with(b"air")
}

#[test]
fn a_roll_asks_first_and_the_earlier_land_comes_back_from_the_list_of_worlds() {
    let home = Home::new();
    let mut game = Game::start(&format!("{FLAT} --world w"), SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    let hole = dig_grass(&mut game);
    game.press("Tab").click("Roll").click("Keep this land");
    assert_eq!(game.click("Roll").until_text("Change the land?").seed, "orogen");
    game.click("Change it").until("another seed", |state| state.seed != "orogen");
    game.toast("The world as it was is kept");
    game.press("Tab").until_playing();
    game.press("Escape").click("Title screen").click("Worlds").click("Restore… w");
    let state = game.until_text("Before a change of seed");
    let pictures = state.controls.iter().filter(|control| control.label.starts_with("Picture of 2"));
    let newest = pictures.min_by_key(|control| control.region.centre()[1]).unwrap();
    game.see("the picture of the old land", |screen| screen.share(newest.region, super::is_green) > 0.5);
    game.press("Return").toast("“w” is back");
    assert_eq!(game.click("Play w").until_in_world("w").seed, "orogen");
    game.until_block(hole, "air");
    game.quit();
}

#[test]
fn leaving_a_world_that_is_not_saved_asks_and_after_a_kill_its_draft_is_offered() {
    let home = Home::new();
    let environment = [("OROGEN_HOME", home.path().to_str().unwrap())];
    let draft = "./worlds/.drafts/Unsaved world";
    let mut game = Game::start(FLAT, SIZE, &environment);
    let hole = dig_grass(&mut game);
    game.poll("the draft", |_| is_dug(&home, draft, hole).then_some(()));
    game.press("Escape").click("Quit").click("Stay").until_panel("pause");
    game.signal("KILL");
    drop(game);

    let mut game = Game::open("--view 64", SIZE, &environment);
    game.click("Keep").until_listed(&["Unsaved world"]);
    game.quit();
    assert!(is_dug(&home, "Unsaved world", hole));

    for answer in ["Keep", "Discard"] {
        let mut game = Game::start(FLAT, SIZE, &environment);
        dig_grass(&mut game);
        game.poll("the draft", |_| is_dug(&home, draft, hole).then_some(()));
        game.press("Escape").click("Quit").click(answer);
        game.expect_exit();
        assert!(home.files("worlds/.drafts").is_empty() && is_dug(&home, "My world", hole));
    }
    assert_eq!(worlds(&home), [".drafts", "My world", "Unsaved world"]);
}

#[test]
fn an_edit_outlives_two_signals_and_the_end_of_the_display() {
    let home = Home::new();
    let ends: [fn(&mut Game); 2] = [|game| game.signals(&["TERM", "HUP"]), Game::end_display];
    for (world, end) in ["signals", "display"].into_iter().zip(ends) {
        let environment = [("OROGEN_HOME", home.path().to_str().unwrap())];
        let mut game = Game::start(&format!("{FLAT} --world {world}"), SIZE, &environment);
        let hole = dig_grass(&mut game);
        end(&mut game);
        game.wait_for_exit();
        assert!(is_dug(&home, world, hole), "{world}");
    }
}

#[test]
fn the_game_offers_to_repair_a_damaged_world() {
    let home = Home::new();
    home.run("fill --world w --recipe flat --from 5,0,5 --to 5,0,5 --block lamp");
    home.write("worlds/w/world.sqlite", "");
    let mut game = Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    game.click("Continue").click("Repair").until_text("The world is repaired");
    game.click("Play").until_in_world("w");
    game.until_block([5, 0, 5], "lamp");
    game.quit();
}

#[test]
fn a_broken_settings_file_is_reported_and_kept_when_a_key_is_rebound() {
    let home = Home::new();
    fs::write(home.path().join("settings.ron"), "(fov: ").unwrap();
    let mut game = Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    assert!(game.log().iter().any(|line| line.contains("settings.ron: line 1")));
    let done = see_button(game.click("Settings"), "Done", is_amber);
    assert!(game.click("Keys").find("Keys").selected);
    see_button(&mut game, "Keys", |[r, _, b]| r > b + 50);
    game.click("Key for Forward").until_text("Press a key");
    game.see("the dialog's shade", |screen| screen.share(done, is_amber) == 0.0);
    assert_eq!(game.press("i").find("Key for Forward").value.unwrap(), "I");
    // This one is far down the list.
    game.click("Key for Undo").until_text("Ctrl and a key");
    assert_eq!(game.press("ctrl+u").find("Key for Undo").value.unwrap(), "Ctrl+U");
    game.quit();
    let read = |name| fs::read_to_string(home.path().join(name)).unwrap();
    assert!(read("settings.ron").contains("Forward: Key(KeyI)") && read("settings.ron.1.bak") == "(fov: ");
}

#[test]
fn a_pack_is_switched_on_for_a_new_world_stays_out_of_another_and_can_be_switched_off() {
    let home = Home::new();
    home.run("packs new gems");
    home.run("fill --world plain --recipe flat --from 0,0,0 --to 0,0,0 --block bricks");
    let mut game = Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    game.click("New world").click("Packs…").click("gems").click("Done").click("More").click("Quarry").click("Create");
    game.until_in_world("My world");
    let offers_jade = |game: &mut Game| {
        game.press("e").find("Search");
        let is_offered = game.state().controls.iter().any(|control| control.label.to_lowercase().ends_with("jade"));
        game.press("Escape").until_playing();
        is_offered
    };
    assert!(offers_jade(&mut game));

    game.press("Escape").click("Title screen").click("Worlds").click("Play plain").until_in_world("plain");
    assert!(!offers_jade(&mut game));
    game.press("Escape").click("Title screen").click("Worlds").click("Play My world").until_in_world("My world");
    game.press("Escape").click("Packs").click("gems").click("Done").toast("No pack that is on defines `gems:");
    game.quit();
    let has = |file: &str| home.path().join("worlds").join(file).exists();
    assert!(has("My world/packs/.off/gems.zip") && !has("My world/packs/gems.zip") && !has("plain/packs/gems.zip"));
}

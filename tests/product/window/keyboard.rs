//! The menus, worked without the mouse.

use super::{FLAT, Game, SIZE, state::Control};
use crate::command::Home;

/// Waits until a control has the keyboard, is in view and has a white ring around it.
fn see_focus(game: &mut Game, name: &str) {
    game.until_focus(name);
    game.until("it to be in view", |state| state.focused().is_some_and(|control| control.scroll_at.is_none()));
    let region = game.find(name).region;
    let [left, top, right, _] = region.0;
    let ring = super::Region([left + 8, top - 3, right - 8, top - 2]);
    game.see(&format!("a ring around `{name}`"), |screen| screen.share(ring, |[r, g, b]| r.min(g).min(b) > 200) > 0.9);
}

/// Checks that every control on show has a label, and that Tab goes through all of them and comes round again.
fn check_page(game: &mut Game) {
    let state = game.until("a control to have the keyboard", |state| state.focused().is_some());
    let describe = |control: &Control| format!("{} {}", control.role, control.label);
    let controls: Vec<_> = state.controls.iter().filter(|control| control.focusable && control.usable).collect();
    assert!(controls.iter().all(|control| !control.label.is_empty()), "{controls:#?}");
    let mut labels: Vec<_> = controls.iter().map(|control| control.label.clone()).collect();
    let mut visited = Vec::new();
    for _ in 0..labels.len() {
        let now = game.press("Tab").until("the next control", |state| state.focused().is_some());
        visited.push(now.focused().unwrap().label.clone());
    }
    assert_eq!(game.state().focused().map(describe), state.focused().map(describe));
    labels.sort();
    visited.sort();
    assert_eq!(visited, labels);
}

fn title_screen(home: &Home) -> Game {
    Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())])
}

#[test]
fn enter_on_the_title_screen_plays_and_the_keys_alone_lead_back_there_and_out() {
    let home = Home::new();
    let mut game = title_screen(&home);
    see_focus(&mut game, "Play");
    check_page(&mut game);
    game.press("Return").until_in_world("My world");

    see_focus(game.press("Escape"), "Back to the game");
    check_page(&mut game);
    game.press("Return").until_playing();
    game.press("Escape").until_focus("Back to the game");
    see_focus(game.press("Up Up"), "Title screen");
    game.press("Return").until_focus("Continue");
    game.press("Return").until_in_world("My world");

    // The menu has forgotten where the focus was, and keys that come in one frame each count.
    game.press("Escape").until_focus("Back to the game");
    game.input("key --delay 0 Down Up Up Return");
    game.expect_exit();
}

#[test]
fn the_keys_alone_make_rename_and_delete_a_world() {
    let home = Home::new();
    let mut game = title_screen(&home);
    game.until_focus("Play");
    game.press("Down Return").until_focus("Name");
    see_focus(game.press("Escape"), "New world");
    game.press("Return").until_focus("Name");
    game.type_text("Plain");
    check_page(&mut game);
    game.tab_to("From a file…").press("Return").find("Choose a recipe");
    game.press("Escape").until_focus("From a file…");
    game.tab_to("More")
        .press("Return")
        .tab_to("Flat")
        .press("Return")
        .tab_to("Seed")
        .press("ctrl+a")
        .type_text(" my seed ")
        .press("Return");
    assert_eq!(game.until_in_world("Plain").seed, "my seed");

    game.press("Escape").tab_to("Title screen").press("Return").until_focus("Continue");
    see_focus(game.press("Down Down Return"), "Play Plain");
    check_page(&mut game);
    game.press("Right Return").until_focus("Name");
    game.press("Escape").until_focus("Rename Plain");
    game.press("Return").until_focus("Name");
    game.type_text("Home").press("Return").until_listed(&["Home"]);

    // Enter pressed twice must not delete a world.
    game.tab_to("Delete Home").press("Return").until_focus("Cancel");
    game.press("Return").until_focus("Delete Home");
    game.press("Return").until_focus("Cancel");
    check_page(&mut game);
    see_focus(game.press("Right"), "Delete");
    game.press("Return").until_listed(&[]);
    game.until_focus("New world");
    game.press("Escape").until_focus("Worlds");
    game.quit();
}

#[test]
fn the_keys_alone_change_the_settings_keep_a_world_and_work_the_panels() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.press("Escape").tab_to("Settings").press("Return").until_focus("Picture");
    check_page(&mut game);
    let slider = |game: &mut Game| game.state().focused().unwrap().value.clone().unwrap().parse::<f64>().unwrap();
    game.tab_to("View distance").press("Down Down Down");
    assert_eq!(game.state().focused().unwrap().label, "Field of view");
    let before = slider(&mut game);
    assert!(slider(game.press("Right Right")) > before);
    game.press("Up Up Up Up").tab_to("Keys").press("Return");
    game.press(&"Down ".repeat(21));
    see_focus(game.press("Down"), "Key for Brush, and its shape");
    game.press("Return").until_text("Press a key");
    assert_eq!(game.press("Return").until_focus("Key for Brush, and its shape").value.unwrap(), "Enter");
    game.press("Escape").until_focus("Settings");

    game.tab_to("Keep this world…").press("Return").until_focus("Name");
    game.type_text("Kept").press("Return").until_panel("pause");
    game.press("Escape").until_in_world("Kept");

    game.press("e").until_panel("inventory");
    game.press("Down").until_focus("Blocks");
    let block = game.press("Down").state().focused().unwrap().label.to_lowercase().replace(' ', "_");
    assert_ne!(game.state().held, block);
    game.press("Return").until("that block in hand", |state| state.held == block);
    game.press("Escape").until_playing();

    // Beside the world Tab and Space are the game's, so the arrows do it all.
    game.press("g").until_panel("tools");
    see_focus(game.press("Down"), "Close");
    game.press("Down Left Left Left Left Left Left Left Right").until_focus("Brush");
    game.press("Return").until("the Brush tool", |state| state.tool == "Brush");
    // The way down leads through the brush's number box.
    game.press("Right Right Right Down Down Down").until_focus("Brush width number");
    let width = game.find("Brush width").value;
    game.press("Down").until_focus("Only air");
    assert_eq!(game.find("Brush width").value, width);
    game.press("Escape").until_playing();
    game.quit();
}

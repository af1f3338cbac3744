//! The building tools and their panel.

use super::{CENTRE, CROSSHAIR, FLAT, Game, Region, SIZE, is_green, is_red, is_slate, state::Selection};

/// Waits for the file dialog with this title, and checks that all of it is in the window and that it is drawn.
fn see_file_dialog(game: &mut Game, title: &str) {
    let dialog = game.find(title).region;
    assert!(dialog.is_within(SIZE), "{dialog:?}");
    let is_dark = |[r, g, b]: [i32; 3]| r.max(g).max(b) < 45;
    game.see("the file dialog", |screen| screen.share(Region::around(CENTRE, 40), is_dark) > 0.9);
}

#[test]
fn a_box_is_filled_undone_redone_exported_and_imported() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.press("t").until("the Select tool", |state| state.tool == "Select");
    for step in [Selection::FirstCorner, Selection::Whole] {
        game.input("click 1").until("a corner", |state| state.selection == Some(step));
    }
    game.input("key 4 click 3").see("bricks", |screen| screen.share(CROSSHAIR, is_red) > 0.4);
    game.press("ctrl+z").see("grass again", |screen| screen.share(CROSSHAIR, is_green) > 0.8);
    game.press("ctrl+y").see("bricks again", |screen| screen.share(CROSSHAIR, is_red) > 0.4);

    game.press("g").until_panel("tools");
    let beside_a_button = Region::around(game.find("Import…").region.along(1.5), 8);
    game.see("the panel", |screen| screen.share(beside_a_button, is_slate) > 0.9);
    see_file_dialog(game.click(".vox…"), "Export the box");
    game.press("Return").toast("Wrote");
    assert!(std::fs::read(game.home.path().join("model.vox")).unwrap().starts_with(b"VOX "));

    // In the game, these keys would shrink the player, open other panels and close this one.
    see_file_dialog(game.click("Import…"), "Import a model");
    game.press("Tab z Tab g m e Escape").until("the dialog to close", |state| !state.shows("Import a model"));
    assert!(game.state().is_on("tools"));

    see_file_dialog(game.click("Import…"), "Import a model");
    game.until_text("model.vox");
    game.type_text("model.vox").press("Return").toast("Ready to paste");
    assert_eq!(game.state().history.resizes, 0, "Z or Ctrl+Z shrank the player");
    game.quit();
}

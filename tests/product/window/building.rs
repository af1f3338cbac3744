//! The building tools and their panel.

use super::{CENTRE, CROSSHAIR, FLAT, Game, Region, SIZE, is_green, is_red, is_slate, state::Selection};
use crate::command::Home;

fn select_one_block(game: &mut Game) {
    game.press("t").until("the Select tool", |state| state.tool == "Select");
    for step in [Selection::FirstCorner, Selection::Whole] {
        game.input("click 1").until("a corner", |state| state.selection == Some(step));
    }
}

/// Waits for the file dialog with this title, and checks that all of it is in the window and that it is drawn.
fn see_file_dialog(game: &mut Game, title: &str) {
    let dialog = game.find(title).region;
    assert!(dialog.is_within(SIZE), "{dialog:?}");
    let is_dark = |[r, g, b]: [i32; 3]| r.max(g).max(b) < 45;
    game.see("the file dialog", |screen| screen.share(Region::around(CENTRE, 40), is_dark) > 0.9);
}

#[test]
fn undo_and_paste_bring_back_a_packs_block_as_it_is_now() {
    let home = Home::new();
    home.run("packs new gems");
    let define = |texture: &str| {
        let blocks = format!(r#"[(name: "jade", texture: "{texture}")]"#);
        std::fs::write(home.path().join("packs/gems/blocks.ron"), blocks).unwrap();
    };
    define("bricks");
    home.run("fill --world w --recipe flat --pack gems --from -9,-1,-9 --to 9,-1,9 --block gems:jade");
    let arguments = "play --world w --view 64 --look 0,-50";
    let mut game = Game::start(arguments, SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    game.see("bricks", |screen| screen.share(CROSSHAIR, is_red) > 0.4);
    let block = game.state().aim.unwrap();
    select_one_block(&mut game);
    game.press("c").toast("Copied");
    game.input("key 3 click 3").until_block(block, "cobble");

    define("snow");
    let is_white = |[r, g, b]: [i32; 3]| r.min(g).min(b) > 170;
    let beside = Region::around([650, 200], 30);
    game.see("snow all around", |screen| screen.share(beside, is_white) > 0.8);
    game.input("key q key ctrl+z").until_block(block, "gems:jade");
    game.see("snow, after the undo", |screen| screen.share(CROSSHAIR, is_white) > 0.7);
    game.press("v").until("the Paste tool", |state| state.tool == "Paste");
    game.input("click 3").until_block([block[0], block[1] + 1, block[2]], "gems:jade");
    game.press("q").see("snow, after the paste", |screen| screen.share(CROSSHAIR, is_white) > 0.7);
    game.quit();
}

#[test]
fn a_box_is_filled_undone_redone_exported_and_imported() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    select_one_block(&mut game);
    game.input("key 4 click 3").see("bricks", |screen| screen.share(CROSSHAIR, is_red) > 0.4);
    game.press("ctrl+z").see("grass again", |screen| screen.share(CROSSHAIR, is_green) > 0.8);
    game.press("ctrl+y").see("bricks again", |screen| screen.share(CROSSHAIR, is_red) > 0.4);

    game.press("g").until_panel("tools");
    let beside_a_button = Region::around(game.find("Cut").region.along(1.5), 8);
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

#[test]
fn typing_in_the_inventory_searches_and_two_blocks_make_a_mix() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.press("e").until_panel("inventory");
    game.type_text("red wool").press("Return").until("red cloth in hand", |state| state.held == "red_cloth");
    game.click("Mix into the slot").type_text("fence").press("Return").find("Share of red_cloth");
    assert!(game.state().is_untouched());
    game.press("Escape").until_playing();
    game.press("F4").until_panel("photo");
    let file = game.click("Dusk").click("Take it").toast("Saved");
    assert_eq!(std::fs::read(&file).unwrap()[16..20], 1920_u32.to_be_bytes());
    game.quit();
}

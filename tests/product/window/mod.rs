//! The real game, in a real window.

mod building;
mod controls;
mod driver;
mod globes;
mod keyboard;
mod lab;
mod pad;
mod picture;
mod platform;
mod screen;
mod soak;
mod sound;
mod state;
mod wine;
mod worlds;

use driver::{Game, orogen};
use picture::Region;
use screen::Screen;

const SIZE: [u32; 2] = [800, 600];
const CENTRE: [i32; 2] = [400, 300];
const CROSSHAIR: Region = Region::around(CENTRE, 30);
/// Where the block under the crosshair is on the screen, at the start of [`FLAT`].
const HOLE: Region = Region::around([400, 370], 30);
const FLAT: &str = "play --recipe flat --view 64 --look 0,-50";

fn is_green([r, g, b]: [i32; 3]) -> bool {
    g > r + 8 && g > b + 8
}

fn is_red([r, g, b]: [i32; 3]) -> bool {
    r > g + 30 && r > b + 30
}

fn is_amber([r, g, b]: [i32; 3]) -> bool {
    r > 225 && (165..205).contains(&g) && b < 120
}

/// The edge of a text box that has the keyboard.
fn is_bright_amber([r, g, b]: [i32; 3]) -> bool {
    r > 200 && r > b + 30 && g > 180
}

/// The backing of a panel.
fn is_slate([r, g, b]: [i32; 3]) -> bool {
    r < 50 && g < 55 && (25..65).contains(&b)
}

/// Breaks the grass under the crosshair, and gives its place.
fn dig_grass(game: &mut Game) -> state::Voxel {
    game.see("grass", |screen| screen.share(CROSSHAIR, is_green) > 0.8);
    let hole = game.state().aim.unwrap();
    game.until_block(hole, "grass");
    game.input("click 1").until_block(hole, "air");
    hole
}

#[test]
fn a_player_walks_breaks_a_block_and_places_one() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    let hole = dig_grass(&mut game);
    game.see("a hole", |screen| screen.share(HOLE, is_green) < 0.3);
    game.input("key 4 click 3").until_block(hole, "bricks");
    game.see("bricks", |screen| screen.share(HOLE, is_red) > 0.4);

    game.input("keydown w").until("a walk past the bricks", |state| state.feet[2] <= hole[2] - 2);
    game.input("keyup w");
    game.see("grass beyond the bricks", |screen| screen.share(CROSSHAIR, is_green) > 0.8);

    game.input("mousemove_relative -- 0 -900");
    game.see("the sky", |screen| screen.share(CROSSHAIR, |[r, _, b]| b > r + 20) > 0.1);
    let file = game.press("F2").toast("Saved");
    assert!(
        std::fs::read(&file).unwrap().starts_with(b"\x89PNG") && file.starts_with(game.home.path().to_str().unwrap())
    );
    game.quit();
}

#[test]
fn a_panel_keeps_its_clicks_and_keys_and_losing_focus_frees_the_cursor() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.press("e").until_panel("inventory");
    let blocks = Region::around(CENTRE, 65);
    let full = game.see("the blocks", |screen| screen.share(blocks, is_slate) > 0.2).share(blocks, is_slate);
    let search = game.click("Search").until_focus("Search").region.grown(2);
    game.see("the search box's amber edge", |screen| screen.share(search, is_bright_amber) > 0.01);
    game.type_text("wwezf").until_text("No block has that in its name");
    game.see("no blocks", |screen| screen.share(blocks, is_slate) > full.max(0.95));
    game.press("Return").until("the search box to let go", |state| state.focused().is_none());
    game.see("its edge to go", |screen| screen.share(search, is_bright_amber) == 0.0);
    let state = game.press("Escape").until_playing();
    assert!(state.is_untouched(), "{:?}", state.history);

    game.input("keydown w").until("a step", |state| state.history.moves > 0);
    game.look_away();
    game.until("the cursor to be freed", |state| !state.cursor_grabbed);
    game.input("keyup w windowfocus WINDOW key Escape").until_panel("pause");
    game.see("the menu", |screen| screen.share(Region::around(CENTRE, 60), is_green) == 0.0);
    game.click("Quit");
    game.expect_exit();
}

#[test]
fn the_interface_fits_a_small_window_at_scale_factor_two_and_outlives_being_hidden() {
    let see_last_slot = |game: &mut Game| {
        let is_chosen = |slot: &state::Control| slot.selected && slot.region.is_within(SIZE);
        game.until("the last slot chosen, and in the window", |state| state.control("Slot 9").is_some_and(is_chosen));
        let slot = game.find("Slot 9").region;
        game.see("its amber edge", |screen| screen.share(slot, is_amber) > 0.02);
    };
    let mut game = Game::start(FLAT, SIZE, &[("WINIT_X11_SCALE_FACTOR", "2")]);
    game.input("windowsize WINDOW 800 600 key h key 9");
    see_last_slot(&mut game);
    game.input("windowunmap --sync WINDOW").until("the cursor to be freed", |state| !state.cursor_grabbed);
    game.input("windowsize WINDOW 1 1 windowmap --sync WINDOW windowsize WINDOW 800 600 windowfocus WINDOW");
    see_last_slot(&mut game);
    game.quit();
}

#[test]
fn without_a_display_or_an_adapter_play_says_so_and_does_not_panic() {
    let home = tempfile::tempdir().unwrap();
    let screen = Screen::new(SIZE);
    let no_driver = [("DISPLAY", &*screen.display), ("VK_ICD_FILENAMES", "none"), ("VK_DRIVER_FILES", "none")];
    for (environment, cause) in [(&[][..], "no display"), (&no_driver[..], "graphics adapter")] {
        let output = orogen(home.path()).args(["play", "--recipe", "flat"]).envs(environment.iter().copied()).output();
        let output = output.unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains(cause) && !said.contains("panicked"), "{said}");
    }
}

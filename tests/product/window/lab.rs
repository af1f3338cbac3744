//! The terrain lab in a real window.

use super::{FLAT, Game, Region, SIZE, is_bright_amber, is_green, is_slate};

/// Beside the lab, on the ground.
const LAND: Region = Region::around([590, 400], 60);

fn is_sea([r, _, b]: [i32; 3]) -> bool {
    b > r + 40
}

#[test]
fn the_land_follows_a_slider_while_it_is_dragged_and_nothing_done_in_the_lab_moves_or_digs() {
    let mut game = Game::start(&format!("{FLAT} --fly --at 0,6,0"), SIZE, &[]);
    game.press("Tab").until_panel("lab");
    let beside_the_tools = Region::around(game.find("Export").region.along(1.4), 8);
    game.see("the lab", |screen| screen.share(beside_the_tools, is_slate) > 0.9);
    let swaps = game.state().history.swaps;
    let swaps =
        game.click("World").click("sea_level switch").until("a sea", |state| state.history.swaps > swaps).history.swaps;
    game.see("dry grass", |screen| screen.share(LAND, is_green) > 0.8);

    // The slider's middle is a sea level of 0, which is the ground's.
    let slider = game.hover("sea_level slider").region;
    game.move_mouse(slider.along(0.3)).input("mousedown 1");
    game.until("a lower sea", |state| state.history.swaps > swaps);
    game.move_mouse(slider.along(0.507));
    game.see("the sea, with the button still down", |screen| screen.share(LAND, is_sea) > 0.8);
    assert!(game.find("sea_level slider").held);
    game.input("mouseup 1").until("the drag to end", |state| state.controls.iter().all(|control| !control.held));
    game.press("ctrl+z").see("the grass again", |screen| screen.share(LAND, is_sea) < 0.1);

    // The press and the release of a tap arrive in one frame.
    game.move_mouse(slider.along(0.507)).input("mousedown 1 mouseup 1");
    game.see("the sea, after a tap", |screen| screen.share(LAND, is_sea) > 0.8);

    let seed = game.click("Dials").click("Seed").until_focus("Seed").region.grown(2);
    game.see("the seed's amber edge", |screen| screen.share(seed, is_bright_amber) > 0.01);
    game.input("click 4").type_text("wwezfm ").press("Return");
    game.until("the seed, without its last space", |state| state.seed == "orogenwwezfm");
    let state = game.press("Tab").until_playing();
    assert!(state.is_untouched(), "{:?}", state.history);
    game.quit();
}

//! The terrain lab in a real window.

use super::{FLAT, Game, SIZE, is_green};

/// Beside the lab, on the ground.
const LAND: [u32; 2] = [590, 400];
const SEED: [u32; 2] = [240, 138];
const SEA_SWITCH: [u32; 2] = [17, 192];
const SEA_SLIDER: [u32; 2] = [190, 192];

fn is_slate([r, g, b]: [i32; 3]) -> bool {
    r < 50 && g < 55 && (25..65).contains(&b)
}

fn is_sea([r, _, b]: [i32; 3]) -> bool {
    b > r + 40
}

#[test]
fn the_land_follows_a_slider_while_it_is_dragged_and_nothing_done_in_the_lab_moves_or_digs() {
    let mut game = Game::start(&format!("{FLAT} --fly --at 0,6,0"), SIZE, &[]);
    game.xdo("key Tab");
    game.see("the lab", |screen| screen.share([300, 540], 15, is_slate) > 0.9);
    game.click(SEA_SWITCH);
    game.expect("swapped the land");
    game.see("dry grass", |screen| screen.share(LAND, 60, is_green) > 0.8);

    game.xdo(&format!("mousemove {} {} mousedown 1", SEA_SLIDER[0] - 30, SEA_SLIDER[1]));
    game.expect("swapped the land");
    game.xdo(&format!("mousemove {} {}", SEA_SLIDER[0] + 1, SEA_SLIDER[1]));
    game.see("the sea, with the button still down", |screen| screen.share(LAND, 60, is_sea) > 0.8);
    game.xdo("mouseup 1");
    game.see("the drag to end", |screen| screen.share(SEA_SLIDER, 10, |[r, g, b]| [r, g, b] == [78, 88, 106]) == 0.0);
    game.xdo("key ctrl+z");
    game.see("the grass again", |screen| screen.share(LAND, 60, is_sea) < 0.1);

    game.click(SEED);
    game.see("the seed's amber edge", |screen| {
        screen.share(SEED, 14, |[r, g, b]| r > 200 && r > b + 30 && g > 180) > 0.01
    });
    game.xdo("click 4 type wwezfm");
    game.xdo("key Return");
    game.expect("the lab has the seed orogenwwezfm");
    game.xdo("key Tab");
    game.expect("cursor grabbed");
    let acted = |line: &String| ["broke", "moved to", "now at level"].iter().any(|deed| line.contains(deed));
    assert_eq!(game.log().into_iter().find(acted), None);
    game.quit();
}

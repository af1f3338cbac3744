//! The real game, in a real window.

mod building;
mod driver;
mod lab;
mod picture;
mod soak;
mod worlds;

use driver::{Game, Screen, orogen};

const SIZE: [u32; 2] = [800, 600];
const CENTRE: [u32; 2] = [400, 300];
/// Where the block under the crosshair is on the screen, at the start of [`FLAT`].
const HOLE: [u32; 2] = [400, 370];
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

fn voxel(text: &str) -> [i64; 3] {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_player_walks_breaks_a_block_and_places_one() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.see("grass", |screen| screen.share(CENTRE, 30, is_green) > 0.8);

    game.xdo("click 1");
    let hole = voxel(&game.expect("broke grass at"));
    game.see("a hole", |screen| screen.share(HOLE, 30, is_green) < 0.3);
    game.xdo("key 4 click 3");
    assert_eq!(voxel(&game.expect("placed bricks at")), hole);
    game.see("bricks", |screen| screen.share(HOLE, 30, is_red) > 0.4);

    game.xdo("keydown w");
    while voxel(&game.expect("moved to"))[2] > hole[2] - 2 {}
    game.xdo("keyup w");
    game.see("grass beyond the bricks", |screen| screen.share(CENTRE, 30, is_green) > 0.8);

    game.xdo("mousemove_relative -- 0 -900");
    game.see("the sky", |screen| screen.share(CENTRE, 30, |[r, _, b]| b > r + 20) > 0.1);
    game.xdo("key F2");
    let file = game.expect("said: Saved");
    assert!(
        std::fs::read(&file).unwrap().starts_with(b"\x89PNG") && file.starts_with(game.home.path().to_str().unwrap())
    );
    game.quit();
}

#[test]
fn a_panel_keeps_its_clicks_and_keys_and_losing_focus_frees_the_cursor() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.xdo("key e");
    game.expect("cursor freed");
    let slate = |[r, g, b]: [i32; 3]| r < 50 && g < 55 && (25..65).contains(&b);
    let full = game.see("the blocks", |screen| screen.share(CENTRE, 100, slate) > 0.2).share(CENTRE, 100, slate);
    game.click([560, 90]);
    game.see("the search box's amber edge", |screen| {
        screen.share([560, 90], 20, |[r, g, _]| r > 200 && g > 180) > 0.01
    });
    game.xdo("type wwezf");
    game.see("no blocks", |screen| screen.share(CENTRE, 100, slate) > full.max(0.95));
    game.xdo("key Return");
    game.see("the search box to let go", |screen| screen.share([560, 90], 20, |[r, g, _]| r > 200 && g > 180) == 0.0);
    game.xdo("key Escape");
    game.expect("cursor grabbed");
    let acted = |line: &String| ["broke", "moved to", "now at level"].iter().any(|deed| line.contains(deed));
    assert_eq!(game.log().into_iter().find(acted), None);

    game.xdo("keydown w");
    game.expect("moved to");
    game.look_away();
    game.expect("cursor freed");
    game.xdo("keyup w windowfocus WINDOW key Escape");
    game.expect("opened pause");
    game.see("the menu", |screen| screen.share(CENTRE, 60, is_green) == 0.0);
    game.click([400, 457]);
    game.expect_exit();
}

#[test]
fn the_interface_fits_a_small_window_at_scale_factor_two_and_outlives_being_hidden() {
    let mut game = Game::start(FLAT, SIZE, &[("WINIT_X11_SCALE_FACTOR", "2")]);
    game.xdo("windowsize WINDOW 800 600 key h key 9");
    game.see("the last slot chosen", |screen| screen.share([725, 530], 45, is_amber) > 0.02);
    game.xdo("windowunmap --sync WINDOW");
    game.expect("cursor freed");
    game.xdo("windowsize WINDOW 1 1 windowmap --sync WINDOW windowsize WINDOW 800 600 windowfocus WINDOW");
    game.see("the last slot again", |screen| screen.share([725, 530], 45, is_amber) > 0.02);
    game.quit();
}

#[test]
fn without_a_display_or_an_adapter_play_says_so_and_does_not_panic() {
    let (home, screen) = (tempfile::tempdir().unwrap(), Screen::new(SIZE));
    let no_driver = [("DISPLAY", &*screen.display), ("VK_ICD_FILENAMES", "none"), ("VK_DRIVER_FILES", "none")];
    for (environment, cause) in [(&[][..], "no display"), (&no_driver[..], "graphics adapter")] {
        let output = orogen(home.path()).args(["play", "--recipe", "flat"]).envs(environment.iter().copied()).output();
        let output = output.unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains(cause) && !said.contains("panicked"), "{said}");
    }
}

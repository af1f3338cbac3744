//! The Windows program, under Wine. `scripts/test-platforms` builds it and runs these.

use std::{path::Path, process::Command};

use super::{FLAT, Game, SIZE, driver::isolated, is_green};
use crate::command::{Home, printed};

fn under_wine(home: &Path) -> Command {
    let mut wine = Command::new("wine");
    wine.arg(std::env::var_os("OROGEN_WINDOWS_PROGRAM").expect("`scripts/test-platforms` names the program"));
    let mut wine = isolated(wine, home);
    // Wine's DirectX 12 is too old.
    wine.env("WGPU_BACKEND", "vulkan");
    wine
}

fn start(arguments: &str, home: &Home) -> Game {
    // A new server takes the display of this game.
    Command::new("wineserver").arg("--wait").status().unwrap();
    let home = format!("Z:{}", home.path().display());
    let mut game = Game::open_program(under_wine, arguments, SIZE, &[("OROGEN_HOME", &home)]);
    // Wine leaves room for a title bar, and clicks are aimed from the corner of the screen.
    game.input("windowmove WINDOW 0 0");
    game
}

fn dig(game: &mut Game) -> String {
    game.input("mousemove_relative 0 300");
    let [x, y, z] = game.until("a block to aim at", |state| state.aim.is_some()).aim.unwrap();
    game.input("click 1").until_block([x, y, z], "air");
    format!("--from {x},{y},{z} --to {x},{y},{z}")
}

#[test]
#[ignore = "needs the Windows build"]
fn a_world_is_made_played_and_reopened_under_wine_and_opens_on_both_systems() {
    let home = Home::new();
    let mut game = start("--view 128", &home);
    game.click("Play");
    let start_at = game.until_in_world("My world").feet;
    game.input("keydown w").until("a walk", |state| state.feet != start_at);
    let hole = dig(game.input("keyup w"));
    game.see("grass", |picture| picture.share(super::Region::around([400, 300], 290), is_green) > 0.05);
    let left_at = game.press("Escape").state().feet;
    game.click("Quit");
    game.expect_exit();

    std::fs::rename(home.path().join("worlds/My world"), home.path().join("worlds/w")).unwrap();
    assert!(home.run(&format!("census --world w {hole}")).starts_with("air"));
    home.run("fill --world w --from 9,9,9 --to 9,9,9 --block lamp");
    let census = "census --world ./worlds/w --from -40,-9,-40 --to 40,9,40 --json";
    assert_eq!(printed(under_wine(home.path()).args(census.split(' ')).output().unwrap()), home.run(census));
    let mut game = start("--world w --view 128", &home);
    assert_eq!(game.until_in_world("w").feet, left_at);
    game.until_block([9, 9, 9], "lamp");
    game.press("Escape").click("Quit");
    game.expect_exit();
}

#[test]
#[ignore = "needs the Windows build"]
fn logging_off_under_wine_saves_first() {
    let home = Home::new();
    let mut game = start(&format!("{FLAT} --world w"), &home);
    game.until_playing();
    let hole = dig(&mut game);
    Command::new("wineboot").args(["--end-session", "--shutdown", "--force"]).env_remove("DISPLAY").status().unwrap();
    game.expect_exit();
    assert!(home.run(&format!("census --world w {hole}")).starts_with("air"));
}

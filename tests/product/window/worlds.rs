//! The title screen, saving and settings in a real window.

use std::fs;

use super::{CENTRE, FLAT, Game, SIZE, is_amber, is_green, voxel};
use crate::command::Home;

const MAIN_BUTTON: [u32; 2] = [300, 280];
const THUMBNAIL: [u32; 2] = [150, 295];

/// Clicks once the screen has the amber button that shows that its page is there.
fn click_when(game: &mut Game, amber: [u32; 2], at: [u32; 2]) {
    game.see("a page's main button", |screen| screen.share(amber, 4, is_amber) > 0.9);
    game.click(at);
}

fn worlds(home: &Home) -> Vec<String> {
    let entries = fs::read_dir(home.path().join("worlds")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_edit_outlives_a_signal_at_once_and_a_kill_after_the_autosave() {
    let home = Home::new();
    for signal in ["INT", "TERM", "KILL"] {
        let environment = [("OROGEN_HOME", home.path().to_str().unwrap())];
        let mut game = Game::start(&format!("{FLAT} --world {signal}"), SIZE, &environment);
        home.refuses(&format!("fill --world {signal} --from 0,0,0 --to 0,0,0 --block log"), 1, "open elsewhere");
        game.see("grass", |screen| screen.share(CENTRE, 30, is_green) > 0.8);
        game.xdo("click 1");
        let [x, y, z] = voxel(&game.expect("broke grass at"));
        let is_dug = |world: &str| {
            let output = home.command(&format!("census --world {world} --from {x},{y},{z} --to {x},{y},{z}")).output();
            output.unwrap().stdout.starts_with(b"air")
        };
        if signal == "KILL" {
            game.until("the autosave", |_| {
                let copied = std::process::Command::new("cp")
                    .args(["-r", "worlds/KILL/.", "copy"])
                    .current_dir(home.path())
                    .status();
                (copied.unwrap().success() && is_dug("./copy")).then_some(())
            });
            game.signal(signal);
        } else {
            game.signal(signal);
            game.expect_exit();
        }
        assert!(is_dug(signal), "{signal}");
    }
}

#[test]
fn a_newcomer_plays_in_one_click_and_can_then_copy_rename_and_delete_the_world() {
    let home = Home::new();
    let mut game = Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    click_when(&mut game, MAIN_BUTTON, MAIN_BUTTON);
    game.expect("entered New world");
    game.expect("view complete");
    game.xdo("key Escape");
    click_when(&mut game, [290, 215], [400, 391]);
    game.expect(r#"listed ["New world"]"#);

    click_when(&mut game, MAIN_BUTTON, [200, 392]);
    game.see("the list", |screen| screen.share([258, 322], 4, is_amber) > 0.9);
    // The list is read anew as it opens, and no frame may fall between the old thumbnail and the new.
    assert!((0..30).all(|_| game.picture().share(THUMBNAIL, 20, |colour| colour == [14, 17, 22]) < 1.0));
    click_when(&mut game, [258, 322], [450, 322]);
    game.expect(r#"listed ["New world", "New world copy"]"#);
    click_when(&mut game, [258, 265], [368, 265]);
    game.see("the name box", |screen| screen.share(CENTRE, 12, |[r, g, b]| r.max(g).max(b) < 26) > 0.5);
    game.xdo("type Home");
    game.xdo("key Return");
    game.expect(r#"listed ["Home", "New world copy"]"#);
    click_when(&mut game, [258, 379], [529, 379]);
    game.see("the red button", |screen| screen.share([516, 340], 4, |[r, g, _]| r > 240 && g < 150) > 0.9);
    assert_eq!(worlds(&home), ["Home", "New world copy"]);
    game.click([550, 340]);
    game.expect(r#"listed ["Home"]"#);
    game.quit();
    assert_eq!(worlds(&home), ["Home"]);
}

#[test]
fn a_broken_settings_file_is_reported_and_kept_when_a_key_is_rebound() {
    let home = Home::new();
    fs::write(home.path().join("settings.ron"), "(fov: ").unwrap();
    let mut game = Game::open("--view 64", SIZE, &[("OROGEN_HOME", home.path().to_str().unwrap())]);
    assert!(game.log().iter().any(|line| line.contains("settings.ron: line 1")));
    click_when(&mut game, MAIN_BUTTON, [200, 442]);
    click_when(&mut game, [455, 555], [315, 83]);
    game.see("the keys", |screen| screen.share([280, 83], 3, |[r, _, b]| r > b + 50) > 0.9);
    game.click([300, 131]);
    game.see("the dialog's shade", |screen| screen.share([455, 555], 4, is_amber) == 0.0);
    game.xdo("key i");
    game.expect("bound Forward to I");
    game.quit();
    let read = |name| fs::read_to_string(home.path().join(name)).unwrap();
    assert!(read("settings.ron").contains("Forward: Key(KeyI)") && read("settings.ron.1.bak") == "(fov: ");
}

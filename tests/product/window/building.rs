//! The building tools and their panel.

use super::{CENTRE, FLAT, Game, SIZE, is_green, is_red};

#[test]
fn a_box_is_filled_undone_redone_exported_and_imported() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.xdo("key t");
    game.expect("took up Select");
    for step in ["first corner", "selected"] {
        game.xdo("click 1");
        game.expect(step);
    }
    game.xdo("key 4 click 3");
    game.see("bricks", |screen| screen.share(CENTRE, 30, is_red) > 0.4);
    game.xdo("key ctrl+z");
    game.see("grass again", |screen| screen.share(CENTRE, 30, is_green) > 0.8);
    game.xdo("key ctrl+y");
    game.see("bricks again", |screen| screen.share(CENTRE, 30, is_red) > 0.4);

    game.xdo("key g");
    game.expect("cursor freed");
    let slate = |[r, g, b]: [i32; 3]| r < 50 && g < 55 && (25..65).contains(&b);
    game.see("the panel", |screen| screen.share([650, 570], 20, slate) > 0.9);
    for (button, name, said) in [([560, 355], "", "said: Wrote"), ([560, 413], "model.vox", "said: Ready to paste")] {
        game.click(button);
        game.see("the file dialog", |screen| screen.share(CENTRE, 40, |[r, g, b]| r.max(g).max(b) < 45) > 0.9);
        name.chars().for_each(|letter| _ = game.xdo(&format!("type {letter}")));
        game.xdo("key Return");
        game.expect(said);
    }
    assert!(std::fs::read(game.home.path().join("model.vox")).unwrap().starts_with(b"VOX "));
    assert!(!game.log().iter().any(|line| line.contains("now at level")), "Ctrl+Z shrank the player");
    game.quit();
}

//! Making a globe in the real window, and going through it.

use super::{FLAT, Game, SIZE};

#[test]
fn a_globe_from_the_inventory_shows_its_land_and_leads_in_and_back() {
    let mut game = Game::start(FLAT, SIZE, &[]);
    game.input("key e").click("Globes").click("Make a globe of it");
    game.until("a globe in hand", |state| state.held == "globe[land=my-land]");
    game.input("key Escape").until_playing();
    game.input("click 3").until("its miniature", |state| state.miniatures == Some(1));
    game.input("click 3").until("the room in the sky", |state| state.depth == 1 && state.room);
    game.input("key F7").click("Back to depth 0");
    game.until("the globe again", |state| state.depth == 0 && !state.room && state.miniatures == Some(1));
    game.input("key Escape").click("Keep this world…").find("Name");
    game.type_text("Den").press("Return").until_panel("pause");
    game.quit();
}

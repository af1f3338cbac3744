//! Shapes and the chisel in the player's hands.

use super::*;
use crate::{voxel::Item, world::SavedWorld};

#[test]
fn a_click_opens_a_door_and_builds_nothing_however_long_it_is_held() {
    let mut game = Game::new();
    game.component_mut::<Hotbar>().pick(Item::Block(Block::named("planks_door").unwrap()));
    let door = game.aimed().step(crate::voxel::Side::Up);
    assert_eq!(game.tap(Action::Place).run(2).block(door).state("open"), Some("false"));
    let undo_size = |game: &Game| game.get::<crate::game::building::EditQueue>().history.undo;
    let button = game.get::<Settings>().bindings.get(Action::Place);
    game.face(0.0, -20.0);
    assert_eq!(game.run(2).set(button, true).run(60).set(button, false).run(2).block(door).state("open"), Some("true"));
    game.tap(Action::Undo);
    assert!(game.is_unedited() && undo_size(&game).is_none());
}

#[test]
fn a_chiselled_block_is_picked_turned_placed_again_and_kept_with_the_world() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(home.path());
    let model = |game: &Game, at| game.get::<CurrentWorld>().land().model(Level::BLOCK, at);
    game.face(0.0, -40.0);
    let ground = game.run(2).aimed();
    game.tap(Action::Chisel).tap(Action::Larger).tap(Action::Break).run(2);
    let carved = model(&game, ground);
    assert_eq!(carved.filled, 4096 - 512);
    game.tap(Action::Hands).tap(Action::Pick).tap(Action::Vary).face(180.0, -35.0);
    let placed = game.run(2).aimed().step(crate::voxel::Side::Up);
    assert_eq!(model(game.tap(Action::Place), placed), carved.turned(crate::voxel::Turn::new(3, false)));

    game.component_mut::<Hotbar>().keep("step", carved);
    let hotbar = game.run(1).component::<Hotbar>().clone();
    drop(game);
    let reopened = Simulation::open(Arc::new(SavedWorld::open(home.path()).unwrap()));
    assert_eq!(*reopened.saved_player().unwrap().inventory, hotbar.0);
}

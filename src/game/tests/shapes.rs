//! Shapes and the chisel in the player's hands.

use super::*;
use crate::{game::session::Visit, voxel::Item};

#[test]
fn a_click_opens_a_door_and_builds_nothing_however_long_it_is_held() {
    let mut game = Game::new();
    game.component_mut::<Hotbar>().pick(Item::Block(Block::named("planks_door").unwrap()));
    let door = game.aimed().step(crate::voxel::Side::Up);
    assert_eq!(game.tap(Action::Place).run(2).block(door).state("open"), Some("false"));
    let undo_size = |game: &Game| game.get::<crate::game::building::EditQueue>().undo_size;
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
    let visit = Visit { hotbar: game.component::<Hotbar>().clone(), ..Visit::first(game.player()) };
    let folder = tempfile::tempdir().unwrap();
    let world = crate::world::SavedWorld::adopt(folder.path(), game.get::<CurrentWorld>().land()).unwrap();
    world.set_player(visit.clone().into_saved());
    world.save().unwrap();
    world.close();
    assert_eq!(Visit::resumed(&crate::world::SavedWorld::open(folder.path()).unwrap()).unwrap().hotbar, visit.hotbar);
}

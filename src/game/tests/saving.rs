//! Going in and out of saved worlds.

use std::path::Path;

use bevy::window::WindowCloseRequested;

use super::*;
use crate::{
    game::{
        app::Toasts,
        building::{BoxOrder, Order},
        launch::say_once_in_a_world,
        session::{Destination, Leaving, OpenWorld, WorldChoice, WorldLoading},
        view::LoadingFade,
        world::TimeOfDay,
    },
    pack::Content,
    voxel::VoxelBox,
    world::{FlakySource, SavedWorld, WorldSnapshot},
};

impl Game {
    pub(super) fn saved_in(folder: &Path) -> Self {
        let world = SavedWorld::new(
            folder,
            WorldChoice { recipe: "flat".into(), ..default() }.origin(Content::built_in()).unwrap(),
        )
        .unwrap();
        world.save().unwrap();
        let launch = Launch::new(world.land().clone());
        Self::launch(Launch { world: Some(world.into()), look: Some((0.0, -40.0)), ..launch })
    }

    fn dig(&mut self) -> VoxelPos {
        let aimed = self.aimed();
        assert_eq!(self.tap(Action::Break).block(aimed), Block::AIR);
        aimed
    }

    fn saved(&self) -> &SavedWorld {
        self.get::<OpenWorld>().world().unwrap()
    }
}

fn is_dug(folder: &Path, at: VoxelPos) -> bool {
    WorldSnapshot::open(folder).unwrap().land.block(Level::BLOCK, at) == Block::AIR
}

#[test]
fn an_edit_is_saved_by_the_close_button_cmd_q_an_error_and_a_panic() {
    let ways: [fn(Game); 4] = [
        // This is all that Bevy does on Cmd+Q. Nothing is dropped after it.
        |mut game| {
            game.0.world_mut().clear_all();
            std::mem::forget(game);
        },
        |mut game| {
            game.send(WindowCloseRequested { window: WINDOW }).until(|game| game.0.should_exit().is_some());
            assert!(!game.saved().has_unsaved_changes());
        },
        // A render error and a signal end the app in this way.
        |mut game| assert!(game.send(AppExit::error()).run(1).0.should_exit().is_some()),
        |mut game| {
            game.0.add_systems(Update, || -> () { panic!("as a fault would") });
            assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(move || _ = game.run(1))).is_err());
        },
    ];
    for leave in ways {
        let home = tempfile::tempdir().unwrap();
        let mut game = Game::saved_in(home.path());
        let hole = game.dig();
        leave(game);
        assert!(is_dug(home.path(), hole));
    }
}

#[test]
fn after_flying_away_and_leaving_for_the_title_all_is_as_it_was_left() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(home.path());
    let hole = game.dig();
    let start = game.feet();
    game.send(Teleport(WorldPos(DVec3::new(1e6, 0.0, 0.0)))).settle();
    game.send(Teleport(WorldPos(start))).settle();
    assert_eq!(game.block(hole), Block::AIR);
    game.set_generator(generator("hills")).tap(Action::Slot4).tap(Action::Fly).tap(Action::Shrink);
    game.component_mut::<Hotbar>().pick(crate::voxel::Item::Block(Block::named("#102030").unwrap()));
    game.0.insert_resource(Leaving::Asked(Destination::ToTitle));
    game.run(1);
    let left = |game: &Game| {
        let player = game.player();
        (game.feet(), player.body.level(), player.facing.pitch, player.body.flying, game.component::<Hotbar>().clone())
    };
    let before = left(&game);
    let hour = game.get::<TimeOfDay>().hour;

    game.until(|game| game.get::<CurrentWorld>().land().edits().is_empty()).tap(Action::Menu);
    assert!(game.get::<Focus>().top() == Some(Panel::TITLE) && is_dug(home.path(), hole));
    let drifting = game.feet();
    assert_ne!(game.run(5).feet(), drifting);

    game.0.world_mut().resource_mut::<WorldLoading>().open(home.path().into());
    game.until(|game| game.get::<Focus>().top().is_none());
    assert_eq!(left(&game), before);
    assert!((game.get::<TimeOfDay>().hour - hour).abs() < 0.01);
    assert_eq!(game.get::<CurrentWorld>().land().generator().recipe(), generator("hills").recipe());
}

#[test]
fn on_a_full_disk_the_player_is_told_and_held_back_until_the_save_works() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(home.path());
    game.saved().leave_room(Some(0));
    let hole = game.dig();
    game.until(|game| game.get::<OpenWorld>().report().failure().is_some());
    game.send(WindowCloseRequested { window: WINDOW }).until(|game| matches!(game.get(), Leaving::Failed(..)));
    assert!(game.0.should_exit().is_none());
    assert_eq!(game.tap(Action::Menu).block(hole), Block::AIR);
    game.saved().leave_room(None);
    game.until(|game| game.get::<OpenWorld>().report().failure().is_none());
    game.saved().close();
    assert!(is_dug(home.path(), hole));
}

#[test]
fn an_unsaved_world_can_be_kept_with_what_was_already_built() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::new();
    let hole = game.dig();
    let simulation = game.get::<CurrentWorld>().simulation().clone();
    game.0.world_mut().resource_mut::<OpenWorld>().keep(home.path().into(), &simulation).unwrap();
    drop(game);
    assert!(is_dug(home.path(), hole));
}

#[test]
fn a_notice_from_the_start_waits_at_the_title_screen_and_is_said_once_when_a_world_shows() {
    let folder = tempfile::tempdir().unwrap();
    let land = Arc::new(Land::new(generator("flat"), Arc::default()));
    let mut game = Game::launch(Launch { title: true, ..Launch::new(land) });
    say_once_in_a_world(&mut game.0, "Hello");
    let is_shown = |game: &Game| game.get::<Toasts>().0.iter().any(|toast| toast.text == "Hello");
    assert!(!is_shown(game.run(20)));
    let origin = WorldChoice { recipe: "flat".into(), ..default() }.origin(Content::built_in()).unwrap();
    game.0.world_mut().resource_mut::<WorldLoading>().make(folder.path().join("world"), origin);
    assert!(game.until(is_shown).focus().is_playing() && game.get::<LoadingFade>().opacity == 0.0);
    assert!(!is_shown(game.run(200)));
}

#[test]
fn water_that_was_running_when_a_world_was_left_runs_on_when_it_is_opened_again() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(home.path());
    let spring = VoxelBox::single(Level::BLOCK, VoxelPos::new(9, 12, 9));
    let below = VoxelPos::new(9, 0, 9);
    game.send(Order::Box(spring, BoxOrder::Fill(Block::built_in("water").into()))).run(1);
    drop(game);
    let world = Arc::new(SavedWorld::open(home.path()).unwrap());
    assert_eq!(world.land().block(Level::BLOCK, below), Block::AIR);
    let launch = Launch::new(world.land().clone());
    Game::launch(Launch { world: Some(world), ..launch }).until(|game| game.block(below).is_liquid());
}

#[test]
fn edits_that_come_back_after_a_read_error_push_the_player_out_of_them() {
    let saved = Land::new(generator("flat"), Arc::default());
    let wall = VoxelPos::new(5, 0, 5);
    saved.set(Level::BLOCK, wall, Block::built_in("bricks")).unwrap();
    let (edits, source) = FlakySource::reopen(saved.edits());
    source.failing.lock().insert(wall.chunk(Level::BLOCK));
    let feet = DVec3::new(5.5, 0.0, 5.5);
    let land = Arc::new(Land::new(generator("flat"), edits));
    let mut game = Game::launch(Launch { at: Some(WorldPos(feet)), ..Launch::new(land) });
    assert_eq!((game.feet(), game.block(wall)), (feet, Block::AIR));
    source.failing.lock().clear();
    game.until(|game| game.feet() != feet);
    assert!(game.block(wall).is_solid() && !game.player().body.overlaps(VoxelBox::single(Level::BLOCK, wall)));
}

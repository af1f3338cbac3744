//! Animals, weather and sound, as the game runs them.

use super::*;
use crate::{
    audio::{Heard, Play},
    game::{
        building::{BuildJob, EditQueue},
        life::{Fauna, Listening},
        session::OpenWorld,
        view::CurrentScene,
        world::TimeOfDay,
    },
    life::WeatherKind,
    pack::Content,
    sound::{Cue, Material},
    voxel::VoxelBox,
    world::{SavedWorld, WorldEdit},
};

impl Game {
    fn fill_by_queue(&mut self, from: [i64; 3], to: [i64; 3], name: &str) -> Vec<Play> {
        let region = VoxelBox::new(Level::BLOCK, VoxelPos(from.into()), VoxelPos(to.into()));
        let edit = WorldEdit::fill(region, Block::named(name).unwrap());
        self.0.world_mut().resource_mut::<EditQueue>().push(BuildJob::Edit(edit));
        let mut plays = Vec::new();
        while !self.get::<EditQueue>().is_idle() {
            plays.extend(self.run(1).get::<Listening>().plays.clone());
        }
        plays.extend((0..10).flat_map(|_| self.run(1).get::<Listening>().plays.clone()));
        plays.retain(|play| play.cue != Cue::Bird && !matches!(play.cue, Cue::Call(..)));
        plays
    }

    fn kept_about(&self) -> usize {
        self.get::<Fauna>().animals.iter().filter(|animal| animal.is_kept()).count()
    }
}

#[test]
fn ten_penned_animals_are_the_same_ten_after_flying_away_and_reopening() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(home.path());
    game.send(Teleport(WorldPos(DVec3::new(0.5, 0.0, 0.5)))).run(2);
    game.fill_by_queue([-5, 0, -5], [5, 0, 5], "planks_fence");
    game.fill_by_queue([-4, 0, -4], [4, 0, 4], "air");
    game.component_mut::<Hotbar>().slots[0] = Content::built_in().species_named("sheep").unwrap().item();
    for turn in 0..10 {
        game.face(f64::from(turn) * 36.0, -28.0);
        game.until(|game| game.component::<Aim>().0.is_some()).tap(Action::Place);
    }
    let seeds = |game: &Game| {
        let kept = game.get::<Fauna>().animals.kept();
        assert!(
            kept.iter().all(|it| (it.feet.0 - 0.5).abs() < 5.0 && (it.feet.2 - 0.5).abs() < 5.0 && it.feet.1 == 0.0),
            "{kept:?}"
        );
        kept.iter().map(|it| it.seed).collect::<std::collections::BTreeSet<_>>()
    };
    let ten = seeds(game.run(1000));
    assert_eq!(ten.len(), 10);
    game.send(Teleport(WorldPos(DVec3::X * 1e5))).until(|game| game.kept_about() == 0);
    game.send(Teleport(WorldPos(DVec3::X * 9.0))).until(|game| game.kept_about() == 10).run(500);
    game.0.world_mut().resource_mut::<TimeOfDay>().weather = Some(WeatherKind::Snow);
    game.run(1).0.world_mut().resource_mut::<OpenWorld>().end();

    let world = SavedWorld::open(home.path()).unwrap();
    let launch = Launch::new(world.land().clone());
    let mut game = Game::launch(Launch { world: Some(world.into()), ..launch });
    assert_eq!(seeds(game.until(|game| game.kept_about() == 10).run(500)), ten);
    assert_eq!(*game.component::<Hotbar>().item(), Content::built_in().species_named("sheep").unwrap().item());
    game.until(|game| game.get::<CurrentScene>().weather.snow == 1.0 && !game.get::<CurrentScene>().streaks.is_empty());

    let land = Arc::new(Land::new(generator("flat"), Arc::default()));
    assert!(game.enter(land, None).run(2).get::<Fauna>().animals.kept().is_empty());
}

#[test]
fn a_click_sends_a_kept_animal_away_without_digging_and_undo_brings_it_back() {
    let mut game = Game::new();
    game.component_mut::<Hotbar>().slots[0] = Content::built_in().species_named("cattle").unwrap().item();
    game.tap(Action::Place).until(|game| game.get::<crate::game::life::AimedAnimal>().0.is_some());
    assert!(game.set(LEFT, true).run(40).kept_about() == 0 && game.is_unedited());
    game.set(LEFT, false).tap(Action::Undo).until(|game| game.kept_about() == 1);
    // The step before set it down.
    assert!(game.tap(Action::Undo).run(2).get::<Fauna>().animals.kept().is_empty());
    game.tap(Action::Redo).until(|game| game.kept_about() == 1);
}

#[test]
fn filling_a_million_blocks_makes_one_sound_at_an_ordinary_level() {
    let plays = Game::new().fill_by_queue([20, 0, 0], [119, 99, 99], "planks");
    assert_eq!(plays, [Play { cue: Cue::Place(Material::Wood), heard: Heard::CLOSE }]);
}

#[test]
fn a_game_that_is_not_in_front_is_quiet_and_wild_animals_can_be_switched_off() {
    let mut game = Game::new();
    assert_eq!(
        game.until(|game| game.get::<Fauna>().animals.iter().count() > 0).get::<Listening>().mix.volumes.master,
        1.0
    );
    game.0.world_mut().resource_mut::<Settings>().wild_animals = false;
    game.send(WindowFocused { window: WINDOW, focused: false }).run(30);
    assert_eq!((game.get::<Listening>().mix.volumes.master, game.get::<Fauna>().animals.iter().count()), (0.0, 0));
}

#[test]
fn a_storm_thunders_without_flashes_when_those_are_switched_off() {
    for flashes in [true, false] {
        let mut game = Game::new();
        game.0.world_mut().resource_mut::<Settings>().flashes = flashes;
        game.0.world_mut().resource_mut::<TimeOfDay>().weather = Some(WeatherKind::Storm);
        let has_flashed = std::cell::Cell::new(false);
        game.until(|game| {
            has_flashed.set(has_flashed.get() || game.get::<CurrentScene>().weather.flash > 0.0);
            game.get::<Listening>().plays.iter().any(|play| play.cue == Cue::Thunder)
        });
        assert!(has_flashed.get() == flashes && game.is_unedited());
    }
}

#[test]
fn a_teleport_into_a_world_with_no_ground_starts_the_player_flying() {
    let mut game = Game::new();
    game.set_generator(generator("islands")).run(1).body().flying = false;
    assert!(game.send(Teleport(WorldPos(DVec3::new(0.0, 900.0, 0.0)))).run(1).body().flying);
}

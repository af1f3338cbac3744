//! Mixes, handles, symmetry and the cameras in the player's hands.

use super::*;
use crate::{
    game::{
        building::Tools,
        view::{CurrentScene, ViewCamera},
    },
    voxel::{Item, Mix, MixPattern, Side, VoxelBox},
    world::SavedWorld,
};

impl Game {
    fn hold(&mut self, name: &str) -> &mut Self {
        self.component_mut::<Hotbar>().pick(Item::Block(Block::named(name).unwrap()));
        self
    }

    fn select(&mut self, from: [i64; 3], to: [i64; 3]) -> &mut Self {
        let region = VoxelBox::new(Level::BLOCK, VoxelPos(from.into()), VoxelPos(to.into()));
        self.tap(Action::Select).0.world_mut().resource_mut::<Tools>().selection.region = Some(region);
        self
    }

    fn look_at(&mut self, point: [f64; 3]) -> &mut Self {
        let way = DVec3::from(point) - self.player().body.eye().0;
        self.face(way.x.atan2(-way.z).to_degrees(), (way.y / way.length()).asin().to_degrees());
        self.run(2)
    }
}

#[test]
fn filled_stairs_face_as_by_hand_unless_they_were_picked_and_ctrl_x_cuts() {
    let mut game = Game::new();
    let facing = |game: &Game, x| game.block(VoxelPos::new(x, 0, 4)).state("facing");
    game.hold("planks_stairs").select([0, 0, 4], [0, 0, 4]).look_at([0.5, 0.3, 4.5]).tap(Action::Place);
    assert_eq!(facing(&game, 0), Some("south"));
    game.tap(Action::Pick).select([1, 0, 4], [1, 0, 4]).look_at([9.0, 0.0, 0.0]).tap(Action::Place);
    assert_eq!(facing(&game, 1), Some("south"));
    assert_eq!(facing(game.tap(Action::Cut).run(2), 1), None);
    assert_eq!(game.player().body.level(), Level::BLOCK);
}

#[test]
fn a_handle_drags_its_side_and_a_mirrored_fill_is_one_step() {
    let mut game = Game::new();
    game.select([2, 0, -9], [3, 0, -9]).look_at([4.4, 0.5, -8.5]).set(LEFT, true).run(2);
    game.look_at([8.4, 0.5, -8.5]).set(LEFT, false).run(2).look_at([0.5, -0.1, -5.0]);
    assert_eq!(game.get::<Tools>().selection.region.unwrap().max, VoxelPos::new(7, 0, -9));
    game.tap(Action::Mirror).tap(Action::Place).run(2);
    assert!([-7, -2, 2, 7].iter().all(|&x| game.block(VoxelPos::new(x, 0, -9)).name() == "planks"));
    assert!(game.tap(Action::Undo).is_unedited());
}

#[test]
fn a_torch_goes_where_the_player_stands_and_the_ground_is_hit_beside_a_tuft() {
    let mut game = Game::new();
    let feet = game.feet();
    game.hold("torch").look_at([0.5, 0.0, 0.4]).tap(Action::Place).run(10);
    assert_eq!((game.block(VoxelPos::new(0, 0, 0)).name(), game.feet()), ("torch", feet));
    let tuft = VoxelPos::new(0, 0, -3);
    game.get::<CurrentWorld>().land().set(Level::BLOCK, tuft, Block::built_in("tuft")).unwrap();
    assert_eq!([0.5, 0.05].map(|x| game.look_at([x, 0.0, -2.5]).aimed()), [tuft, tuft.step(Side::Down)]);
}

#[test]
fn a_mix_stays_in_the_hotbar_of_its_world() {
    let home = tempfile::tempdir().unwrap();
    let mut game = Game::saved_in(home.path());
    let mix = Mix::parse("12.5%stone_stairs[facing=east,half=top],#123456", MixPattern::Noise, Block::named).unwrap();
    game.component_mut::<Hotbar>().pick(mix.into());
    game.run(1).tap(Action::Place);
    drop(game);
    let reopened = Simulation::open(Arc::new(SavedWorld::open(home.path()).unwrap()));
    assert_eq!(reopened.saved_player().unwrap().inventory.item().mix(), mix);
}

#[test]
fn the_camera_behind_stops_at_a_wall_and_the_free_one_leaves_the_player_standing() {
    let mut game = Game::new();
    let scene = |game: &Game| game.get::<CurrentScene>().0.clone();
    game.face(0.0, 0.0);
    assert!(scene(game.run(2)).held.is_some() && !scene(&game).unseen.is_empty());
    let behind = scene(game.tap(Action::View).run(40));
    assert!((behind.eye.0.z - 4.5).abs() < 1e-3 && behind.held.is_none() && behind.unseen.is_empty());
    game.get::<CurrentWorld>().land().set(Level::BLOCK, VoxelPos::new(0, 1, 2), Block::built_in("stone")).unwrap();
    assert!((1.7..1.9).contains(&scene(game.run(1)).eye.0.z));

    let feet = game.feet();
    game.tap(Action::Photo).set(W, true).run(50).set(W, false).tap(Action::Shrink);
    assert!(scene(&game).eye.0.z < -5.0 && game.feet() == feet && game.player().body.level() == Level::BLOCK);
    assert!(game.tap(Action::Menu).get::<ViewCamera>().free.is_none() && scene(&game).eye.0.z > 0.0);
}

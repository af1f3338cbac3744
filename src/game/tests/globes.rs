//! Going into globes, and seeing their lands from outside.

use super::*;
use crate::{
    game::world::{Cross, NearGlobes},
    simulation::Passage,
    voxel::{GlobeWindow, VoxelBox},
    world::WorldEdit,
};

const GLOBE: VoxelPos = VoxelPos(bevy::math::I64Vec3::new(0, 0, -3));

impl Game {
    fn with_globe(name: &str) -> Self {
        let mut game = Self::new();
        game.put(VoxelBox::single(Level::BLOCK, GLOBE), name).stand_at([0.5, 0.0, -1.5]).settle();
        game
    }

    fn put(&mut self, region: VoxelBox, name: &str) -> &mut Self {
        self.get::<CurrentWorld>().apply(Command::Edit(WorldEdit::fill(region, Block::named(name).unwrap()))).unwrap();
        self.run(2)
    }

    fn stand_at(&mut self, feet: [f64; 3]) -> &mut Self {
        self.send(crate::game::player::Teleport(crate::voxel::WorldPos(feet.into()))).run(2)
    }

    /// Every frame on the way must show all of some land.
    fn until_depth(&mut self, depth: usize) -> &mut Self {
        self.until(|game| {
            assert!(!game.get::<Streaming>().streamer.has_holes());
            game.get::<CurrentWorld>().way().depth() == depth
        });
        assert_eq!(self.meshes().len(), self.get::<Streaming>().streamer.stats().chunks);
        self
    }

    /// The height of the highest face in the globe, in inner blocks.
    fn top_of_miniature(&mut self) -> f64 {
        self.until(|game| game.get::<NearGlobes>().is_settled());
        let chunks = self.get::<NearGlobes>().shown[0].chunks.iter();
        let tops = chunks.flat_map(|(key, mesh)| {
            let quads = mesh.group(crate::mesh::Group::Opaque(crate::voxel::Side::Up)).iter();
            quads.map(|quad| key.corner().0.y + (quad.voxel()[1] + 1) as f64 * key.level.voxel_size())
        });
        tops.fold(f64::MIN, f64::max)
    }
}

#[test]
fn one_who_shrinks_walks_through_the_glass_and_on_to_the_same_place_in_the_land_and_grows_out_again() {
    let mut game = Game::with_globe("globe[recipe=flat]");
    game.tap(Action::Shrink).run(40).until(|game| !game.get::<NearGlobes>().grounds().is_empty());
    let forward = Action::Forward.default_binding();
    game.set(forward, true).until(|game| game.feet().z < -2.4).set(forward, false).run(60);
    let place = GlobeWindow { at: GLOBE, part: default() }.inward(game.player().body.feet()).0;
    assert!(place.y.abs() < 17.0, "{place}");
    game.tap(Action::Shrink).until_depth(1).run(40);
    assert!(game.player().body.level().get() == 4 && game.feet().distance(place) < 20.0);
    assert_eq!(game.tap(Action::Shrink).run(60).player().body.level(), Level::BLOCK);
    game.tap(Action::Grow).run(40).tap(Action::Grow).until_depth(0);
    assert!(!game.get::<NearGlobes>().shown[0].chunks.is_empty(), "the globe is full in the first frame");
    game.run(40);
    assert!(game.player().body.level().get() == -4 && game.feet().distance(GLOBE.centre(Level::BLOCK).0) < 1.0);
}

#[test]
fn a_click_goes_in_and_a_tower_that_is_built_there_shows_in_the_glass() {
    let mut game = Game::with_globe("globe[recipe=flat]");
    assert_eq!(game.top_of_miniature(), 0.0);
    game.face(0.0, -45.0);
    game.run(2).tap(Action::Place).until_depth(1);
    game.put(VoxelBox::new(Level::BLOCK, VoxelPos::new(8, 0, 8), VoxelPos::new(12, 39, 12)), "bricks");
    let back = Cross { passage: Passage::BackTo { depth: 0 }, by_size: false };
    // A teleport brings new land into the edge of the view, which is no hole of the crossing's.
    game.stand_at([5.5, 0.0, 5.5]).settle();
    game.send(back).until_depth(0);
    assert_eq!(game.run(2).tap(Action::Place).until_depth(1).feet().x, 5.5, "a click leads back to the building");
    game.send(back).until_depth(0);
    assert!((32.0..=48.0).contains(&game.top_of_miniature()) && game.run(2).aimed() == GLOBE);
    assert!(game.tap(Action::Break).get::<NearGlobes>().shown.is_empty());
    assert_eq!(game.component::<Hotbar>().globes.len(), 1);
}

#[test]
fn a_globe_that_holds_its_own_land_follows_what_is_built_around_it() {
    let mut game = Game::with_globe("globe[land=top]");
    let before = game.top_of_miniature();
    game.put(VoxelBox::new(Level::BLOCK, VoxelPos::new(64, 0, 64), VoxelPos::new(127, 127, 127)), "bricks");
    assert!(before < 9.0 && game.top_of_miniature() == 128.0);
    for depth in 1..4 {
        game.send(Cross { passage: Passage::Into(GLOBE), by_size: false }).until_depth(depth);
    }
}

#[test]
fn a_globe_whose_land_cannot_be_made_says_so() {
    let mut game = Game::with_globe("globe[land=lost]");
    game.send(Cross { passage: Passage::Into(GLOBE), by_size: false });
    game.until(|game| game.has_said("no land named `lost`") && game.get::<NearGlobes>().is_settled());
}

#[test]
fn one_who_shrinks_while_aiming_at_a_globe_on_a_stand_lands_on_its_plate() {
    let mut game = Game::new();
    let globe = GLOBE.step(crate::voxel::Side::Up);
    game.put(VoxelBox::single(Level::BLOCK, GLOBE), "planks_table")
        .put(VoxelBox::single(Level::BLOCK, globe), "globe[recipe=flat]");
    game.face(0.0, -5.0);
    assert_eq!(game.run(2).tap(Action::Shrink).run(90).player().body.feet().voxel(Level::BLOCK), globe);
}

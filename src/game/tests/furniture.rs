//! Sitting, sleeping, and opening signs and chests.

use super::*;
use crate::{
    game::{
        view::CurrentScene,
        world::{TimeOfDay, Viewpoint},
    },
    voxel::{BlockData, Item, Side, SignText},
};

impl Game {
    /// Places a block on the ground ahead, and aims at it.
    fn furnish(&mut self, name: &str) -> VoxelPos {
        self.component_mut::<Hotbar>().pick(Item::Block(Block::named(name).unwrap()));
        let at = self.run(1).aimed().step(Side::Up);
        let way = at.centre(Level::BLOCK).0 - DVec3::Y * 0.05 - self.tap(Action::Place).get::<Viewpoint>().eye.0;
        self.face(way.x.atan2(-way.z).to_degrees(), way.normalize().y.asin().to_degrees());
        assert_eq!(self.run(2).aimed(), at);
        at
    }

    fn eye(&self) -> DVec3 {
        self.get::<Viewpoint>().eye.0
    }
}

#[test]
fn a_click_on_a_chair_sits_and_a_step_or_the_loss_of_the_chair_gets_up() {
    let mut game = Game::new();
    let (chair, standing) = (game.furnish("planks_chair"), game.eye());
    let looking = game.player().facing;
    assert!(game.tap(Action::Place).eye().distance(chair.centre(Level::BLOCK).0 + DVec3::Y * 0.92) < 0.01);
    assert_eq!((game.player().facing.yaw, game.block(chair.step(Side::Up))), (180.0, Block::AIR));
    assert_eq!(game.tap(Action::Undo).run(1).eye(), standing);
    game.face(looking.yaw, looking.pitch);
    assert_ne!(game.tap(Action::Redo).tap(Action::Place).eye(), standing);
    assert!(game.tap(Action::Left).eye().distance(standing) < 0.3);
}

#[test]
fn a_bed_passes_the_night_but_not_the_day() {
    for (hour, after) in [(12.0, 12.0), (17.5, 7.0), (3.0, 7.0)] {
        let mut game = Game::new();
        game.furnish("red_cloth_bed");
        let mut day = game.0.world_mut().resource_mut::<TimeOfDay>();
        (day.hour, day.running) = (hour, false);
        let standing = game.run(2).eye();
        assert!(game.tap(Action::Place).eye().y < standing.y - 0.4);
        assert_eq!((game.run(250).get::<TimeOfDay>().hour, game.eye() == standing), (after, hour != after));
    }
}

#[test]
fn a_new_sign_opens_its_panel_and_shows_its_letters_and_a_chest_opens_unless_one_crouches() {
    use crate::game::building::{EditQueue, InUse};
    let mut game = Game::new();
    let sign = game.furnish("planks_sign");
    assert_eq!(game.focus().top(), Some(Panel::SIGN));
    // Strokes of ink are drawn among the boxes of animals, which come and go.
    let strokes = |game: &Game| {
        game.get::<CurrentScene>().animals.iter().filter(|it| it.axes.z_axis.length() == 1.0 / 128.0).count()
    };
    let boxes = strokes(&game);
    for typed in ["H", "HT"] {
        let data = BlockData::Text(SignText::new(typed).unwrap());
        game.0
            .world_mut()
            .resource_scope(|world, mut queue: Mut<EditQueue>| world.resource::<InUse>().set_data(&mut queue, data));
    }
    assert_eq!(strokes(game.run(2)), boxes + 5);
    assert_eq!(strokes(game.tap(Action::Menu).tap(Action::Undo)), boxes);
    assert_eq!(game.block(sign).name(), "planks_sign[facing=south]");

    let mut game = Game::new();
    game.furnish("planks_chest");
    assert_eq!(game.tap(Action::Place).focus().top(), Some(Panel::CHEST));
    assert!(game.tap(Action::Inventory).tap_all(&[Action::Crouch, Action::Place]).focus().is_playing());
}

#[test]
fn a_giant_still_sees_single_blocks() {
    let mut game = Game::new();
    game.tap(Action::Grow).settle();
    assert!(game.player().body.level() > Level::BLOCK && game.meshes().iter().any(|it| it.key.level == Level::BLOCK));
}

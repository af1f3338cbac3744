//! The building tools, worked by their keys.

use bevy::window::FileDragAndDrop;

use super::*;
use crate::{
    exchange::MeshKind,
    game::{
        app::Toasts,
        building::{BoxOrder, EditQueue, Order, Tool, Tools},
        view::CurrentScene,
    },
    voxel::VoxelBox,
    world::Census,
};

fn region(from: [i64; 3], to: [i64; 3]) -> VoxelBox {
    VoxelBox::new(Level::BLOCK, VoxelPos(from.into()), VoxelPos(to.into()))
}

impl Game {
    /// A player who hovers ten blocks over the ground.
    fn hovering() -> Self {
        let mut game = Self::new();
        game.body().flying = true;
        game.hover([0, 0]);
        game
    }

    /// Looks straight down on a column.
    fn hover(&mut self, [x, z]: [i32; 2]) -> &mut Self {
        self.face(0.0, -90.0);
        self.send(Teleport(WorldPos(DVec3::new(f64::from(x) + 0.5, 10.0, f64::from(z) + 0.5)))).run(2)
    }

    fn finish(&mut self) -> &mut Self {
        self.until(|game| game.get::<EditQueue>().is_idle())
    }

    fn undo(&mut self) -> &mut Self {
        self.tap(Action::Undo).finish()
    }

    /// How many of a block are within 40 blocks of the origin.
    fn count(&self, name: &str) -> u64 {
        let census = Census::take(self.get::<CurrentWorld>().land(), region([-40; 3], [40; 3]), &|_| {}).unwrap();
        census.blocks.get(name).copied().unwrap_or(0)
    }

    pub(super) fn has_said(&self, text: &str) -> bool {
        self.get::<Toasts>().0.iter().any(|toast| toast.text.contains(text))
    }
}

#[test]
fn all_that_one_held_button_dug_is_undone_and_redone_as_one_at_any_size() {
    for shrinks in 0..3 {
        let mut game = Game::new();
        game.face(0.0, -90.0);
        for _ in 0..shrinks {
            _ = game.tap(Action::Shrink).run(40);
        }
        let first = game.run(1).aimed();
        let level = game.player().body.level();
        let third = VoxelPos(first.0.with_y(first.0.y - 2));
        assert_eq!(game.set(LEFT, true).run(70).set(LEFT, false).run(1).block(third), Block::AIR);
        assert!(game.undo().is_unedited() && game.player().body.level() == level);
        game.shortcut(&[KeyCode::ControlLeft, KeyCode::ShiftLeft, KeyCode::KeyZ]).finish();
        assert_eq!([game.block(first), game.block(third)], [Block::AIR; 2]);
    }
}

#[test]
fn undo_is_not_heard_in_the_lab_nor_from_holding_the_key_that_runs_forward() {
    let mut game = Game::new();
    let running = [KeyCode::ControlLeft, KeyCode::KeyW].map(Binding::Key);
    game.tap(Action::Break).set(running[0], true).set(running[1], true).run(20);
    game.set(running[1], false).set(running[0], false).run(2).tap(Action::Lab).undo();
    assert!(!game.is_unedited());
    assert!(game.tap(Action::Lab).undo().is_unedited() && game.undo().has_said("nothing to undo"));
}

#[test]
fn a_held_brush_does_not_build_on_its_own_work_and_follows_the_crosshair() {
    let mut game = Game::hovering();
    game.tap(Action::Brush).tap(Action::Brush).tap(Action::Smaller).tap(Action::Smaller);
    assert!(game.get::<CurrentScene>().lines.len() > 12);
    assert_eq!(game.set(RIGHT, true).run(60).count("planks"), 9);
    assert_eq!(game.hover([8, 0]).set(RIGHT, false).run(1).count("planks"), 3 * 11);
    assert_eq!(game.tap(Action::Vary).tap(Action::Slot4).tap(Action::Place).count("bricks"), 9 + 9);
    assert_eq!(game.tap(Action::Break).count("bricks"), 0);
    assert!(game.undo().undo().undo().is_unedited());
}

#[test]
fn a_stroke_keeps_its_distance_when_it_leaves_the_land_or_began_in_the_air() {
    let mut game = Game::hovering();
    game.tap(Action::Brush);
    let mut draw = |pitches: [f64; 2]| {
        let counts = pitches.map(|pitch| {
            game.face(0.0, pitch);
            game.run(1);
            if pitch == pitches[0] {
                game.set(RIGHT, true);
            }
            game.run(2).finish().count("planks")
        });
        game.set(RIGHT, false).undo();
        counts
    };

    // The ground is out of the counted box at this angle.
    assert_eq!(draw([-8.0, 0.0]), [0, 0]);
    let [first, both] = draw([0.0, -20.0]);
    assert!(first > 0 && both > first * 2, "{first}, {both}");
}

#[test]
fn a_line_takes_two_clicks_keeps_to_an_axis_on_request_and_can_be_cancelled() {
    let mut game = Game::hovering();
    game.tap(Action::Line).set(Binding::Key(KeyCode::BracketLeft), true).run(60);
    game.set(Binding::Key(KeyCode::BracketLeft), false);
    assert!(game.tap(Action::Place).hover([9, 4]).is_unedited());
    assert_eq!(game.tap(Action::Place).finish().count("planks"), 10);
    assert!(game.undo().tap(Action::Place).tap(Action::Menu).focus().is_playing());
    assert!(game.tap(Action::Place).hover([0, 0]).tap(Action::Break).is_unedited());

    game.tap(Action::Place).hover([0, 20]).face(2.0, 0.0);
    game.set(Binding::Key(KeyCode::ControlLeft), true).run(2).tap(Action::Place).finish();
    assert!((0..=11).all(|y| game.block(VoxelPos::new(0, y, 0)).name() == "planks") && game.count("planks") == 12);
}

#[test]
fn a_held_sculpting_brush_stays_where_it_was_aimed_and_is_one_step() {
    let mut game = Game::hovering();
    game.face(0.0, -30.0);
    let aimed = game.tap(Action::Sculpt).aimed();
    let is_ground = |game: &Game, y| game.block(VoxelPos(aimed.0.with_y(y))).is_solid();
    game.set(RIGHT, true).until(|game| is_ground(game, 6));
    assert_eq!(game.set(RIGHT, false).run(1).finish().count("grass"), 81 * 81);
    let [nearer, further] =
        [4, -4].map(|by| (0..20).rfind(|&y| game.block(VoxelPos::new(0, y, aimed.0.z + by)).is_solid()));
    assert!(nearer.is_some() && nearer == further);
    assert!(game.undo().is_unedited());
    assert!(!is_ground(game.tap(Action::Break).finish(), -1) && is_ground(&game, -2));
}

#[test]
fn flattening_keeps_the_height_at_which_the_button_was_pressed() {
    let mut game = Game::hovering();
    game.send(Order::Box(region([-2, 0, -2], [2, 2, 2]), BoxOrder::Fill(Block::built_in("stone").into())));
    game.tap(Action::Sculpt).tap(Action::Vary).tap(Action::Vary).set(RIGHT, true).run(2).hover([20, 0]);
    game.until(|game| game.block(VoxelPos::new(20, 2, 0)).name() == "grass");
    assert_eq!(game.run(30).finish().block(VoxelPos::new(20, 3, 0)), Block::AIR);
}

#[test]
fn the_largest_brush_works_off_the_main_thread_and_is_undone() {
    let mut game = Game::hovering();
    game.tap(Action::Brush).set(Binding::Key(KeyCode::BracketRight), true).run(150);
    let air = game.count("air");
    assert!(game.set(LEFT, true).set(LEFT, false).run(1).get::<EditQueue>().is_busy());
    assert!(game.finish().count("air") > air + 60_000 && game.undo().is_unedited());
}

#[test]
fn a_box_is_selected_raised_filled_hollowed_replaced_copied_turned_and_pasted() {
    let mut game = Game::hovering();
    game.tap(Action::Select).tap(Action::Break).hover([5, 2]).tap(Action::Break).face(0.0, 60.0);
    game.tap(Action::Larger).tap(Action::Larger).tap(Action::Larger);
    assert_eq!(game.tap(Action::Place).count("planks"), 6 * 4 * 3);
    assert_eq!(game.tap(Action::Hollow).count("planks"), 72 - 8);
    assert_eq!(game.hover([1, 1]).tap(Action::Slot4).tap(Action::Vary).count("bricks"), 64);

    game.tap(Action::Copy).tap(Action::Erase).tap(Action::Paste).hover([-20, 0]).tap(Action::Vary).tap(Action::Larger);
    let mut previewed: Vec<_> =
        game.get::<CurrentScene>().cubes.iter().map(|cube| cube.centre.voxel(Level::BLOCK)).collect();
    assert_eq!((previewed.len(), game.count("bricks")), (64, 0));
    game.tap(Action::Break).hover([9, 9]).tap(Action::Place);
    previewed.retain(|&at| game.block(at).name() == "bricks" && region([-21, 1, -3], [-19, 4, 2]).contains(at));
    assert_eq!((previewed.len(), game.count("bricks")), (64, 64));
    assert!(game.undo().undo().undo().undo().undo().is_unedited());
    assert!(game.tap(Action::Menu).focus().is_playing() && game.get::<Tools>().tool == Tool::Hands);
}

#[test]
fn a_large_paste_stands_back_from_the_player_whichever_way_they_look() {
    let mut game = Game::new();
    game.send(Order::Box(region([40, -12, 40], [70, -1, 60]), BoxOrder::Copy)).run(1).finish().tap(Action::Paste);
    for yaw in (0..360).step_by(25) {
        game.face(yaw.into(), -40.0);
        let model = game.run(2).get::<EditQueue>().clipboard.as_ref().unwrap().model.clone();
        let bounds = game.get::<Tools>().paste.placed(&model).bounds();
        let eye = game.player().body.eye();
        let is_within = |voxels: i64| bounds.grown(voxels).contains(eye.voxel(Level::BLOCK));
        assert!(!is_within(1) && is_within(3) && bounds.min.0.y == 0, "{yaw}: {bounds:?}");
    }
}

#[test]
fn frames_go_on_during_a_long_job_which_shows_its_progress_and_can_be_cancelled() {
    let mut game = Game::new();
    let simulation = game.get::<CurrentWorld>().simulation().clone();
    let session = simulation.session(crate::voxel::LandId::TOP);
    let held_up = session.lock();
    game.send(Order::Box(region([-99; 3], [99; 3]), BoxOrder::Replace(Block::built_in("grass"), Block::AIR.into())));
    game.until(|game| {
        game.get::<EditQueue>().progress().is_some_and(|(label, share)| label == "Replacing" && share >= 0.5)
    });
    game.send(Order::Box(region([0; 3], [1; 3]), BoxOrder::Fill(Block::built_in("lamp").into())))
        .tap(Action::Break)
        .tap(Action::Menu);
    drop(held_up);
    assert!(game.finish().is_unedited() && game.has_said("Cancelled") && game.focus().is_playing());
}

#[test]
fn orders_wait_their_turn_and_a_box_past_the_limit_is_refused() {
    let mut game = Game::hovering();
    let large = region([-300, -40, -300], [300, -1, 300]);
    let [bricks, glass] = ["bricks", "glass"].map(Block::built_in);
    game.send(Order::Box(large, BoxOrder::Fill(bricks.into())))
        .send(Order::Box(large, BoxOrder::Replace(bricks, glass.into())));
    assert_eq!(game.send(Order::Undo).send(Order::Redo).finish().count("glass"), 81 * 81 * 40);
    game.send(Order::Undo).send(Order::Undo).send(Order::Box(region([0; 3], [1 << 20; 3]), BoxOrder::Hollow));
    assert!(game.finish().is_unedited() && game.has_said("the limit is"));
}

#[test]
fn an_exported_box_dropped_on_the_window_gives_a_preview_and_a_bad_file_a_message() {
    let mut game = Game::hovering();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cube.VOX");
    let cube = region([20, 5, 20], [21, 6, 21]);
    game.send(Order::Box(cube, BoxOrder::Fill(Block::named("#123456").unwrap().into())));
    game.send(Order::Box(cube, BoxOrder::Export(path.clone(), MeshKind::Greedy))).finish();
    let dropped = FileDragAndDrop::DroppedFile { window: WINDOW, path_buf: path.clone() };
    assert_eq!(game.send(dropped.clone()).finish().run(1).get::<CurrentScene>().cubes.len(), 8);
    assert_eq!([game.count("#123456"), game.tap(Action::Place).count("#123456")], [8, 16]);
    std::fs::write(path, "VOX ").unwrap();
    assert!(game.send(dropped).finish().has_said("cut short") && game.count("#123456") == 16);
}

#[test]
fn a_dropped_building_is_known_by_its_content_and_says_what_it_matched() {
    let mut game = Game::hovering();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.schem");
    let row = region([20, 5, 20], [22, 5, 20]);
    game.send(Order::Box(row, BoxOrder::Fill(Block::built_in("bricks").into())));
    game.send(Order::Box(row, BoxOrder::Export(path.clone(), MeshKind::Greedy))).finish();
    let download = folder.path().join("download");
    std::fs::rename(path, &download).unwrap();
    game.send(FileDragAndDrop::DroppedFile { window: WINDOW, path_buf: download }).finish().run(1);
    assert!(game.has_said("Matched every block"));
    assert_eq!(game.tap(Action::Place).finish().count("bricks"), 6);
    assert!(game.has_said("Pasted"));
}

#[test]
fn water_flows_into_a_dug_block_and_one_undo_takes_both_back() {
    let mut game = Game::hovering();
    let hole = VoxelPos::new(0, -1, 0);
    game.send(Order::Box(region([1, -1, 0], [1, -1, 0]), BoxOrder::Fill(Block::built_in("water").into())));
    game.tap(Action::Brush).set(Binding::Key(KeyCode::BracketLeft), true).run(60).tap(Action::Break);
    game.until(|game| game.block(hole).is_liquid());
    assert_eq!((game.undo().run(50).block(hole).name(), game.count("water")), ("grass", 1));
}

#[test]
fn frozen_water_stays_where_it_is_put_and_thawed_water_falls() {
    let mut game = Game::hovering();
    let water = |x| Order::Box(region([x, 3, 9], [x, 3, 9]), BoxOrder::Fill(Block::built_in("water").into()));
    game.0.world_mut().resource_mut::<EditQueue>().frozen = true;
    game.send(water(-20)).run(20).0.world_mut().resource_mut::<EditQueue>().frozen = false;
    game.send(water(20)).until(|game| game.block(VoxelPos::new(20, 0, 9)).is_liquid());
    assert_eq!(game.block(VoxelPos::new(-20, 2, 9)), Block::AIR);
}

#[test]
fn an_export_warns_of_a_vox_too_wide_to_be_shown_and_makes_the_kind_of_mesh_that_was_asked_for() {
    let mut game = Game::hovering();
    let folder = tempfile::tempdir().unwrap();
    let export = |game: &mut Game, region, name: &str, mesh| {
        let path = folder.path().join(name);
        game.send(Order::Box(region, BoxOrder::Export(path.clone(), mesh))).finish();
        std::fs::metadata(path).unwrap().len()
    };
    // The ground's top is split around this block, and its sides are not.
    game.send(Order::Box(region([1, 0, 1], [1, 0, 1]), BoxOrder::Fill(Block::built_in("bricks").into())));
    let [greedy, watertight] =
        [MeshKind::Greedy, MeshKind::Watertight].map(|mesh| export(&mut game, region([-4; 3], [4; 3]), "a.glb", mesh));
    assert!(greedy != watertight && !game.has_said("MagicaVoxel shows only"));
    export(&mut game, region([0, -1, 0], [2100, -1, 0]), "a.vox", MeshKind::Greedy);
    assert!(game.has_said("MagicaVoxel shows only"));
}

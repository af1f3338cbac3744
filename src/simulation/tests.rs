//! Worlds played with no window.

mod globes;

use std::{path::Path, sync::Arc};

use super::*;
use crate::{
    recipe::{Reading, Recipe, built_in_text},
    voxel::{Block, Detail, Item, Level, Side, VoxelBox, VoxelPos, WorldPos},
    world::{Origin, Placing, SaveError, WorldSnapshot},
};

fn generator(recipe: &str) -> Arc<Generator> {
    Arc::new(Generator::new(&Recipe::built_in(recipe).unwrap(), "test").unwrap())
}

/// Its top block is at y = −1.
fn flat() -> Arc<Land> {
    Arc::new(Land::new(generator("flat"), Arc::default()))
}

fn saved_flat(folder: &Path) -> SavedWorld {
    let recipe = Reading::of_text(built_in_text("flat").unwrap(), "flat").unwrap();
    SavedWorld::new(folder, Origin { recipe, seed: "test".into(), content: Content::built_in().clone() }).unwrap()
}

/// Standing on the ground, in the middle of the block at `x`.
fn standing_at(x: i64) -> Pose {
    Pose::at(WorldPos([x as f64 + 0.5, 0.0, 0.5].into()), Level::BLOCK, &generator("flat"))
}

fn fill(at: [i64; 3], name: &str) -> WorldEdit {
    WorldEdit::fill(VoxelBox::single(Level::BLOCK, VoxelPos(at.into())), Block::named(name).unwrap())
}

fn place(x: i64, name: &str) -> WorldEdit {
    let at = VoxelPos::new(x, 0, 0);
    let placing =
        Placing { level: Level::BLOCK, at, side: Side::Up, look: Side::LEVEL[0], is_high: false, is_right: false };
    WorldEdit::Place { placing, block: Block::named(name).unwrap(), stroke: None }
}

fn name_at(land: &Land, at: [i64; 3]) -> &'static str {
    land.block(Level::BLOCK, VoxelPos(at.into())).name()
}

impl Simulation {
    fn edit(&self, player: PlayerId, edit: WorldEdit) -> bool {
        self.apply(player, Command::Edit(edit)).unwrap().has_changed_blocks
    }

    fn run(&self, seconds: u32) {
        for _ in 0..seconds * 20 {
            for land in self.tick(0.05) {
                self.flow(land).unwrap();
            }
        }
    }
}

#[test]
fn two_players_who_build_in_one_chunk_each_undo_and_redo_only_their_own_steps() {
    let land = flat();
    let world = Simulation::new(land.clone());
    let [ada, ben] = [20, 30].map(|x| world.join(Player::new(standing_at(x))));
    let row = || [1, 2, 3].map(|x| name_at(&land, [x, 0, 0]));
    world.edit(ada, place(1, "log"));
    world.edit(ben, place(2, "bricks"));
    world.edit(ada, place(3, "lamp"));
    assert!(world.edit(ben, WorldEdit::Undo) && !world.edit(ben, WorldEdit::Undo));
    assert_eq!(row(), ["log", "air", "lamp"]);
    assert!(!world.edit(ada, WorldEdit::Redo) && world.edit(ada, WorldEdit::Undo));
    assert!(world.edit(ben, WorldEdit::Redo) && world.edit(ada, WorldEdit::Undo));
    assert_eq!(row(), ["air", "bricks", "air"]);
    let sizes = [ada, ben].map(|player| world.history_size(player).unwrap());
    assert_eq!(sizes.map(|size| [size.undo.is_some(), size.redo.is_some()]), [[false, true], [true, false]]);
    assert_eq!(world.take_events().len(), 7);
    assert!(world.edit(ben, WorldEdit::Undo) && land.edits().is_empty());
}

#[test]
fn one_players_undo_does_not_stop_the_water_that_another_has_poured() {
    let land = flat();
    let world = Simulation::new(land.clone());
    let [ada, ben] = [20, 30].map(|x| world.join(Player::new(standing_at(x))));
    world.edit(ada, fill([-50, 0, 0], "log"));
    world.edit(ben, fill([0, 9, 0], "water"));
    world.edit(ada, WorldEdit::Undo);
    world.run(10);
    assert_eq!(
        [[0, 0, 0], [-50, 0, 0]].map(|at| land.block(Level::BLOCK, VoxelPos(at.into())).is_liquid()),
        [true, false]
    );
    assert!(world.edit(ben, WorldEdit::Undo) && land.edits().is_empty(), "the water's moves are part of Ben's step");
}

#[test]
fn a_block_is_not_placed_inside_anybody_who_is_in_that_land() {
    let world = Simulation::new(flat());
    let [ada, ben] = [0, 5].map(|x| world.join(Player::new(standing_at(x))));
    for (x, name) in [(0, "log"), (5, "log"), (5, "stone_slab")] {
        assert!(matches!(world.apply(ada, Command::Edit(place(x, name))), Err(Refusal::InsideABody)), "{name}");
    }
    world.edit(ben, place(9, "globe[recipe=flat]"));
    world.apply(ben, Command::Cross(Passage::Into(VoxelPos::new(9, 0, 0)), standing_at(5))).unwrap();
    let lands = [ada, ben].map(|player| world.snapshot().around(player).clone());
    assert!(world.edit(ada, place(5, "log")) && world.edit(ben, place(0, "bricks")));
    assert_eq!(
        lands.each_ref().map(|land| [0, 5].map(|x| name_at(land, [x, 0, 0]))),
        [["air", "log"], ["bricks", "air"]]
    );

    world.apply(ben, Command::SetGenerator(generator("hills"))).unwrap();
    let now = world.snapshot();
    assert!(Arc::ptr_eq(now.around(ada), &lands[0]));
    assert_eq!(now.around(ben).generator().recipe(), generator("hills").recipe());
    assert_eq!(name_at(now.around(ben), [0, 0, 0]), "bricks");
}

#[test]
fn a_world_opens_with_its_player_clock_and_recipe_and_a_script_leaves_those_alone() {
    let home = tempfile::tempdir().unwrap();
    let world = Simulation::open(Arc::new(saved_flat(home.path())));
    let ada = world.join(Player::new(standing_at(7)));
    let mut inventory = Inventory::default();
    let carving = Detail::from_fn(|[x, y, _]| if x < y { Block::built_in("log") } else { Block::AIR });
    inventory.keep("step", carving.clone());
    inventory.pick(Item::Carving(carving));
    world.apply(ada, Command::SetInventory(inventory.clone().into())).unwrap();
    world.apply(ada, Command::SetGenerator(generator("hills"))).unwrap();
    world.run(100);
    world.save().unwrap();
    let clock = world.snapshot().clock;
    assert!((clock.hour - 11.0).abs() < 1e-6);
    drop(world);

    let script = Script::new(SavedWorld::open(home.path()).unwrap());
    script.edit::<Box<dyn std::error::Error>>([fill([0, 99, 0], "water")], &|_| Ok(())).unwrap();

    let world = Simulation::open(Arc::new(SavedWorld::open(home.path()).unwrap()));
    let player = world.saved_player().unwrap();
    assert_eq!((&*player.inventory, player.pose.body.feet().0.x, world.snapshot().clock), (&inventory, 7.5, clock));
    assert!(world.tick(1.0).is_empty(), "a script's water stays where it is put");
    let land = world.lands().top();
    assert_eq!((land.generator().recipe(), name_at(&land, [0, 99, 0])), (generator("hills").recipe(), "water"));
    assert!(matches!(world.apply(Author::Script, Command::Edit(WorldEdit::Undo)), Err(Refusal::NotAPlayer)));
}

#[test]
fn autosave_retries_by_itself_and_saves_when_it_is_dropped_in_a_panic() -> Result<(), SaveError> {
    let home = tempfile::tempdir().unwrap();
    let saved = Arc::new(saved_flat(home.path()));
    saved.save()?;
    let world = Arc::new(Simulation::open(saved.clone()));
    let ada = world.join(Player::new(standing_at(0)));
    let report = SaveReport::default();
    let autosave = Autosave::start(world.clone(), report.clone())?;
    saved.leave_room(Some(0));
    world.edit(ada, fill([9; 3], "log"));
    assert!(autosave.save_now().recv().unwrap().is_err() && report.failure().is_some());
    saved.leave_room(None);
    while report.failure().is_some() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(!world.has_unsaved_changes());
    let crash = std::thread::spawn(move || {
        let _autosave = autosave;
        world.edit(ada, fill([8; 3], "lamp"));
        panic!("as the game might");
    });
    assert!(crash.join().is_err());
    let land = WorldSnapshot::open(home.path())?.land;
    assert_eq!([[9; 3], [8; 3]].map(|at| name_at(&land, at)), ["log", "lamp"]);
    Ok(())
}

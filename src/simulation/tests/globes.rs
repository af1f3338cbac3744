//! Lands in globes: going in and out, saving, copying and mending.

use super::*;
use crate::{
    recipe::Recipe,
    voxel::LandName,
    world::{Design, RestorePoint, repair, restore},
};

const DOOR: [i64; 3] = [3, 0, 0];

fn flat_globe(seed: impl std::fmt::Display) -> String {
    format!("globe[recipe=flat,seed={seed}]")
}

impl Simulation {
    fn reopened(folder: &Path) -> (Self, PlayerId) {
        let world = Self::open(Arc::new(SavedWorld::open(folder).unwrap()));
        let player = world.join(world.saved_player().unwrap_or_else(|| Player::new(standing_at(0))));
        (world, player)
    }

    fn begun(folder: &Path) -> (Self, PlayerId) {
        saved_flat(folder).save().unwrap();
        Self::reopened(folder)
    }

    /// Puts a globe at the door, and goes into it.
    fn descend(&self, player: PlayerId, globe: &str) {
        self.edit(player, fill(DOOR, globe));
        self.apply(player, Command::Cross(Passage::Into(VoxelPos(DOOR.into())), standing_at(0))).unwrap();
    }

    fn go_back(&self, player: PlayerId, depth: usize) {
        self.apply(player, Command::Cross(Passage::BackTo { depth }, standing_at(0))).unwrap();
    }

    fn here(&self, player: PlayerId, at: [i64; 3]) -> &'static str {
        name_at(self.snapshot().around(player), at)
    }
}

fn inside(folder: &Path, depth: usize) -> Arc<Land> {
    WorldSnapshot::open(folder).unwrap().inside(&vec![VoxelPos(DOOR.into()); depth]).unwrap().land
}

#[test]
fn a_hundred_globes_down_the_player_and_the_building_are_there_after_a_save() {
    let home = tempfile::tempdir().unwrap();
    let (world, ada) = Simulation::begun(home.path());
    let mut passed = Vec::new();
    for depth in 0..100 {
        world.descend(ada, &flat_globe(depth));
        passed.push(Arc::downgrade(world.snapshot().around(ada)));
    }
    assert_eq!(passed.iter().filter(|land| land.strong_count() > 0).count(), 1, "only the last land is open");
    world.edit(ada, place(7, "bricks"));
    let mut places = Places::default();
    places.add_waypoint(Some("bottom"), [7.0, 0.0].into());
    world.apply(ada, Command::SetPlaces(places.clone())).unwrap();
    world.apply(ada, Command::Move(standing_at(9))).unwrap();
    world.save().unwrap();
    drop(world);

    let (world, ada) = Simulation::reopened(home.path());
    let player = world.snapshot().player(ada).clone();
    assert_eq!((player.way.depth(), player.pose.body.feet().0.x, &*player.places), (100, 9.5, &places));
    assert_eq!((world.here(ada, [7, 0, 0]), name_at(&inside(home.path(), 100), [7, 0, 0])), ("bricks", "bricks"));
    world.go_back(ada, 41);
    assert_eq!((world.here(ada, DOOR), world.here(ada, [7, 0, 0])), (&*flat_globe(41), "air"));
    assert!(world.snapshot().player(ada).places.waypoints.is_empty());
}

#[test]
fn copies_are_doors_to_one_land_which_outlasts_them_and_has_its_own_undo() {
    let home = tempfile::tempdir().unwrap();
    let (world, ada) = Simulation::begun(home.path());
    world.descend(ada, &flat_globe("unchanged"));
    world.go_back(ada, 0);
    world.descend(ada, &flat_globe("A"));
    world.edit(ada, place(7, "log"));
    world.edit(ada, place(8, "log"));
    world.go_back(ada, 0);
    world.edit(ada, fill(DOOR, "air"));
    world.save().unwrap();
    assert_eq!(Vec::from_iter(world.lands().changed()), [LandId::of_globe(&flat_globe("A")).unwrap()]);
    world.edit(ada, WorldEdit::Undo);
    world.edit(ada, fill([0, 5, 0], world.here(ada, DOOR)));
    world.apply(ada, Command::Cross(Passage::Into(VoxelPos::new(0, 5, 0)), standing_at(0))).unwrap();
    world.edit(ada, WorldEdit::Undo);
    assert_eq!([7, 8].map(|x| world.here(ada, [x, 0, 0])), ["log", "air"]);
    let nothing = world.apply(ada, Command::Cross(Passage::Into(VoxelPos::new(7, 0, 0)), standing_at(0)));
    assert!(nothing.err().unwrap().to_string().contains("is log, and no globe"));
}

#[test]
fn a_globe_is_not_carved_by_one_who_stands_in_it() {
    let world = Simulation::new(flat());
    let ada = world.join(Player::new(standing_at(9)));
    world.edit(ada, fill([0; 3], "globe"));
    let dig = WorldEdit::fill(VoxelBox::single(Level::BLOCK.offset(-4), VoxelPos::new(3, 0, 3)), Block::AIR);
    assert!(matches!(world.apply(ada, Command::Edit(dig)), Err(Refusal::PartOfAGlobe)));
}

#[test]
fn an_inner_recipe_is_saved_after_a_restore_point_and_a_failed_save_loses_nothing() {
    let home = tempfile::tempdir().unwrap();
    let (world, ada) = Simulation::begun(home.path());
    world.descend(ada, &flat_globe("test"));
    world.edit(ada, fill([0, 99, 0], "lamp"));
    let saved = world.saved_world().unwrap();
    for room in 0..6 {
        saved.leave_room(Some(room));
        assert!(world.save().is_err() && world.has_unsaved_changes());
    }
    saved.leave_room(None);
    world.save().unwrap();
    assert!(!world.has_unsaved_changes());
    world.apply(ada, Command::SetGenerator(generator("hills"))).unwrap();
    world.save().unwrap();
    drop((world, saved));
    let state = |land: Arc<Land>| (land.generator().recipe().clone(), name_at(&land, [0, 99, 0]));
    let [flat, hills] = ["flat", "hills"].map(|name| Recipe::built_in(name).unwrap());
    assert_eq!(
        (state(inside(home.path(), 0)), state(inside(home.path(), 1))),
        ((flat.clone(), "air"), (hills, "lamp"))
    );
    restore(home.path(), &RestorePoint::all_of(home.path())[0]).unwrap();
    assert_eq!(state(inside(home.path(), 1)), (flat, "lamp"));
}

#[test]
fn a_repair_brings_back_inner_lands_even_without_their_heads() {
    for damage in ["SELECT 1", "DELETE FROM records WHERE key BETWEEN x'08' AND x'0a'"] {
        let home = tempfile::tempdir().unwrap();
        let (world, ada) = Simulation::begun(home.path());
        world.descend(ada, &flat_globe(1));
        world.descend(ada, &flat_globe(2));
        world.edit(ada, place(7, "log"));
        world.save().unwrap();
        drop(world);
        let file = home.path().join("world.sqlite");
        rusqlite::Connection::open(&file).unwrap().execute_batch(&format!("{damage}; VACUUM")).unwrap();
        let mut bytes = std::fs::read(&file).unwrap();
        bytes[0] ^= 1;
        std::fs::write(&file, bytes).unwrap();
        let recovery = repair(home.path()).unwrap();
        assert_eq!((recovery.was_damaged, recovery.losses.len()), (true, if damage.len() > 9 { 2 } else { 0 }));
        let land = inside(home.path(), 2);
        assert_eq!((land.generator().seed(), name_at(&land, [7, 0, 0])), ("2", "log"));
    }
}

#[test]
fn a_world_that_holds_itself_is_copied_into_itself_with_doors_of_its_own() {
    let home = tempfile::tempdir().unwrap();
    let (world, ada) = Simulation::begun(home.path());
    world.descend(ada, &flat_globe(1));
    world.descend(ada, "globe[land=top]");
    world.edit(ada, place(7, "log"));
    world.save().unwrap();
    let copy = world.lands().copy_in("My World", &WorldSnapshot::open(home.path()).unwrap().lands).unwrap();
    let empty = world.lands().add("my world", Design::of(&generator("hills"))).unwrap();
    assert_eq!([copy, empty].map(|land| land.name().label()), ["my-world", "my-world-2"]);
    world.descend(ada, copy.globe().unwrap().name());
    world.edit(ada, place(8, "bricks"));
    world.save().unwrap();
    drop(world);
    let rows = [0, 1, 2, 3].map(|depth| [7, 8].map(|x| name_at(&inside(home.path(), depth), [x, 0, 0])));
    assert_eq!(rows, [["log", "air"], ["log", "bricks"], ["air"; 2], ["log", "bricks"]]);
    assert_eq!(Simulation::reopened(home.path()).0.lands().changed().len(), 4);
}

#[test]
fn a_wild_globe_has_a_land_of_its_own_which_is_entered_within_its_window() {
    let lands = Lands::new(flat());
    let wild = [0, 3, 7].map(|number| lands.get(LandId::of(&LandName::Wild(number)).unwrap()).unwrap());
    let [first, second] = [&wild[0], &wild[2]].map(|land| land.generator());
    assert!(first.recipe().about == second.recipe().about && first.recipe().dials != second.recipe().dials);
    for land in wild {
        let feet = standing_at(0).arriving(&land).body.feet().voxel(Level::BLOCK);
        assert!(land.shown_part().blocks().contains(feet) && land.block(Level::BLOCK, feet).is_clear(), "{feet:?}");
    }
}

#[test]
fn the_glass_shows_what_is_built_far_away_until_something_is_built_in_the_middle() {
    let land = flat();
    let world = Simulation::new(land.clone());
    let shows = |at: [i64; 3]| land.shown_part().blocks().contains(VoxelPos(at.into()));
    let [near, far] = [[9, 0, 9], [-50_000, 7, 123_456]];
    for (at, expected) in [(far, [false, true]), (near, [true, false])] {
        world.apply(Author::Script, Command::Edit(fill(at, "log"))).unwrap();
        assert_eq!([near, far].map(shows), expected);
    }
}

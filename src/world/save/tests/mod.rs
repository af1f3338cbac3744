//! Saved worlds against a model, a failing disk and a damaged file.

mod damage;
mod fixture;
mod flow;
mod images;
mod names;
mod packs;
mod records;
mod recovery;

use std::{fs, path::Path, sync::Arc};

use fastrand::Rng;
use rustc_hash::FxHashMap;
use tempfile::tempdir;

use super::{layout::*, *};
use crate::{
    pack::Content,
    recipe::{Reading, Recipe},
    terrain::Generator,
    voxel::{Block, BlockSet, ChunkKey, Level, VoxelBox, VoxelPos},
    world::{
        building::{History, SavedAnimal},
        edits::{Change, EditChunk, Edits},
        land::Land,
    },
};

const RECIPE: &str = "// Mine.\n(format: 1, ground: 0, soil: [(block: \"grass\", depth: 1)])\n";

fn origin() -> Origin {
    Origin {
        content: Content::built_in().clone(),
        recipe: Reading::of_text(RECIPE, "test").unwrap(),
        seed: "sēed".into(),
    }
}

fn cuboid(level: i32, [a, b, c]: [i64; 3], [x, y, z]: [i64; 3]) -> VoxelBox {
    VoxelBox::new(Level::new(level).unwrap(), VoxelPos::new(a, b, c), VoxelPos::new(x, y, z))
}

fn fill(land: &Land, region: VoxelBox, block: &str) -> Change {
    land.apply(land.prepare_fill(region, BlockSet::built_in().kept(block).unwrap(), &|_| Ok(())).unwrap()).undo
}

fn block_at(land: &Land, level: i32, [x, y, z]: [i64; 3]) -> &'static str {
    land.block(Level::new(level).unwrap(), VoxelPos::new(x, y, z)).name()
}

/// Every chunk that can be read.
fn contents(edits: &Edits) -> FxHashMap<ChunkKey, Arc<EditChunk>> {
    let mut all = FxHashMap::default();
    let mut keys = edits.roots();
    while let Some(key) = keys.pop() {
        let Some(chunk) = edits.get(key) else { continue };
        keys.extend((0..8).filter(|&octant| chunk.has_child(octant)).map(|octant| key.child(octant)));
        all.insert(key, chunk);
    }
    all
}

/// Makes a world with a hut across the origin.
fn hut(folder: &Path) {
    let world = SavedWorld::new(folder, origin()).unwrap();
    fill(&world.land(), cuboid(0, [-3, 0, -3], [3, 3, 3]), "bricks");
    fill(&world.land(), cuboid(-4, [0, 0, 0], [20, 20, 20]), "#123456");
    world.save().unwrap();
}

fn saved_contents(folder: &Path) -> FxHashMap<ChunkKey, Arc<EditChunk>> {
    contents(WorldSnapshot::open(folder).unwrap().land.edits())
}

/// What a process that was killed now would leave of a world.
fn copy_as_left(from: &Path, to: &Path) {
    _ = fs::remove_dir_all(to);
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_as_left(&entry.path(), &to.join(entry.file_name())),
            false => _ = fs::copy(entry.path(), to.join(entry.file_name())).unwrap(),
        }
    }
}

fn database(folder: &Path) -> Vec<u8> {
    fs::read(folder.join(DATABASE_FILE)).unwrap()
}

#[test]
fn saved_chunks_leave_memory_and_come_back_when_they_are_read() {
    let home = tempdir().unwrap();
    let world = SavedWorld::new(home.path(), origin()).unwrap();
    let mut random = Rng::with_seed(1);
    let blocks = ["bricks", "glass", "planks"].map(Block::built_in);
    let mut voxels = crate::voxel::ChunkKey::new(Level::BLOCK, 0, 4, 0)
        .voxels()
        .iter()
        .map(|at| (at, blocks[random.usize(..3)]))
        .collect::<Vec<_>>();
    let first = voxels[0];
    let mut written = 0;
    while written < 4 * crate::world::edits::SWEEP_BYTES {
        world.land().apply(world.land().prepare_voxels(Level::BLOCK, voxels.clone()).unwrap());
        written += world.land().edits().get(voxels[0].0.chunk(Level::BLOCK)).unwrap().bytes();
        world.save().unwrap();
        for (at, _) in &mut voxels {
            at.0.x += 32;
        }
    }
    assert!(world.land().edits().resident_bytes() < written * 6 / 10);
    assert_eq!(world.land().block(Level::BLOCK, first.0), first.1);
}

#[test]
fn a_world_that_gets_another_generator_lets_go_of_its_first_land() {
    let home = tempfile::tempdir().unwrap();
    let world = SavedWorld::new(home.path(), origin()).unwrap();
    fill(&world.land(), cuboid(0, [9; 3], [9; 3]), "log");
    let first = Arc::downgrade(world.land().generator());
    world.set_generator(Arc::new(crate::Generator::new(&origin().recipe.recipe, "other").unwrap()));
    assert!(first.upgrade().is_none());
    assert_eq!((block_at(&world.land(), 0, [9; 3]), world.land().generator().seed()), ("log", "other"));
}

fn player() -> SavedPlayer {
    SavedPlayer {
        way: Vec::new(),
        globes: Vec::new(),
        inside: Default::default(),
        waypoints: Vec::new(),
        discovered: Vec::new(),
        animals: Vec::new(),
        held_animals: Vec::new(),
        mixes: Vec::new(),
        weather: None,
        weather_seconds: 0.0,
        carvings: Vec::new(),
        feet: (1e9 + 0.1, -2.5, 1.0 / 3.0),
        level: -4,
        yaw: 123.5,
        pitch: -20.0,
        flying: true,
        no_clip: false,
        flying_speed: 32.0,
        head_lamp: true,
        hotbar: ["planks", "#c08040", "marble_from_the_future"].map(String::from).into(),
        selected: 1,
        hour: 18.25,
        clock_running: false,
        day_minutes: 40.0,
    }
}

#[test]
fn random_edits_undos_saves_and_reopenings_agree_with_a_list_of_boxes() {
    for seed in 0..4 {
        let home = tempdir().unwrap();
        let mut random = Rng::with_seed(seed);
        let mut world = SavedWorld::new(home.path(), origin()).unwrap();
        let mut history = History::default();
        world.save().unwrap();
        let mut done = Vec::<(VoxelBox, &str)>::new();
        let mut undone = Vec::new();
        let mut saved = Vec::new();
        for _ in 0..60 {
            match random.u8(..10) {
                0 | 1 => undone.extend(history.undo(&world.land()).and_then(|_| done.pop())),
                2 => done.extend(history.redo(&world.land()).and_then(|_| undone.pop())),
                3 => {
                    world.save().unwrap();
                    saved.clone_from(&done);
                }
                way @ (4 | 5) => {
                    if way == 4 {
                        world.save().unwrap();
                        saved.clone_from(&done);
                    }
                    world.close();
                    done = saved.clone();
                    undone = Vec::new();
                    history = History::default();
                    let model = Land::new(world.land().generator().clone(), Arc::default());
                    for (region, block) in &done {
                        drop(fill(&model, *region, block));
                    }
                    assert!(saved_contents(home.path()) == contents(model.edits()), "seed {seed}");
                    world = SavedWorld::open(home.path()).unwrap();
                }
                _ => {
                    let level = [-12, -4, -1, 0, 0, 2, 12][random.usize(..7)];
                    let mut corner = || [0; 3].map(|_| random.i64(-20..40));
                    let region = cuboid(level, corner(), corner());
                    let block = ["air", "planks", "#00ff7f", "water"][random.usize(..4)];
                    let undo = fill(&world.land(), region, block);
                    if !undo.is_empty() {
                        history.record(undo);
                        done.push((region, block));
                        undone.clear();
                    }
                }
            }
        }
    }
}

#[test]
fn edits_at_the_corners_of_the_world_and_the_player_come_back_exactly() {
    let home = tempdir().unwrap();
    let world = SavedWorld::new(home.path(), origin()).unwrap();
    for (level, reach) in [(-12, 1 << 42), (12, 1 << 18)] {
        for corner in [[-reach, reach - 1, level.max(0) - reach], [reach - 1, level.max(0) - reach, reach - 1]] {
            fill(&world.land(), cuboid(level as i32, corner, corner), "lamp");
        }
    }
    world.set_player(player());
    world.save().unwrap();
    world.close();
    let again = SavedWorld::open(home.path()).unwrap();
    assert!(contents(again.land().edits()) == contents(world.land().edits()));
    assert_eq!((again.player(), again.land().generator().seed()), (Some(player()), "sēed"));
    assert_eq!(fs::read_to_string(home.path().join(RECIPE_FILE)).unwrap(), RECIPE);
}

#[test]
fn a_disk_that_fills_at_any_write_keeps_the_old_state_or_the_new_and_the_retry_loses_nothing() {
    let home = tempdir().unwrap();
    let original = home.path().join("original");
    let copy = home.path().join("copy");
    hut(&original);
    hut(&copy);
    let bytes = database(&original);
    let old = saved_contents(&original);
    for room in 0.. {
        fs::write(original.join(DATABASE_FILE), &bytes).unwrap();
        let world = SavedWorld::open(&original).unwrap();
        fill(&world.land(), cuboid(0, [1 << 20, 0, 0], [(1 << 20) + 40, 9, 9]), "glass");
        world.leave_room(Some(room));
        let Err(message) = world.save().map_err(|error| error.to_string()) else {
            return assert!(room > 5, "a save takes several writes");
        };
        assert!(message.contains("the disk is full"), "{message}");
        // The hut is first read now, on the full disk.
        let new = contents(world.land().edits());
        assert_eq!((block_at(&world.land(), 0, [-3, 1, -3]), world.land().edits().fault().is_none()), ("bricks", true));
        #[cfg(unix)]
        {
            copy_as_left(&original, &copy);
            assert!([&old, &new].contains(&&saved_contents(&copy)), "room {room}");
        }
        assert!(SavedWorld::exists(&copy) && old != new && world.save().is_err());
        world.leave_room(None);
        world.save().unwrap();
        world.close();
        assert!(saved_contents(&original) == new, "room {room}");
    }
}

#[test]
fn a_disk_that_fills_while_animals_and_waypoints_are_saved_keeps_all_of_them_or_none() {
    let sheep =
        |seed| SavedAnimal { species: "sheep".into(), seed, feet: (1.5, 0.0, -2.0), home: (0.0, 0.0, 0.0), yaw: 9.0 };
    let waypoints = vec![SavedPlace { name: "Pen".into(), at: (1, -2) }];
    let farmer = SavedPlayer { animals: (0..1000).map(sheep).collect(), waypoints, ..player() };
    let failures = (0..).take_while(|&room| {
        let home = tempdir().unwrap();
        hut(home.path());
        let world = SavedWorld::open(home.path()).unwrap();
        world.set_player(farmer.clone());
        assert!(world.has_unsaved_changes());
        world.leave_room(Some(room));
        let has_failed = world.save().is_err();
        let killed = tempdir().unwrap();
        if cfg!(unix) {
            copy_as_left(home.path(), killed.path());
            assert!(SavedWorld::open(killed.path()).unwrap().player().is_none_or(|player| player == farmer));
        }
        world.leave_room(None);
        world.save().unwrap();
        drop(world);
        assert_eq!(WorldSnapshot::open(home.path()).unwrap().player.unwrap().animals, farmer.animals);
        has_failed
    });
    assert!(failures.count() > 0);
}

#[test]
fn a_world_has_one_writer_and_each_reader_sees_it_as_it_was_when_it_came() {
    let home = tempdir().unwrap();
    hut(home.path());
    let early = WorldSnapshot::open(home.path()).unwrap();
    let writer = SavedWorld::open(home.path()).unwrap();
    assert!(SavedWorld::open(home.path()).err().unwrap().to_string().contains("open elsewhere"));
    fill(&writer.land(), cuboid(0, [-3, 1, -3], [-3, 1, -3]), "glass");
    writer.save().unwrap();
    let late = WorldSnapshot::open(home.path()).unwrap();
    assert_eq!([early, late].map(|reader| block_at(&reader.land, 0, [-3, 1, -3])), ["bricks", "glass"]);
}

#[cfg(unix)]
#[test]
fn a_world_that_is_taken_away_while_open_does_not_count_as_saved() {
    let home = tempdir().unwrap();
    let folder = home.path().join("hut");
    let bin = home.path().join("bin");
    hut(&folder);
    let world = SavedWorld::open(&folder).unwrap();
    fs::rename(&folder, &bin).unwrap();
    fill(&world.land(), cuboid(0, [9; 3], [9; 3]), "log");
    assert!(world.save().unwrap_err().to_string().contains("moved or deleted"));
    fs::rename(&bin, &folder).unwrap();
    world.save().unwrap();
}

#[test]
fn of_two_that_make_one_world_the_second_is_refused_and_harms_nothing() {
    let home = tempdir().unwrap();
    let late = SavedWorld::new(home.path(), origin()).unwrap();
    hut(home.path());
    let files = || fs::read_dir(home.path()).unwrap().count();
    let before = (database(home.path()), files());
    assert!(late.save().unwrap_err().to_string().contains("has just made"));
    assert!((database(home.path()), files()) == before);
}

#[test]
fn an_unknown_block_survives_a_save_of_its_chunk() {
    let home = tempdir().unwrap();
    fixture::copy_to(1, home.path());
    let world = SavedWorld::open(home.path()).unwrap();
    fill(&world.land(), cuboid(0, [11, 0, 10], [11, 0, 10]), "log");
    world.save().unwrap();
    world.close();
    let land = WorldSnapshot::open(home.path()).unwrap().land;
    assert_eq!([[10, 0, 10], [11, 0, 10]].map(|at| block_at(&land, 0, at)), ["marble_from_the_future", "log"]);
}

#[test]
fn a_new_recipe_is_saved_with_a_copy_of_every_text_that_a_person_wrote() {
    let home = tempdir().unwrap();
    hut(home.path());
    let world = SavedWorld::open(home.path()).unwrap();
    let file = home.path().join(RECIPE_FILE);
    let tune = |ground: f64| {
        let recipe = Recipe { ground: Some(ground), ..origin().recipe.recipe };
        let known = kept_copies(&file).len();
        world.set_generator(Arc::new(Generator::new(&recipe, "other").unwrap()));
        world.save().unwrap();
        assert_eq!(Recipe::from_file(&file), Ok(recipe));
        kept_copies(&file).values().skip(known).map(|path| fs::read_to_string(path).unwrap()).collect::<Vec<_>>()
    };
    assert!(tune(0.0).is_empty());
    assert_eq!(tune(1.0), [RECIPE]);
    assert!(tune(2.0).is_empty() && fs::read_to_string(&file).unwrap().starts_with("// Mine."));
    let edited = RECIPE.replace("ground: 0", "ground: 3");
    fs::write(&file, &edited).unwrap();
    assert!(tune(3.0).is_empty() && fs::read_to_string(&file).unwrap() == edited);
    fs::write(&file, "(half typed").unwrap();
    assert_eq!(tune(4.0), ["(half typed"]);
    world.close();
    let land = WorldSnapshot::open(home.path()).unwrap().land;
    assert_eq!((land.generator().seed(), block_at(&land, 0, [-3, 1, -3])), ("other", "bricks"));
}

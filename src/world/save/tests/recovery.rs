//! Restore points, going back to them, and repairs.

use super::{
    super::{
        chunk_record::encode_chunk,
        database::{RecordKey, find_rows},
        mending::Lost,
        restore_points::Reason,
    },
    *,
};

fn reasons(folder: &Path) -> Vec<Reason> {
    RestorePoint::all_of(folder).iter().map(|point| point.reason).collect()
}

fn roll(world: &SavedWorld, seed: &str) {
    world.set_generator(Arc::new(Generator::new(world.land().generator().recipe(), seed).unwrap()));
    world.save().unwrap();
}

fn restore_newest(folder: &Path) {
    restore(folder, &RestorePoint::all_of(folder)[0]).unwrap();
}

#[test]
fn rolling_on_keeps_one_point_with_the_last_block_built_and_a_restore_can_be_undone() {
    let home = tempdir().unwrap();
    let folder = home.path();
    hut(folder);
    let world = SavedWorld::open(folder).unwrap();
    fill(&world.land(), cuboid(0, [9; 3], [9; 3]), "log");
    for seed in 0..20 {
        roll(&world, &seed.to_string());
    }
    assert_eq!(reasons(folder), [Reason::Seed, Reason::Made]);
    fill(&world.land(), cuboid(0, [8; 3], [8; 3]), "lamp");
    world.save().unwrap();
    assert!(restore(folder, &RestorePoint::all_of(folder)[0]).unwrap_err().to_string().contains("open elsewhere"));
    drop(world);

    let state = || {
        let land = WorldSnapshot::open(folder).unwrap().land;
        (land.generator().seed().to_owned(), [[9; 3], [8; 3]].map(|at| block_at(&land, 0, at)))
    };
    restore_newest(folder);
    assert_eq!(state(), ("sēed".into(), ["log", "air"]));
    restore_newest(folder);
    assert_eq!(state(), ("19".into(), ["log", "lamp"]));
}

#[test]
fn a_recipe_that_was_edited_by_hand_is_in_the_point_that_undoes_a_restore() {
    let home = tempdir().unwrap();
    let file = home.path().join(RECIPE_FILE);
    hut(home.path());
    fs::write(&file, "(ground: 5)").unwrap();
    restore_newest(home.path());
    assert_eq!(fs::read_to_string(&file).unwrap(), RECIPE);
    restore_newest(home.path());
    assert_eq!(fs::read_to_string(&file).unwrap(), "(ground: 5)");
}

#[test]
fn a_save_makes_a_point_only_after_an_hour_and_points_stay_few() {
    let home = tempdir().unwrap();
    let folder = home.path();
    hut(folder);
    let build = |step: i64| {
        let world = SavedWorld::open(folder).unwrap();
        fill(&world.land(), cuboid(0, [step, 9, 9], [step, 9, 9]), "log");
        world.save().unwrap();
        world
    };
    for step in 0..50 {
        drop(build(step));
    }
    assert_eq!(reasons(folder), [Reason::Made]);
    let made = RestorePoint::all_of(folder).remove(0);
    let earlier = (made.time - chrono::TimeDelta::minutes(61)).format("1-%Y%m%dT%H%M%SZ-made.sqlite");
    fs::rename(made.path(), made.path().with_file_name(earlier.to_string())).unwrap();
    drop(build(50));
    assert_eq!(reasons(folder), [Reason::Hourly, Reason::Made]);
    for step in 51..70 {
        roll(&build(step), &step.to_string());
    }
    assert_eq!(reasons(folder).len(), 7);
}

#[test]
fn trying_one_point_after_another_never_pushes_out_the_work_that_was_there() {
    let home = tempdir().unwrap();
    let folder = home.path();
    hut(folder);
    let build = |at: [i64; 3]| {
        let world = SavedWorld::open(folder).unwrap();
        fill(&world.land(), cuboid(0, at, at), "log");
        world.save().unwrap();
        world
    };
    for step in 0..5 {
        roll(&build([step, 9, 9]), &step.to_string());
    }
    restore_newest(folder);
    drop(build([50; 3]));
    let latest = saved_contents(folder);
    let earlier = RestorePoint::all_of(folder);
    for point in earlier.iter().filter(|point| point.reason != Reason::Restore).cycle().take(12) {
        restore(folder, point).unwrap();
    }
    let undo_points = RestorePoint::all_of(folder).into_iter().filter(|point| point.reason == Reason::Restore);
    let has_latest = |point: &RestorePoint| restore(folder, point).is_ok() && saved_contents(folder) == latest;
    assert!(undo_points.rev().any(|point| has_latest(&point)));
}

/// A world that has changed since its restore point, with chunks of one row and of several.
fn village(folder: &Path) {
    hut(folder);
    let world = SavedWorld::open(folder).unwrap();
    let land = world.land();
    let mut random = Rng::with_seed(5);
    for _ in 0..12 {
        let corner = [0; 3].map(|_| random.i64(-300..300));
        fill(&land, cuboid(random.i32(-4..3), corner, corner.map(|at| at + random.i64(1..70))), "planks");
    }
    let specks = (0..1500).map(|_| VoxelPos::new(random.i64(0..32), random.i64(64..96), random.i64(0..32)));
    land.apply(land.prepare_voxels(Level::BLOCK, specks.map(|at| (at, Block::built_in("lamp")))).unwrap());
    fill(&land, cuboid(0, [-3, 3, -3], [3, 3, 3]), "glass");
    world.set_player(player());
    roll(&world, "another");
    fill(&land, cuboid(0, [0; 3], [40, 0, 0]), "log");
    world.save().unwrap();
}

fn own_edits(chunk: &EditChunk) -> Option<EditChunk> {
    EditChunk::from_runs(chunk.runs().map(|(length, cell)| (length, crate::world::edits::Cell::new(cell.own()))))
}

#[test]
fn after_1000_flips_and_cuts_each_world_is_repaired_and_no_whole_chunk_has_changed() {
    let home = tempdir().unwrap();
    let original = home.path().join("original");
    let folder = home.path().join("damaged");
    village(&original);
    let whole = database(&original);
    let right = saved_contents(&original);
    let encoded: FxHashMap<_, _> = right.iter().map(|(key, chunk)| (*key, encode_chunk(chunk))).collect();
    let mut repairs = 0;
    let mut losses = 0;
    for seed in 0..1000 {
        let mut random = Rng::with_seed(seed);
        let mut bytes = whole.clone();
        let is_cut = seed % 4 == 0;
        // A page's first bytes matter most.
        let at = if seed % 4 == 1 {
            random.usize(..whole.len() / 8192) * 8192 + random.usize(..120)
        } else {
            random.usize(..whole.len())
        };
        if is_cut {
            bytes.truncate(at)
        } else {
            bytes[at] ^= 1 << random.u8(..8)
        }
        copy_as_left(&original, &folder);
        fs::write(folder.join(DATABASE_FILE), &bytes).unwrap();

        let recovery = repair(&folder).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        repairs += usize::from(recovery.was_damaged);
        losses += recovery.losses.len();
        let world = SavedWorld::open(&folder).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let found = contents(world.land().edits());
        assert!(world.land().edits().fault().is_none() && world.land().generator().seed() == "another", "seed {seed}");
        if is_cut {
            let rows = find_rows(&mut bytes);
            for (key, chunk) in right.iter().filter(|(key, chunk)| found.get(key) != Some(chunk) && chunk.has_own()) {
                let place = RecordKey::from(*key);
                let own = rows
                    .iter()
                    .filter(|row| (row.key..row.key.at(row.key.place + u128::from(row.span))).contains(&place));
                let was_whole = own.map(|row| row.data.len()).sum::<usize>() == encoded[key].len();
                let is_same = found.get(key).is_some_and(|now| own_edits(now) == own_edits(chunk));
                let covers = |lost: Lost| matches!(lost, Lost::Chunk(it) if it.level >= key.level && key.ancestor(it.level) == it);
                let is_reported = recovery.losses.iter().any(|loss| covers(loss.what) || loss.what == Lost::Places);
                assert!(is_same || (!was_whole && is_reported), "seed {seed}: {key:?}");
            }
        } else {
            assert!(found == right && recovery.losses.is_empty() && world.player() == Some(player()), "seed {seed}");
        }
        fill(&world.land(), cuboid(0, [9; 3], [9; 3]), "log");
        world.save().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
    assert!(repairs > 500 && losses > 0, "{repairs} repairs, {losses} losses");
}

#[test]
fn a_world_of_format_1_with_a_wrong_bit_in_a_chunk_is_repaired_whole() {
    let home = tempdir().unwrap();
    let path = home.path().join(FORMAT_1_FILE);
    fixture::copy_to(1, home.path());
    let mut bytes = fs::read(&path).unwrap();
    let right = saved_contents(home.path());
    let names: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"gold_ore")).collect();
    for at in names {
        bytes[at] ^= 4;
    }
    fs::write(&path, &bytes).unwrap();
    assert!(SavedWorld::open(home.path()).err().unwrap().repairable_folder().is_some());
    let recovery = repair(home.path()).unwrap();
    assert!(recovery.losses.is_empty() && fs::read(recovery.kept.unwrap()).unwrap() == bytes);
    assert!(saved_contents(home.path()) == right);
    assert_eq!(SavedWorld::open(home.path()).unwrap().player(), Some(player()));
}

#[test]
fn a_damaged_restore_point_is_mended_as_it_is_restored() {
    let home = tempdir().unwrap();
    hut(home.path());
    let right = saved_contents(home.path());
    let point = RestorePoint::all_of(home.path()).remove(0);
    let mut bytes = fs::read(point.path()).unwrap();
    bytes[0] ^= 1;
    fs::write(point.path(), bytes).unwrap();
    fs::remove_file(home.path().join(DATABASE_FILE)).unwrap();
    assert!(restore(home.path(), &point).unwrap().losses.is_empty() && saved_contents(home.path()) == right);

    fs::write(point.path(), "").unwrap();
    let refusal = restore(home.path(), &point).unwrap_err();
    assert!(refusal.to_string().contains("choose another") && refusal.repairable_folder().is_none());
}

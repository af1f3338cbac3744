//! The database's records against a plain map.

use std::collections::BTreeMap;

use super::{
    super::{
        database::{Kind, NewDatabase, RecordKey, Row, find_rows},
        error::StoreError,
    },
    *,
};

#[test]
fn runs_that_are_cut_joined_and_removed_read_as_single_records_do() {
    let home = tempdir().unwrap();
    let database = NewDatabase::empty(home.path()).unwrap();
    let key = |place| RecordKey::from(Kind::File).at(place);
    let mut model = BTreeMap::new();
    let mut random = Rng::with_seed(3);
    for step in 0..400 {
        let start = random.u128(..40);
        let (span, bytes) = match random.u8(..4) {
            0 => (random.u128(1..12), None),
            1 => (1, Some(vec![step as u8; random.usize(..6000)])),
            _ => (random.u128(1..12), Some(vec![step as u8; random.usize(..9)])),
        };
        database.write(|writer| writer.put_run(key(start), span, bytes.as_deref())).unwrap();
        model.extend((start..start + span).map(|place| (place, bytes.clone())));
        for place in 0..52 {
            assert_eq!(database.get(key(place)).unwrap(), model.get(&place).cloned().flatten(), "step {step}");
        }
    }
    database.for_each(|_, _, _| Ok::<_, StoreError>(())).unwrap();
}

#[test]
fn a_key_gives_its_chunk_back_and_lies_among_those_of_its_ancestors() {
    let mut random = Rng::with_seed(1);
    for _ in 0..1000 {
        let level = Level::new(random.i32(-12..=12)).unwrap();
        let [x, y, z] = [0; 3].map(|_| random.i64(-(1 << 25)..1 << 25) << 12 >> (level.get() + 12));
        let chunk = ChunkKey::new(level, x, y, z);
        let key = RecordKey::from(chunk);
        assert_eq!(key.chunk(), Some(chunk));
        let ancestor = chunk.ancestor(level.offset(random.i32(0..25)));
        assert_eq!(RecordKey::places_inside(ancestor).filter(|places| places.contains(&key.place)).count(), 1);
        let beside = ancestor.moved(glam::I64Vec3::X);
        assert!(RecordKey::places_inside(beside).all(|places| !places.contains(&key.place)));
    }
}

#[test]
fn a_row_with_any_one_bit_wrong_is_found_as_it_was_written() {
    let row =
        Row { key: Kind::Player.into(), piece: 1, pieces: 3, span: 1, serial: 77, data: b"some bytes of a player" };
    let whole = [&[0; 9][..], &row.encode(), &[0xff; 9]].concat();
    for bit in 0..whole.len() * 8 {
        let mut bytes = whole.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(find_rows(&mut bytes).iter().map(Row::encode).collect::<Vec<_>>(), [row.encode()], "bit {bit}");
    }
}

#[test]
fn erasing_without_undo_reads_nothing_finer_and_gives_the_disk_back() {
    let home = tempdir().unwrap();
    hut(home.path());
    let before = saved_contents(home.path());
    let size = database(home.path()).len();
    let world = SavedWorld::open(home.path()).unwrap();
    let mut random = Rng::with_seed(1);
    let specks = (0..3000).map(|_| [0; 3].map(|_| random.i64(40_960..45_056))).map(|[x, y, z]| VoxelPos::new(x, y, z));
    let lamps = specks.map(|at| (at, Block::built_in("lamp")));
    world.land().apply(world.land().prepare_voxels(Level::MIN, lamps).unwrap());
    world.save().unwrap();
    drop(world);
    assert!(database(home.path()).len() > 10 * size);

    let world = SavedWorld::open(home.path()).unwrap();
    world.land().edits().forgo_undo();
    assert!(fill(&world.land(), cuboid(0, [10; 3], [10; 3]), "air").swaps.len() < 20);
    world.save().unwrap();
    drop(world);
    assert!(database(home.path()).len() <= 2 * size);
    assert_eq!(saved_contents(home.path()).len(), before.len());
}

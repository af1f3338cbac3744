//! Files and records that are not what was written.

use super::{
    super::{
        chunk_record::{decode_chunk, encode_chunk},
        database::{Kind, RecordKey, Row},
    },
    *,
};
use crate::voxel::BlockSet;

fn tamper(folder: &Path, statement: &str, values: impl rusqlite::Params) {
    rusqlite::Connection::open(folder.join(DATABASE_FILE)).unwrap().execute(statement, values).unwrap();
}

#[test]
fn an_empty_cut_foreign_or_newer_file_is_refused_and_left_as_it_is() {
    let home = tempdir().unwrap();
    let folder = home.path();
    let path = home.path().join(DATABASE_FILE);
    tamper(folder, "CREATE TABLE other (a)", []);
    let other_database = database(folder);
    fs::remove_file(&path).unwrap();
    hut(folder);
    let whole = database(folder);
    let key = RecordKey::from(Kind::Format);
    let newer = Row { key, piece: 0, pieces: 1, span: 1, serial: 0, data: &[3, 0, 0, 0] };
    tamper(folder, "UPDATE records SET value = ? WHERE key = ?", (newer.encode(), &key.of_piece(0)[..]));
    for (bytes, cause) in [
        (&database(folder)[..], "newer Orogen (format 3"),
        (&[], "damaged"),
        (&whole[..100], "damaged"),
        (&whole[..whole.len() / 2], "damaged"),
        (&vec![0; whole.len()], "damaged"),
        (RECIPE.as_bytes(), "damaged"),
        (&other_database, "no world in it"),
    ] {
        fs::write(&path, bytes).unwrap();
        for refusal in [SavedWorld::open(folder).err(), WorldSnapshot::open(folder).err()] {
            let message = refusal.unwrap().to_string();
            assert!(message.contains(cause) && database(folder) == bytes, "{message}");
        }
    }
}

#[test]
fn looking_reads_no_edits_and_a_lost_or_misplaced_record_is_noticed_when_it_is_needed() {
    let [here, there] = [0, -1].map(|x| RecordKey::from(ChunkKey::new(Level::BLOCK, x, 0, 0)).of_piece(0).to_vec());
    for (statement, cause) in [
        ("DELETE FROM records WHERE key = ?1 AND key != ?2", "missing"),
        ("UPDATE records SET value = (SELECT value FROM records WHERE key = ?2) WHERE key = ?1", "checksum"),
    ] {
        let home = tempdir().unwrap();
        hut(home.path());
        tamper(home.path(), statement, [&here, &there]);
        let land = WorldSnapshot::open(home.path()).unwrap().land;
        assert_eq!((block_at(&land, 0, [-1, 1, -1]), land.edits().fault().is_none()), ("bricks", true));
        let refusal =
            land.prepare_fill(cuboid(0, [-1, 1, 1], [1; 3]), Block::AIR, &|_| Ok(())).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
        drop(land);
        assert!(repair(home.path()).unwrap().was_damaged);
        assert_eq!(block_at(&WorldSnapshot::open(home.path()).unwrap().land, 0, [3, 1, 3]), "bricks");
    }
}

#[test]
fn edits_that_the_disk_failed_to_give_for_a_while_come_back_and_can_be_changed() {
    let home = tempdir().unwrap();
    hut(home.path());
    let world = SavedWorld::open(home.path()).unwrap();
    tamper(home.path(), "ALTER TABLE records RENAME TO away", []);
    assert_eq!(block_at(&world.land(), 0, [-3, 1, -3]), "air");
    world.land().edits().retry_unreadable();
    assert!(world.land().edits().fault().is_some());

    tamper(home.path(), "ALTER TABLE away RENAME TO records", []);
    fill(&world.land(), cuboid(0, [9; 3], [9; 3]), "log");
    assert_eq!(block_at(&world.land(), 0, [-3, 1, -3]), "bricks");
    world.save().unwrap();
    world.close();
    let land = WorldSnapshot::open(home.path()).unwrap().land;
    assert_eq!([[-3, 1, -3], [9; 3]].map(|at| block_at(&land, 0, at)), ["bricks", "log"]);
}

#[test]
fn a_page_of_format_1_with_a_wrong_count_of_entries_does_not_abort_the_closing() {
    let home = tempdir().unwrap();
    fixture::copy_to(1, home.path());
    let path = home.path().join(FORMAT_1_FILE);
    let whole = fs::read(&path).unwrap();
    let right = saved_contents(home.path());
    for page in (0..whole.len()).step_by(4096) {
        let mut bytes = whole.clone();
        bytes[page + 3] = 104;
        fs::write(&path, &bytes).unwrap();
        if let Ok(WorldSnapshot { land, .. }) = WorldSnapshot::open(home.path()) {
            assert!(contents(land.edits()) == right || land.edits().fault().is_some());
        }
        assert!(fs::read(&path).unwrap() == bytes);
    }
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=bytes.len());
        match (random.u8(..5), bytes.get_mut(at)) {
            (0, Some(byte)) => *byte ^= 1 << random.u8(..8),
            (1, Some(byte)) => *byte = [0, 1, 0x7f, 0x80, 0xff][random.usize(..5)],
            (2, Some(_)) => _ = bytes.remove(at),
            (3, _) if random.u8(..4) == 0 => bytes.truncate(at),
            _ => bytes.insert(at, random.u8(..)),
        }
    }
}

/// `OROGEN_FUZZ=N` makes it run N times as long.
#[test]
fn a_fuzzed_chunk_is_refused_or_is_a_whole_chunk() {
    let home = tempdir().unwrap();
    hut(home.path());
    let mut samples: Vec<_> = saved_contents(home.path()).values().map(|chunk| encode_chunk(chunk)).collect();
    samples.sort();
    // Made-up names must not use up the ids that other tests need.
    let block = |name: &str| Ok(BlockSet::built_in().all().nth(name.len()).unwrap_or_default());
    let mut accepted = 0;
    let factor = std::env::var("OROGEN_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..20_000 * factor {
        let mut random = Rng::with_seed(seed);
        let mut bytes = samples[random.usize(..samples.len())].clone();
        if random.u8(..4) == 0 {
            mutate(&mut bytes, &mut random);
        } else {
            let mut plain = lz4_flex::decompress_size_prepended(&bytes).unwrap();
            mutate(&mut plain, &mut random);
            bytes = lz4_flex::compress_prepend_size(&plain);
        }
        if let Ok(chunk) = decode_chunk(&bytes, block) {
            accepted += 1;
            assert_eq!(
                decode_chunk(&encode_chunk(&chunk), |name| BlockSet::built_in().kept(name)).unwrap(),
                chunk,
                "seed {seed}"
            );
        }
    }
    assert!(accepted > 0);
    assert!(decode_chunk(&[0xff, 0xff, 0xff, 0xff, 0], block).is_err());
}

#[test]
fn a_fuzzed_file_gives_the_right_edits_or_an_error_and_is_not_written_to_after_one() {
    for (format, name) in [(1, FORMAT_1_FILE), (2, DATABASE_FILE)] {
        let home = tempdir().unwrap();
        let folder = home.path();
        let path = home.path().join(name);
        fixture::copy_to(format, folder);
        let whole = fs::read(&path).unwrap();
        let right = saved_contents(folder);
        // Pages begin with their structure, and most have many zeros.
        let used: Vec<_> =
            (0..whole.len()).filter(|&at| at % 4096 < 400 && whole[at / 16 * 16..][..16] != [0; 16]).collect();
        let mut refused = 0;
        for seed in 0..300 {
            let mut random = Rng::with_seed(seed);
            let mut bytes = whole.clone();
            let at = used[random.usize(..used.len())];
            let page = at / 4096 * 4096;
            match random.u8(..8) {
                0 => bytes[page..][..4096].fill(0),
                1 => bytes.copy_within(page..page + 4096, random.usize(..whole.len() / 4096) * 4096),
                2 => random.fill(&mut bytes[at..at + 16]),
                3 => bytes[at] = 0xff,
                _ => bytes[at] ^= 1 << random.u8(..8),
            }
            fixture::copy_to(format, folder);
            fs::write(&path, &bytes).unwrap();
            let outcome = SavedWorld::open(folder).map_err(|error| error.to_string()).and_then(|world| {
                let found = contents(world.land().edits());
                world.land().edits().fault().map_or(Ok(()), |error| Err(error.to_string()))?;
                assert!(found == right, "seed {seed}");
                world.set_thumbnail(vec![1]);
                world.save().map_err(|error| error.to_string())
            });
            match outcome {
                Ok(()) => assert!(saved_contents(folder) == right, "seed {seed}"),
                Err(message) => {
                    assert!(message.contains("damaged") && fs::read(&path).unwrap() == bytes, "seed {seed}: {message}");
                    refused += 1;
                }
            }
        }
        assert!(refused > 30, "format {format}: {refused}");
    }
}

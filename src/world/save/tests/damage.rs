//! Files and records that are not what was written.

use redb::Database;

use super::{
    super::{
        disk::LONGEST_READ,
        error::StoreError,
        record::{decode_chunk, encode_chunk, pack_key, seal},
        store::{EDITS, WORLD},
    },
    *,
};

fn tamper(folder: &Path, change: impl FnOnce(&redb::WriteTransaction)) {
    let database = Database::open(folder.join(DATABASE_FILE)).unwrap();
    let transaction = database.begin_write().unwrap();
    change(&transaction);
    transaction.commit().unwrap();
}

#[test]
fn an_empty_cut_foreign_or_newer_file_is_refused_and_left_as_it_is() {
    let home = tempdir().unwrap();
    let (folder, path) = (home.path(), home.path().join(DATABASE_FILE));
    drop(Database::create(&path).unwrap());
    let other_database = database(folder);
    fs::remove_file(&path).unwrap();
    hut(folder);
    let whole = database(folder);
    tamper(folder, |transaction| {
        transaction.open_table(WORLD).unwrap().insert("format", &seal(b"format", &[2, 0, 0, 0])[..]).unwrap();
    });
    for (bytes, cause) in [
        (&database(folder)[..], "newer Orogen (format 2"),
        (&[], "damaged"),
        (&whole[..100], "damaged"),
        (&whole[..whole.len() / 2], "damaged"),
        (&vec![0; whole.len()], "damaged"),
        (RECIPE.as_bytes(), "damaged"),
        (&other_database, "no world in it"),
    ] {
        fs::write(&path, bytes).unwrap();
        let message = SavedWorld::open(folder).err().unwrap().to_string();
        assert!(message.contains(cause) && database(folder) == bytes, "{message}");
    }
}

#[test]
fn opening_reads_no_edits_and_a_lost_or_misplaced_record_is_noticed_when_it_is_needed() {
    let [here, there] = [0, -1].map(|x| pack_key(ChunkKey::new(Level::BLOCK, x, 0, 0)));
    for (moved, cause) in [(false, "missing"), (true, "checksum")] {
        let home = tempdir().unwrap();
        hut(home.path());
        tamper(home.path(), |transaction| {
            let mut edits = transaction.open_table(EDITS).unwrap();
            let record = edits.remove(here).unwrap().unwrap().value().to_vec();
            if moved {
                edits.insert(there, &record[..]).unwrap();
            }
        });
        let world = SavedWorld::open(home.path()).unwrap();
        assert_eq!((block_at(&world.land(), 0, [-1, 1, -1]), world.land().edits().fault().is_none()), ("bricks", true));
        let refusal =
            world.land().prepare_fill(cuboid(0, [-1, 1, 1], [1; 3]), Block::AIR, &|_| {}).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[cfg(unix)]
#[test]
fn edits_that_the_disk_failed_to_give_for_a_while_come_back_and_can_be_changed() {
    let home = tempdir().unwrap();
    hut(home.path());
    let whole = database(home.path());
    let world = SavedWorld::open(home.path()).unwrap();
    fs::write(home.path().join(DATABASE_FILE), []).unwrap();
    world.forget_pages();
    assert_eq!(block_at(&world.land(), 0, [-3, 1, -3]), "air");
    world.land().edits().retry_unreadable();
    assert!(world.land().edits().fault().is_some());

    fs::write(home.path().join(DATABASE_FILE), &whole).unwrap();
    fill(&world.land(), cuboid(0, [9; 3], [9; 3]), "log");
    assert_eq!(block_at(&world.land(), 0, [-3, 1, -3]), "bricks");
    world.save().unwrap();
    world.close();
    let (land, _) = SavedWorld::read(home.path()).unwrap();
    assert_eq!([[-3, 1, -3], [9; 3]].map(|at| block_at(&land, 0, at)), ["bricks", "log"]);
}

#[test]
fn a_page_with_a_wrong_count_of_entries_does_not_abort_the_closing() {
    let home = tempdir().unwrap();
    fixture::copy_to(1, home.path());
    let (whole, right) = (database(home.path()), saved_contents(home.path()));
    for page in (0..whole.len()).step_by(4096) {
        let mut bytes = whole.clone();
        bytes[page + 3] = 104;
        fs::write(home.path().join(DATABASE_FILE), &bytes).unwrap();
        if let Ok((land, _)) = SavedWorld::read(home.path()) {
            assert!(contents(land.edits()) == right || land.edits().fault().is_some());
        }
        assert!(database(home.path()) == bytes);
    }
}

#[test]
fn no_damaged_page_number_makes_redb_ask_for_more_than_the_file() {
    let home = tempdir().unwrap();
    let folder = home.path();
    let world = SavedWorld::new(folder, origin()).unwrap();
    // Enough chunks for the table to have a branch.
    fill(&world.land(), cuboid(0, [0; 3], [299, 9, 299]), "bricks");
    world.save().unwrap();
    world.close();
    let whole = database(folder);
    assert!(whole.chunks(4096).any(|page| page[0] == 2));
    // Whatever could be a page number has a checksum or another number beside it.
    let is_number = |&at: &usize| {
        let number = u64::from_le_bytes(*whole[at..].first_chunk().unwrap());
        let beside = [&whole[at - 1..at], &whole[at + 8..at + 9]].concat();
        number << 5 >> 5 < whole.len() as u64 / 4096 && number >> 59 < 4 && (number != 0 || beside != [0, 0])
    };
    // An order of 12 is 16 MiB. A wrong count of children makes numbers of their checksums.
    let orders = (1..whole.len() - 9).filter(is_number).map(|at| (at + 7, 12 << 3));
    let counts = (0..whole.len()).step_by(4096).flat_map(|page| (1..8).map(move |count| (page + 2, count)));
    for (at, byte) in orders.chain(counts) {
        let mut bytes = whole.clone();
        bytes[at] = byte;
        fs::write(folder.join(DATABASE_FILE), &bytes).unwrap();
        _ = SavedWorld::read(folder).map(|(land, _)| contents(land.edits()));
        assert!(LONGEST_READ.take() <= whole.len(), "{byte} at {at}");
    }
}

#[test]
fn a_failure_of_the_disk_on_another_thread_is_not_called_damage() {
    assert!(matches!(redb::StorageError::PreviousIo.into(), StoreError::Io(_)));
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
    let block = |name: &str| Ok(Block::all().nth(name.len()).unwrap_or_default());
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
            assert_eq!(decode_chunk(&encode_chunk(&chunk), Block::kept).unwrap(), chunk, "seed {seed}");
        }
    }
    assert!(accepted > 0);
    assert!(decode_chunk(&[0xff, 0xff, 0xff, 0xff, 0], block).is_err());
}

#[test]
fn a_fuzzed_file_gives_the_right_edits_or_an_error_and_is_not_written_to_after_one() {
    let home = tempdir().unwrap();
    let folder = home.path();
    fixture::copy_to(1, folder);
    let (whole, right) = (database(folder), saved_contents(folder));
    // Pages begin with their structure, and most end with zeros.
    let used: Vec<_> =
        (0..whole.len()).filter(|&at| at % 4096 < 400 && whole[at / 16 * 16..][..16] != [0; 16]).collect();
    let mut refused = 0;
    for seed in 0..300 {
        let (mut random, mut bytes) = (Rng::with_seed(seed), whole.clone());
        let at = used[random.usize(..used.len())];
        match random.u8(..8) {
            0 => bytes[at / 4096 * 4096..][..4096].fill(0),
            1 => {
                bytes.copy_within(at / 4096 * 4096..at / 4096 * 4096 + 4096, random.usize(..whole.len() / 4096) * 4096)
            }
            2 => random.fill(&mut bytes[at..at + 16]),
            3 => bytes[at] = 0xff,
            _ => bytes[at] ^= 1 << random.u8(..8),
        }
        fs::write(folder.join(DATABASE_FILE), &bytes).unwrap();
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
                assert!(message.contains("damaged") && database(folder) == bytes, "seed {seed}: {message}");
                refused += 1;
            }
        }
    }
    assert!(refused > 30);
}

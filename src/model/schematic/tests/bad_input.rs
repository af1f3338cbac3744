use fastnbt::{Value, nbt};
use fastrand::Rng;

use super::{exported, files::*, read, round_trip::built, tags_of};
use crate::model::schematic::limits::{MAX_DEPTH, MAX_TAGS, MAX_UNPACKED};

fn sample() -> Sample {
    Sample::new([3, 2, 1], &["air", "oak_door[half=upper]", "doors:hidden"], &[0, 1, 2, 1, 2, 1])
}

fn roots() -> Vec<Value> {
    let doors = Sample::new([1, 2, 1], &[], &[64 * 16, 64 * 16 + 8]).mcedit();
    let own = tags_of(&exported(&built()));
    vec![sample().sponge(2), sample().sponge(3), sample().litematic(), sample().structure(), doors, own]
}

fn refusal(file: &[u8]) -> String {
    read(file).map(drop).unwrap_err().to_string()
}

#[test]
fn a_file_that_is_cut_anywhere_says_so() {
    let plain = bytes(&sample().litematic());
    for file in [gzip(&plain), zlib(&plain), plain, sample().mts(&[[127, 0]; 6])] {
        for length in 4..file.len() {
            assert!(refusal(&file[..length]).contains("cut short"), "{length}: {}", refusal(&file[..length]));
        }
    }
}

#[test]
fn a_wrong_or_damaged_file_names_its_cause() {
    let sponge = |path, value| bytes(&with(sample().sponge(2), path, value));
    let huge = Sample { size: [30_000; 3], ..sample() };
    let mut flipped = gzip(&bytes(&sample().sponge(2)));
    *flipped.iter_mut().nth_back(5).unwrap() ^= 1;
    for (file, cause) in [
        (vec![], "the file is empty"),
        (gzip(b"a shopping list"), "not a MagicaVoxel file, nor"),
        (b"PK\x03\x04".to_vec(), "archive"),
        (b"\n<!DOCTYPE html>".to_vec(), "web page"),
        (b"\x0a\0\0\x03\x0e\0format_version".to_vec(), "cut short"),
        (b"GOX \x02\0\0\0".to_vec(), "Goxel"),
        (b"0 0 0 default:stone 0 0\n1 0".to_vec(), "line 2"),
        (b"5:return {{x=1,".to_vec(), "cut short"),
        (bytes(&nbt!({"Data": {"LevelName": "a"}})), "no building"),
        (flipped, "packed data is damaged"),
        (sponge("Version", Value::Int(4)), "Sponge version 4"),
        (sponge("Width", Value::Short(4)), "size of 4 × 2 × 1"),
        (sponge("Width", Value::Short(2)), "size of 2 × 2 × 1"),
        (sponge("Width", nbt!("3")), "`Width` is damaged"),
        (sponge("Palette", nbt!({"air": 0})), "block 1, which its palette lacks"),
        (sponge("Palette", nbt!({"air": 0, "cave_air": 1, "void_air": 2})), "nothing but air"),
        (bytes(&nbt!({"Width": 1})), "lacks the tag `Height`"),
        (bytes(&huge.sponge(3)), "the limit is"),
        (bytes(&huge.litematic()), "the limit is"),
        (bytes(&huge.structure()), "the limit is"),
        (bytes(&huge.mcedit()), "the limit is"),
        (huge.mts(&[]), "the limit is"),
    ] {
        assert!(refusal(&file).contains(cause), "{cause}: {}", refusal(&file));
    }
}

#[test]
fn nesting_tags_and_bytes_past_their_limits_are_refused() {
    let nested = |depth| [b"\x0a\0\0".repeat(depth), vec![0; depth]].concat();
    assert!(refusal(&nested(MAX_DEPTH)).contains("no building"));
    assert!(refusal(&nested(1 << 20)).contains("nested deeper"));
    let list = [b"\x0a\0\0\x09\0\0\x01", &(MAX_TAGS as u32).to_be_bytes()[..], &vec![0; MAX_TAGS + 1]].concat();
    assert!(refusal(&list).contains("tags"));
    let endless = std::io::Read::chain(&b"\x0a\0\0"[..], std::io::repeat(0));
    let error = crate::model::schematic::unpack::unpack(endless).map(drop).unwrap_err();
    assert!(error.to_string().contains(&format!("{} MiB", MAX_UNPACKED >> 20)));
}

/// Changes one tag somewhere in a tree.
fn spoil(tag: &mut Value, random: &mut Rng) {
    let mut children: Vec<_> = match tag {
        Value::Compound(entries) => {
            let mut entries: Vec<_> = entries.iter_mut().collect();
            entries.sort_by_key(|(name, _)| *name);
            entries.into_iter().map(|(_, child)| child).collect()
        }
        Value::List(items) => items.iter_mut().collect(),
        Value::ByteArray(array) if !array.is_empty() => {
            let place = random.usize(..array.len());
            return array[place] = random.i8(..);
        }
        _ => Vec::new(),
    };
    if !children.is_empty() {
        return spoil(children.swap_remove(random.usize(..children.len())), random);
    }
    let number = *random.choice(&[0, 1, -1, 2, 7, 300, 65_535, i32::MAX, i32::MIN]).unwrap();
    *tag = match tag {
        Value::Short(_) => Value::Short(number as i16),
        Value::String(text) => Value::String(text.chars().filter(|_| random.u8(..6) > 0).collect()),
        _ => Value::Int(number),
    };
}

#[test]
fn spoilt_files_are_read_or_refused_and_never_panic() {
    let roots = roots();
    let mut random = Rng::with_seed(15);
    let mut outcomes = [0; 2];
    for round in 0..6000 {
        let mut root = roots[round % roots.len()].clone();
        for _ in 0..random.usize(..3) {
            spoil(&mut root, &mut random);
        }
        let luanti = |random: &mut Rng| sample().mts(&[(); 6].map(|()| [random.u8(..), random.u8(..)]));
        let mut file = if round % 7 == 0 { luanti(&mut random) } else { bytes(&root) };
        for _ in 0..random.usize(..3) {
            let place = random.usize(..file.len());
            match random.u8(..4) {
                0 => drop(file.remove(place)),
                1 => file.insert(place, random.u8(..13)),
                _ => file[place] ^= 1 << random.u8(..8),
            }
        }
        let result = read(&file);
        if let Ok((model, report)) = &result {
            assert_eq!(model.counts().values().sum::<u64>(), report.blocks);
        }
        outcomes[usize::from(result.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

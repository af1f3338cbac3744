//! Saved worlds from the command line.

use std::{fs, process::Stdio, time::Instant};

use serde_json::{Value, json};

use crate::command::Home;

const HUT: &str = "--from -2,0,-2 --to 2,2,2";

fn home_with_hut() -> Home {
    let home = Home::new();
    home.run(&format!("fill --world hut --recipe flat --seed 7 {HUT} --block bricks"));
    home
}

fn blocks(home: &Home, world: &str, voxels: &str) -> Value {
    home.json(&format!("census --world {world} {voxels}"))["blocks"].take()
}

fn hut_files(home: &Home) -> Vec<(std::ffi::OsString, Vec<u8>)> {
    let entries = fs::read_dir(home.path().join("worlds/hut")).unwrap().map(Result::unwrap);
    let mut files: Vec<_> = entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect();
    files.sort();
    files
}

#[test]
fn fill_makes_a_world_by_name_or_by_folder_and_it_keeps_its_own_recipe() {
    let home = home_with_hut();
    assert_eq!(hut_files(&home).iter().map(|(name, _)| name).collect::<Vec<_>>(), ["recipe.ron", "world.redb"]);
    for world in ["hut", "HUT", "worlds/hut", "hut --recipe flat --seed 7"] {
        assert_eq!(blocks(&home, world, HUT), json!({ "bricks": 75 }));
    }
    home.run("fill --world hut --level -4 --from 0,0,0 --to 1,1,1 --block #C08040");
    assert_eq!(blocks(&home, "hut", "--level -4 --from 0,0,0 --to 2,1,1"), json!({ "#c08040": 8, "bricks": 4 }));

    fs::write(home.path().join("mine.ron"), "(format: 1, ground: 50)").unwrap();
    home.run(&format!("fill --world far/away --recipe mine.ron {HUT} --block air"));
    fs::remove_file(home.path().join("mine.ron")).unwrap();
    assert_eq!(blocks(&home, "far/away", "--from 0,0,0 --to 0,3,0"), json!({ "air": 3, "stone": 1 }));
    fs::write(home.path().join("far/away/recipe.ron"), "(format: 1, ground: -50)").unwrap();
    assert_eq!(blocks(&home, "far/away", "--from 0,0,0 --to 0,3,0"), json!({ "air": 4 }));
}

#[test]
fn a_box_of_two_to_the_thirty_voxels_is_filled() {
    let home = Home::new();
    home.run("fill --world big --recipe flat --from -500,-500,-500 --to 523,523,523 --block glass");
    assert_eq!(blocks(&home, "big", "--from 523,523,523 --to 524,524,524"), json!({ "glass": 1, "air": 7 }));
}

#[test]
fn reading_and_bad_input_leave_a_world_as_it_was_and_make_none() {
    let home = home_with_hut();
    let before = hut_files(&home);
    home.run("map --world hut --size 16x16 --out map.png");
    for (line, cause) in [
        (format!("fill --world hut --seed 8 {HUT} --block air"), "has the seed `7`"),
        (format!("fill --world hut --recipe hills {HUT} --block air"), "another recipe"),
        (format!("census --world hut --seed 8 {HUT}"), "has the seed `7`"),
        (format!("census --world hat {HUT}"), "did you mean `hut`"),
        (format!("fill {HUT} --block air"), "--world"),
        (format!("fill --world CON {HUT} --block air"), "Windows"),
        (format!("fill --world .. {HUT} --block air"), "dot"),
        (format!("fill --world ./ {HUT} --block air"), "other files"),
        (format!("fill --world ./map.png {HUT} --block air"), "it is a file"),
        (format!("fill --world new --recipe flta {HUT} --block air"), "`flat`"),
    ] {
        home.refuses(&line, 1, cause);
    }
    for world in ["hut", "new"] {
        home.refuses(&format!("fill --world {world} {HUT} --block brick"), 1, "`bricks`");
        home.refuses(&format!("fill --world {world} --from 0,0,0 --to 99999,99999,99999 --block air"), 1, "limit");
        home.refuses(&format!("fill --world {world} --from 0,0,0 --to 0,0,1073741824 --block air"), 1, "the world");
    }
    assert!(hut_files(&home) == before);
    assert_eq!(fs::read_dir(home.path().join("worlds")).unwrap().count(), 1);

    fs::write(home.path().join("worlds/hut/recipe.ron"), "(format: 1, gruond: 0)").unwrap();
    home.refuses(&format!("census --world hut {HUT}"), 1, "recipe.ron:1:13");
}

#[test]
fn a_writer_killed_at_100_random_moments_leaves_all_of_a_fill_or_none() {
    // A thin sheet has many chunks and few voxels.
    const SHEET: &str = "--from -200,31,-200 --to 199,32,199";
    let (home, mut random) = (home_with_hut(), fastrand::Rng::with_seed(7));
    let start = |block: &str| {
        let mut command = home.command(&format!("fill --world hut {SHEET} --block {block}"));
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    let (mut present, began) = ("stone".to_owned(), Instant::now());
    assert!(start(&present).wait().unwrap().success());
    let (mut span, mut kept) = (began.elapsed(), 0);
    for round in 0..100 {
        let block = format!("#0000{round:02x}");
        let mut writer = start(&block);
        // The moments follow the machine's speed, so that they stay around the commit.
        std::thread::sleep(span.mul_f64(0.6 + 0.8 * random.f64()));
        writer.kill().unwrap();
        writer.wait().unwrap();
        let (before, found) = (hut_files(&home), blocks(&home, "hut", SHEET));
        assert!(hut_files(&home) == before, "reading changed the world");
        let is_new = found == json!({ &block: 320_000 });
        assert!(is_new || found == json!({ &present: 320_000 }), "round {round}: {found}");
        (present, kept, span) = if is_new { (block, kept + 1, span * 9 / 10) } else { (present, kept, span * 10 / 9) };
    }
    assert!((1..100).contains(&kept), "every kill came before the commit, or every one after");
    assert!(start("air").wait().unwrap().success());
    assert_eq!(blocks(&home, "hut", HUT), json!({ "bricks": 75 }));
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_grow_fails_the_fill_and_harms_nothing() {
    let home = home_with_hut();
    for world in ["hut", "new"] {
        let fill = format!("fill --world {world} --recipe flat --from 0,0,0 --to 1023,1023,1023 --block glass");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("trap '' XFSZ; ulimit -f 300; exec \"$0\" {fill}"), env!("CARGO_BIN_EXE_orogen")]);
        let output = shell.env("OROGEN_HOME", home.path()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("too large"), "{message}");
    }
    assert_eq!(blocks(&home, "hut", HUT), json!({ "bricks": 75 }));
    assert!(!home.path().join("worlds/new").exists());
}

//! Saved worlds from the command line.

use std::{collections::BTreeMap, fs, path::PathBuf, process::Stdio, time::Instant};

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

fn hut_files(home: &Home) -> BTreeMap<PathBuf, Vec<u8>> {
    home.files("worlds/hut")
}

#[test]
fn fill_makes_a_world_by_name_or_by_folder_and_it_keeps_its_own_recipe() {
    let home = home_with_hut();
    let names: Vec<_> = hut_files(&home).into_keys().filter_map(|path| path.iter().next().map(PathBuf::from)).collect();
    assert_eq!(names, [".lock", "recipe.ron", "restore-points", "world.sqlite"].map(PathBuf::from));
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
    let home = home_with_hut();
    let mut random = fastrand::Rng::with_seed(7);
    let start = |block: &str| {
        let mut command = home.command(&format!("fill --world hut {SHEET} --block {block}"));
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    let mut present = "stone".to_owned();
    let began = Instant::now();
    assert!(start(&present).wait().unwrap().success());
    let mut span = began.elapsed();
    let mut kept = 0;
    for round in 0..100 {
        let block = format!("#0000{round:02x}");
        let mut writer = start(&block);
        // The moments follow the machine's speed, so that they stay around the commit.
        std::thread::sleep(span.mul_f64(0.6 + 0.8 * random.f64()));
        writer.kill().unwrap();
        writer.wait().unwrap();
        let before = hut_files(&home);
        let found = blocks(&home, "hut", SHEET);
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
        let fill = format!("fill --world {world} --recipe flat --from 1,1,1 --to 1021,1021,1021 --block glass");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("trap '' XFSZ; ulimit -f 64; exec \"$0\" {fill}"), env!("CARGO_BIN_EXE_orogen")]);
        let output = shell.env("OROGEN_HOME", home.path()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("too large"), "{message}");
    }
    assert_eq!(blocks(&home, "hut", HUT), json!({ "bricks": 75 }));
    assert!(!home.path().join("worlds/new").exists());
}

#[test]
fn a_world_may_be_named_like_a_short_option_but_not_made_under_a_long_one() {
    let home = Home::new();
    home.run(&format!("fill --world -x --recipe flat {HUT} --block bricks"));
    assert_eq!(blocks(&home, "-x", HUT), json!({ "bricks": 75 }));
    home.refuses(&format!("fill {HUT} --block air --world --fly"), 1, "looks like an option");
}

#[test]
fn a_rich_world_of_format_1_is_read_untouched_and_keeps_its_blocks_through_its_migration() {
    let home = Home::new();
    home.add_fixture("format-1-rich", "old");
    let hashes: BTreeMap<String, String> = serde_json::from_str(include_str!("../worlds/format-1-rich.json")).unwrap();
    let check = || {
        for (voxels, hash) in &hashes {
            assert_eq!(home.json(&format!("census --world old {voxels}"))["hash"], **hash, "{voxels}");
        }
        assert_eq!(home.warnings("census --world old --from 5,51,-10 --to 5,51,-8", &[]), "");
    };
    let before = home.files("worlds/old");
    check();
    assert!(home.json("backups --world old") == json!([]) && home.files("worlds/old") == before);

    home.run("fill --world old --from 9999,9999,9999 --to 9999,9999,9999 --block lamp");
    check();
    let after = home.files("worlds/old");
    let old_file = after.iter().find(|(path, _)| path.extension().is_some_and(|ending| ending == "redb")).unwrap();
    assert!(old_file.0.starts_with("restore-points") && *old_file.1 == before[&PathBuf::from("world.redb")]);
    assert!(str::from_utf8(&after[&PathBuf::from("recipe.ron")]).unwrap().contains("hügel"));
    assert_eq!(home.json("backups --world old")[0]["reason"], "migration");

    // The database alone has all of it.
    for path in after.keys().filter(|path| !path.starts_with("restore-points") && !path.ends_with("world.sqlite")) {
        fs::remove_file(home.path().join("worlds/old").join(path)).unwrap();
    }
    home.run("restore --world old");
    check();
    assert_eq!(blocks(&home, "old", "--from 9999,9999,9999 --to 9999,9999,9999"), json!({ "air": 1 }));
}

#[test]
fn fill_takes_a_mix_and_a_mask_and_names_what_is_wrong_with_them() {
    let home = Home::new();
    let area = "--from 0,-10,0 --to 19,9,19";
    home.run(&format!("fill --world w --recipe flat {area} --block 70%bricks,30%cobble --only stone,dirt"));
    let found = blocks(&home, "w", area);
    let [bricks, cobble] = ["bricks", "cobble"].map(|name| found[name].as_u64().unwrap());
    assert!(bricks + cobble == 3600 && (1000..1160).contains(&cobble) && found["grass"] == 400, "{found}");
    home.run(&format!("fill --world w {area} --block snow --surface --walls"));
    assert_eq!(blocks(&home, "w", area)["snow"], 76);
    home.refuses(&format!("fill --world w {area} --block 100%stone,cobble"), 1, "nothing for `cobble`");
    home.refuses(&format!("fill --world w {area} --block air --only stoen"), 1, "stone");
    home.refuses(&format!("fill --world w {area} --block air --only ,"), 2, "at least one block");
}

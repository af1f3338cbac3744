//! A kill, and a disk that fills, at each write of each way in which a world is changed.
//!
//! Each test goes once through every write. With `OROGEN_KILLS=N` they go on, with other worlds, for N kills in all.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use crate::command::Home;

const TESTS: u64 = 7;

/// The library that makes the faults.
static SHIM: LazyLock<PathBuf> = LazyLock::new(|| {
    let shim = Path::new(env!("CARGO_TARGET_TMPDIR")).join("faults.so");
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o"]).arg(&shim);
    cc.args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/product/faults/shim.c"), "-ldl"]);
    assert!(cc.status().expect("a C compiler is installed; `scripts/test` does that").success());
    shim
});

/// All that shows of the world `w`: its blocks, which depend on its seed, recipe, image and pack, or why it has none.
fn state(home: &Home) -> String {
    let output = home.command("census --world w --from -40,-12,-40 --to 40,12,40").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let causes = ["there is no world", "damaged", "placeholder", "mend its recipe", "fault in Orogen"];
    let blocks = String::from_utf8_lossy(&output.stdout);
    let inside =
        blocks.contains("globe").then(|| home.run("census --world w --inside 40,0,40 --from -9,-9,-9 --to 9,9,9"));
    format!("{blocks} {inside:?} {:?}", causes.map(|cause| said.contains(cause)))
}

/// `prepare` makes the world `w`, differently for each number, and gives the command to cut off.
fn try_every_write(prepare: fn(&Home, u64) -> String) {
    let wanted = std::env::var("OROGEN_KILLS").map_or(1, |kills| kills.parse::<u64>().unwrap().div_ceil(TESTS));
    let mut kills = 0;
    let mut full_disks = 0;
    for variant in 0.. {
        if kills >= wanted {
            break;
        }
        let home = Home::new();
        home.run("packs new gems");
        fs::create_dir(home.path().join("worlds")).unwrap();
        let line = prepare(&home, variant);
        home.copy("worlds", "before");
        let old = state(&home);
        home.run(&line);
        let new = state(&home);
        assert_ne!(old, new);
        kills += (0..).take_while(|&at| meets_fault(&home, &line, ("kill", at), [&old, &new])).count() as u64;
        full_disks += (0..).take_while(|&at| meets_fault(&home, &line, ("full", at), [&old, &new])).count();
    }
    println!("{kills} kills and {full_disks} full disks");
    assert!(kills > 10 && full_disks > 10, "the faults are not met");
}

/// Runs the command with a fault at a write, and checks what it leaves. False if it has fewer writes than that.
fn meets_fault(home: &Home, line: &str, (fault, at): (&str, u64), [old, new]: [&str; 2]) -> bool {
    home.copy("before", "worlds");
    let mut command = home.command(line);
    let output =
        command.env("LD_PRELOAD", &*SHIM).env("FAULT", fault).env("FAULT_AT", at.to_string()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let found = state(home);
    let context = format!("{line}: {fault} at {at}: {}\n{said}\n{found}", output.status);
    match output.status.code() {
        Some(0) => assert!(found == new, "{context}"),
        Some(_) => assert!(
            found == old && ["the disk is full", "the disk has room"].iter().any(|cause| said.contains(cause)),
            "{context}"
        ),
        None => assert!(found == old || found == new, "{context}"),
    }
    if found == old {
        home.run(line);
    }
    // The next save finishes what was left, after which the folder alone says the same as the database.
    home.run("fill --world w --from 0,99,0 --to 0,99,0 --block lamp");
    assert!(!home.warnings("census --world w --from 0,0,0 --to 0,0,0", &[]).contains("is missing"), "{context}");
    assert!(state(home) == new, "{context}");
    said.contains("FAULT")
}

fn fill(variant: u64, block: &str) -> String {
    format!("fill --world w --from -9,{},-33 --to {},9,{} --block {block}", variant % 9, 5 + 37 * variant, 9 * variant)
}

/// Writes a recipe with an image whose pixels all have one grey.
fn write_recipe(home: &Home, folder: &str, grey: u8, rock: &str) {
    home.write(&format!("{folder}/land.r16"), [grey; 8]);
    let field = r#"fields: [(name: "map", kind: Image, image: "land.r16", frequency: 0.01), (name: "noise")]"#;
    let height = r#"height: [(field: "map", amplitude: 6), (field: "noise", amplitude: 4)]"#;
    home.write(&format!("{folder}/recipe.ron"), format!("(rock: {rock:?}, {field}, {height})"));
}

/// Makes a world, and then gives it another recipe, image and pack by hand and command.
fn changed_world(home: &Home, variant: u64) {
    write_recipe(home, "first", 30, "granite");
    home.run(&format!("{} --recipe first/recipe.ron", fill(variant, "log")));
    write_recipe(home, "worlds/w", 220, "gems:jade");
    home.run(&format!("{} --pack gems", fill(variant + 1, "gems:jade_slab")));
}

#[test]
fn making_a_world() {
    try_every_write(|home, variant| {
        write_recipe(home, "first", 30, "gems:jade");
        format!("{} --recipe first/recipe.ron --pack gems --seed {variant}", fill(variant, "gems:jade_lamp"))
    });
}

#[test]
fn saving() {
    try_every_write(|home, variant| {
        home.run(&format!("{} --recipe hills", fill(variant + 1, "log")));
        fill(variant, "glass")
    });
}

#[test]
fn saving_inside_a_globe() {
    try_every_write(|home, variant| {
        home.run("fill --world w --recipe flat --from 40,0,40 --to 40,0,40 --block globe[recipe=hills]");
        format!("{} --inside 40,0,40", fill(variant, "glass"))
    });
}

#[test]
fn saving_with_another_pack() {
    try_every_write(|home, variant| {
        home.run(&format!("{} --recipe hills --pack gems", fill(variant + 1, "gems:jade")));
        home.write("other/gems/blocks.ron", r#"[(name: "jade", texture: "sand"), (name: "ruby", texture: "stone")]"#);
        format!("{} --pack other/gems", fill(variant, "gems:ruby"))
    });
}

#[test]
fn migrating() {
    try_every_write(|home, variant| {
        home.add_fixture("format-1", "w");
        home.write(
            "worlds/w/recipe.ron",
            b"// H\xfcgel\n(fields: [(name: \"h\xc3\xbcgel\")], height: [(field: \"h\xfcgel\")])",
        );
        format!("{} --pack gems", fill(variant, "gems:jade"))
    });
}

#[test]
fn restoring() {
    try_every_write(|home, variant| {
        changed_world(home, variant);
        "restore --world w".into()
    });
}

#[test]
fn repairing() {
    try_every_write(|home, variant| {
        changed_world(home, variant);
        let mut bytes = fs::read(home.path().join("worlds/w/world.sqlite")).unwrap();
        bytes[variant as usize % 16] ^= 1;
        home.write("worlds/w/world.sqlite", bytes);
        "repair --world w".into()
    });
}

#[test]
fn an_export_that_is_interrupted_leaves_nothing() {
    let home = Home::new();
    home.run("fill --world w --recipe caverns --from 0,0,0 --to 0,0,0 --block lamp");
    fs::create_dir(home.path().join("out")).unwrap();
    let mut export = home.command("export --world w --from 0,-127,0 --to 511,0,511 --out out/a.schem").spawn().unwrap();
    let is_writing = || {
        let mut entries = fs::read_dir(home.path().join("out")).unwrap().flatten();
        entries.any(|entry| entry.metadata().is_ok_and(|file| file.len() > 0))
    };
    while !is_writing() {
        assert!(export.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -TERM {}", export.id())]).status().unwrap().success());
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&export.wait().unwrap()), Some(15));
    assert!(home.files("out").is_empty());
}

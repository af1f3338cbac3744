//! Saved worlds, through the binary: `fill` beside `census`, and opening beside the number of edits.

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

use crate::race::{Goal, Race};

/// The smaller world has a sheet of edits this many chunks long, and 64 wide.
const CHUNKS_LONG: i64 = 64;

pub struct Worlds {
    home: TempDir,
    /// 256³ blocks of `earth`, with the surface through the middle.
    surface: String,
    /// The height of that surface at the origin.
    pub top: i64,
}

impl Worlds {
    pub fn new() -> Self {
        let mut worlds = Self { home: tempfile::tempdir().unwrap(), surface: String::new(), top: 0 };
        let column = worlds.run("census --recipe earth --from 0,-2048,0 --to 0,4095,0 --json");
        let column: serde_json::Value = serde_json::from_slice(&column).unwrap();
        let top = 4096 - column["blocks"]["air"].as_i64().unwrap();
        worlds.top = top;
        worlds.surface = format!("--recipe earth --from -123,{},-123 --to 132,{},132", top - 128, top + 127);
        for (name, factor) in [("small", 1), ("large", 10)] {
            let end = CHUNKS_LONG * factor * 32 - 1;
            worlds.run(&format!("fill --world {name} --recipe flat --from 0,5,0 --to {end},5,2047 --block bricks"));
        }
        worlds
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn run(&self, line: &str) -> Vec<u8> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
        let output =
            command.args(line.split(' ')).current_dir(self.home()).env("OROGEN_HOME", self.home()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}

pub fn run(race: &mut Race, worlds: &Worlds) {
    let surface = &worlds.surface;
    let folder = worlds.home.path().join("worlds/filled");
    let census = race.time("save/census", &[()], |()| worlds.run(&format!("census {surface}")));
    let fill = race.time("save/fill", &[()], |()| {
        _ = fs::remove_dir_all(&folder);
        worlds.run(&format!("fill --world filled {surface} --block bricks"))
    });
    race.compare("fill 256³ in a new world", fill, "census of that box", census, Goal::AtMost(3.0));
    if folder.exists() {
        let kib = bytes_in(&folder) / 1024;
        race.note(format!("that world takes {kib} KiB (under 1024: {})", if kib < 1024 { "met" } else { "MISSED" }));
    }
    let [small, large] = ["small", "large"].map(|name| {
        let line = format!("census --world {name} --from 9,5,9 --to 9,5,9");
        race.time(&format!("save/open {name}"), &[()], |()| worlds.run(&line))
    });
    race.compare("open with 40,960 edited chunks", large, "with 4,096", small, Goal::AtMost(1.5));
}

fn bytes_in(path: &Path) -> u64 {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| bytes_in(&entry.unwrap().path())).sum(),
        Err(_) => fs::metadata(path).unwrap().len(),
    }
}

//! `export --format` through the binary, beside the commands that only generate the same land.

use std::fs;

use crate::{
    race::{Goal, Race},
    saving::Worlds,
};

const LAND: &str = "--recipe terra --seed 11";

pub fn run(race: &mut Race, worlds: &Worlds) {
    let mut time = |name: &str, line: String| {
        race.time(&format!("export/{name}"), &[()], |()| {
            _ = fs::remove_dir_all(worlds.home().join("exported"));
            worlds.run(&line)
        })
    };
    let square = |side: u32| format!("{LAND} --from 0,-64,0 --to {0},319,{0}", side - 1);
    let export = |format: &str, side| format!("export {} --format {format} --out exported", square(side));
    let census = time("census", format!("census {}", square(512)));
    let minecraft = time("minecraft", export("minecraft", 512));
    let larger = time("larger", export("minecraft", 1619));
    let luanti = time("luanti", export("luanti", 512));
    let terrain = time("terrain", export("terrain", 1025));
    let map = time("map", format!("map {LAND} --center 512,512 --size 1025x1025 --out map.png"));
    race.compare("a Minecraft world of 512²", minecraft, "census of that box", census, Goal::AtMost(3.0));
    race.compare("one of ten times the area", larger, "512²", minecraft, Goal::AtMost(12.0));
    race.compare("a Luanti world of 512²", luanti, "census of that box", census, Goal::None);
    race.compare("terrain of 1,025²", terrain, "its colour map", map, Goal::AtMost(2.0));
}

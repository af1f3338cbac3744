//! What shaped and carved blocks cost, beside a chunk of plain land.

use std::cell::Cell;

use orogen::{
    Block, Generator, Level, Recipe, VoxelPos,
    internals::{BuildingSite, ChunkKey, Light, Mesher, Padded, Style},
};

use crate::{
    land::Site,
    race::{Goal, Race},
};

const FRAME: f64 = 1.0 / 60.0;

pub struct Built {
    shapes: BuildingSite,
    carved: BuildingSite,
    notes: Vec<String>,
}

fn site() -> BuildingSite {
    BuildingSite::new(Generator::new(&Recipe::built_in("flat").unwrap(), "bench").unwrap())
}

fn block(name: &str) -> Block {
    Block::named(name).unwrap()
}

fn chunk(x: i64, z: i64) -> ChunkKey {
    ChunkKey::new(Level::BLOCK, x, 0, z)
}

/// Stone with six boxes cut from it, each up to half a block wide.
fn carve_differently(site: &BuildingSite, places: &[VoxelPos]) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut cut = || [0; 3].map(|_| random.usize(..14)).map(|start| start..start + random.usize(2..=8));
    let cuts: Vec<[_; 6]> = places.iter().map(|_| std::array::from_fn(|_| cut())).collect();
    let is_cut = |number: usize, at: [usize; 3]| cuts[number].iter().any(|cut| (0..3).all(|i| cut[i].contains(&at[i])));
    let stone = block("stone");
    site.carve(places, |number, at| if is_cut(number, at) { Block::AIR } else { stone }).unwrap();
}

/// Places with a gap between each two, so that every face shows.
fn apart(count: i64, width: i64, layers: i64) -> Vec<VoxelPos> {
    let place = |n: i64| VoxelPos::new(n % width * 2, n / width % layers * 2, n / width / layers * 2);
    (0..count).map(place).collect()
}

impl Built {
    pub fn new() -> Self {
        let shapes = site();
        let carved = site();
        let names = "planks_stairs[facing=east] stone_slab planks_fence cobble_wall glass_pane log_post red_cloth_carpet \
                     planks_door planks_trapdoor planks_gate planks_ladder torch bricks_stairs[half=top] lantern";
        let kinds: Vec<_> = names.split(' ').map(block).collect();
        shapes.set(apart(1000, 16, 4).into_iter().zip(kinds.into_iter().cycle()).collect()).unwrap();
        carve_differently(&carved, &apart(1000, 16, 4));

        let mebibytes = |site: &BuildingSite, width: i64| {
            let quads = (0..width * width).map(|n| site.build(chunk(n % width, n / width)).quads.len());
            quads.sum::<usize>() as f64 * 16.0 / f64::from(1 << 20)
        };
        let mut notes = Vec::new();
        // These take some seconds to set up.
        if std::env::args().any(|argument| argument.starts_with("detail")) {
            let many = site();
            let worst = site();
            carve_differently(&many, &apart(10_000, 100, 1));
            notes.push(format!("10,000 different carved blocks: {:.1} MiB of quads (at most 64)", mebibytes(&many, 7)));
            let stone = block("stone");
            let all = (0..32768).map(|n| VoxelPos::new(n % 32, n / 1024, n / 32 % 32));
            let checkers = |_, [x, y, z]: [usize; 3]| if (x + y + z) % 2 == 0 { stone } else { Block::AIR };
            worst.carve(&all.collect::<Vec<_>>(), checkers).unwrap();
            notes.push(format!("a chunk of 16³ checkerboards: {:.2} MiB of quads (at most 4)", mebibytes(&worst, 1)));
        }
        Self { shapes, carved, notes }
    }
}

pub fn run(race: &mut Race, built: &Built, surface: &[Site]) {
    let mut mesher = Mesher::default();
    let mut padded = Padded::default();
    let style = Style { level: Level::BLOCK, occlusion: true, caps: false, light: None };
    let inputs: Vec<_> = surface.iter().map(Site::padded).collect();
    let plain = race.time("detail/surface mesh", &inputs, |voxels| mesher.mesh(voxels, style));
    let mut meshing = built.shapes.meshing(chunk(0, 0));
    let shapes = race.time("detail/1,000 shapes mesh", &[(); 8], |()| meshing());
    race.compare("1,000 shapes: mesh", shapes, "a surface chunk", plain, Goal::AtMost(4.0));

    let plain = race.time("detail/surface job", surface, |site| {
        padded.gather(&site.chunks());
        let light = Light::flood(&site.chunks(), &site.sky_from);
        mesher.mesh(&padded, Style { light: Some(&light), caps: true, ..style })
    });
    let shapes = race.time("detail/1,000 shapes job", &[(); 8], |()| built.shapes.build(chunk(0, 0)));
    race.compare("1,000 shapes: job with light", shapes, "a surface chunk's", plain, Goal::None);

    // Each stroke is at a new place, so that its model is one that has not been seen.
    let strokes = Cell::new(fastrand::u32(..));
    let stone = block("stone");
    let stroke = race.time("detail/chisel", &[Block::AIR, stone], |&block| {
        let number = strokes.replace(strokes.get().wrapping_add(u32::from(block != Block::AIR)));
        let min = [number % 8 * 2, 14, number / 8 % 8 * 2].map(|at| at as u8);
        built
            .carved
            .chisel(VoxelPos::new(16, 6, 2 * i64::from(number / 64 % 15)), min, min.map(|at| at + 2), block)
            .unwrap()
    });
    race.compare("chisel among 1,000 carvings", stroke, "a frame at 60 a second", Some(FRAME), Goal::AtMost(1.0));
    for note in &built.notes {
        race.note(note.clone());
    }
}

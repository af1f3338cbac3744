//! What coloured lamps add to a chunk's job.

use orogen::{
    Block, Generator, Level, Recipe, VoxelPos,
    internals::{BuildingSite, ChunkKey},
};

use crate::race::{Goal, Race};

pub struct LitSites {
    /// With warm lamps only, with one other colour, and with three.
    sites: [BuildingSite; 3],
    key: ChunkKey,
}

impl LitSites {
    /// The same chunk of `earth` three times, with 48 lamps in and around it.
    pub fn new() -> Self {
        let generator = || Generator::new(&Recipe::built_in("earth").unwrap(), "bench").unwrap();
        let plain = BuildingSite::new(generator());
        let key =
            (-4..16).map(|y| ChunkKey::new(Level::BLOCK, 0, y, 0)).max_by_key(|&key| plain.build(key).quads.len());
        let key = key.unwrap();
        let sites = [["lamp"; 3], ["glowcap"; 3], ["lamp", "glowcap", "crystal"]].map(|names| {
            let mut random = fastrand::Rng::with_seed(1);
            let mut place =
                || VoxelPos::new(random.i64(-8..40), key.pos.0.y * 32 + random.i64(0..32), random.i64(-8..40));
            let site = BuildingSite::new(generator());
            site.set(names.iter().cycle().take(48).map(|name| (place(), Block::named(name).unwrap())).collect())
                .unwrap();
            site
        });
        Self { sites, key }
    }
}

pub fn run(race: &mut Race, lit: &LitSites) {
    let [warm, one, three] = [("warm", 0), ("one", 1), ("three", 2)]
        .map(|(name, site)| race.time(&format!("colour/{name}"), &[(); 8], |()| lit.sites[site].build(lit.key)));
    race.compare("a job with lamps of one colour", one, "with warm ones", warm, Goal::AtMost(1.05));
    race.compare("a job with three colours", three, "with warm ones", warm, Goal::AtMost(1.5));
}

//! A streamer whose jobs are run by hand, with a screen that checks every frame.

mod details;
mod edits;
mod far_ground;
mod lands;
mod movement;
mod recipes;

use std::{sync::Arc, time::Duration};

use fastrand::Rng;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Streamer, Update, View, jobs::FinishedJob};
use crate::{
    mesh::{ChunkMesh, Group},
    recipe::Recipe,
    terrain::Generator,
    voxel::{Block, ChunkKey, Level, Side, VoxelBox, VoxelPos, WorldPos},
    world::{Edits, Land},
};

fn land_from(recipe: &Recipe, edits: Arc<Edits>) -> Arc<Land> {
    Arc::new(Land::new(Arc::new(Generator::new(recipe, "test").unwrap()), edits))
}

fn land(recipe: &str) -> Arc<Land> {
    land_from(&Recipe::built_in(recipe).unwrap(), Arc::default())
}

/// A small view, so that tests are quick.
fn view([x, y, z]: [f64; 3]) -> View {
    View { distance: 500.0, detail: 40.0, ..View::from(WorldPos(DVec3::new(x, y, z))) }
}

struct StreamerRig {
    streamer: Streamer,
    view: View,
    screen: FxHashMap<ChunkKey, (Arc<ChunkMesh>, u8)>,
    /// Jobs that have run, and whose results the streamer has yet to get.
    running: Vec<FinishedJob>,
}

impl StreamerRig {
    fn new(land: Arc<Land>, view: View) -> Self {
        Self { streamer: Streamer::new(land, 0), view, screen: FxHashMap::default(), running: Vec::new() }
    }

    fn settled(land: Arc<Land>, view: View) -> Self {
        let mut rig = Self::new(land, view);
        rig.settle();
        rig
    }

    fn frame(&mut self) -> Vec<Update> {
        let updates = self.streamer.update(&self.view);
        for update in updates.clone() {
            match update {
                Update::Show { key, mesh, seams } => drop(self.screen.insert(key, (mesh, seams))),
                Update::Seams { key, seams } => self.screen.get_mut(&key).unwrap().1 = seams,
                Update::Hide(key) => drop(self.screen.remove(&key).unwrap()),
            }
        }
        let stats = self.streamer.stats();
        let quads = self.screen.values().map(|(mesh, _)| mesh.quads.len()).sum();
        assert_eq!((stats.chunks, stats.quads, stats.failed_jobs), (self.screen.len(), quads, 0));
        updates
    }

    fn settle(&mut self) {
        for done in self.running.drain(..) {
            self.streamer.jobs.finish(done);
        }
        for _ in 0..10_000 {
            self.frame();
            if self.streamer.is_settled() {
                return;
            }
            self.streamer.wait(Duration::from_secs(1));
        }
        panic!("it never settles");
    }

    /// Runs up to `count` jobs, in the order that the workers would.
    fn work(&mut self, count: usize) {
        for job in (0..count).map_while(|_| self.streamer.jobs.start(|length| length - 1)) {
            self.streamer.jobs.finish(job.run());
        }
    }

    /// Starts up to `count` jobs in any order, and finishes some of those that are running, in any order.
    fn work_at_random(&mut self, count: usize, random: &mut Rng) {
        let jobs = &self.streamer.jobs;
        self.running.extend((0..count).map_while(|_| jobs.start(|length| random.usize(..length))).map(|job| job.run()));
        random.shuffle(&mut self.running);
        for done in self.running.extract_if(.., |_| random.bool()) {
            jobs.finish(done);
        }
    }

    fn fill(&mut self, region: VoxelBox, block: &str) {
        let land = self.streamer.land().clone();
        let applied = land.apply(land.prepare_fill(region, Block::built_in(block), &|_| Ok(())).unwrap());
        self.streamer.edited(&applied.dirty);
    }

    /// All that is on show, drawn or not. None of it overlaps.
    fn tiles(&self) -> FxHashSet<ChunkKey> {
        let mut tiles = FxHashSet::default();
        self.streamer.tree.walk(|node| {
            tiles.extend(node.shown.as_ref().map(|_| node.key));
            true
        });
        for key in &tiles {
            assert!(key.level.up_to(Level::MAX).skip(1).all(|level| !tiles.contains(&key.ancestor(level))));
        }
        assert!(self.screen.keys().all(|key| tiles.contains(key)));
        tiles
    }

    /// Holds the screen equal to that of a new streamer on a new land, which shares only the edits.
    fn assert_fresh(&self) {
        let land = self.streamer.land();
        let fresh = Self::settled(land_from(land.generator().recipe(), land.edits().clone()), self.view);
        for key in self.screen.keys().chain(fresh.screen.keys()) {
            assert!(self.screen.get(key) == fresh.screen.get(key), "{key:?} differs");
        }
    }

    /// How many faces of one block are drawn, in voxels of their own levels.
    fn faces_of(&self, block: &str) -> usize {
        let quads = self.screen.values().flat_map(|(mesh, _)| Side::ALL.map(|side| mesh.group(Group::Opaque(side))));
        quads.flatten().filter(|quad| quad.block().name() == block).map(|quad| quad.size()[0] * quad.size()[1]).sum()
    }
}

fn tile_at(tiles: &FxHashSet<ChunkKey>, point: DVec3) -> Option<ChunkKey> {
    Level::MIN.up_to(Level::MAX).map(|level| WorldPos(point).voxel(level).chunk(level)).find(|key| tiles.contains(key))
}

fn blocks([a, b, c]: [i64; 3], [x, y, z]: [i64; 3]) -> VoxelBox {
    VoxelBox::new(Level::BLOCK, VoxelPos::new(a, b, c), VoxelPos::new(x, y, z))
}

fn direction(random: &mut Rng) -> DVec3 {
    (DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5).normalize()
}

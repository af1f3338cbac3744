//! The small copies of lands that globes show.
//!
//! A miniature is made of its land's own coarse chunks, cut off at the glass, and finer where the eye is near or something
//! is built. Copies of a globe share them. The globes inside a miniature are too small to show, so this never recurses.

use std::{
    cell::RefCell,
    sync::Arc,
    time::{Duration, Instant},
};

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{View, chunk_builder::light_of, shading::shading};
use crate::{
    mesh::{ChunkMesh, Mesher, Style},
    terrain::Depth,
    voxel::{Block, ChunkKey, GlobeWindow, LandId, Level, Padded, ShownPart, WorldPos},
    world::{Land, Lands, MiniatureGround},
};

/// Only so many of the nearest globes show their lands.
const MOST_SHOWN: usize = 256;
/// Each miniature starts as chunks of this level, and all get the next before any gets more.
const COARSEST: i32 = 7;
/// Within this many blocks, a globe keeps its land open, and has ground for one who shrinks.
const WITHIN_REACH: f64 = 2.0;
const MOST_OPEN: usize = 4;
/// A miniature that has more chunks than this forgets those that are not on show.
const MOST_KEPT: usize = 2048;
const CHUNKS_PER_THREAD: usize = 16;

/// What one globe shows.
#[derive(Clone, Debug)]
pub struct Miniature {
    pub window: GlobeWindow,
    pub land: LandId,
    /// The share of the sky's light at the globe, and the colour of the lamps' light times its share.
    pub sky: f32,
    pub lamp: Vec3,
    /// The keys are those of the inner land.
    pub chunks: Vec<(ChunkKey, Arc<ChunkMesh>)>,
    pub ground: Option<MiniatureGround>,
}

/// All that has been built for the globes around an eye.
#[derive(Default)]
pub struct Miniatures(FxHashMap<LandId, SmallLand>);

#[derive(Default)]
struct SmallLand {
    nodes: FxHashMap<ChunkKey, Node>,
    land: Option<Arc<Land>>,
    ground: Option<MiniatureGround>,
    part: ShownPart,
    /// Whether that is known to be the part that the land shows now.
    is_placed: bool,
    /// From the middle of each of its globes to the eye, in inner blocks.
    offsets: Vec<DVec3>,
    /// Whether the land cannot be made. Going in tells the player why.
    is_empty: bool,
}

struct Node {
    mesh: Option<Arc<ChunkMesh>>,
    is_edited: bool,
    /// Whether finer chunks could show anything.
    may_split: bool,
    is_stale: bool,
}

impl Miniatures {
    /// Has a land that has changed built again. The old one shows until then.
    pub fn renew(&mut self, land: LandId) {
        if let Some(small) = self.0.get_mut(&land) {
            small.nodes.values_mut().for_each(|node| node.is_stale = true);
            (small.land, small.is_placed) = (None, false);
        }
    }

    /// Builds what is most needed for about as long as `patience`. Gives what the globes in `outer` show now, and whether
    /// that is complete.
    pub fn refine(&mut self, outer: &Land, lands: &Lands, view: &View, patience: Duration) -> (Vec<Miniature>, bool) {
        let start = Instant::now();
        let mut globes = outer.globes_around(view.eye);
        globes.sort_by_cached_key(|(at, _)| at.centre(Level::BLOCK).0.distance(view.eye.0).to_bits());
        globes.truncate(MOST_SHOWN);
        self.0.values_mut().for_each(|small| small.offsets.clear());
        for &(at, id) in &globes {
            self.0
                .entry(id)
                .or_default()
                .offsets
                .push(GlobeWindow { at, part: ShownPart::default() }.inward(view.eye).0);
        }
        self.0.retain(|_, small| !small.offsets.is_empty());
        let mut all: Vec<_> = self.0.iter_mut().collect();
        all.sort_by_cached_key(|(id, small)| (small.distance().to_bits(), **id));
        for (rank, (_, small)) in all.iter_mut().enumerate() {
            if !(rank < MOST_OPEN && small.is_within_reach()) && small.missing(view, Level::MIN).is_empty() {
                small.land = None;
            }
        }
        let is_complete = [Level::BLOCK.offset(COARSEST - 1), Level::MIN].into_iter().all(|finest| {
            loop {
                let waiting = all.iter_mut().enumerate().filter(|(_, (_, small))| !small.is_done(view, finest));
                let turn: Vec<_> = waiting.take(rayon::current_num_threads()).collect();
                if turn.is_empty() || start.elapsed() > patience {
                    break turn.is_empty();
                }
                turn.into_par_iter().for_each(|(rank, (id, small))| {
                    small.build_some(lands, **id, view, finest);
                    if small.is_done(view, finest) && !(rank < MOST_OPEN && small.is_within_reach()) {
                        small.land = None;
                    }
                });
            }
        });
        let mut lights = FxHashMap::default();
        let shown = globes.into_iter().map(|(at, land)| {
            let small = &self.0[&land];
            let window = GlobeWindow { at, part: small.part };
            let light = lights.entry(at.chunk(Level::BLOCK)).or_insert_with_key(|&key| light_of(outer, key));
            let (sky, lamp) = light.shares_at(at);
            let keys = small.plan(window.inward(view.eye), view).shown.into_iter();
            let chunks = keys.filter_map(|key| Some((key, small.nodes[&key].mesh.clone()?))).collect();
            let ground = small.ground.clone().filter(|_| small.is_within_reach());
            Miniature { window, land, sky, lamp: light.lamp_colour_at(at) * lamp, chunks, ground }
        });
        (shown.collect(), is_complete)
    }

    /// All that the globes in `outer` show, however long that takes.
    pub fn finished(outer: &Land, lands: &Lands, view: &View) -> Vec<Miniature> {
        Self::default().refine(outer, lands, view, Duration::MAX).0
    }
}

#[derive(Default)]
struct Plan {
    shown: Vec<ChunkKey>,
    missing: Vec<ChunkKey>,
}

impl SmallLand {
    /// From the eye to the nearest of its globes, in outer blocks.
    fn distance(&self) -> f64 {
        self.offsets.iter().map(|offset| offset.length() / GlobeWindow::SCALE).fold(f64::MAX, f64::min)
    }

    /// The eye in the inner land, as each of its globes has it.
    fn eyes(&self) -> impl Iterator<Item = WorldPos> {
        self.offsets.iter().map(|offset| WorldPos(self.part.middle() + offset))
    }

    fn is_within_reach(&self) -> bool {
        self.distance() < WITHIN_REACH
    }

    fn lacks_ground(&self, view: &View) -> bool {
        self.ground.is_none() && self.is_within_reach() && (view.finest < Level::BLOCK || self.land.is_some())
    }

    fn is_done(&self, view: &View, finest: Level) -> bool {
        self.is_empty || !self.lacks_ground(view) && self.missing(view, finest).is_empty()
    }

    fn plan(&self, eye: WorldPos, view: &View) -> Plan {
        let mut plan = Plan::default();
        let roots = self.part.blocks().at_level(Level::BLOCK.offset(COARSEST)).chunks();
        roots.for_each(|root| self.add_to_plan(root, eye, view, &mut plan));
        plan
    }

    fn add_to_plan(&self, key: ChunkKey, eye: WorldPos, view: &View, plan: &mut Plan) {
        let Some(node) = self.nodes.get(&key) else { return plan.missing.push(key) };
        plan.missing.extend(node.is_stale.then_some(key));
        // Far miniatures are cheap, so they get twice the detail. What is built gets more, so that it can be found.
        let (share, finest) = match view.finest < Level::BLOCK {
            true if node.is_edited => (if key.level.get() <= 2 { 2.0 } else { 4.0 }, 1),
            false if node.is_edited => (4.0, 2),
            true if key.level.get() <= 4 => (0.5, 2),
            true => (1.0, 2),
            false => (1.0, 4),
        };
        let is_near = key.distance(eye) < view.detail * share * key.level.voxel_size();
        if !node.may_split || !is_near || key.level.get() <= finest {
            return plan.shown.push(key);
        }
        let is_shown = |child: &ChunkKey| self.part.blocks().at_level(child.level).overlap(child.voxels()).is_some();
        let children = (0..8).map(|octant| key.child(octant)).filter(is_shown);
        if children.clone().all(|child| self.nodes.contains_key(&child)) {
            children.for_each(|child| self.add_to_plan(child, eye, view, plan));
        } else {
            plan.shown.push(key);
            plan.missing.extend(children.filter(|child| !self.nodes.contains_key(child)));
        }
    }

    /// Down to a level, the coarsest and nearest first.
    fn missing(&self, view: &View, finest: Level) -> Vec<ChunkKey> {
        let all = self.eyes().flat_map(|eye| self.plan(eye, view).missing);
        let mut missing = Vec::from_iter(all.filter(|key| key.level >= finest).collect::<FxHashSet<_>>());
        missing.sort_by_cached_key(|key| {
            (-key.level.get(), key.distance(WorldPos(self.part.middle() + self.offsets[0])).to_bits())
        });
        missing
    }

    fn build_some(&mut self, lands: &Lands, id: LandId, view: &View, finest: Level) {
        self.land = self.land.take().or_else(|| lands.get(id).ok());
        let Some(land) = self.land.clone() else { return self.is_empty = true };
        if !std::mem::replace(&mut self.is_placed, true) {
            let part = land.shown_part();
            self.nodes.retain(|_, _| part == self.part);
            (self.part, self.ground) = (part, None);
        }
        let part = self.part;
        if self.nodes.len() > MOST_KEPT {
            let shown = self.eyes().flat_map(|eye| self.plan(eye, view).shown);
            let parents = shown.flat_map(|key| key.level.up_to(Level::MAX).skip(1).map(move |it| key.ancestor(it)));
            let parents: FxHashSet<_> = parents.collect();
            let missing: FxHashSet<_> = self.missing(view, finest).iter().map(|key| parent_of(*key)).collect();
            self.nodes.retain(|&key, _| parents.contains(&parent_of(key)) || missing.contains(&parent_of(key)));
        }
        let mut missing = self.missing(view, finest);
        missing.truncate(CHUNKS_PER_THREAD * rayon::current_num_threads());
        if missing.is_empty() {
            self.ground = Some(MiniatureGround::of(&land, part));
        }
        self.nodes.par_extend(missing.into_par_iter().map(|key| (key, build(&land, part, key))));
    }
}

fn parent_of(key: ChunkKey) -> ChunkKey {
    key.ancestor(key.level.offset(1))
}

fn build(land: &Land, part: ShownPart, key: ChunkKey) -> Node {
    thread_local!(static BUFFERS: RefCell<(Padded, Mesher)> = RefCell::default());
    let is_edited = land.edits().get(key).is_some();
    let is_sky = key.corner().0.y > land.generator().heights(key).top + 2.0 * key.level.voxel_size();
    let mesh = BUFFERS.with_borrow_mut(|(voxels, mesher)| {
        match land.fill(key, Depth::Skin, &mut voxels.0[..]) {
            Some(Block::AIR) => return None,
            Some(block) => voxels.0.fill(block),
            None => {}
        }
        let (shown, own) = (part.blocks().at_level(key.level), key.voxels().grown(1));
        if shown.overlap(own) != Some(own) {
            let outside = own.iter().enumerate().filter(|(_, at)| !shown.contains(*at));
            outside.for_each(|(index, _)| voxels.0[index] = Block::AIR);
        }
        let mut mesh = mesher.mesh(voxels, Style { level: key.level, occlusion: true, caps: true, light: None });
        *mesh.shading = shading(land, key, &land.generator().relief(key), false);
        mesh.has_faces().then(|| Arc::new(mesh))
    });
    Node { mesh, is_edited, may_split: is_edited || !is_sky, is_stale: false }
}

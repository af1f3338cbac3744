//! What the game calls: a view goes in each frame, and changes to the picture come out.

use std::{
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};

use rustc_hash::FxHashSet;

use super::{
    Update, View,
    cave_culling::buried,
    chunk_builder::{ChunkBuilder, light_of},
    jobs::Jobs,
    mesh_cache::MeshCache,
    pending_edits::{PendingEdits, Redrawer},
    read_retry::ReadRetry,
    resolve::Resolver,
    tree::Tree,
    view_plan::{ViewChange, ViewPlan},
    visible_set::VisibleSet,
};
use crate::{
    mesh::{Light, Quad, Shading},
    voxel::{ChunkKey, Level, WorldPos},
    world::{DirtyRegions, Land},
};

/// An update takes in results until they come to this many bytes to upload, or more when frames are slow. That is about a
/// millisecond in every twenty.
const BYTES_PER_UPDATE: usize = 1 << 20;
const BYTES_PER_SECOND: f64 = 60.0 * BYTES_PER_UPDATE as f64;

/// An eye that moves this many blocks between two updates has jumped.
const JUMP: f64 = 256.0;

/// Counts for the overlay, the benchmark and the tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// Chunks that are drawn.
    pub chunks: usize,
    pub quads: usize,
    /// What those chunks' quads and shading take.
    pub gpu_bytes: usize,
    /// Jobs that are queued or running.
    pub jobs: usize,
    /// Jobs run since the start, and how many of them panicked.
    pub finished_jobs: u64,
    pub failed_jobs: u64,
}

/// Keeps the land around an eye on show.
pub struct Streamer {
    builder: Arc<ChunkBuilder>,
    /// Takes over once the present land shows everywhere.
    next: Option<ChunkBuilder>,
    pub(super) plan: Option<ViewPlan>,
    /// Where and when the last update was.
    last: Option<(WorldPos, Instant)>,
    pub(super) tree: Tree,
    pub(super) jobs: Jobs,
    mesh_cache: MeshCache,
    visible: VisibleSet,
    pending_edits: PendingEdits,
    read_retry: ReadRetry,
    buried: FxHashSet<ChunkKey>,
    reburied: Vec<ChunkKey>,
}

impl Streamer {
    /// With no `threads`, jobs run only in [`Self::wait`].
    pub fn new(land: Arc<Land>, threads: usize) -> Self {
        Self {
            read_retry: ReadRetry::new(land.edits()),
            builder: Arc::new(ChunkBuilder::new(land, 0, false)),
            next: None,
            plan: None,
            last: None,
            tree: Tree::default(),
            jobs: Jobs::new(threads),
            mesh_cache: MeshCache::default(),
            visible: VisibleSet::default(),
            pending_edits: PendingEdits::default(),
            buried: FxHashSet::default(),
            reburied: Vec::new(),
        }
    }

    /// The land that it was last given.
    pub fn land(&self) -> &Arc<Land> {
        &self.latest().land
    }

    /// Rebuilds the view from another land: roughly first, then in detail. The old land shows until it is replaced.
    ///
    /// A rough pass that is under way is finished before the newest land gets its own. So the whole view keeps
    /// following, however often this is called.
    pub fn set_land(&mut self, land: Arc<Land>) {
        self.next = Some(ChunkBuilder::new(land, self.builder.revision.wrapping_add(1), self.latest().biome_colours));
    }

    /// Puts each biome's colour on the map, or its true tint, into the chunks' shading.
    pub fn set_biome_colours(&mut self, on: bool) {
        if on != self.latest().biome_colours {
            self.next = Some(ChunkBuilder::new(self.land().clone(), self.builder.revision.wrapping_add(1), on));
        }
    }

    /// Call after each change to the edits. A small one is in the next update; a big one comes later, all at once.
    pub fn edited(&mut self, dirty: &DirtyRegions) {
        self.builder.forget(dirty);
        self.pending_edits.add(dirty);
    }

    /// Call once a frame, and apply all that it returns, in order, within that frame.
    pub fn update(&mut self, view: &View) -> Vec<Update> {
        let last = self.last.replace((view.eye, Instant::now()));
        self.reburied.clear();
        let recovered = self.read_retry.advance(self.builder.land.edits(), &self.jobs);
        if !recovered.is_empty() {
            self.edited(&recovered);
        }
        let new_land = self.take_next_land();
        let view_change = self.follow(view, last.map(|(eye, _)| eye));
        let view_change = if new_land { ViewChange::Everything } else { view_change };
        let Some(plan) = &self.plan else { return Vec::new() };

        let elapsed = last.map_or(0.0, |(_, time)| time.elapsed().as_secs_f64());
        for done in self.jobs.take(BYTES_PER_UPDATE.max((elapsed * BYTES_PER_SECOND) as usize)) {
            if let Some(done) = self.pending_edits.claim(done)
                && let Some(node) = self.tree.find(done.key, true)
                && node.job.take_if(|ticket| done.answers(ticket)).is_some()
            {
                node.built = Some(done.built);
            }
        }
        let Self { builder, tree, jobs, mesh_cache, visible, .. } = self;
        self.pending_edits.advance(&mut Redrawer { finest: view.finest, builder, tree, jobs, mesh_cache, visible });
        Resolver { plan, view_change, builder, jobs, mesh_cache, visible }.resolve(tree);
        jobs.flush();
        let updates = visible.publish(tree);

        let eye_chunk = |eye: WorldPos| eye.voxel(Level::BLOCK).chunk(Level::BLOCK);
        let eye = eye_chunk(view.eye);
        if std::mem::take(&mut visible.blocks_changed) || last.is_none_or(|(last, _)| eye_chunk(last) != eye) {
            let before = std::mem::replace(&mut self.buried, buried(tree, eye));
            self.reburied.extend(before.symmetric_difference(&self.buried));
        }
        updates
    }

    /// Whether the last view is on show in full, and nothing is left to do.
    pub fn is_settled(&self) -> bool {
        self.is_covered()
            && self.pending_edits.is_empty()
            && !self.read_retry.is_running()
            && !self.tree.any(|root| root.dirty || root.state.busy)
    }

    /// Whether the newest land shows in all of the view, however roughly.
    pub fn is_covered(&self) -> bool {
        !self.has_holes() && self.next.is_none() && !self.tree.any(|root| root.state.outdated_in_view)
    }

    /// Whether any part of the view shows nothing, not even an older land.
    pub fn has_holes(&self) -> bool {
        self.plan.is_none() || self.tree.any(|root| root.state.hole)
    }

    /// Whether all within 64 of the finest voxels shows the newest land, as finely as it is going to.
    pub fn is_near_ready(&self) -> bool {
        let (Some(plan), None) = (&self.plan, &self.next) else { return false };
        let mut ready = true;
        self.tree.walk(|node| {
            let near = ready && node.in_view && node.key.distance(plan.view.eye) < plan.near();
            if near && (node.shown.is_some() || !node.split || node.children.is_none()) {
                ready = node.shown.is_some() && !node.split && !node.state.outdated;
            }
            near && node.split
        });
        ready
    }

    /// Sleeps until the workers run out of jobs, or for `timeout`. For loops that have no frames to pace them.
    pub fn wait(&self, timeout: Duration) {
        self.jobs.wait(timeout);
    }

    pub fn stats(&self) -> Stats {
        let VisibleSet { chunks, quads, .. } = &self.visible;
        let counts = self.jobs.counts();
        Stats {
            chunks: *chunks,
            quads: *quads,
            gpu_bytes: quads * size_of::<Quad>() + chunks * size_of::<Shading>(),
            jobs: counts.open,
            finished_jobs: counts.finished,
            failed_jobs: counts.failed,
        }
    }

    /// The level-0 chunks that no opening leads to from the eye.
    pub fn buried(&self) -> &FxHashSet<ChunkKey> {
        &self.buried
    }

    /// The chunks that the last update added to [`Self::buried`], or took from it.
    pub fn reburied(&self) -> &[ChunkKey] {
        &self.reburied
    }

    /// Works out the light of a level-0 chunk on a worker, before its next job.
    pub fn light(&self, key: ChunkKey) -> mpsc::Receiver<Light> {
        let (sender, receiver) = mpsc::channel();
        let land = self.land().clone();
        self.jobs.chore(move || _ = sender.send(light_of(&land, key)));
        receiver
    }

    fn latest(&self) -> &ChunkBuilder {
        self.next.as_ref().unwrap_or(&self.builder)
    }

    fn take_next_land(&mut self) -> bool {
        let Some(next) = self.next.take_if(|_| !self.tree.any(|root| root.state.outdated_in_view)) else {
            return false;
        };
        if !Arc::ptr_eq(next.land.edits(), self.builder.land.edits()) {
            self.read_retry = ReadRetry::new(next.land.edits());
        }
        let old = std::mem::replace(&mut self.builder, Arc::new(next));
        let garbage = (old, std::mem::take(&mut self.mesh_cache));
        self.jobs.chore(|| drop(garbage));
        true
    }

    /// Makes a new plan if the view needs one.
    fn follow(&mut self, view: &View, last_eye: Option<WorldPos>) -> ViewChange {
        let jumped = last_eye.is_some_and(|last| last.0.distance(view.eye.0) > JUMP);
        // An eye that keeps jumping is flying, and has not arrived anywhere.
        let arrival = (!jumped).then(|| self.plan.and_then(|plan| plan.arrival).unwrap_or(view.eye));
        let mut plan = ViewPlan::new(*view, self.builder.land.generator().sight(), arrival);
        let view_change = self.plan.map_or(ViewChange::Everything, |old| old.compare(&mut plan));
        if view_change == ViewChange::Nothing || !view.eye.0.is_finite() {
            return ViewChange::Nothing;
        }
        self.plan = Some(plan);
        view_change
    }
}

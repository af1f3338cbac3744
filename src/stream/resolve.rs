//! One pass over the changed parts of the tree: it swaps what is ready, and asks for what is missing.

use std::sync::Arc;

use super::{
    chunk_builder::{ChunkBuilder, MeshSettings},
    jobs::Jobs,
    mesh_cache::MeshCache,
    tree::{Node, NodeRole, Tree},
    view_plan::{JobReason, ViewChange, ViewPlan},
    visible_set::VisibleSet,
};
use crate::voxel::{ChunkKey, Level, VoxelBox, WorldPos};

/// How many levels under a chunk on show are built at once. More would waste work when the eye is fast; fewer would
/// leave the workers idle when frames are slow.
const LOOKAHEAD: u8 = 2;

/// Joining nodes goes before most detail. Ranked by distance it would never run in fast flight.
const JOIN_RANK: f64 = 1.0;

pub struct Resolver<'a> {
    pub plan: &'a ViewPlan,
    pub view_change: ViewChange,
    pub builder: &'a Arc<ChunkBuilder>,
    pub jobs: &'a mut Jobs,
    pub mesh_cache: &'a mut MeshCache,
    pub visible: &'a mut VisibleSet,
}

impl Resolver<'_> {
    pub fn resolve(mut self, tree: &mut Tree) {
        if self.view_change != ViewChange::Nothing {
            let eye = self.plan.view.eye.0;
            let [low, high] = [-self.plan.reach, self.plan.reach].map(|by| WorldPos(eye + by).voxel(Level::MAX));
            for key in VoxelBox::new(Level::MAX, low, high).chunks() {
                tree.roots.entry(key).or_insert_with(|| Node::new(key, self.plan));
            }
        }
        for root in tree.roots.values_mut() {
            self.survey(root);
            self.settle(root, NodeRole::Open, 0.0);
        }
        tree.roots.retain(|_, root| !root.vacant);
    }

    /// Brings the summaries up to date, from the leaves.
    fn survey(&mut self, node: &mut Node) {
        let is_due = match self.view_change {
            ViewChange::Nothing => false,
            // Jobs are ranked from the eye.
            ViewChange::Eye => node.state.busy || node.state.due <= self.plan.travelled,
            ViewChange::Everything => true,
        };
        if is_due {
            let was_in_view = node.in_view;
            let settings = self.settings(node.key);
            node.follow(self.plan);
            node.dirty = true;
            node.built.take_if(|built| built.settings != settings);
            node.job.take_if(|job| job.settings != settings);
            if node.in_view != was_in_view && node.shown.is_some() {
                self.visible.review(node.key);
            }
        }
        if node.dirty {
            for child in node.children_mut().iter_mut() {
                self.survey(child);
            }
            node.summarise(self.builder.revision);
        }
    }

    /// `rank` is the parent's, so that children which can only show together are built together.
    fn settle(&mut self, node: &mut Node, role: NodeRole, rank: f64) {
        if !node.dirty && node.role == role {
            return;
        }
        node.dirty = false;
        node.role = role;
        if node.vacant || (role == NodeRole::Leaving && !node.state.showing) {
            self.clear(node);
            return node.summarise(self.builder.revision);
        }
        if role == NodeRole::Open {
            self.swap(node);
        }
        let (priority, below) = self.decide(node, rank);
        self.request(node, priority);
        if let Some(below) = below {
            let key = node.key;
            let rank = self.plan.rank(node.key);
            let new = || Box::new(std::array::from_fn(|octant| Node::new(key.child(octant), self.plan)));
            for child in node.children.get_or_insert_with(new).iter_mut() {
                self.settle(child, below, rank);
                node.dirty |= child.dirty;
            }
        } else {
            self.clear_children(node);
        }
        node.summarise(self.builder.revision);
    }

    /// Whether the node's children are wanted now. An older land is replaced by a rough tree first.
    fn refines(&self, node: &Node) -> bool {
        node.split && (!node.state.outdated || self.plan.splits_roughly(node.key))
    }

    /// Lets an open node give way to its children, or take the place of what shows in it.
    fn swap(&mut self, node: &mut Node) {
        let refines = self.refines(node);
        if refines && (node.children_are_ready() || (node.state.showing && node.shown.is_none())) {
            self.retire(node);
        } else if let Some(built) = node.built.take() {
            if node.shown.is_none() && node.state.showing {
                self.clear_children(node);
            }
            self.visible.show(node, built);
            node.summarise(self.builder.revision);
        }
    }

    /// The priority of the node's own job, if it needs one, and the place of its children, if it keeps any.
    fn decide(&self, node: &Node, rank: f64) -> (Option<u32>, Option<NodeRole>) {
        let key = node.key;
        let summary = node.state;
        let refines = self.refines(node);
        let under = |depth, urgent| Some(NodeRole::Under { depth, urgent });
        match (node.role, &node.shown) {
            (NodeRole::Leaving, shown) => (None, shown.is_none().then_some(NodeRole::Leaving)),
            (NodeRole::Under { depth, urgent }, _) => {
                let priority =
                    if urgent { self.priority(JobReason::Outdated, key) } else { JobReason::Detail.priority(rank) };
                let deeper = refines && depth < LOOKAHEAD && !urgent;
                ((!summary.ready || !deeper).then_some(priority), under(depth + 1, false).filter(|_| deeper))
            }
            (NodeRole::Open, Some(_)) if refines => (None, under(1, summary.outdated_in_view)),
            (NodeRole::Open, Some(shown)) => {
                let need = if summary.outdated_in_view { JobReason::Outdated } else { JobReason::Detail };
                ((shown.built.settings != self.settings(key)).then(|| self.priority(need, key)), None)
            }
            (NodeRole::Open, None) => {
                let at_arrival = self.plan.is_at_arrival(key);
                if refines && (summary.showing || summary.ready || at_arrival || self.plan.splits_roughly(key)) {
                    return (None, Some(NodeRole::Open));
                }
                let priority = match summary {
                    _ if summary.hole && at_arrival => self.priority(JobReason::Ground, key),
                    _ if summary.hole => self.priority(JobReason::Hole, key),
                    _ if summary.outdated_in_view => self.priority(JobReason::Outdated, key),
                    _ if !summary.showing => JobReason::Prefetch.priority(0.0),
                    _ => JobReason::Detail.priority(JOIN_RANK),
                };
                (Some(priority), if refines { under(1, false) } else { summary.showing.then_some(NodeRole::Leaving) })
            }
        }
    }

    fn priority(&self, need: JobReason, key: ChunkKey) -> u32 {
        let distance = key.distance(self.plan.view.eye) / self.plan.view.finest.voxel_size();
        need.priority(match need {
            // The biggest first: they stay useful however fast the eye moves on.
            JobReason::Hole => f64::from(Level::MAX.get() - key.level.get()),
            JobReason::Detail => self.plan.rank(key) / 2.0,
            JobReason::Edit | JobReason::Ground | JobReason::Outdated | JobReason::Prefetch => distance.ln_1p(),
        })
    }

    fn request(&mut self, node: &mut Node, priority: Option<u32>) {
        let (Some(priority), None) = (priority, &node.built) else { return node.job = None };
        let settings = self.settings(node.key);
        if let Some(job) = &node.job {
            self.jobs.set_priority(job, priority);
        } else if let Some(built) = self.mesh_cache.take(node.key, settings) {
            node.built = Some(built);
            node.dirty = true;
        } else {
            node.job = Some(self.jobs.request(self.builder, node.key, settings, priority));
        }
    }

    /// Takes the node's own chunk off show, and keeps it for a while.
    fn retire(&mut self, node: &mut Node) {
        let built = self.visible.hide(node).or(node.built.take());
        if let Some(built) = built.filter(|built| built.settings.revision == self.builder.revision) {
            self.mesh_cache.keep(node.key, built);
        }
    }

    fn clear(&mut self, node: &mut Node) {
        self.retire(node);
        self.clear_children(node);
        node.job = None;
    }

    fn clear_children(&mut self, node: &mut Node) {
        for child in node.children_mut().iter_mut() {
            self.clear(child);
        }
        node.children = None;
    }

    fn settings(&self, key: ChunkKey) -> MeshSettings {
        self.builder.settings(key.level, self.plan.view.finest)
    }
}

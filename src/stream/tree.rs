//! The octrees of chunks, and the ways to find things in them.

use rustc_hash::FxHashMap;

use super::{chunk_builder::BuiltChunk, jobs::Ticket, view_plan::ViewPlan};
use crate::voxel::{ChunkKey, Level, Side};

/// What the nodes above a node leave it to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeRole {
    /// Nothing above it is on show or about to be: it, or nodes under it, must be.
    Open,
    /// It is built to replace the node `depth` levels above, together with its kin. That is `urgent` if the node
    /// shows an older land.
    Under { depth: u8, urgent: bool },
    /// It keeps what it shows until a node above is built and replaces it.
    Leaving,
}

/// A chunk that stands for its part of the world.
pub struct Shown {
    pub built: BuiltChunk,
    /// Whether an edit has changed the land since.
    pub stale: bool,
    /// The seams that the renderer was told, if it has this chunk.
    pub drawn: Option<u8>,
    /// Whether the renderer has yet to be given this mesh.
    pub unsent: bool,
}

/// What holds for a node together with all under it.
#[derive(Clone, Copy, Default)]
pub struct SubtreeState {
    /// All of it could be shown now.
    pub ready: bool,
    /// Some of it is on show.
    pub showing: bool,
    /// Some of it shows an older land.
    pub outdated: bool,
    pub outdated_in_view: bool,
    /// Some of it is in view and shows nothing.
    pub hole: bool,
    /// Some of it waits for a job.
    pub busy: bool,
    /// The plan's `travelled` at which some of it must be looked at again.
    pub due: f64,
}

pub struct Node {
    pub key: ChunkKey,
    /// Whether the plan wants its children rather than itself.
    pub split: bool,
    /// Whether it is so far away that nothing is wanted there.
    pub vacant: bool,
    pub in_view: bool,
    /// The plan's `travelled` until which those three hold.
    due: f64,
    /// Whether something in or under it changed since it was last resolved.
    pub dirty: bool,
    pub role: NodeRole,
    pub state: SubtreeState,
    pub shown: Option<Shown>,
    /// Up to date, and waiting to be shown.
    pub built: Option<BuiltChunk>,
    pub job: Option<Ticket>,
    pub children: Option<Box<[Node; 8]>>,
}

impl Node {
    pub fn new(key: ChunkKey, plan: &ViewPlan) -> Self {
        let mut node = Self {
            key,
            split: false,
            vacant: false,
            in_view: false,
            due: 0.0,
            dirty: true,
            role: NodeRole::Open,
            state: SubtreeState::default(),
            shown: None,
            built: None,
            job: None,
            children: None,
        };
        node.follow(plan);
        node.summarise(0);
        node
    }

    pub fn follow(&mut self, plan: &ViewPlan) {
        let distance = self.key.distance(plan.view.eye);
        self.split = distance < plan.splits_within(self.key, self.split);
        self.vacant = distance > plan.reach;
        self.in_view = distance <= plan.sees_within();
        self.due = plan.holds_until(self.key, distance, self.split);
    }

    pub fn children(&self) -> &[Self] {
        self.children.as_deref().map_or(&[], |children| children)
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        self.children.as_deref_mut().map_or(&mut [], |children| children)
    }

    pub fn children_are_ready(&self) -> bool {
        self.children.as_ref().is_some_and(|children| children.iter().all(|child| child.state.ready))
    }

    /// Works out its summary from its children's. `revision` is that of the present land.
    pub fn summarise(&mut self, revision: u32) {
        let outdated = self.shown.as_ref().is_some_and(|shown| shown.built.settings.revision != revision);
        let mut all = SubtreeState {
            ready: self.vacant || self.built.is_some() || (self.split && self.children_are_ready()),
            showing: self.shown.is_some(),
            outdated,
            outdated_in_view: outdated && self.in_view,
            hole: self.in_view && self.children.is_none(),
            busy: self.job.is_some(),
            due: self.due,
        };
        for Self { state, .. } in self.children() {
            all.showing |= state.showing;
            all.outdated |= state.outdated;
            all.outdated_in_view |= state.outdated_in_view;
            all.hole |= state.hole;
            all.busy |= state.busy;
            all.due = all.due.min(state.due);
        }
        all.hole &= self.shown.is_none();
        self.state = all;
    }

    /// Visits it, and those under it for as long as `visit` returns true.
    pub fn walk(&self, visit: &mut impl FnMut(&Self) -> bool) {
        if visit(self) {
            for child in self.children().iter() {
                child.walk(visit);
            }
        }
    }

    fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self) -> bool) {
        if visit(self) {
            for child in self.children_mut().iter_mut() {
                child.walk_mut(visit);
            }
        }
    }

    fn octant_towards(&self, key: ChunkKey) -> usize {
        key.ancestor(self.key.level.offset(-1)).octant()
    }

    /// Visits the chunks on show that touch its `side`.
    fn shown_on(&self, side: Side, visit: &mut impl FnMut(ChunkKey, &Shown)) {
        if let Some(shown) = &self.shown {
            return visit(self.key, shown);
        }
        for (octant, child) in self.children().iter().enumerate() {
            if (octant >> side.axis() & 1 == 1) == side.is_positive() {
                child.shown_on(side, visit);
            }
        }
    }
}

/// The roots are of the coarsest level whatever the view, so that no setting ever has to start the tree afresh.
#[derive(Default)]
pub struct Tree {
    pub roots: FxHashMap<ChunkKey, Node>,
}

impl Tree {
    pub fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        self.roots.values().any(test)
    }

    pub fn walk(&self, mut visit: impl FnMut(&Node) -> bool) {
        for root in self.roots.values() {
            root.walk(&mut visit);
        }
    }

    pub fn walk_mut(&mut self, mut visit: impl FnMut(&mut Node) -> bool) {
        for root in self.roots.values_mut() {
            root.walk_mut(&mut visit);
        }
    }

    /// A node. With `dirty`, it and those above it will be resolved again.
    pub fn find(&mut self, key: ChunkKey, dirty: bool) -> Option<&mut Node> {
        let mut node = self.roots.get_mut(&key.ancestor(Level::MAX))?;
        loop {
            node.dirty |= dirty;
            if node.key.level == key.level {
                return Some(node);
            }
            let octant = node.octant_towards(key);
            node = &mut node.children.as_mut()?[octant];
        }
    }

    /// Visits the chunks on show, of any level, that touch one side of `key`.
    pub fn beside(&self, key: ChunkKey, side: Side, mut visit: impl FnMut(ChunkKey, &Shown)) {
        let next = key.moved(side.normal());
        let Some(mut node) = self.roots.get(&next.ancestor(Level::MAX)) else { return };
        while node.shown.is_none() && node.key.level > key.level {
            let Some(children) = &node.children else { return };
            node = &children[node.octant_towards(next)];
        }
        node.shown_on(side.opposite(), &mut visit);
    }
}

//! What the renderer has been told: which chunks to draw, and which of their seams to close.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{
    chunk_builder::BuiltChunk,
    tree::{Node, Shown, Tree},
};
use crate::{
    mesh::{ChunkMesh, Group},
    voxel::{ChunkKey, Level, Side},
};

/// One step from the last picture to the next. In `seams`, bit `side as u8` says to draw [`Group::Cap`] of that side.
#[derive(Clone, Debug)]
pub enum Update {
    /// Draw this chunk, in place of the mesh that it may already have.
    Show {
        key: ChunkKey,
        mesh: Arc<ChunkMesh>,
        seams: u8,
    },
    Seams {
        key: ChunkKey,
        seams: u8,
    },
    Hide(ChunkKey),
}

#[derive(Default)]
pub struct VisibleSet {
    updates: Vec<Update>,
    /// Chunks that have just come on show.
    arrived: Vec<ChunkKey>,
    /// Chunks on show that may have to be drawn differently.
    doubtful: FxHashSet<ChunkKey>,
    /// Whether level 0 has changed since this was last cleared.
    pub blocks_changed: bool,
    pub chunks: usize,
    pub quads: usize,
}

impl VisibleSet {
    /// Puts a node on show, in place of what it showed before.
    pub fn show(&mut self, node: &mut Node, built: BuiltChunk) {
        let drawn = node.shown.take().and_then(|old| {
            self.uncount(&old);
            old.drawn
        });
        node.shown = Some(Shown { built, stale: false, drawn, unsent: true });
        self.arrived.push(node.key);
        self.blocks_changed |= node.key.level == Level::BLOCK;
    }

    /// Takes a node off show, and returns its chunk unless that is stale.
    pub fn hide(&mut self, node: &mut Node) -> Option<BuiltChunk> {
        let shown = node.shown.take()?;
        self.uncount(&shown);
        self.updates.extend(shown.drawn.map(|_| Update::Hide(node.key)));
        self.blocks_changed |= node.key.level == Level::BLOCK;
        (!shown.stale).then_some(shown.built)
    }

    pub fn review(&mut self, key: ChunkKey) {
        self.doubtful.insert(key);
    }

    /// Closes and opens seams around what has changed, and returns all that the renderer must do.
    pub fn publish(&mut self, tree: &mut Tree) -> Vec<Update> {
        for key in self.arrived.drain(..) {
            self.doubtful.insert(key);
            let Some(settings) = tree.find(key, false).and_then(|node| Some(node.shown.as_ref()?.built.settings))
            else {
                continue;
            };
            for side in Side::ALL {
                tree.beside(key, side, |other, shown| {
                    let seamless = other.level == key.level && shown.built.settings == settings;
                    let had_seam = shown.drawn.is_some_and(|seams| seams >> side.opposite() as u8 & 1 == 1);
                    if shown.built.mesh.is_some() && (had_seam || !seamless) {
                        self.doubtful.insert(other);
                    }
                });
            }
        }
        for key in std::mem::take(&mut self.doubtful) {
            self.redraw(tree, key);
        }
        std::mem::take(&mut self.updates)
    }

    fn redraw(&mut self, tree: &mut Tree, key: ChunkKey) -> Option<()> {
        let node = tree.find(key, false)?;
        let built = node.shown.as_ref()?.built.clone();
        let in_view = node.in_view;
        let wanted = built.mesh.as_ref().filter(|_| in_view).map(|mesh| (mesh, seams(tree, key, &built, mesh)));
        let wanted = wanted.filter(|(mesh, seams)| *seams != 0 || mesh.has_faces());

        let shown = tree.find(key, false)?.shown.as_mut()?;
        self.uncount(shown);
        self.updates.extend(match (wanted, shown.drawn) {
            (None, drawn) => drawn.map(|_| Update::Hide(key)),
            (Some((_, seams)), Some(drawn)) if !shown.unsent => {
                (seams != drawn).then_some(Update::Seams { key, seams })
            }
            (Some((mesh, seams)), _) => Some(Update::Show { key, mesh: mesh.clone(), seams }),
        });
        shown.drawn = wanted.map(|(_, seams)| seams);
        shown.unsent = false;
        self.chunks += usize::from(wanted.is_some());
        self.quads += wanted.map_or(0, |(mesh, _)| mesh.quads.len());
        Some(())
    }

    fn uncount(&mut self, shown: &Shown) {
        if let (Some(mesh), Some(_), false) = (&shown.built.mesh, shown.drawn, shown.unsent) {
            self.chunks -= 1;
            self.quads -= mesh.quads.len();
        }
    }
}

/// The sides on which the chunk has caps, and a neighbour that may be open where the chunk took it to be solid.
fn seams(tree: &Tree, key: ChunkKey, built: &BuiltChunk, mesh: &ChunkMesh) -> u8 {
    let source = |key: ChunkKey, built: &BuiltChunk| (key.level, built.settings.revision, built.settings.skin);
    let mut seams = 0;
    for side in Side::ALL.into_iter().filter(|&side| !mesh.range(Group::Cap(side)).is_empty()) {
        tree.beside(key, side, |other, shown| {
            seams |= u8::from(!shown.built.solid && source(other, &shown.built) != source(key, built)) << side as u8;
        });
    }
    seams
}

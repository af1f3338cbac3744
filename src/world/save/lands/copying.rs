//! Copying another world into a globe.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Design, LandError, Lands, OpenLand};
use crate::{
    voxel::{Block, BlockData, BlockSet, LandId, Level, NamedItem},
    world::edits::{Change, ChunkBox, ChunkSwap, EditChunk, Edits, ReadError, replace_blocks},
};

impl Lands {
    /// Makes the outermost land of `other` a new land, under a name like `name`. Its changed inner lands come along, and
    /// get other names if theirs are in use here.
    pub fn copy_in(&self, name: &str, other: &Self) -> Result<LandId, LandError> {
        let (content, top) = (self.top().content().clone(), other.top());
        if let Some(pack) = top.content().packs().iter().find(|pack| content.pack(&pack.name).is_none()) {
            return Err(LandError::PackMissing(pack.name.clone()));
        }
        let mut sources = vec![(LandId::TOP, Design::of(top.generator()), top.edits().clone())];
        sources[0].1.generator(&content)?;
        for id in other.changed() {
            let OpenLand { design, edits, .. } = other.open(id)?;
            sources.push((id, Design::clone(&design), edits));
        }
        let mut taken: Vec<_> = sources.iter().map(|source| source.0).collect();
        let mut renamed = FxHashMap::default();
        let mut inner = self.inner.lock();
        inner.close_unused();
        for &(id, ..) in sources.iter().filter(|source| inner.has(source.0)) {
            let wanted = if id == LandId::TOP { name.into() } else { format!("{name} {}", id.name().label()) };
            let new = inner.free_name(&wanted, &taken)?;
            taken.push(new);
            renamed.insert(id, (new, new.globe()?));
        }
        drop(inner);
        let replace = |block: Block| match block.globe().and_then(|id| renamed.get(&id)) {
            Some(&(_, globe)) => globe,
            None => content.blocks().counterpart(block),
        };
        let mut copies = Vec::new();
        for (id, design, edits) in sources {
            let copy = OpenLand { is_redesigned: true, ..OpenLand::new(design, copy_of(&edits, replace)?) };
            copies.push((renamed.get(&id).map_or(id, |new| new.0), copy));
        }
        let id = copies[0].0;
        self.inner.lock().open.extend(copies);
        Ok(id)
    }
}

fn copy_of(edits: &Edits, replace: impl Fn(Block) -> Block) -> Result<Edits, ReadError> {
    let mark = edits.begin_reading()?;
    let mut swaps = FxHashMap::default();
    let mut waiting = edits.roots();
    while let Some(key) = waiting.pop() {
        let Some(chunk) = edits.get(key) else { continue };
        let octants = (0..8).filter(|&octant| key.level > Level::MIN && chunk.has_child(octant));
        waiting.extend(octants.map(|octant| key.child(octant)));
        let after = Some(if chunk.data().is_empty() { chunk } else { with_things_replaced(&chunk, &replace) });
        swaps.insert(key, ChunkSwap { before: None, after, part: ChunkBox::WHOLE });
    }
    edits.check_whole_since(mark)?;
    replace_blocks(swaps.values_mut().map(|swap| &mut swap.after), replace);
    let copy = Edits::default();
    copy.apply(Change::new(swaps, Vec::new()));
    Ok(copy)
}

/// A globe in a chest must lead to the copy too.
fn with_things_replaced(chunk: &EditChunk, replace: impl Fn(Block) -> Block) -> Arc<EditChunk> {
    let mut all = chunk.data().clone();
    for data in all.values_mut() {
        let BlockData::Things(things) = Arc::make_mut(data) else { continue };
        for thing in things.values_mut() {
            if let NamedItem::Block(name) = thing
                && let Ok(block) = BlockSet::built_in().kept(name)
            {
                *name = replace(block).name().into();
            }
        }
    }
    chunk.clone().with_data(all).into()
}

//! How liquids spread, drain and harden, how sand falls, and when a plant or a torch goes.

use std::sync::Arc;

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use crate::{
    voxel::{Block, Chunk, ChunkKey, Draw, Level, Side, VoxelBox, VoxelPos},
    world::{edits::EditChunk, land::Land},
};

/// This many moves from the edit that began it, sand stops and water spreads no more, even over the void.
pub const MAX_MOVES: u16 = 256;

/// The work of one tick, in voxels read; a chunk may have to be generated, and a written voxel drawn.
const BUDGET: usize = 1 << 20;
const CHUNK_COST: usize = 1 << 13;
const WRITE_COST: usize = 16;

/// Depths of water: 1 to 7 are eighths of a voxel.
const FALLING: u8 = 8;
const STILL: u8 = 9;

/// A liquid at another depth; air at 0.
fn at_depth(liquid: Block, depth: u8) -> Block {
    if depth == 0 { Block::AIR } else { liquid.with_flow(depth % STILL) }
}

fn depth(block: Block) -> u8 {
    match block.is_liquid().then(|| block.kind().flow) {
        Some(0) => STILL,
        flow => flow.unwrap_or(0),
    }
}

/// Where the block is that a torch, lantern or ladder falls off without.
pub fn support_of(block: Block) -> Option<Side> {
    block.shaped()?.support()
}

/// One moment at one level. Every voxel sees the land as it was when the moment began.
pub struct FlowTick<'a> {
    land: &'a Land,
    level: Level,
    chunks: FxHashMap<ChunkKey, (Arc<Chunk>, Option<Arc<EditChunk>>)>,
    work: usize,
    /// Whether sand falls all the way at once.
    pub hurries: bool,
    /// The new blocks, each with the number of moves that led to it.
    pub written: FxHashMap<VoxelPos, (Block, u16)>,
}

impl<'a> FlowTick<'a> {
    pub fn new(land: &'a Land, level: Level) -> Self {
        Self { land, level, chunks: FxHashMap::default(), work: 0, hurries: false, written: FxHashMap::default() }
    }

    pub fn is_spent(&self) -> bool {
        self.work > BUDGET
    }

    pub fn is_half_spent(&self) -> bool {
        self.work > BUDGET / 2
    }

    pub fn chunk(&mut self, key: ChunkKey) -> &Chunk {
        &self.load(key).0
    }

    /// Whether [`Self::advance`] would change anything at a voxel that an edit has just woken.
    pub fn would_move(&mut self, at: VoxelPos) -> bool {
        let here = self.block(at);
        if here.falls() { self.is_open(at.step(Side::Down)) } else { self.settled(at, here) != here }
    }

    /// Moves what is at a voxel, which lies `moves` moves from an edit.
    pub fn advance(&mut self, at: VoxelPos, moves: u16) {
        let here = self.block(at);
        if here.falls() {
            return self.fall(at, moves);
        }
        let next = self.settled(at, here);
        let may_change = moves < MAX_MOVES || depth(next) <= depth(here);
        if next != here && may_change && self.is_writable(at) && !self.written.contains_key(&at) {
            self.write(at, next, moves.saturating_add(1));
        }
    }

    /// Lowers the whole stack of loose blocks that stands on `foot`, faster the further it has come.
    fn fall(&mut self, foot: VoxelPos, moves: u16) {
        let up = |by: i64| VoxelPos(foot.0 + I64Vec3::Y * by);
        let speed = if self.hurries { MAX_MOVES } else { 1 + moves.isqrt() / 2 };
        let most = i64::from(speed.min(MAX_MOVES.saturating_sub(moves)));
        let drop = (1..=most).take_while(|by| self.is_open(up(-by))).count() as i64;
        if drop == 0 {
            return;
        }
        let loose = |by| Some(self.block(up(by))).filter(|block| block.falls() && self.is_writable(up(by)));
        let stack: Vec<_> = (0..i64::from(MAX_MOVES)).map_while(loose).collect();
        let height = stack.len() as i64;
        let left = ((height - drop).max(0)..height).map(|by| (up(by), Block::AIR));
        for (at, block) in left.chain((-drop..).map(up).zip(stack)) {
            if self.block(at) != block {
                self.write(at, block, moves + drop as u16);
            }
        }
    }

    /// What a voxel that holds `here` turns into, given its neighbours.
    fn settled(&mut self, at: VoxelPos, here: Block) -> Block {
        if let Some(side) = support_of(here) {
            let behind = self.block(at.step(side));
            return if behind.can_hold() || !self.is_writable(at.step(side)) { here } else { Block::AIR };
        }
        if here.is_liquid() && !here.kind().hardens.is_empty() {
            let mut around = Side::ALL.into_iter().map(|side| self.block(at.step(side)));
            if around.any(|other| other.is_liquid() && !other.mixes_with(here)) {
                return self.land.blocks().kept(&here.kind().hardens).unwrap_or(here);
            }
        }
        if !here.is_clear() && !(1..STILL).contains(&depth(here)) {
            return here;
        }
        // A voxel that holds a liquid is fed by that one alone, and an empty one by the deepest that reaches it.
        let feeds = |other: Block| other.is_liquid() && (here.is_clear() || other.mixes_with(here));
        let above = self.block(at.step(Side::Up));
        let (mut fed, mut liquid) = if feeds(above) { (FALLING, above) } else { (0, here) };
        let mut springs = 0;
        for beside in Side::LEVEL.map(|side| at.step(side)) {
            let Some(other) = Some(self.block(beside)).filter(|&other| feeds(other)) else { continue };
            let theirs = depth(other);
            let runs = other.kind().runs;
            springs += u8::from(theirs == STILL && other.is_water());
            let reached = if theirs >= FALLING { runs } else { theirs - 1 };
            // A flowing liquid that can fall does not spread.
            if reached > fed && (theirs == STILL || self.block(beside.step(Side::Down)).is_solid()) {
                fed = reached;
                liquid = other;
            }
        }
        let below = self.block(at.step(Side::Down));
        let is_on_still_water = below.is_water() && depth(below) == STILL;
        match fed {
            // So a hole in a lake closes.
            _ if springs >= 2 && (below.is_solid() || is_on_still_water) && !self.lies_on_waterway(at) => {
                Block::built_in("water")
            }
            0 if here.draw() == Draw::Plant && below != Block::AIR && !below.is_liquid() => here,
            _ => at_depth(liquid, fed),
        }
    }

    /// Whether a voxel lies on the surface of a river or lake. Still water must not form there: from the step above it,
    /// it would spread over the whole of the lower reach.
    fn lies_on_waterway(&self, at: VoxelPos) -> bool {
        let centre = at.centre(self.level);
        let waterway = self.land.generator().waterway(centre.voxel(Level::BLOCK));
        waterway.is_some_and(|waterway| (0.0..self.level.voxel_size()).contains(&(centre.0.y - waterway.level)))
    }

    /// Whether sand can fall into a voxel.
    fn is_open(&mut self, at: VoxelPos) -> bool {
        !self.block(at).is_solid() && self.is_writable(at)
    }

    /// Whether a voxel may be written: that would erase any finer edits in it.
    fn is_writable(&mut self, at: VoxelPos) -> bool {
        let edits = &self.load(at.chunk(self.level)).1;
        !edits.as_ref().is_some_and(|edits| edits.get(at.index()).is_carved())
            && VoxelBox::single(self.level, at).in_world()
    }

    fn block(&mut self, at: VoxelPos) -> Block {
        self.work += 1;
        self.chunk(at.chunk(self.level)).get(at.index())
    }

    fn write(&mut self, at: VoxelPos, block: Block, moves: u16) {
        self.work += WRITE_COST;
        self.written.insert(at, (block, moves));
    }

    fn load(&mut self, key: ChunkKey) -> &(Arc<Chunk>, Option<Arc<EditChunk>>) {
        self.chunks.entry(key).or_insert_with(|| {
            self.work += CHUNK_COST;
            (self.land.chunk(key), self.land.edits().get(key))
        })
    }
}

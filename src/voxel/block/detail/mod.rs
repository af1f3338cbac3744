//! The 16³ model of a voxel that is not a plain cube: a shaped block, or one that finer edits have carved.

mod aim;
mod faces;
mod hollows;
mod packed;
#[cfg(test)]
mod tests;

use std::{
    hash::BuildHasher,
    sync::{Arc, LazyLock, OnceLock, Weak},
};

pub use aim::DetailHit;
pub use faces::{DetailFace, DetailFaces, Shade};
use glam::I64Vec3;
pub use hollows::Hollow;
use packed::PackedVoxels;
use parking_lot::Mutex;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::voxel::{Block, Level, Side, Turn, VoxelPos, WorldPos};

/// A model's voxels are this many levels finer than the voxel that it stands for.
pub const DETAIL_LEVELS: i32 = 4;
pub const DETAIL_EDGE: usize = 1 << DETAIL_LEVELS;
pub const DETAIL_VOLUME: usize = DETAIL_EDGE.pow(3);

/// A model's voxels, x fastest, then z, then y.
pub type DetailVoxels = [Block; DETAIL_VOLUME];
/// A bit for each voxel on one side of a model: a row for each step along the height of [`Side::plane`].
pub type SideMask = [u16; DETAIL_EDGE];
/// A bit for each voxel: rows along x, ordered by z and then y.
type VoxelMask = [u16; DETAIL_EDGE * DETAIL_EDGE];

#[inline(always)]
pub const fn detail_index([x, y, z]: [usize; 3]) -> usize {
    (y * DETAIL_EDGE + z) * DETAIL_EDGE + x
}

#[inline(always)]
pub const fn detail_place(index: usize) -> [usize; 3] {
    [index % DETAIL_EDGE, index / (DETAIL_EDGE * DETAIL_EDGE), index / DETAIL_EDGE % DETAIL_EDGE]
}

/// A box of a model's voxels. `max` lies just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct DetailBox {
    pub min: [u8; 3],
    pub max: [u8; 3],
}

impl DetailBox {
    pub const WHOLE: Self = Self { min: [0; 3], max: [DETAIL_EDGE as u8; 3] };

    /// What lies within the model of a box whose corners may not.
    pub fn clamped(min: I64Vec3, max: I64Vec3) -> Self {
        let [min, max] = [min, max].map(|corner| corner.to_array().map(|at| at.clamp(0, DETAIL_EDGE as i64) as u8));
        Self { min, max }
    }

    pub fn turned(self, turn: Turn) -> Self {
        let [first, last] = [I64Vec3::from(self.min.map(i64::from)), I64Vec3::from(self.max.map(i64::from)) - 1]
            .map(|corner| turn.place(corner, I64Vec3::splat(DETAIL_EDGE as i64)));
        Self::clamped(first.min(last), first.max(last) + 1)
    }

    /// Its corners, as shares of the model's width.
    pub fn shares(self) -> [glam::DVec3; 2] {
        [self.min, self.max].map(|corner| glam::DVec3::from(corner.map(f64::from)) / DETAIL_EDGE as f64)
    }

    /// Its corners, in the model of a voxel.
    pub fn corners_in(self, level: Level, voxel: VoxelPos) -> [WorldPos; 2] {
        self.shares().map(|share| WorldPos((voxel.0.as_dvec3() + share) * level.voxel_size()))
    }

    pub fn contains(self, at: [usize; 3]) -> bool {
        (0..3).all(|axis| self.along(axis).contains(&at[axis]))
    }

    pub fn places(self) -> impl Iterator<Item = [usize; 3]> {
        let xs = self.along(0);
        self.rows().flat_map(move |(y, z)| xs.clone().map(move |x| [x, y, z]))
    }

    fn along(self, axis: usize) -> std::ops::Range<usize> {
        usize::from(self.min[axis])..usize::from(self.max[axis]).min(DETAIL_EDGE)
    }

    fn rows(self) -> impl Iterator<Item = (usize, usize)> {
        self.along(1).flat_map(move |y| self.along(2).map(move |z| (y, z)))
    }
}

/// 16³ voxels, each air or a solid cube. Equal models are one and the same, so what is worked out from one is shared.
pub struct Detail {
    voxels: PackedVoxels,
    solid: VoxelMask,
    /// How many of its voxels are not air.
    pub filled: u16,
    /// The block that it has most of, air aside.
    pub material: Block,
    /// The box around its blocks.
    pub bounds: DetailBox,
    /// The opaque voxels on each side.
    pub cover: [SideMask; 6],
    /// A bit for each side that is opaque all over.
    pub closed_sides: u8,
    /// The ways that light has into it and through it, largest first.
    pub hollows: Box<[Hollow]>,
    /// Whether it takes the direct sky from what is under it.
    pub shades: bool,
    /// A lower bound on the number of its faces, which is known without making them.
    pub fewest_faces: u32,
    faces: [OnceLock<DetailFaces>; 2],
    boxes: OnceLock<Box<[(DetailBox, Block)]>>,
    /// For each width of 2, 4, 8 and 16 voxels: [`Self::sampled`], and [`Self::bulkier`].
    coarser: [[OnceLock<CoarseModel>; DETAIL_LEVELS as usize]; 2],
}

/// A coarser model, or nothing if it is the same. A model that held itself would never be freed.
type CoarseModel = Option<Arc<Detail>>;

#[derive(Default)]
struct Interned {
    by_hash: FxHashMap<u64, Weak<Detail>>,
    /// Models that are gone are swept out when the table has grown to this size.
    sweep_at: usize,
}

static INTERNED: LazyLock<Mutex<Interned>> = LazyLock::new(Mutex::default);

impl Detail {
    /// The model of these voxels. A shaped block counts as [`Block::simplified`], and what is not solid as air.
    pub fn new(voxels: &DetailVoxels) -> Arc<Self> {
        let packed = PackedVoxels::new(voxels, |block| Some(block.simplified()).filter(|block| block.is_solid()));
        let hash = FxBuildHasher.hash_one(&packed);
        let find = |interned: &Interned, packed: &PackedVoxels| {
            interned.by_hash.get(&hash).and_then(Weak::upgrade).filter(|known| known.voxels == *packed)
        };
        if let Some(known) = find(&INTERNED.lock(), &packed) {
            return known;
        }
        let made = Arc::new(Self::survey(packed));
        let mut interned = INTERNED.lock();
        if let Some(known) = find(&interned, &made.voxels) {
            return known;
        }
        if interned.by_hash.len() >= interned.sweep_at {
            interned.by_hash.retain(|_, model| model.strong_count() > 0);
            interned.sweep_at = interned.by_hash.len() * 2 + 256;
        }
        interned.by_hash.insert(hash, Arc::downgrade(&made));
        made
    }

    pub fn from_fn(mut block_at: impl FnMut([usize; 3]) -> Block) -> Arc<Self> {
        Self::new(&std::array::from_fn(|index| block_at(detail_place(index))))
    }

    fn survey(packed: PackedVoxels) -> Self {
        let voxels = packed.unpack();
        let solid = mask_of(&voxels, |block| block != Block::AIR);
        let opaque = mask_of(&voxels, Block::is_opaque);
        let cover = Side::ALL.map(|side| side_of(&opaque, side));
        let mut shadow = [0u16; DETAIL_EDGE];
        for (row, bits) in mask_of(&voxels, Block::shades).into_iter().enumerate() {
            shadow[row % DETAIL_EDGE] |= bits;
        }
        let blocks = packed.palette().iter().copied().filter(|&block| block != Block::AIR);
        Self {
            filled: count(&solid) as u16,
            material: blocks.max_by_key(|&block| voxels.iter().filter(|&&it| it == block).count()).unwrap_or_default(),
            bounds: bounds_of(&solid),
            closed_sides: (0..6).map(|side| u8::from(cover[side] == [u16::MAX; DETAIL_EDGE]) << side).sum(),
            hollows: hollows::find(&voxels, packed.palette()).0.into(),
            // Two models that each leave more than half of the sky open leave some of it open together.
            shades: count(&shadow) as usize * 2 >= DETAIL_EDGE * DETAIL_EDGE,
            fewest_faces: faces::lower_bound(&solid),
            voxels: packed,
            solid,
            cover,
            faces: Default::default(),
            boxes: OnceLock::new(),
            coarser: Default::default(),
        }
    }

    #[inline]
    pub fn get(&self, at: [usize; 3]) -> Block {
        self.voxels.get(detail_index(at))
    }

    /// What it gives the voxel `at` of a level that is `finer` levels below that of the voxel that it stands for.
    #[inline]
    pub fn at_finer(&self, at: I64Vec3, finer: u32) -> Block {
        let within = (at & ((1i64 << finer) - 1)) << DETAIL_LEVELS >> finer;
        self.sampled((DETAIL_LEVELS as u32).saturating_sub(finer)).get(within.as_usizevec3().to_array())
    }

    pub fn voxels(&self) -> DetailVoxels {
        self.voxels.unpack()
    }

    /// Its block, if it is a plain cube or plain air.
    pub fn as_uniform(&self) -> Option<Block> {
        match self.voxels.palette() {
            [block] => Some(*block),
            _ => None,
        }
    }

    /// Whether any of its blocks lies in a box.
    pub fn touches(&self, part: DetailBox) -> bool {
        let xs = part.along(0).fold(0, |bits, x| bits | 1 << x);
        xs != 0 && part.rows().any(|(y, z)| self.solid[y * DETAIL_EDGE + z] & xs != 0)
    }

    /// Whether it is so nearly a cube that it darkens the corners beside it.
    pub fn is_bulky(&self) -> bool {
        usize::from(self.filled) * 4 > DETAIL_VOLUME * 3 && self.material.shades()
    }

    pub fn faces(&self, shade: Shade) -> &DetailFaces {
        self.faces[shade as usize].get_or_init(|| DetailFaces::of(self, shade))
    }

    /// Its blocks as boxes that do not overlap.
    pub fn boxes(&self) -> &[(DetailBox, Block)] {
        self.boxes.get_or_init(|| {
            let mut left = self.voxels();
            let mut boxes = Vec::new();
            for index in 0..DETAIL_VOLUME {
                let block = left[index];
                let min = detail_place(index).map(|at| at as u8);
                if block == Block::AIR {
                    continue;
                }
                let mut part = DetailBox { min, max: min.map(|at| at + 1) };
                for axis in [0, 2, 1] {
                    while usize::from(part.max[axis]) < DETAIL_EDGE {
                        let mut next = part;
                        (next.min[axis], next.max[axis]) = (part.max[axis], part.max[axis] + 1);
                        if next.places().any(|at| left[detail_index(at)] != block) {
                            break;
                        }
                        part.max = next.max;
                    }
                }
                part.places().for_each(|at| left[detail_index(at)] = Block::AIR);
                boxes.push((part, block));
            }
            boxes.into()
        })
    }

    pub fn turned(&self, turn: Turn) -> Arc<Self> {
        let source = |at: [usize; 3]| {
            let at = I64Vec3::from(at.map(|along| along as i64));
            turn.back().place(at, I64Vec3::splat(DETAIL_EDGE as i64)).as_usizevec3().to_array()
        };
        let blocks: Vec<_> = self.voxels.palette().iter().map(|block| block.turned(turn)).collect();
        Self::from_fn(|at| blocks[self.voxels.entry(detail_index(source(at)))])
    }

    /// The model as it shows in voxels that are `levels` coarser than its own, from 0 to 4: each is filled if a
    /// quarter of it is, so that a door or a pane does not vanish.
    fn sampled(&self, levels: u32) -> &Self {
        self.coarsened(0, levels, 8usize.pow(levels).div_ceil(4))
    }

    /// Like [`Self::sampled`], but any block fills a coarse voxel, so it hides all that this model hides.
    pub fn bulkier(&self, levels: u32) -> &Self {
        self.coarsened(1, levels, 1)
    }

    fn coarsened(&self, kind: usize, levels: u32, least: usize) -> &Self {
        let Some(slot) = self.coarser[kind].get((levels as usize).wrapping_sub(1)) else { return self };
        let make = || {
            let width = 1u8 << levels;
            let mut voxels = self.voxels();
            for corner in (DetailBox { min: [0; 3], max: [DETAIL_EDGE as u8 >> levels; 3] }).places() {
                let min = corner.map(|at| at as u8 * width);
                let cell = DetailBox { min, max: min.map(|at| at + width) };
                let mut counts: Vec<(Block, usize)> = Vec::new();
                for block in cell.places().map(|at| voxels[detail_index(at)]).filter(|&block| block != Block::AIR) {
                    match counts.iter_mut().find(|(known, _)| *known == block) {
                        Some((_, count)) => *count += 1,
                        None => counts.push((block, 1)),
                    }
                }
                let is_filled = counts.iter().map(|(_, count)| count).sum::<usize>() >= least;
                let commonest = counts.into_iter().max_by_key(|&(block, count)| (block.is_opaque(), count));
                let block = commonest.filter(|_| is_filled).map_or(Block::AIR, |(block, _)| block);
                cell.places().for_each(|at| voxels[detail_index(at)] = block);
            }
            Some(Self::new(&voxels)).filter(|coarse| **coarse != *self)
        };
        slot.get_or_init(make).as_deref().unwrap_or(self)
    }

    /// The length and block of each run of equal voxels, in their order.
    pub fn runs(&self) -> Vec<(u16, Block)> {
        self.voxels().chunk_by(|a, b| a == b).map(|run| (run.len() as u16, run[0])).collect()
    }

    /// The model whose [`Self::runs`] these are, if they add up to one.
    pub fn from_runs(runs: impl IntoIterator<Item = (u16, Block)>) -> Option<Arc<Self>> {
        let voxels = runs.into_iter().flat_map(|(length, block)| std::iter::repeat_n(block, length.into()));
        Some(Self::new(voxels.take(DETAIL_VOLUME + 1).collect::<Vec<_>>().as_slice().try_into().ok()?))
    }

    /// A number that equal models share.
    pub fn digest(&self) -> u64 {
        FxBuildHasher.hash_one(&self.voxels)
    }
}

impl PartialEq for Detail {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.voxels == other.voxels
    }
}

impl std::fmt::Debug for Detail {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} voxels, most of them {:?} ({:x})", self.filled, self.material, self.digest())
    }
}

fn count(rows: &[u16]) -> u32 {
    rows.iter().map(|row| row.count_ones()).sum()
}

fn mask_of(voxels: &DetailVoxels, is_set: impl Fn(Block) -> bool) -> VoxelMask {
    let rows = voxels.as_chunks::<DETAIL_EDGE>().0;
    std::array::from_fn(|row| (0..DETAIL_EDGE).fold(0, |bits, x| bits | u16::from(is_set(rows[row][x])) << x))
}

/// The voxel at `depth` along the axis of `side`, and at `u` and `v` along its plane.
#[inline(always)]
fn in_plane(side: Side, depth: usize, u: usize, v: usize) -> [usize; 3] {
    [[depth, v, u], [u, depth, v], [u, v, depth]][side.axis()]
}

/// The depth of the layer of voxels that lies on a side.
fn outermost(side: Side) -> usize {
    if side.is_positive() { DETAIL_EDGE - 1 } else { 0 }
}

fn side_of(mask: &VoxelMask, side: Side) -> SideMask {
    let bit = |[x, y, z]: [usize; 3]| mask[y * DETAIL_EDGE + z] >> x & 1;
    std::array::from_fn(|v| (0..DETAIL_EDGE).fold(0, |row, u| row | bit(in_plane(side, outermost(side), u, v)) << u))
}

fn bounds_of(mask: &VoxelMask) -> DetailBox {
    let mut used = [0u16; 3];
    for (row, &bits) in mask.iter().enumerate().filter(|(_, bits)| **bits != 0) {
        used = [used[0] | bits, used[1] | 1 << (row / DETAIL_EDGE), used[2] | 1 << (row % DETAIL_EDGE)];
    }
    DetailBox {
        min: used.map(|bits| bits.trailing_zeros() as u8 % 16),
        max: used.map(|bits| 16 - bits.leading_zeros() as u8),
    }
}

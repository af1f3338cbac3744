//! Numbering another game's blocks, as a chunk of ours is turned into them, and making palettes of those numbers.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::source::Source;
use crate::{
    model::Surroundings,
    voxel::{Block, ChunkKey, VOLUME, VoxelPos},
};

/// Both games cut their worlds into cubes this wide.
const ROW: usize = 16;
const UNKNOWN: u16 = u16::MAX;

/// `T` is one of the other game's blocks. One of these serves one thread.
pub struct Kinds<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, u16>,
    /// By block id, for the blocks that are the same whatever is beside them.
    of_plain: Vec<u16>,
    of_shaped: FxHashMap<(Block, Surroundings), u16>,
    /// The number of each voxel of the latest chunk, unless they all have `uniform`.
    voxels: Vec<u16>,
    uniform: Option<u16>,
    /// The voxels of the latest chunk that can be used, such as signs and chests.
    pub usable: Vec<(VoxelPos, Block)>,
    palette: Vec<u16>,
    /// By number, its place in the palette.
    places: Vec<u16>,
    indices: Vec<u16>,
}

impl<T: Clone + Eq + Hash> Kinds<T> {
    pub fn new() -> Self {
        Self {
            all: Vec::new(),
            numbers: FxHashMap::default(),
            of_plain: vec![UNKNOWN; 1 << 16],
            of_shaped: FxHashMap::default(),
            voxels: vec![0; VOLUME],
            uniform: None,
            usable: Vec::new(),
            palette: Vec::new(),
            places: vec![UNKNOWN; 1 << 16],
            indices: vec![0; ROW * ROW * ROW],
        }
    }

    /// In the order of their numbers.
    pub fn all(&self) -> &[T] {
        &self.all
    }

    fn number(&mut self, kind: T) -> u16 {
        *self.numbers.entry(kind).or_insert_with_key(|kind| {
            self.all.push(kind.clone());
            (self.all.len() - 1) as u16
        })
    }

    /// Takes in a chunk that has been read. `translate` is asked once for each block that is new.
    pub fn sort(
        &mut self,
        source: &Source<'_>,
        key: ChunkKey,
        uniform: Option<Block>,
        blocks: &mut [Block],
        translate: impl Fn(Block, Surroundings) -> T,
    ) {
        self.usable.clear();
        self.uniform = uniform.filter(|block| block.shaped().is_none()).map(|block| self.plain(block, &translate));
        if self.uniform.is_some() {
            return;
        }
        uniform.into_iter().for_each(|block| blocks.fill(block));
        let mut has_unknown = false;
        for (number, block) in self.voxels.iter_mut().zip(&*blocks) {
            *number = self.of_plain[block.id()];
            has_unknown |= *number == UNKNOWN;
        }
        for (index, &block) in blocks.iter().enumerate().take_while(|_| has_unknown) {
            if self.voxels[index] != UNKNOWN {
                continue;
            } else if block.shaped().is_none() {
                self.voxels[index] = self.plain(block, &translate);
                continue;
            }
            self.usable.extend(block.usage().map(|_| (key.voxel(index), block)));
            let around = source.surroundings(key, blocks, index);
            let known = self.of_shaped.get(&(block, around)).copied();
            self.voxels[index] = known.unwrap_or_else(|| self.number(translate(block, around)));
            self.of_shaped.insert((block, around), self.voxels[index]);
        }
    }

    fn plain(&mut self, block: Block, translate: impl Fn(Block, Surroundings) -> T) -> u16 {
        if self.of_plain[block.id()] == UNKNOWN {
            self.of_plain[block.id()] = self.number(translate(block, Surroundings::default()));
        }
        self.of_plain[block.id()]
    }

    /// The numbers that some rows of 16 voxels have, and each voxel's place among them. `rows` are the indices of their
    /// first voxels in the latest chunk.
    pub fn palette(&mut self, rows: impl Iterator<Item = usize>) -> (&[u16], &[u16]) {
        self.palette.drain(..).for_each(|number| self.places[usize::from(number)] = UNKNOWN);
        if let Some(number) = self.uniform {
            self.palette.push(number);
            self.indices.fill(0);
            return (&self.palette, &self.indices);
        }
        for (indices, first) in self.indices.chunks_exact_mut(ROW).zip(rows) {
            let mut place_of = |number: u16| {
                let place = &mut self.places[usize::from(number)];
                if *place == UNKNOWN {
                    *place = self.palette.len() as u16;
                    self.palette.push(number);
                }
                *place
            };
            let numbers = &self.voxels[first..][..ROW];
            if numbers.iter().fold(true, |is_even, number| is_even & (*number == numbers[0])) {
                indices.fill(place_of(numbers[0]));
            } else {
                indices.iter_mut().zip(numbers).for_each(|(index, &number)| *index = place_of(number));
            }
        }
        (&self.palette, &self.indices)
    }
}

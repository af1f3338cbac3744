//! The blocks that a model has within one chunk.

use crate::voxel::{Block, VoxelBox};

/// The blocks of a box within one chunk, in the order of [`VoxelBox::iter`]. They are added from the first on.
#[derive(PartialEq)]
pub struct ModelChunk {
    pub part: VoxelBox,
    blocks: Blocks,
}

/// Whichever takes less memory.
#[derive(PartialEq)]
enum Blocks {
    /// The index after each run, and its block.
    Runs(Vec<(u16, Block)>),
    Each(Vec<Block>),
}

impl ModelChunk {
    pub fn new(part: VoxelBox) -> Self {
        Self { part, blocks: Blocks::Runs(Vec::new()) }
    }

    pub fn of_runs(part: VoxelBox, runs: impl IntoIterator<Item = (u16, Block)>) -> Self {
        let mut chunk = Self::new(part);
        for (end, block) in runs {
            chunk.extend_to(end.into(), block);
        }
        chunk
    }

    /// Adds `block` up to the index `end`.
    pub fn extend_to(&mut self, end: usize, block: Block) {
        let length = self.len();
        match &mut self.blocks {
            _ if end <= length => {}
            Blocks::Each(blocks) => blocks.resize(end, block),
            Blocks::Runs(runs) if runs.last().is_some_and(|last| last.1 == block) => {
                runs.pop();
                runs.push((end as u16, block));
            }
            Blocks::Runs(runs) if 2 * runs.len() < self.part.volume() as usize => runs.push((end as u16, block)),
            Blocks::Runs(_) => {
                let mut blocks = Vec::with_capacity(self.part.volume() as usize);
                for (end, block) in self.runs().chain([(end as u16, block)]) {
                    blocks.resize(end.into(), block);
                }
                self.blocks = Blocks::Each(blocks);
            }
        }
    }

    pub fn append(&mut self, blocks: &[Block]) {
        if let Blocks::Each(own) = &mut self.blocks {
            return own.extend_from_slice(blocks);
        }
        let mut end = self.len();
        for run in blocks.chunk_by(|a, b| a == b) {
            end += run.len();
            self.extend_to(end, run[0]);
        }
    }

    fn len(&self) -> usize {
        match &self.blocks {
            Blocks::Runs(runs) => runs.last().map_or(0, |last| last.0.into()),
            Blocks::Each(blocks) => blocks.len(),
        }
    }

    /// The index after each run, and its block.
    pub fn runs(&self) -> impl Iterator<Item = (u16, Block)> {
        let (runs, each) = match &self.blocks {
            Blocks::Runs(runs) => (&runs[..], &[][..]),
            Blocks::Each(blocks) => (&[][..], &blocks[..]),
        };
        let found = each.chunk_by(|a, b| a == b).scan(0, |end, run| {
            *end += run.len() as u16;
            Some((*end, run[0]))
        });
        runs.iter().copied().chain(found)
    }

    pub fn is_all_air(&self) -> bool {
        matches!(&self.blocks, Blocks::Runs(runs) if matches!(runs[..], [(_, Block::AIR)]))
    }

    /// The memory that its blocks need.
    pub fn bytes(&self) -> usize {
        match &self.blocks {
            Blocks::Runs(runs) => size_of_val(&runs[..]),
            Blocks::Each(blocks) => blocks.capacity() * size_of::<Block>(),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        if let Blocks::Runs(runs) = &mut self.blocks {
            runs.shrink_to_fit();
        }
    }

    /// Copies the blocks from index `start` on.
    pub fn read(&self, start: usize, out: &mut [Block]) {
        let runs = match &self.blocks {
            Blocks::Each(blocks) => return out.copy_from_slice(&blocks[start..][..out.len()]),
            Blocks::Runs(runs) => runs,
        };
        let mut done = 0;
        for &(end, block) in &runs[runs.partition_point(|run| usize::from(run.0) <= start)..] {
            let end = (usize::from(end) - start).min(out.len());
            out[done..end].fill(block);
            done = end;
            if done == out.len() {
                break;
            }
        }
    }
}

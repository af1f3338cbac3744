//! A square of columns of chunks, held with those around it so that it can be lit. Luanti stores light, and does not mend it.

use std::ops::RangeInclusive;

use glam::I64Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    exchange::folder::source::Source,
    mesh::Light,
    model::LuantiNames,
    voxel::{AREA, Block, Chunk, EDGE, VOLUME},
    world::{LIGHT_REACH, SKY_EDGE},
};

struct Stack {
    /// From the lowest up. One that has shapes comes with another, which has whole blocks in their place, to be lit.
    chunks: Vec<(Chunk, Option<Chunk>)>,
    /// For each column of blocks, the lowest that has direct sky, counted from the stack's floor.
    sky_from: Vec<i32>,
}

pub struct LitSquare {
    pub layers: RangeInclusive<i64>,
    stacks: FxHashMap<I64Vec2, Stack>,
    air: (Chunk, Option<Chunk>),
}

impl Stack {
    fn read(source: &Source<'_>, column: I64Vec2, layers: RangeInclusive<i64>, blocks: &mut [Block]) -> Self {
        let mut sky_from = vec![-(LIGHT_REACH as i32); AREA];
        let read = |(layer, y): (usize, i64)| {
            let floor = (layer * EDGE) as i32;
            match source.read(source.key(column, y), blocks) {
                Some(block) if block.shaped().is_none() => {
                    sky_from.iter_mut().filter(|_| block.shades()).for_each(|from| *from = floor + EDGE as i32);
                    return (Chunk::uniform(block), None);
                }
                uniform => uniform.into_iter().for_each(|block| blocks.fill(block)),
            }
            let chunk = Chunk::pack(blocks);
            let lit = chunk.palette().iter().any(|block| block.shaped().is_some()).then(|| {
                blocks.iter_mut().for_each(|block| *block = LuantiNames::lit_like(*block));
                Chunk::pack(blocks)
            });
            for (above, blocks) in (floor + 1..).zip(blocks.chunks_exact(AREA)) {
                sky_from
                    .iter_mut()
                    .zip(blocks)
                    .for_each(|(from, block)| *from = if block.shades() { above } else { *from });
            }
            (chunk, lit)
        };
        Self { chunks: layers.enumerate().map(read).collect(), sky_from }
    }
}

impl LitSquare {
    /// `columns` go row by row.
    pub fn read(source: &Source<'_>, columns: &[I64Vec2], layers: RangeInclusive<i64>) -> Self {
        let [first, last] = [columns[0] - 1, columns[columns.len() - 1] + 1];
        let wider: Vec<_> =
            (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| I64Vec2::new(x, z))).collect();
        let read = |blocks: &mut Vec<Block>, &column| (column, Stack::read(source, column, layers.clone(), blocks));
        let stacks = wider.par_iter().map_init(|| vec![Block::AIR; VOLUME], read).collect();
        Self { layers, stacks, air: (Chunk::uniform(Block::AIR), None) }
    }

    pub fn chunk(&self, column: I64Vec2, y: i64) -> &Chunk {
        &self.both(column, y).0
    }

    fn to_light(&self, column: I64Vec2, y: i64) -> &Chunk {
        let (chunk, lit) = self.both(column, y);
        lit.as_ref().unwrap_or(chunk)
    }

    fn both(&self, column: I64Vec2, y: i64) -> &(Chunk, Option<Chunk>) {
        let layer = usize::try_from(y - self.layers.start()).ok();
        layer.and_then(|layer| self.stacks[&column].chunks.get(layer)).unwrap_or(&self.air)
    }

    /// The light of each chunk of one of the square's own columns, from the lowest up.
    pub fn lights(&self, column: I64Vec2) -> impl Iterator<Item = Light> {
        let sky_from: [i32; SKY_EDGE * SKY_EDGE] = std::array::from_fn(|index| {
            let at = I64Vec2::new((index % SKY_EDGE) as i64, (index / SKY_EDGE) as i64) - LIGHT_REACH;
            let within = at & (EDGE as i64 - 1);
            self.stacks[&(column + (at >> EDGE.ilog2()))].sky_from[within.y as usize * EDGE + within.x as usize]
        });
        self.layers.clone().map(move |y| {
            let step = |index: usize, stride: usize| (index / stride % 3) as i64 - 1;
            let around =
                |index| self.to_light(column + I64Vec2::new(step(index, 1), step(index, 3)), y + step(index, 9));
            let floor = (y - self.layers.start()) as i32 * EDGE as i32;
            Light::flood(&std::array::from_fn(around), &sky_from.map(|from| from - floor))
        })
    }
}

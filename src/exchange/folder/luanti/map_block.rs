//! Turning one of our chunks into eight of Luanti's map blocks, of version 29.

use std::io;

use glam::{I64Vec2, I64Vec3};

use super::lit_square::LitSquare;
use crate::{
    exchange::folder::{FolderError, kinds::Kinds, source::Source},
    mesh::Light,
    model::{LuantiNames, Node},
    voxel::{AREA, Block, EDGE, VOLUME, VoxelPos},
};

const VERSION: u8 = 29;
/// The edge of a map block, in nodes.
const WIDTH: usize = 16;
const IS_UNDERGROUND: u8 = 1;
const DIFFERS_BY_NIGHT: u8 = 2;
/// Light that is right on every side, and no time at which it was saved.
const LIT_AND_UNDATED: [u8; 6] = [0xff; 6];
const METADATA_VERSION: u8 = 2;
/// No objects, and no timers of ten bytes.
const NOTHING_ELSE: [u8; 6] = [0, 0, 0, 10, 0, 0];
/// Only direct sun is brighter.
const BRIGHTEST_LAMP: u8 = 14;

/// One for each thread.
pub struct BlockWriter<'a> {
    source: &'a Source<'a>,
    names: &'a LuantiNames,
    shift: I64Vec3,
    kinds: Kinds<Node>,
    blocks: Vec<Block>,
    /// For each voxel of the chunk, its light by day in the low four bits, and by night in the high four.
    light: Vec<u8>,
    bytes: Vec<u8>,
    packer: zstd::bulk::Compressor<'static>,
}

impl<'a> BlockWriter<'a> {
    pub fn new(source: &'a Source<'a>, names: &'a LuantiNames, shift: I64Vec3) -> Self {
        let blocks = vec![Block::AIR; VOLUME];
        let packer = zstd::bulk::Compressor::default();
        Self { source, names, shift, kinds: Kinds::new(), blocks, light: vec![0; VOLUME], bytes: Vec::new(), packer }
    }

    /// The map blocks of a column, each with its place.
    pub fn write(&mut self, square: &LitSquare, column: I64Vec2) -> Result<Vec<(I64Vec3, Vec<u8>)>, FolderError> {
        self.packer.set_compression_level(1)?;
        let mut written = Vec::new();
        let [first, last] = [self.source.voxels.min.0, self.source.voxels.max.0].map(|corner| corner >> WIDTH.ilog2());
        for (y, light) in square.layers.clone().zip(square.lights(column)) {
            let key = self.source.key(column, y);
            let chunk = square.chunk(column, y);
            chunk.read(0, &mut self.blocks);
            let names = self.names;
            self.kinds.sort(self.source, key, chunk.as_uniform(), &mut self.blocks, |block, around| {
                names.nearest(block, around)
            });
            self.take_light(&light);
            for octant in 0..8 {
                let part = I64Vec3::new(octant % 2, octant / 4, octant / 2 % 2);
                let at = key.pos.0 * 2 + part;
                if at.cmpge(first).all() && at.x <= last.x && at.z <= last.z {
                    let at = at + (self.shift >> WIDTH.ilog2());
                    written.push((at.with_z(-at.z - 1), self.map_block(part)?));
                }
            }
        }
        self.source.count_column()?;
        Ok(written)
    }

    fn take_light(&mut self, light: &Light) {
        light.write_open(&mut self.light);
        for value in &mut self.light {
            let lamp = (*value >> 4).min(BRIGHTEST_LAMP);
            *value = (*value & 15).max(lamp) | lamp << 4;
        }
    }

    /// What the signs and chests of a map block hold.
    fn metadata(&self, part: I64Vec3) -> Vec<u8> {
        let of_node = |&(at, block): &(VoxelPos, Block)| {
            let data = self.source.land.data(self.source.voxels.level, at);
            let I64Vec3 { x, y, z } = at.0 & 15i64;
            let place = ((15 - z) << 8 | y << 4 | x) as u16;
            Some([&place.to_be_bytes(), &self.names.metadata(block, data.as_deref())?[..]].concat())
        };
        let inside = self.kinds.usable.iter().filter(|(at, _)| at.0 >> 4i64 & 1i64 == part);
        match Vec::from_iter(inside.filter_map(of_node)) {
            nodes if nodes.is_empty() => vec![0],
            nodes => [&[METADATA_VERSION][..], &(nodes.len() as u16).to_be_bytes(), &nodes.concat()].concat(),
        }
    }

    /// `part` is 0 or 1 along each axis.
    fn map_block(&mut self, part: I64Vec3) -> io::Result<Vec<u8>> {
        let metadata = self.metadata(part);
        let first = (part.y as usize * AREA + part.z as usize * EDGE + part.x as usize) * WIDTH;
        // Luanti's rows go up first, and then north.
        let rows = || (0..WIDTH * WIDTH).map(move |row| first + row % WIDTH * AREA + (WIDTH - 1 - row / WIDTH) * EDGE);
        let (palette, indices) = self.kinds.palette(rows());
        let (palette, indices) = (palette.to_vec(), indices.to_vec());
        let nodes: Vec<_> = palette.iter().map(|&kind| &self.kinds.all()[usize::from(kind)]).collect();
        // Nodes that differ only in `param2` share a name, and so an id.
        let id_of = |node: &&Node| nodes.iter().position(|other| other.name == node.name).unwrap_or(0) as u16;
        let ids: Vec<_> = nodes.iter().map(id_of).collect();
        let named = || (0..).zip(&nodes).filter(|(id, _)| ids[usize::from(*id)] == *id);

        let has_sun = rows().any(|row| self.light[row..][..WIDTH].iter().any(|light| light & 15 == 15));
        let bytes = &mut self.bytes;
        bytes.clear();
        bytes.push(DIFFERS_BY_NIGHT | if has_sun { 0 } else { IS_UNDERGROUND });
        bytes.extend(LIT_AND_UNDATED);
        bytes.push(0);
        bytes.extend((named().count() as u16).to_be_bytes());
        for (id, node) in named() {
            bytes.extend([id, node.name.len() as u16].map(u16::to_be_bytes).as_flattened());
            bytes.extend(node.name.bytes());
        }
        // The widths of a node's id and of its two parameters.
        bytes.extend([2, 2]);
        let start = bytes.len();
        bytes.resize(start + 4 * indices.len(), 0);
        let (of_nodes, parameters) = bytes[start..].split_at_mut(2 * indices.len());
        let (lights, turns) = parameters.split_at_mut(indices.len());
        if nodes.len() > 1 {
            of_nodes
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&indices)
                .for_each(|(id, &index)| *id = ids[usize::from(index)].to_be_bytes());
        }
        lights
            .chunks_exact_mut(WIDTH)
            .zip(rows())
            .for_each(|(lights, row)| lights.copy_from_slice(&self.light[row..][..WIDTH]));
        if nodes.iter().any(|node| node.param2 != 0) {
            turns.iter_mut().zip(&indices).for_each(|(turn, &index)| *turn = nodes[usize::from(index)].param2);
        }
        bytes.extend(metadata);
        bytes.extend(NOTHING_ELSE);
        Ok([&[VERSION], &self.packer.compress(bytes)?[..]].concat())
    }
}

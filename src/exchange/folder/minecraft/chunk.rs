//! Turning one of our columns of chunks into four of Minecraft's chunks.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    ops::RangeInclusive,
};

use fastnbt::LongArray;
use flate2::{Compression, write::ZlibEncoder};
use glam::{I64Vec2, I64Vec3};
use serde::Serialize;

use crate::{
    exchange::folder::{FolderError, kinds::Kinds, source::Source},
    model::{BlockEntity, DATA_VERSION, MinecraftNames, split_states},
    terrain::centres,
    voxel::{Block, EDGE, VOLUME},
};

/// The edge of a section, in blocks.
const SECTION: usize = 16;
/// A biome is stored for each cube this many blocks wide.
const BIOME_CELL: usize = 4;
const BIOME_CELLS: usize = EDGE / BIOME_CELL;

#[derive(Serialize)]
struct MinecraftChunk {
    #[serde(rename = "DataVersion")]
    data_version: i32,
    #[serde(rename = "xPos")]
    x: i32,
    #[serde(rename = "yPos")]
    lowest_section: i32,
    #[serde(rename = "zPos")]
    z: i32,
    #[serde(rename = "Status")]
    status: &'static str,
    /// Switched off, the game lights the chunk when it loads it.
    #[serde(rename = "isLightOn")]
    is_lit: bool,
    #[serde(rename = "LastUpdate")]
    last_update: i64,
    #[serde(rename = "InhabitedTime")]
    inhabited_time: i64,
    #[serde(rename = "Heightmaps")]
    heightmaps: BTreeMap<String, LongArray>,
    block_entities: Vec<PlacedEntity>,
    sections: Vec<Section>,
}

#[derive(Serialize)]
struct PlacedEntity {
    id: &'static str,
    x: i32,
    y: i32,
    z: i32,
    #[serde(flatten)]
    entity: BlockEntity,
}

#[derive(Serialize)]
struct Section {
    #[serde(rename = "Y")]
    y: i8,
    block_states: Paletted<BlockState>,
    biomes: Paletted<&'static str>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "PascalCase")]
struct BlockState {
    name: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    properties: BTreeMap<String, String>,
}

#[derive(Clone, Serialize)]
struct Paletted<T> {
    palette: Vec<T>,
    /// Left out if the palette has one entry.
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<LongArray>,
}

impl<T> Paletted<T> {
    /// No index lies across two longs, and each takes at least `least_bits`.
    fn new(palette: Vec<T>, indices: &[u16], least_bits: u32) -> Self {
        let bits = palette.len().next_power_of_two().ilog2().max(least_bits);
        let long = |indices: &[u16]| indices.iter().rev().fold(0, |long, &index| long << bits | i64::from(index));
        let data = (palette.len() > 1).then(|| LongArray::new(indices.chunks(64 / bits as usize).map(long).collect()));
        Self { palette, data }
    }
}

/// One for each thread.
pub struct ChunkWriter<'a> {
    source: &'a Source<'a>,
    names: &'a MinecraftNames,
    shift: I64Vec3,
    /// Those of the Minecraft world.
    heights: RangeInclusive<i64>,
    kinds: Kinds<String>,
    /// One for each of the kinds.
    states: Vec<BlockState>,
    blocks: Vec<Block>,
}

impl<'a> ChunkWriter<'a> {
    pub fn new(
        source: &'a Source<'a>,
        names: &'a MinecraftNames,
        shift: I64Vec3,
        heights: RangeInclusive<i64>,
    ) -> Self {
        Self {
            source,
            names,
            shift,
            heights,
            kinds: Kinds::new(),
            states: Vec::new(),
            blocks: vec![Block::AIR; VOLUME],
        }
    }

    /// The packed chunks that the box touches, each with its x and z.
    pub fn write(&mut self, column: I64Vec2) -> Result<Vec<(I64Vec2, Vec<u8>)>, FolderError> {
        let biomes = self.biomes(column);
        let mut sections: [Vec<Section>; 4] = Default::default();
        let mut entities: [Vec<PlacedEntity>; 4] = Default::default();
        let ours = |y: i64| (y - self.shift.y) >> EDGE.ilog2();
        for y in ours(*self.heights.start())..=ours(*self.heights.end()) {
            let key = self.source.key(column, y);
            let uniform = self.source.read(key, &mut self.blocks);
            let names = self.names;
            self.kinds.sort(self.source, key, uniform, &mut self.blocks, |block, around| names.nearest(block, around));
            self.learn_states();
            for &(at, block) in &self.kinds.usable {
                let entity = BlockEntity::of(block, self.source.land.data(key.level, at).as_deref(), names);
                let [x, y, z] = (at.0 + self.shift).as_ivec3().to_array();
                let quarter = (at.0.x >> 4 & 1) + (at.0.z >> 4 & 1) * 2;
                entities[quarter as usize].extend(entity.map(|entity| PlacedEntity { id: entity.id, x, y, z, entity }));
            }
            for octant in 0..8 {
                let (quarter, upper) = (octant % 4, octant / 4);
                let floor = key.origin().0.y + self.shift.y + (upper * SECTION) as i64;
                if self.heights.contains(&floor) {
                    let first = (upper * EDGE * EDGE + quarter / 2 * EDGE + quarter % 2) * SECTION;
                    let rows = (0..SECTION * SECTION).map(|row| first + (row / SECTION * EDGE + row % SECTION) * EDGE);
                    let (palette, indices) = self.kinds.palette(rows);
                    let palette = palette.iter().map(|&kind| self.states[usize::from(kind)].clone()).collect();
                    let block_states = Paletted::new(palette, indices, 4);
                    sections[quarter].push(Section {
                        y: (floor >> 4) as i8,
                        block_states,
                        biomes: biomes[quarter].clone(),
                    });
                }
            }
        }
        self.source.count_column()?;
        let mut chunks = Vec::new();
        for (quarter, (sections, entities)) in (0..).zip(sections.into_iter().zip(entities)) {
            let at = column * 2 + I64Vec2::new(quarter % 2, quarter / 2);
            let [min, max] =
                [self.source.voxels.min.0, self.source.voxels.max.0].map(|it| I64Vec2::new(it.x, it.z) >> 4);
            if at.cmpge(min).all() && at.cmple(max).all() {
                let at = at + (I64Vec2::new(self.shift.x, self.shift.z) >> 4);
                chunks.push((at, self.packed(at, sections, entities)?));
            }
        }
        Ok(chunks)
    }

    fn learn_states(&mut self) {
        for name in &self.kinds.all()[self.states.len()..] {
            let (name, states) = split_states(name);
            let properties = states.map(|(state, value)| (state.into(), value.into())).collect();
            self.states.push(BlockState { name: name.into(), properties });
        }
    }

    fn packed(&self, at: I64Vec2, sections: Vec<Section>, block_entities: Vec<PlacedEntity>) -> io::Result<Vec<u8>> {
        let chunk = MinecraftChunk {
            data_version: DATA_VERSION,
            x: at.x as i32,
            lowest_section: (self.heights.start() >> 4) as i32,
            z: at.y as i32,
            status: "minecraft:full",
            is_lit: false,
            last_update: 0,
            inhabited_time: 0,
            heightmaps: BTreeMap::new(),
            block_entities,
            sections,
        };
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(&fastnbt::to_bytes(&chunk).map_err(io::Error::other)?)?;
        packer.finish()
    }

    /// The biomes of each quarter of a column, which are the same at every height.
    fn biomes(&self, column: I64Vec2) -> [Paletted<&'static str>; 4] {
        let generator = self.source.land.generator();
        let level = self.source.voxels.level;
        let [x, z] =
            centres(&[(column * BIOME_CELLS as i64).into()], BIOME_CELLS, level.voxel_size() * BIOME_CELL as f64);
        let survey = generator.survey(level, &x, &z);
        let sea = generator.recipe().sea_height();
        let name = |cell: usize| match generator.recipe().biomes.get(usize::from(survey.biome[cell])) {
            _ if sea.is_some_and(|sea| survey.height[cell] < sea - 3.0) => "minecraft:ocean",
            _ if survey.water[cell].is_finite() => "minecraft:river",
            biome => self.names.biome(biome.map_or("", |biome| &biome.name)),
        };
        [0, 1, 2, 3].map(|quarter| {
            let cell = |at: usize| (quarter / 2 * 4 + at / 4 % 4) * BIOME_CELLS + quarter % 2 * 4 + at % 4;
            let layer: Vec<_> = (0..16).map(cell).map(name).collect();
            let mut palette = layer.clone();
            palette.sort_unstable();
            palette.dedup();
            let indices: Vec<_> = (0..64).map(|at| palette.partition_point(|it| *it < layer[at % 16]) as u16).collect();
            Paletted::new(palette, &indices, 1)
        })
    }
}

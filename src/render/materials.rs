//! How blocks look: a table from block ids to pictures and flags.

use std::sync::Arc;

use super::{gpu::Gpu, picture_atlas::PictureAtlas};
use crate::voxel::{Block, Draw, Group, Side, Textures, srgb_to_linear};

/// How one block looks: the shaders' `Material`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Material {
    pictures: [u32; 6],
    flags: u32,
    /// A factor on the pictures' colour, a byte for each channel.
    colour: u32,
    /// The mean colour of the top face. The last byte says whether the block's quads may overlap.
    top: u32,
    /// For bare soil, the id of the turf that hangs over it on a steep green slope. Otherwise its own.
    turf: u32,
    /// The colour of the light that it gives or passes. The last byte says whether it has one.
    light: u32,
}

/// The bits of a material's flags.
pub mod flags {
    pub const ROCK: u32 = 1;
    pub const SHINY: u32 = 2;
    pub const METAL: u32 = 4;
    /// A green colour, which is what small leaves are made of.
    pub const GREEN: u32 = 8;
    /// A globe's glass, which bends no light.
    pub const CLEAR: u32 = 16;
    pub const TINTED: u32 = 1 << 16;
    pub const TURNS: u32 = 1 << 17;
    pub const COVER: u32 = 1 << 18;
    pub const LEAFY: u32 = 1 << 19;
    pub const ORE: u32 = 1 << 20;
    pub const LIQUID: u32 = 1 << 21;
    pub const GLOWS: u32 = 1 << 22;
    pub const FLOWS: u32 = 1 << 23;
}

pub struct Materials {
    pub pictures: PictureAtlas,
    pub table: wgpu::Buffer,
    textures: Arc<Textures>,
    entries: Vec<Material>,
    /// How many blocks `entries` has.
    known: usize,
}

impl Materials {
    pub fn new(gpu: &Gpu, textures: Arc<Textures>) -> Self {
        let table = gpu.buffer("materials", 64, wgpu::BufferUsages::STORAGE);
        Self { pictures: PictureAtlas::new(gpu, &textures.0), table, textures, entries: Vec::new(), known: 0 }
    }

    /// Adds the blocks that have been named since the last call, and starts afresh if the textures have changed.
    pub fn update(&mut self, gpu: &Gpu, textures: &Arc<Textures>) {
        if !Arc::ptr_eq(&self.textures, textures) {
            *self = Self::new(gpu, textures.clone());
        }
        let new = Block::made_after(self.known);
        if !new.is_empty() {
            self.known += new.len();
            self.entries.resize(Block::id_limit(), Material::default());
            new.into_iter()
                .for_each(|block| self.entries[block.id()] = material(block, &self.textures, &self.pictures));
            gpu.refill(&mut self.table, bytemuck::cast_slice(&self.entries));
        }
    }
}

fn material(block: Block, textures: &Textures, atlas: &PictureAtlas) -> Material {
    let kind = block.kind();
    let colour = block.colour().map_or([1.0; 3], |colour| colour.map(srgb_to_linear));
    let pack = |colour: [f32; 3], last: bool| {
        let [r, g, b] = colour.map(|channel| (channel.sqrt() * 255.0).round() as u8);
        u32::from_le_bytes([r, g, b, last.into()])
    };
    let flags = [
        (flags::ROCK, kind.group == Group::Rock),
        (flags::SHINY, kind.shiny || kind.group == Group::Glass),
        (flags::METAL, kind.group == Group::Metal),
        (flags::GREEN, colour[1] > 1.15 * colour[0] && colour[1] > 1.8 * colour[2]),
        (flags::CLEAR, block == Block::globe_glass()),
        (flags::TINTED, kind.tinted),
        (flags::TURNS, kind.turns),
        (flags::COVER, kind.cover),
        (flags::LEAFY, kind.draw == Draw::CutOut),
        (flags::ORE, kind.group == Group::Ore),
        (flags::LIQUID, kind.draw == Draw::Liquid),
        (flags::GLOWS, kind.light > 0),
        (flags::FLOWS, kind.flow > 0),
    ];
    Material {
        pictures: Side::ALL.map(|side| atlas.places[textures.layer(block, side)]),
        flags: flags.into_iter().filter_map(|(flag, is_on)| is_on.then_some(flag)).sum(),
        colour: pack(colour, false),
        top: pack(textures.0[textures.layer(block, Side::Up)].mean, matches!(kind.draw, Draw::Opaque | Draw::CutOut)),
        turf: if block.name() == "dirt" { Block::built_in("grass") } else { block }.id() as u32,
        light: kind.light_colour.map_or(0, |colour| pack(colour.linear().into(), true)),
    }
}

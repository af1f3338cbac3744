//! How blocks look: a table from block ids to pictures and flags.

use std::sync::Arc;

use super::{gpu::Gpu, picture_atlas::PictureAtlas};
use crate::voxel::{Block, Draw, Group, Side, Textures, srgb_to_linear};

/// One entry of `materials` in `frame.wgsl`.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Material {
    pictures: [u32; 6],
    flags: u32,
    /// A factor on the pictures' colour.
    colour: [u8; 4],
    /// The mean colour of its top, and then whether its quads may overlap.
    top: [u8; 4],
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
    pub fn new(gpu: &Gpu) -> Self {
        let (textures, table) = (Textures::get(), gpu.buffer("materials", 64, wgpu::BufferUsages::STORAGE));
        Self { pictures: PictureAtlas::new(gpu, &textures.0), table, textures, entries: Vec::new(), known: 0 }
    }

    /// Adds the blocks that have been named since the last call, and starts afresh if the textures have changed.
    pub fn update(&mut self, gpu: &Gpu) {
        if !Arc::ptr_eq(&self.textures, &Textures::get()) {
            *self = Self::new(gpu);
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
        [r, g, b, last.into()]
    };
    // In the order of the flags in `frame.wgsl`.
    let flags = [
        kind.tinted,
        kind.turns,
        kind.cover,
        kind.draw == Draw::CutOut,
        kind.group == Group::Ore,
        kind.draw == Draw::Liquid,
        kind.light > 0,
        kind.flow > 0,
    ];
    Material {
        pictures: Side::ALL.map(|side| atlas.places[textures.layer(block, side)]),
        flags: (16..).zip(flags).map(|(bit, flag)| u32::from(flag) << bit).sum(),
        colour: pack(colour, false),
        top: pack(textures.0[textures.layer(block, Side::Up)].mean, matches!(kind.draw, Draw::Opaque | Draw::CutOut)),
    }
}

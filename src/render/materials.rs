//! How blocks look: their pictures as a texture array, and a table from block ids to pictures and flags.

use glam::{Vec3, Vec4};

use super::gpu::Gpu;
use crate::voxel::{Block, Draw, Side, TEXTURE_SIZE, Texture, Textures, linear_to_srgb, srgb_to_linear};

const MIP_LEVELS: u32 = TEXTURE_SIZE.ilog2() + 1;

/// One entry of `materials` in `frame.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Material {
    pictures: [u8; 6],
    flags: u16,
    /// A factor on the pictures' colour.
    colour: [u8; 4],
    /// The mean colour of its top, and then whether its quads may overlap.
    top: [u8; 4],
}

pub struct Materials {
    pub pictures: wgpu::TextureView,
    pub table: wgpu::Buffer,
    entries: Vec<Material>,
}

impl Materials {
    pub fn new(gpu: &Gpu) -> Self {
        let textures = &Textures::get().0;
        let (edge, layers) = (TEXTURE_SIZE as u32, textures.len() as u32);
        let (format, usage) = (wgpu::TextureFormat::Rgba8UnormSrgb, wgpu::TextureUsages::COPY_DST);
        let pictures = gpu.texture("pictures", [edge, edge, layers], MIP_LEVELS, format, usage);
        for mip in 0..MIP_LEVELS {
            let texels: Vec<_> = textures.iter().flat_map(|texture| shrunk(texture, 1 << mip)).collect();
            gpu.paint(&pictures, mip, [0, 0], [edge >> mip, edge >> mip, layers], &texels);
        }
        Self { pictures, table: gpu.buffer("materials", 16, wgpu::BufferUsages::STORAGE), entries: Vec::new() }
    }

    /// Adds the colour blocks that have been named since the last call.
    pub fn update(&mut self, gpu: &Gpu) {
        let new = self.entries.len()..Block::id_limit();
        if !new.is_empty() {
            self.entries.extend(new.map(|id| material(Block::from_id(id as u16))));
            gpu.refill(&mut self.table, bytemuck::cast_slice(&self.entries));
        }
    }
}

fn material(block: Block) -> Material {
    let (textures, kind) = (Textures::get(), block.kind());
    let is_colour = kind.name.is_empty() && kind.texture(Side::Up) == "plain";
    let colour = is_colour.then(|| block.colour()).flatten().map_or([1.0; 3], |colour| colour.map(srgb_to_linear));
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
        kind.name.ends_with("_ore"),
        kind.draw == Draw::Liquid,
        kind.light > 0,
        kind.flow > 0,
    ];
    Material {
        pictures: Side::ALL.map(|side| textures.layer(block, side) as u8),
        flags: (0..).zip(flags).map(|(bit, flag)| u16::from(flag) << bit).sum(),
        colour: pack(colour, false),
        top: pack(textures.0[textures.layer(block, Side::Up)].mean, matches!(kind.draw, Draw::Opaque | Draw::CutOut)),
    }
}

/// A picture with `factor` texels averaged along each axis. Clear texels take the picture's mean colour, so that
/// filtering never pulls in a dark fringe.
fn shrunk(texture: &Texture, factor: usize) -> impl Iterator<Item = [u8; 4]> {
    let edge = TEXTURE_SIZE / factor;
    (0..edge * edge).map(move |index| {
        let first = (index / edge * TEXTURE_SIZE + index % edge) * factor;
        let weighted = |within: usize| {
            let [r, g, b, a] = texture.texels[first + within / factor * TEXTURE_SIZE + within % factor];
            Vec3::from([r, g, b].map(srgb_to_linear)).extend(1.0) * f32::from(a)
        };
        let sum: Vec4 = (0..factor * factor).map(weighted).sum();
        let [r, g, b] = if sum.w > 0.0 { (sum.truncate() / sum.w).into() } else { texture.mean }.map(linear_to_srgb);
        [r, g, b, (sum.w / (factor * factor) as f32).round() as u8]
    })
}

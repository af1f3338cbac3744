//! The blocks' pictures on the GPU. A device may have as few as 256 layers to a texture, so many share each page.
//!
//! A picture lies in the middle of a cell twice as wide, with its edges drawn out to the cell's. So at no mip level does
//! filtering reach a neighbour.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::gpu::Gpu;
use crate::voxel::{TEXTURE_SIZE, Texture, linear_to_srgb, srgb_to_linear};

/// The widest page that every device has.
const PAGE: usize = 2048;
/// With their mip levels, 256 MiB. If the pictures need more, the largest are halved until they fit.
const MOST_PAGES: usize = 12;
const LEAST_CELL: usize = 2 * TEXTURE_SIZE;

pub struct PictureAtlas {
    pub view: wgpu::TextureView,
    /// For each texture, from the lowest bit: x and y in its page, 11 bits each; log2 of its width over 16, and of the
    /// page's over 32, 3 bits each; its page.
    pub places: Vec<u32>,
}

impl PictureAtlas {
    pub fn new(gpu: &Gpu, textures: &[Texture]) -> Self {
        let area = |widest: usize| textures.iter().map(|it| 4 * it.size.min(widest).pow(2)).sum::<usize>();
        let mut widest = textures.iter().map(|texture| texture.size).max().unwrap_or(TEXTURE_SIZE);
        while widest > TEXTURE_SIZE && area(widest) > MOST_PAGES * PAGE * PAGE {
            widest /= 2;
        }
        let page = (area(widest) - 1).isqrt().max(1).saturating_add(1).next_power_of_two().min(PAGE);
        // OpenGL takes a texture with one layer for one that is not an array.
        let pages = area(widest).div_ceil(page * page).max(2);
        let mips = widest.ilog2() + 1;
        let mut levels: Vec<_> = (0..mips).map(|mip| vec![[0; 4]; (page >> mip).pow(2) * pages]).collect();

        // Squares that come largest first fill a Z-order curve with no gap.
        let mut order: Vec<_> = (0..textures.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(textures[index].size));
        let chains: Vec<_> = order.par_iter().map(|&index| mip_chain(&textures[index], widest)).collect();
        let mut places = vec![0; textures.len()];
        let mut used = 0;
        for (index, chain) in order.into_iter().zip(chains) {
            let size = textures[index].size.min(widest);
            let per_page = (page / LEAST_CELL).pow(2);
            let along =
                |first: usize| (0..8).map(|bit| ((used % per_page) >> (2 * bit + first) & 1) << bit).sum::<usize>();
            let x = along(0) * LEAST_CELL;
            let y = along(1) * LEAST_CELL;
            let layer = used / per_page;
            used += (2 * size / LEAST_CELL).pow(2);
            for (mip, (level, picture)) in levels.iter_mut().zip(chain).enumerate() {
                let edge = size >> mip;
                let width = page >> mip;
                let inside = |at: usize| at.saturating_sub(edge / 2).min(edge - 1);
                for row in 0..2 * edge {
                    let cell = &mut level[(layer * width + (y >> mip) + row) * width + (x >> mip)..][..2 * edge];
                    cell.iter_mut()
                        .enumerate()
                        .for_each(|(at, texel)| *texel = picture[inside(row) * edge + inside(at)]);
                }
            }
            let sizes = (size / TEXTURE_SIZE).ilog2() << 22 | (page / LEAST_CELL).ilog2() << 25;
            places[index] = ((x + size / 2) | (y + size / 2) << 11 | layer << 28) as u32 | sizes;
        }
        let format = wgpu::TextureFormat::Rgba8UnormSrgb;
        let usage = wgpu::TextureUsages::COPY_DST;
        let [page, pages] = [page, pages].map(|count| count as u32);
        let view = gpu.texture("pictures", [page, page, pages], mips, format, usage);
        (0..)
            .zip(levels)
            .for_each(|(mip, texels)| gpu.paint(&view, mip, [0, 0], [page >> mip, page >> mip, pages], &texels));
        Self { view, places }
    }
}

/// A picture at each size from `widest`, or its own, down to one texel. Clear texels take its mean colour, so that
/// filtering never pulls in a dark fringe.
fn mip_chain(texture: &Texture, widest: usize) -> Vec<Vec<[u8; 4]>> {
    let weighted = |&[r, g, b, a]: &[u8; 4]| Vec3::from([r, g, b].map(srgb_to_linear)).extend(1.0) * f32::from(a);
    let clear = texture.mean.map(linear_to_srgb);
    let encoded = |sum: &Vec4| {
        let [r, g, b] = if sum.w > 0.0 { (sum.truncate() / sum.w).to_array().map(linear_to_srgb) } else { clear };
        [r, g, b, sum.w.round() as u8]
    };
    let texels = texture.read_texels();
    let mut level: Vec<_> = texels.iter().map(weighted).collect();
    let mut chain = Vec::new();
    if texture.size <= widest {
        chain.push(texels.iter().map(|&it| if it[3] > 0 { it } else { [clear[0], clear[1], clear[2], 0] }).collect());
    }
    for edge in (0..texture.size.ilog2()).rev().map(|power| 1usize << power) {
        let mean = |index: usize| {
            let first = (index / edge * 2 * edge + index % edge) * 2;
            [0, 1, 2 * edge, 2 * edge + 1].map(|step| level[first + step]).into_iter().sum::<Vec4>() / 4.0
        };
        level = (0..edge * edge).map(mean).collect();
        chain.extend((edge <= widest).then(|| level.iter().map(encoded).collect()));
    }
    chain
}

//! The pictures on the blocks, from `assets/textures`.

use std::{io::Cursor, sync::LazyLock};

use include_dir::{Dir, include_dir};

use super::{Block, Side, block::SIDEWAYS};

/// Texels along a texture's edge.
pub const TEXTURE_SIZE: usize = 16;

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/textures");

pub struct Texture {
    pub name: &'static str,
    /// sRGB with straight alpha, top row first.
    pub texels: Vec<[u8; 4]>,
    /// The mean of its visible texels, in linear light.
    pub mean: [f32; 3],
}

impl Texture {
    fn sideways(&self, name: &'static str) -> Self {
        let texel = |index: usize| self.texels[index % TEXTURE_SIZE * TEXTURE_SIZE + index / TEXTURE_SIZE];
        Self { name, texels: (0..self.texels.len()).map(texel).collect(), mean: self.mean }
    }
}

/// Every texture, in the order of their names.
pub struct Textures(pub Vec<Texture>);

impl Textures {
    pub fn get() -> &'static Self {
        static TEXTURES: LazyLock<Textures> = LazyLock::new(|| {
            let mut all: Vec<_> = FILES.files().filter_map(decode).collect();
            let named = Block::all().flat_map(|block| Side::ALL.map(|side| block.kind().texture(side)));
            for name in named.collect::<std::collections::BTreeSet<_>>() {
                let upright = all.iter().find(|texture| name.strip_suffix(SIDEWAYS) == Some(texture.name));
                all.extend(upright.map(|upright| upright.sideways(name)));
            }
            all.sort_by_key(|texture| texture.name);
            Textures(all)
        });
        &TEXTURES
    }

    /// The index of the texture on one face of a block.
    pub fn layer(&self, block: Block, side: Side) -> usize {
        let find = |name: &str| self.0.binary_search_by_key(&name, |texture| texture.name);
        find(block.kind().texture(side)).or_else(|_| find("unknown")).unwrap_or(0)
    }

    /// The sRGB colour of a block seen from afar and above.
    pub fn colour(&self, block: Block) -> [u8; 3] {
        block.colour().unwrap_or_else(|| self.0[self.layer(block, Side::Up)].mean.map(linear_to_srgb))
    }
}

fn decode(file: &'static include_dir::File<'static>) -> Option<Texture> {
    let mut decoder = png::Decoder::new(Cursor::new(file.contents()));
    decoder.set_transformations(png::Transformations::normalize_to_color8() | png::Transformations::ALPHA);
    let mut reader = decoder.read_info().ok()?;
    let mut bytes = vec![0; reader.output_buffer_size()?];
    let info = reader.next_frame(&mut bytes).ok()?;
    let (width, height, channels) = (info.width as usize, info.height as usize, info.color_type.samples());
    let texel = |index: usize| {
        let (x, y) = (index % TEXTURE_SIZE * width / TEXTURE_SIZE, index / TEXTURE_SIZE * height / TEXTURE_SIZE);
        match bytes[(y * width + x) * channels..][..channels] {
            [r, g, b, a] => Some([r, g, b, a]),
            [grey, a] => Some([grey, grey, grey, a]),
            _ => None,
        }
    };
    let texels: Vec<_> = (0..TEXTURE_SIZE * TEXTURE_SIZE).map(texel).collect::<Option<_>>()?;
    let weight: f32 = texels.iter().map(|texel| f32::from(texel[3])).sum();
    let mean = std::array::from_fn(|channel| {
        texels.iter().map(|texel| srgb_to_linear(texel[channel]) * f32::from(texel[3])).sum::<f32>() / weight.max(1.0)
    });
    Some(Texture { name: file.path().file_stem()?.to_str()?, texels, mean })
}

pub fn srgb_to_linear(value: u8) -> f32 {
    let value = f32::from(value) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_to_srgb(value: f32) -> u8 {
    let encoded = if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 };
    (encoded * 255.0).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_face_of_every_block_has_its_texture() {
        let textures = Textures::get();
        for block in Block::all().filter(|&block| block != Block::AIR).chain(Block::coloured([1, 2, 3])) {
            for side in Side::ALL {
                assert_eq!(textures.0[textures.layer(block, side)].name, block.kind().texture(side));
            }
        }
    }
}

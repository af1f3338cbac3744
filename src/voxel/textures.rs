//! The pictures on the blocks, from `assets/textures` and from packs.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Cursor,
    sync::{Arc, LazyLock, OnceLock},
};

use include_dir::{Dir, include_dir};

use super::{Block, BlockSet, Side, block::SIDEWAYS, linear_to_srgb, srgb_to_linear};

/// Texels along the edge of the smallest texture, which is the size of the built-in ones.
pub const TEXTURE_SIZE: usize = 16;
const WIDEST: usize = 256;

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/textures");

static BUILT_IN: LazyLock<Vec<Texture>> = LazyLock::new(|| {
    let decode =
        |file: &include_dir::File| Texture::decode(file.path().file_stem()?.to_str()?, file.contents().into()).ok();
    FILES.files().filter_map(decode).collect()
});

/// sRGB with straight alpha, top row first.
pub type Texels = Box<[[u8; 4]]>;

/// Cheap to clone. It holds its file, and its texels only once they are asked for.
#[derive(Clone, Debug)]
pub struct Texture {
    pub name: String,
    /// Texels along its edge: a power of two.
    pub size: usize,
    /// The mean of its visible texels, in linear light.
    pub mean: [f32; 3],
    png: Arc<[u8]>,
    /// Whether its rows are the file's columns.
    is_sideways: bool,
    texels: Arc<OnceLock<Texels>>,
}

#[derive(Debug, thiserror::Error)]
pub enum TextureError {
    #[error("it is not a whole PNG picture ({0}); save it again as PNG")]
    NotPng(#[from] png::DecodingError),
    #[error("its palette ends within a colour; save it again as PNG")]
    BrokenPalette,
    #[error("it is {width}×{height} pixels; make it a square from {TEXTURE_SIZE} to {WIDEST} wide")]
    Size { width: usize, height: usize },
}

impl Texture {
    /// Reads a PNG of any kind. Of a strip of squares, which is an animation, it takes the top one.
    pub fn decode(name: &str, png: Arc<[u8]>) -> Result<Self, TextureError> {
        let texels = read_png(&png)?;
        let weight: f32 = texels.iter().map(|texel| f32::from(texel[3])).sum();
        let mean = std::array::from_fn(|channel| {
            let light = texels.iter().map(|texel| srgb_to_linear(texel[channel]) * f32::from(texel[3]));
            light.sum::<f32>() / weight.max(1.0)
        });
        Ok(Self {
            name: name.into(),
            size: texels.len().isqrt(),
            mean,
            png,
            is_sideways: false,
            texels: Arc::default(),
        })
    }

    pub fn renamed(&self, name: String) -> Self {
        Self { name, ..self.clone() }
    }

    pub fn texels(&self) -> &[[u8; 4]] {
        self.texels.get_or_init(|| self.read_texels())
    }

    /// Like [`Self::texels`], without keeping them.
    pub fn read_texels(&self) -> Texels {
        let upright = read_png(&self.png).expect("it was decoded once already");
        let turned = |index: usize| upright[index % self.size * self.size + index / self.size];
        if self.is_sideways { (0..upright.len()).map(turned).collect() } else { upright }
    }

    /// The texel at a place from 0 to 1, to the right and down.
    pub fn at(&self, place: [f32; 2]) -> [u8; 4] {
        let [u, v] = place.map(|along| ((along * self.size as f32) as usize).min(self.size - 1));
        self.texels()[v * self.size + u]
    }

    fn sideways(&self, name: &str) -> Self {
        Self { is_sideways: true, texels: Arc::default(), ..self.renamed(name.into()) }
    }
}

fn read_png(bytes: &[u8]) -> Result<Texels, TextureError> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8() | png::Transformations::ALPHA);
    let mut reader = decoder.read_info()?;
    // The `png` crate would panic at this.
    let png::Info { color_type, palette, .. } = reader.info();
    if *color_type == png::ColorType::Indexed && palette.as_ref().is_some_and(|it| it.len() % 3 != 0) {
        return Err(TextureError::BrokenPalette);
    }
    let [width, height] = [reader.info().width, reader.info().height].map(|pixels| pixels as usize);
    if !(TEXTURE_SIZE..=WIDEST).contains(&width) || height % width != 0 || height > width * WIDEST {
        return Err(TextureError::Size { width, height });
    }
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let channels = reader.next_frame(&mut bytes)?.color_type.samples();
    let size = width.next_power_of_two();
    let texel = |index: usize| {
        let x = index % size * width / size;
        let y = index / size * width / size;
        match bytes[(y * width + x) * channels..][..channels] {
            [r, g, b, a] => [r, g, b, a],
            [grey, a] => [grey, grey, grey, a],
            _ => [0; 4],
        }
    };
    Ok((0..size * size).map(texel).collect())
}

/// Every texture, in the order of their names.
#[derive(Debug)]
pub struct Textures(pub Vec<Texture>);

impl Textures {
    /// The textures of a world with no packs.
    pub fn built_in() -> &'static Arc<Self> {
        static PLAIN: LazyLock<Arc<Textures>> =
            LazyLock::new(|| Arc::new(Textures::new(Vec::new(), BlockSet::built_in())));
        &PLAIN
    }

    pub fn is_built_in(name: &str) -> bool {
        FILES.contains(format!("{name}.png"))
    }

    /// The built-in textures and more, for a set of blocks. Of two with one name, the later stays.
    pub fn new(added: Vec<Texture>, blocks: &BlockSet) -> Self {
        let mut all: BTreeMap<_, _> = BUILT_IN.iter().cloned().chain(added).map(|it| (it.name.clone(), it)).collect();
        let named = blocks.all().flat_map(|block| Side::ALL.map(|side| block.kind().texture(side)));
        for name in named.collect::<BTreeSet<_>>() {
            let sideways = name.strip_suffix(SIDEWAYS).and_then(|upright| all.get(upright)).map(|it| it.sideways(name));
            all.extend(sideways.map(|texture| (name.into(), texture)));
        }
        Self(all.into_values().collect())
    }

    /// The index of the texture on one face of a block.
    pub fn layer(&self, block: Block, side: Side) -> usize {
        let find = |name: &str| self.0.binary_search_by_key(&name, |texture| &texture.name);
        find(block.kind().texture(side)).or_else(|_| find("unknown")).unwrap_or(0)
    }

    /// The sRGB colour of a block seen from afar and above.
    pub fn colour(&self, block: Block) -> [u8; 3] {
        block.colour().unwrap_or_else(|| self.0[self.layer(block, Side::Up)].mean.map(linear_to_srgb))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_png_whose_palette_ends_within_a_colour_is_refused() {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 16, 16);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(vec![1, 2, 3, 4]);
        encoder.write_header().unwrap().write_image_data(&[0; 256]).unwrap();
        assert!(matches!(Texture::decode("a", file.into()), Err(TextureError::BrokenPalette)));
    }

    #[test]
    fn every_face_of_every_block_has_its_texture() {
        let textures = Textures::built_in();
        for block in BlockSet::built_in().all().filter(|&block| block != Block::AIR).chain(Block::coloured([1, 2, 3])) {
            for side in Side::ALL {
                assert_eq!(textures.0[textures.layer(block, side)].name, block.kind().texture(side));
            }
        }
    }
}

//! The pixels of one tile, a list for each picture.

use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::PathBuf,
};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::{
    exchange::{
        MapArea, Pixels, encode_png,
        map::{GroundPixel, ground_tile},
    },
    voxel::{Block, Cancelled, Progress},
    world::Land,
};

pub struct Planes {
    size: (u32, u32),
    /// Of the ground and of the water over it; NaN where there is none.
    pub heights: Vec<[f32; 2]>,
    slope: Vec<u8>,
    normals: Vec<[u8; 3]>,
    flow: Vec<[u8; 3]>,
    colour: Vec<[u8; 3]>,
    biome: Vec<u8>,
    material: Vec<Block>,
}

enum Picture<'a> {
    Colours(&'a [[u8; 3]]),
    Slope,
    Biome(u8),
    Material(Block),
}

impl Planes {
    pub fn draw(land: &Land, area: MapArea, progress: Progress) -> Result<Self, Cancelled> {
        let count = area.size.0 as usize * area.size.1 as usize;
        let mut planes = Self {
            size: area.size,
            heights: vec![[0.0; 2]; count],
            slope: vec![0; count],
            normals: vec![[0; 3]; count],
            flow: vec![[0; 3]; count],
            colour: vec![[0; 3]; count],
            biome: vec![0; count],
            material: vec![Block::AIR; count],
        };
        let put = |first: usize, row: &[GroundPixel]| {
            for (index, pixel) in (first..).zip(row) {
                planes.heights[index] = [pixel.height, pixel.water];
                planes.slope[index] = (pixel.degrees * (255.0 / 90.0) + 0.5) as u8;
                planes.normals[index] = pixel.normal;
                planes.flow[index] = pixel.flow;
                planes.colour[index] = pixel.colour;
                planes.biome[index] = pixel.biome;
                planes.material[index] = pixel.material;
            }
        };
        area.fill(&|key| ground_tile(land, key), put, progress)?;
        Ok(planes)
    }

    /// Writes all but the heights, and gives the stems of the masks' files. There is one for whatever occurs in the tile.
    pub fn write_pictures(&self, land: &Land, path_of: &(dyn Fn(&str) -> PathBuf + Sync)) -> io::Result<Vec<String>> {
        let materials: FxHashSet<_> = self.material.chunk_by(|a, b| a == b).map(|run| run[0]).collect();
        let materials = materials.into_iter().filter(|block| *block != Block::AIR);
        let biomes: FxHashSet<_> = self.biome.chunk_by(|a, b| a == b).map(|run| run[0]).collect();
        let biomes = (0..).zip(&land.generator().recipe().biomes).filter(|(index, _)| biomes.contains(index));
        // Its number keeps two biomes apart whose names differ only in signs that a file's name cannot have.
        let mut masks: Vec<_> = biomes
            .map(|(index, it)| (format!("biome_{index:02}_{}", file_safe(&it.name)), Picture::Biome(index)))
            .collect();
        masks
            .extend(materials.map(|block| (format!("material_{}", file_safe(block.name())), Picture::Material(block))));
        let stems = masks.iter().map(|(stem, _)| stem.clone()).collect();
        let others = [("colour", &self.colour), ("normals", &self.normals), ("flow", &self.flow)];
        let mut pictures: Vec<_> = others.map(|(stem, plane)| (stem.to_owned(), Picture::Colours(plane))).into();
        pictures.push(("slope".into(), Picture::Slope));
        pictures.extend(masks);
        pictures.into_iter().par_bridge().try_for_each(|(stem, picture)| self.write(&picture, path_of(&stem)))?;
        Ok(stems)
    }

    fn write(&self, picture: &Picture<'_>, path: PathBuf) -> io::Result<()> {
        fn mask<T: PartialEq>(plane: &[T], wanted: &T) -> Vec<u8> {
            plane.iter().map(|own| if own == wanted { 255 } else { 0 }).collect()
        }
        let mut file = BufWriter::new(File::create(path)?);
        let mut encode = |pixels: Pixels<'_>| encode_png(&mut file, self.size, pixels);
        match picture {
            Picture::Colours(plane) => encode(Pixels::Rgb(plane)),
            Picture::Slope => encode(Pixels::Grey8(&self.slope)),
            Picture::Biome(biome) => encode(Pixels::Grey8(&mask(&self.biome, biome))),
            Picture::Material(block) => encode(Pixels::Grey8(&mask(&self.material, block))),
        }?;
        file.flush()
    }
}

fn file_safe(name: &str) -> String {
    name.chars().take(40).map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect()
}

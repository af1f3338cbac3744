//! Maps: the land from above, one voxel to a pixel, with +X to the right and +Z down.

mod edited_heights;
mod file;
mod ground;
mod layer;
#[cfg(test)]
mod tests;
mod top_view;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use self::{
    edited_heights::edited_heights,
    top_view::{Top, top_view},
};
pub use self::{
    file::{MapFileError, MapFormat},
    ground::{GroundPixel, ground_tile},
    layer::{MapLayer, UnknownLayer},
};
use crate::{
    field::Points,
    recipe::Recipe,
    terrain::centres,
    voxel::{
        AREA, Block, Cancelled, ChunkKey, EDGE, Level, Progress, VoxelBox, VoxelPos, linear_to_srgb, srgb_to_linear,
    },
    world::Land,
};

/// What shows where there is no land at all.
const VOID: [u8; 3] = [14, 18, 28];
/// In linear light.
const SHALLOWS: Vec3 = Vec3::new(0.06, 0.3, 0.42);
const DEEPS: Vec3 = Vec3::new(0.008, 0.04, 0.16);
const GREAT_WATERS: Vec3 = Vec3::new(0.05, 0.22, 0.33);

/// What black and white stand for on a map of heights or of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Normalise {
    /// A range worked out from the recipe, so that maps agree; it widens only for edits that lie outside it
    #[default]
    Global,
    /// This picture's own lowest and highest values
    Local,
}

/// The voxels that a map shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapArea {
    pub level: Level,
    /// The x and z of the voxel at the top left.
    pub corner: [i64; 2],
    pub size: (u32, u32),
}

impl MapArea {
    /// `centre` is in blocks.
    pub fn around(centre: [f64; 2], size: (u32, u32), level: Level) -> Self {
        let corner = |at: f64, pixels: u32| (at / level.voxel_size()).floor() as i64 - i64::from(pixels / 2);
        Self { level, corner: [corner(centre[0], size.0), corner(centre[1], size.1)], size }
    }

    pub fn voxels(self) -> VoxelBox {
        let [x, z] = self.corner;
        let (width, height) = self.size;
        let last = VoxelPos::new(x + i64::from(width) - 1, 0, z + i64::from(height) - 1);
        VoxelBox::new(self.level, VoxelPos::new(x, 0, z), last)
    }

    /// Has `tile` make the 32 × 32 pixels of each column of chunks, on the current rayon pool. `put` gets them in short
    /// rows, each with the index of its first pixel in the whole area.
    pub fn fill<T: Send>(
        self,
        tile: &(dyn Fn(ChunkKey) -> Vec<T> + Sync),
        mut put: impl FnMut(usize, &[T]),
        progress: Progress,
    ) -> Result<(), Cancelled> {
        const BATCH: usize = 1024;
        let voxels = self.voxels();
        let mut keys: Vec<_> = voxels.chunks().collect();
        // Row by row, the erosion under one row would have left its cache before the next came to it.
        let first = voxels.min.chunk(self.level).pos.0;
        keys.sort_by_cached_key(|key| z_order((key.pos.0 - first).as_uvec3()));
        for (done, batch) in keys.chunks(BATCH).enumerate() {
            progress((done * BATCH) as f64 / keys.len() as f64)?;
            let tiles: Vec<_> = batch.par_iter().map(|&key| tile(key)).collect();
            for (key, tile) in batch.iter().zip(tiles) {
                let Some(part) = key.voxels().overlap(voxels) else { continue };
                for at in (part.min.0.z..=part.max.0.z).map(|z| VoxelPos(part.min.0.with_z(z))) {
                    put(voxels.index_of(at), &tile[at.index()..][..part.size().x as usize]);
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
struct Pixel {
    colour: [u8; 3],
    /// A height in blocks, a field's value or a biome's index; NaN for none.
    value: f32,
    /// Whether it is a height that edits have moved.
    is_edited: bool,
}

impl Pixel {
    const EMPTY: Self = Self::new(VOID, f32::NAN);

    const fn new(colour: [u8; 3], value: f32) -> Self {
        Self { colour, value, is_edited: false }
    }

    fn grey(value: f64) -> Self {
        Self::new([0; 3], value as f32)
    }
}

pub struct Map {
    pub area: MapArea,
    pub layer: MapLayer,
    pixels: Vec<Pixel>,
    global_range: [f32; 2],
}

impl Map {
    /// Works on the current rayon pool, and calls `progress` for each square of 32 × 32 pixels.
    pub fn draw(land: &Land, area: MapArea, layer: MapLayer, progress: &(dyn Fn() + Sync)) -> Self {
        let draw_tile = |key| {
            let mut pixels = tile(land, key, layer);
            add_great_waters(land, key, layer, &mut pixels);
            progress();
            pixels
        };
        Self::from_tiles(land, area, layer, &draw_tile)
    }

    /// The `level` of a map's finest tiles, if its voxels are too wide to hold rivers and lakes, which are then drawn apart.
    pub fn watered_level(land: &Land, level: Level) -> Option<Level> {
        Some(level).filter(|&level| land.generator().has_great_waters(level))
    }

    /// Like [`Self::draw`], but only tiles of the [`Self::watered_level`] get those waters, which are slow. So tiles cannot
    /// be kept when that level changes.
    pub fn draw_tile(land: &Land, area: MapArea, layer: MapLayer, watered: Option<Level>) -> Self {
        if watered == Some(area.level) {
            return Self::draw(land, area, layer, &|| ());
        }
        Self::from_tiles(land, area, layer, &|key| tile(land, key, layer))
    }

    fn from_tiles(land: &Land, area: MapArea, layer: MapLayer, tile: &(dyn Fn(ChunkKey) -> Vec<Pixel> + Sync)) -> Self {
        let mut pixels = vec![Pixel::default(); area.size.0 as usize * area.size.1 as usize];
        _ = area.fill(tile, |first, row| pixels[first..][..row.len()].copy_from_slice(row), &|_| Ok(()));
        let global_range = match layer {
            MapLayer::Height => height_range(land, &pixels),
            MapLayer::Water => water_range(land, area),
            MapLayer::Slope => [0.0, 90.0],
            MapLayer::BiomeMask(_) | MapLayer::Material(_) => [0.0, 1.0],
            _ => [-1.0, 1.0],
        };
        Self { area, layer, pixels, global_range }
    }

    /// The height in blocks, the field's value or the biome's index at a pixel, if there is any.
    pub fn value(&self, x: u32, z: u32) -> Option<f32> {
        Some(self.pixels[z as usize * self.area.size.0 as usize + x as usize].value).filter(|value| value.is_finite())
    }

    /// The values that black and white stand for.
    pub fn range(&self, normalise: Normalise) -> [f32; 2] {
        let values = || self.pixels.iter().map(|pixel| pixel.value).filter(|value| value.is_finite());
        match (normalise, values().reduce(f32::min), values().reduce(f32::max)) {
            (Normalise::Local, Some(low), Some(high)) => [low, high],
            _ => self.global_range,
        }
    }

    fn greys(&self, [low, high]: [f32; 2]) -> impl Iterator<Item = u16> {
        // Black is dry, so no water may be.
        let least = |pixel: &Pixel| u16::from(self.layer == MapLayer::Water && pixel.value.is_finite());
        let grey = move |pixel: &Pixel| ((pixel.value - low) / (high - low) * 65_535.0).round() as u16;
        self.pixels.iter().map(move |pixel| grey(pixel).max(least(pixel)))
    }

    /// The picture, top row first. `range` is for the layers that are grey.
    pub fn colours(&self, range: [f32; 2]) -> Vec<[u8; 3]> {
        match self.layer.is_grey() {
            false => self.pixels.iter().map(|pixel| pixel.colour).collect(),
            true => self.greys(range).map(|grey| [(grey >> 8) as u8; 3]).collect(),
        }
    }

    /// The share that the biome of that index takes of all that is not empty on a biome map.
    pub fn share(&self, biome: usize) -> f64 {
        let own = self.pixels.iter().filter(|pixel| pixel.value == biome as f32).count();
        let all = self.pixels.iter().filter(|pixel| !pixel.value.is_nan()).count();
        own as f64 / all.max(1) as f64
    }
}

/// The bits of x and z in turns, so that places that are near in this order are near on the map.
fn z_order(at: glam::UVec3) -> u32 {
    (0..16).map(|bit| (at.x >> bit & 1 | (at.z >> bit & 1) << 1) << (2 * bit)).sum()
}

/// The recipe's range of heights, widened to hold those edited pixels that would be cut off.
fn height_range(land: &Land, pixels: &[Pixel]) -> [f32; 2] {
    let mut range = land.generator().height_range().map(|end| end as f32);
    for pixel in pixels.iter().filter(|pixel| pixel.is_edited) {
        // The margin keeps the floor of a pit apart from the black of an empty pixel.
        range = [range[0].min(pixel.value - 1.0), range[1].max(pixel.value)];
    }
    range
}

/// Water is drawn on the scale of the heights of the same area, which edits may have widened.
fn water_range(land: &Land, area: MapArea) -> [f32; 2] {
    if land.edits().roots().is_empty() {
        height_range(land, &[])
    } else {
        Map::draw(land, area, MapLayer::Height, &|| ()).global_range
    }
}

/// The 32 × 32 pixels of one column of chunks, x fastest.
fn tile(land: &Land, key: ChunkKey, layer: MapLayer) -> Vec<Pixel> {
    // The world's edge runs between chunks at every level.
    if !key.voxels().in_world() {
        return vec![Pixel::EMPTY; AREA];
    }
    let generator = land.generator();
    let places = || centres(&[[key.origin().0.x, key.origin().0.z]], EDGE, key.level.voxel_size());
    let of_ground = |pixel: &dyn Fn(GroundPixel) -> Pixel| ground_tile(land, key).into_iter().map(pixel).collect();
    let mut pixels: Vec<_> = match layer {
        MapLayer::Colour => return colour_tile(land, key),
        MapLayer::Slope => return of_ground(&|pixel| Pixel::grey(pixel.degrees.into())),
        MapLayer::Normals => return of_ground(&|pixel| Pixel::new(pixel.normal, pixel.height)),
        MapLayer::Flow => return of_ground(&|pixel| Pixel::new(pixel.flow, pixel.height)),
        MapLayer::Ground => return of_ground(&|pixel| Pixel::new(pixel.colour, pixel.height)),
        MapLayer::BiomeMask(biome) => {
            return of_ground(&|pixel| Pixel::grey(f64::from(usize::from(pixel.biome) == biome)));
        }
        MapLayer::Material(block) => return of_ground(&|pixel| Pixel::grey(f64::from(pixel.material == block))),
        MapLayer::Height if generator.recipe().ground.is_none() => return floating_height_tile(land, key),
        MapLayer::Height => {
            let [x, z] = places();
            let heights = heights_of(land, key, generator.survey(key.level, &x, &z).height);
            return heights.into_iter().map(|(height, is_edited)| Pixel { is_edited, ..Pixel::grey(height) }).collect();
        }
        MapLayer::Water => {
            let [x, z] = places();
            let pixel = |level: f64| if level.is_finite() { Pixel::grey(level) } else { Pixel::EMPTY };
            generator.survey(key.level, &x, &z).water.into_iter().map(pixel).collect()
        }
        MapLayer::Field(field) => {
            let [x, z] = places();
            generator.field(field, key.level, Points { x: &x, y: &[], z: &z }).into_iter().map(Pixel::grey).collect()
        }
        MapLayer::Biome => {
            let [x, z] = places();
            let colours: Vec<_> =
                (0..=generator.recipe().biomes.len()).map(|biome| generator.biome_colour(biome)).collect();
            let pixel = |biome: u8| Pixel::new(colours[usize::from(biome)], biome.into());
            generator.survey(key.level, &x, &z).biome.into_iter().map(pixel).collect()
        }
    };
    clear_outside_bounds(generator.recipe(), key, &mut pixels, Pixel::EMPTY);
    pixels
}

/// Draws the rivers and lakes that a tile's voxels are too wide to hold, on its dry land.
fn add_great_waters(land: &Land, key: ChunkKey, layer: MapLayer, pixels: &mut [Pixel]) {
    let generator = land.generator();
    let shows_water = matches!(layer, MapLayer::Colour | MapLayer::Water) && key.voxels().in_world();
    let Some(mut water) = shows_water.then(|| generator.great_waters(key)).flatten() else { return };
    clear_outside_bounds(generator.recipe(), key, &mut water, f64::NEG_INFINITY);
    let [x, z] = centres(&[[key.origin().0.x, key.origin().0.z]], EDGE, key.level.voxel_size());
    let survey = generator.survey(key.level, &x, &z);
    for index in (0..AREA).filter(|&index| water[index].is_finite() && survey.water[index].is_infinite()) {
        match layer {
            MapLayer::Colour => pixels[index].colour = GREAT_WATERS.to_array().map(linear_to_srgb),
            // Its valley is too narrow to show, and water may not lie under the ground.
            _ => pixels[index] = Pixel::grey(water[index].max(survey.height[index].ceil())),
        }
    }
}

/// Puts `empty` in each column of a tile that the generator leaves as air because of the recipe's `bounds`.
fn clear_outside_bounds<T: Copy>(recipe: &Recipe, key: ChunkKey, columns: &mut [T], empty: T) {
    if recipe.bounds.x.is_none() && recipe.bounds.z.is_none() {
        return;
    }
    let size = key.level.voxel_size();
    let is_inside = |span: Option<(f64, f64)>, centre: f64| {
        span.is_none_or(|(first, last)| (first..=last + 1.0 - size.min(1.0) / 4.0).contains(&centre))
    };
    for (index, column) in columns.iter_mut().enumerate() {
        let centre = key.voxel(index).centre(key.level).0;
        if !is_inside(recipe.bounds.x, centre.x) || !is_inside(recipe.bounds.z, centre.z) {
            *column = empty;
        }
    }
}

/// The heights of a recipe that has ground, from its smooth heights before bounds and edits. Each comes with whether an
/// edit has moved it.
fn heights_of(land: &Land, key: ChunkKey, mut ground: Vec<f64>) -> Vec<(f64, bool)> {
    let recipe = land.generator().recipe();
    if let Some((lowest, highest)) = recipe.bounds.y {
        // Where the ground lies under the world's floor, only bedrock can be left.
        let bedrock = recipe.bedrock.filter(|y| (lowest..=highest).contains(y)).map_or(f64::NAN, |y| y.floor() + 1.0);
        for height in &mut ground {
            *height = if *height > lowest { height.min(highest + 1.0) } else { bedrock };
        }
    }
    clear_outside_bounds(recipe, key, &mut ground, f64::NAN);
    let mut heights: Vec<_> = ground.iter().map(|&height| (height, false)).collect();
    for (column, height) in edited_heights(land, key, &ground) {
        heights[column] = (height, true);
    }
    heights
}

/// The heights of a recipe that has no ground: the top of whatever is there.
fn floating_height_tile(land: &Land, key: ChunkKey) -> Vec<Pixel> {
    let height =
        |top: Top| if top.block == Block::AIR { f64::NAN } else { (top.y + 1) as f64 * key.level.voxel_size() };
    let mut pixels: Vec<_> = top_view(land, key).into_iter().map(height).map(Pixel::grey).collect();
    for (column, _) in edited_heights(land, key, &[f64::INFINITY; AREA]) {
        pixels[column].is_edited = true;
    }
    pixels
}

fn encode_srgb(linear: Vec3) -> [u8; 3] {
    static ENCODED: std::sync::LazyLock<[u8; 2048]> =
        std::sync::LazyLock::new(|| std::array::from_fn(|step| linear_to_srgb(step as f32 / 2047.0)));
    linear.to_array().map(|channel| ENCODED[((channel * 2047.0) as u32).min(2047) as usize])
}

/// A colour in linear light, seen through so many metres of water.
fn through_water(colour: Vec3, depth: f32) -> Vec3 {
    let depth = depth.clamp(0.5, 1e4);
    let murk = 0.45 + 0.55 * depth / (depth + 2.0);
    let deep = depth / (depth + 18.0);
    colour * (1.0 - murk) * 0.6 + (SHALLOWS + (DEEPS - SHALLOWS) * deep) * murk
}

/// Like [`through_water`], for a pixel's colour.
pub fn under_water(colour: [u8; 3], depth: f32) -> [u8; 3] {
    encode_srgb(through_water(colour.map(srgb_to_linear).into(), depth))
}

fn colour_tile(land: &Land, key: ChunkKey) -> Vec<Pixel> {
    let recipe = land.generator().recipe();
    let size = key.level.voxel_size();
    let tops = top_view(land, key);
    let relief = land.generator().relief(key);
    let mut paints: Vec<(Block, Vec3, bool)> = Vec::new();
    let pixel = |index: usize| {
        let top = tops[index];
        let x = index % EDGE;
        let z = index / EDGE;
        if top.block == Block::AIR && !top.is_wet {
            return Pixel::EMPTY;
        }
        // Relief is known at every second corner between voxels.
        let corner = |i: usize, j: usize| &relief[(z / 2 + j) * (EDGE / 2 + 1) + x / 2 + i];
        let weighed = |i: usize, j: usize| {
            let (at, weight) = (corner(i, j), |at: usize, end: usize| if at % 2 == end { 0.75 } else { 0.25 });
            DVec3::new(at.slope[0], at.height, at.slope[1]) * (weight(x, i) * weight(z, j))
        };
        let smooth = weighed(0, 0) + weighed(1, 0) + weighed(0, 1) + weighed(1, 1);
        let ground = smooth.y;
        let height = (top.y + 1) as f64 * size;
        let known = paints.iter().find(|paint| paint.0 == top.block).copied();
        let (_, mut colour, is_tinted) = known.unwrap_or_else(|| {
            let colour = land.content().textures().colour(top.block).map(srgb_to_linear);
            paints.push((top.block, colour.into(), top.block.kind().tinted));
            paints[paints.len() - 1]
        });
        if is_tinted {
            colour *= Vec3::from(corner(0, 0).tint);
        }
        // What stands well off the ground, like a tree or a ball, is shaded by its own steps.
        let step = |at: usize, stride: usize| {
            let back = index - stride * usize::from(at > 0);
            let on = index + stride * usize::from(at < EDGE - 1);
            ((tops[on].y - tops[back].y) as f64 / 2.0).clamp(-0.8, 0.8)
        };
        let is_ground = (height - ground).abs() < 2.5 * size.max(1.0);
        let [east, south] = if is_ground { [smooth.x, smooth.z] } else { [step(x, 1), step(z, EDGE)] };
        // The light comes from the top left.
        let light = ((east + south) * 0.75 + 0.8) / (0.8 * (1.0 + east * east + south * south).sqrt());
        colour *= (0.3 + 0.7 * light.max(0.0)) as f32;
        if top.is_wet {
            let surface = Some(corner(0, 0).water).filter(|level| level.is_finite());
            colour = through_water(colour, surface.map_or(2.0, |level| (level - ground) * recipe.block_size) as f32);
        }
        Pixel::new(encode_srgb(colour), height as f32)
    };
    (0..AREA).map(pixel).collect()
}

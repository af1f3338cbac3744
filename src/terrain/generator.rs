//! The generator: what the rest of the program asks the terrain for.

use std::sync::Arc;

use super::{
    columns::{ClimateSample, Grid, Readings},
    compiled::{CompiledLayer, CompiledRecipe, Inspection},
    grain::Grains,
    passes::{Column, Heights, Passes, Relief},
    shaped_blocks::{has_shapes, resolve_shapes},
};
use crate::{
    field::{Kernels, Points, Seed, finest_frequency},
    pack::Content,
    recipe::{Problem, Recipe, RecipeError},
    simd::simd,
    voxel::{Block, BlockError, Cache, Chunk, ChunkKey, EDGE, Level, PADDED, VOLUME, VoxelBox},
};

/// The seed of a world that was given none.
pub const DEFAULT_SEED: &str = "orogen";
/// The finer levels lie within about this many level-0 chunks.
const CACHED_BLOCK_CHUNKS: usize = 256;
/// How far under the ground [`Depth::Skin`] shows caves, in metres.
const SKIN_METRES: f64 = 10.0;
/// Among scattered balls, one ray in 400 gets further than this many mean free paths.
const SIGHT_PATHS: f64 = 6.0;

/// How much of the land is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Everything, down to sealed caves and ores.
    Full,
    /// What can be seen from outside: no sealed caves, and no small ores. Voxels up to a metre wide still get all.
    Skin,
}

/// The ground at some points, seen from above.
pub struct Survey {
    /// In blocks; −∞ if the recipe has no ground.
    pub height: Vec<f64>,
    /// The surface of the river, lake or sea over the ground, in blocks; −∞ where it is dry.
    pub water: Vec<f64>,
    /// An index into the recipe's biomes; 0 if it has none.
    pub biome: Vec<u8>,
}

/// The river or lake that the recipe puts in a column of blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waterway {
    /// The heights of its bed and of its surface, in blocks. A river that has come down to the sea has its level.
    pub bed: f64,
    pub level: f64,
    /// In blocks a second, along x and z.
    pub current: [f32; 2],
}

impl Waterway {
    /// Whether a height lies in it, given that its bed is made of whole blocks.
    pub fn holds(self, y: f64) -> bool {
        (self.bed - 1.0..self.level).contains(&y)
    }
}

/// Where the ground and the water of one coarse column really are, in blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrueTop {
    pub ground: f64,
    /// The top of the highest voxel of ground, if no 3D term, cave or feature has moved it.
    pub voxel_top: f64,
    /// The surface of a river or lake, or −∞.
    pub water: f64,
}

/// The land of one recipe and seed, at every level. It may be shared between threads.
///
/// ```
/// use orogen::{Generator, Level, Recipe, VoxelBox, VoxelPos};
///
/// let generator = Generator::new(&Recipe::built_in("flat")?, "any text")?;
/// let column = VoxelBox::new(Level::BLOCK, VoxelPos::new(0, -2, 0), VoxelPos::new(0, 0, 0));
/// let mut grass = Vec::new();
/// generator.for_each(column, |at, block| grass.extend((block.name() == "grass").then_some(at)));
/// assert_eq!(grass, [VoxelPos::new(0, -1, 0)]);
/// # Ok::<(), orogen::RecipeError>(())
/// ```
pub struct Generator {
    recipe: Recipe,
    pub(super) compiled: CompiledRecipe,
    pub(super) passes: Passes,
    grains: Grains,
    seed: String,
    content: Arc<Content>,
    /// Level 0, from which the finer levels take their shapes.
    blocks: Cache<ChunkKey, Chunk>,
    names_shapes: bool,
}

impl Generator {
    /// Checks the recipe and prepares its land. The seed is any text.
    pub fn new(recipe: &Recipe, seed: &str) -> Result<Self, RecipeError> {
        Self::with_content(recipe, seed, Content::built_in())
    }

    /// Like [`Self::new`], for a recipe that may name what is in packs.
    pub(crate) fn with_content(recipe: &Recipe, seed: &str, content: &Arc<Content>) -> Result<Self, RecipeError> {
        Self::compile(recipe, seed, content, Kernels::chosen())
    }

    /// This generator, showing something in place of the finished land. It must not have generated anything yet.
    pub(crate) fn inspected(mut self, inspection: Inspection) -> Self {
        self.compiled.inspection = inspection;
        self
    }

    pub(crate) fn inspection(&self) -> &Inspection {
        &self.compiled.inspection
    }

    /// What its recipe's names were looked up in.
    pub(crate) fn content(&self) -> &Arc<Content> {
        &self.content
    }

    /// Calls `visit` with each voxel of a box and its block, a chunk at a time.
    pub fn for_each(&self, voxels: VoxelBox, mut visit: impl FnMut(crate::VoxelPos, Block)) {
        let reach = (crate::voxel::WORLD_REACH / voxels.level.voxel_size()) as i64;
        let corner = |at: i64| crate::VoxelPos::new(at, at, at);
        let world = voxels.overlap(VoxelBox::new(voxels.level, corner(-reach), corner(reach - 1)));
        for key in world.into_iter().flat_map(VoxelBox::chunks) {
            let chunk = self.chunk(key);
            voxels
                .overlap(key.voxels())
                .into_iter()
                .flat_map(VoxelBox::iter)
                .for_each(|at| visit(at, chunk.get(at.index())));
        }
    }

    /// The recipe that it was made from.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The seed that it was made from.
    pub fn seed(&self) -> &str {
        &self.seed
    }

    #[doc(hidden)]
    pub fn with_kernels(recipe: &Recipe, seed: &str, kernels: Kernels) -> Result<Self, RecipeError> {
        Self::compile(recipe, seed, Content::built_in(), kernels)
    }

    fn compile(recipe: &Recipe, seed: &str, content: &Arc<Content>, kernels: Kernels) -> Result<Self, RecipeError> {
        let refuse = |problems| RecipeError { file: "recipe".into(), problems };
        let problems = recipe.problems(content);
        if problems.iter().any(|problem| !problem.is_warning) {
            return Err(refuse(problems));
        }
        let unknown_block = |error: BlockError| refuse(vec![Problem::error("", error.to_string())]);
        let mut compiled = CompiledRecipe::new(recipe, content, Seed::of(seed), kernels).map_err(unknown_block)?;
        compiled.meet_sea_dial();
        let passes = Passes::new(&compiled).map_err(unknown_block)?;
        let grains = Grains::new(recipe, content.blocks(), Seed::of(seed)).map_err(unknown_block)?;
        let blocks = Cache::new(CACHED_BLOCK_CHUNKS);
        let names_shapes = recipe.names_shapes(content.blocks());
        Ok(Self {
            recipe: recipe.clone(),
            compiled,
            passes,
            grains,
            seed: seed.into(),
            content: content.clone(),
            blocks,
            names_shapes,
        })
    }

    #[doc(hidden)]
    pub fn chunk(&self, key: ChunkKey) -> Chunk {
        let mut voxels = vec![Block::AIR; VOLUME];
        self.fill(key, Depth::Full, &mut voxels).map_or_else(|| Chunk::pack(&voxels), Chunk::uniform)
    }

    /// Generates a chunk into `out`, which has 32³ voxels or, for a padded chunk, 34³. If they are all one block it
    /// returns that, and `out` may not have been written.
    #[doc(hidden)]
    pub fn fill(&self, key: ChunkKey, depth: Depth, out: &mut [Block]) -> Option<Block> {
        let column = self.column(key);
        let mut uniform = self.run_passes(key, &column, depth, out);
        let level_0 = |key| self.blocks.get(key, || self.chunk(key));
        let is_in_a_model = || {
            let own = key.voxels().grown(1).at_level(Level::BLOCK);
            column.structures.pieces().any(|piece| piece.bounds().overlap(own).is_some()) && has_shapes(own, level_0)
        };
        if key.level != Level::BLOCK && self.names_shapes || key.level < Level::BLOCK && is_in_a_model() {
            uniform.into_iter().for_each(|block| out.fill(block));
            resolve_shapes(key, out, level_0);
            uniform = only_block(out);
        }
        self.add_grain(key, uniform, out)
    }

    /// Gives a chunk's blocks their grain. `uniform` and the result are as [`Self::fill`] returns them.
    pub(crate) fn add_grain(&self, key: ChunkKey, uniform: Option<Block>, out: &mut [Block]) -> Option<Block> {
        self.grains.apply(key, uniform, out)
    }

    fn run_passes(&self, key: ChunkKey, column: &Column, depth: Depth, out: &mut [Block]) -> Option<Block> {
        let compiled = &self.compiled;
        let voxel_size = key.level.voxel_size();
        let width = if out.len() == VOLUME { EDGE } else { PADDED };
        assert_eq!(out.len(), width * width * width);
        let metres = compiled.recipe.block_size;
        let skin = (depth == Depth::Skin && voxel_size * metres > 1.0).then_some(SKIN_METRES / metres);
        let origin = (key.origin().0 - i64::from(width == PADDED)).to_array();
        let mut grid = Grid { compiled, patch: &column.padded, voxel_size, origin, width, layers: width, skin };
        if let Some(block) = self.passes.plain_block(&grid, column) {
            return Some(block);
        }
        if width == EDGE {
            grid.patch = column.unpadded();
        }
        self.passes.apply(&grid, column, out);
        only_block(out)
    }

    /// Empties its caches.
    #[doc(hidden)]
    pub fn forget(&self) {
        self.passes.columns.forget();
        self.passes.cave_roots.forget();
        self.compiled.drainage.iter().for_each(|drainage| drainage.forget());
    }

    fn column(&self, key: ChunkKey) -> Arc<Column> {
        self.passes.columns.get(&self.compiled, key)
    }

    /// Where the column of `key` meets the sky.
    #[doc(hidden)]
    pub fn heights(&self, key: ChunkKey) -> Heights {
        self.passes.heights(&self.compiled, &self.column(key))
    }

    /// The ground at every second corner between the voxels of the column of `key`: 17 × 17 points, x fastest.
    pub(crate) fn relief(&self, key: ChunkKey) -> Vec<Relief> {
        self.column(key).relief.unpack(&self.compiled)
    }

    /// The lamps of the structures within about `reach` blocks of an x and a z.
    pub(crate) fn lamps_around(&self, middle: glam::DVec2, reach: f64) -> Vec<crate::voxel::FarLamp> {
        self.passes.columns.structures.lamps_around(&self.compiled, middle, reach)
    }

    /// The river or lake in the column of a block, whatever its height.
    pub(crate) fn waterway(&self, block: crate::VoxelPos) -> Option<Waterway> {
        if !self.compiled.has_fresh_water {
            return None;
        }
        let column = self.column(block.chunk(Level::BLOCK));
        let [x, z] = [block.0.x, block.0.z].map(|at| at.rem_euclid(EDGE as i64) as usize);
        let index = (z + 1) * PADDED + x + 1;
        let current = column.relief.current(x, z);
        let estuary = self.recipe().sea_height().filter(|_| current != [0.0; 2]).unwrap_or(f64::NEG_INFINITY);
        let bed = column.padded.height[index];
        let level = column.padded.water_at(index).max(estuary);
        (bed < level).then_some(Waterway { bed, level, current })
    }

    /// The 34 × 34 padded columns of `key`, x fastest; none unless the level is coarse and the recipe has ground.
    pub(crate) fn true_tops(&self, key: ChunkKey) -> Vec<TrueTop> {
        let column = self.column(key);
        let size = key.level.voxel_size();
        // A cast rounds here, as `ceil` is a call on the plainest CPUs.
        let ceil = |at: f64| (at as i64 + i64::from((at as i64 as f64) < at)) as f64;
        let top = |(index, &ground): (usize, &f32)| TrueTop {
            ground: ground.into(),
            voxel_top: ceil(column.padded.height[index] * (1.0 / size) - 0.5) * size,
            water: column.padded.water_at(index),
        };
        let heights = if self.recipe().ground.is_some() { &column.true_height[..] } else { &[] };
        heights.iter().enumerate().map(top).collect()
    }

    /// The finest level at which points `spacing` blocks apart can be surveyed in bulk. Erosion is worked out in tiles,
    /// so at a finer one each point would cost a tile of its own.
    pub(crate) fn survey_level(&self, spacing: f64) -> Level {
        let levels = (0..=Level::MAX.get()).filter_map(Level::new);
        let mut coarse_enough =
            levels.filter(|level| self.compiled.drainage.is_none() || level.voxel_size() * 8.0 >= spacing);
        coarse_enough.next().unwrap_or(Level::MAX)
    }

    /// The ground at points given in blocks, with the detail that `level` shows. See [`Self::survey_level`].
    pub(crate) fn survey(&self, level: Level, x: &[f64], z: &[f64]) -> Survey {
        let mut land = Readings::new(&self.compiled, x, z, level.voxel_size()).topography();
        if self.recipe().ground.is_none() {
            land.height.fill(f64::NEG_INFINITY);
        }
        let sea = self.recipe().sea_height().unwrap_or(f64::NEG_INFINITY);
        let mut water = land.watershed.map_or_else(|| vec![f64::NEG_INFINITY; x.len()], |watershed| watershed.water);
        water
            .iter_mut()
            .zip(&land.height)
            .filter(|(_, height)| **height < sea)
            .for_each(|(water, _)| *water = water.max(sea));
        Survey { height: land.height, water, biome: land.blend.biome }
    }

    /// The heat of the air at a place, on the scale of the recipe's biomes; 0 if it has no climate.
    pub(crate) fn heat(&self, at: crate::voxel::WorldPos) -> f64 {
        Readings::new(&self.compiled, &[at.0.x], &[at.0.z], 16.0).climate(&[at.0.y]).heat[0]
    }

    /// The biome of a block's column, as an index into the recipe's.
    pub(crate) fn biome(&self, block: crate::VoxelPos) -> usize {
        let [x, z] = [block.0.x, block.0.z].map(|at| at.rem_euclid(EDGE as i64) as usize);
        self.column(block.chunk(Level::BLOCK)).padded.biome[(z + 1) * PADDED + x + 1].into()
    }

    /// The values of the recipe's field of that index, with the detail that `level` shows.
    pub(crate) fn field(&self, index: usize, level: Level, points: Points<'_>) -> Vec<f64> {
        let mut values = vec![0.0; points.x.len()];
        self.compiled.fields[index].sample(points, finest_frequency(level.voxel_size()), &mut values);
        values
    }

    /// The colour of a biome on maps, which is near that of its land.
    pub(crate) fn biome_colour(&self, biome: usize) -> [u8; 3] {
        self.compiled.biome_colour(biome)
    }

    /// The heat and the moisture that biomes and rules read at a place, if any does.
    pub(crate) fn climate(&self, level: Level, place: glam::DVec2) -> Option<[f64; 2]> {
        let climate = Readings::new(&self.compiled, &[place.x], &[place.y], level.voxel_size()).topography().climate?;
        Some([climate.heat[0], climate.moisture[0]])
    }

    /// The climate and the biome of places spread over all the dry land.
    pub(crate) fn climate_samples(&self) -> Vec<ClimateSample> {
        self.compiled.climate_samples()
    }

    /// The share of the world that lies under the sea.
    pub(crate) fn sea_share(&self) -> f64 {
        self.compiled.sea_share()
    }

    /// Heights that hold nearly all the land, worked out from the recipe alone.
    pub(crate) fn height_range(&self) -> [f64; 2] {
        let compiled = &self.compiled;
        let recipe = &self.compiled.recipe;
        let add = |start: f64, layers: &[CompiledLayer]| {
            layers.iter().fold([start; 2], |[low, high], layer| {
                let [a, b] =
                    layer.curve.range(compiled.fields[layer.field].usual_reach()).map(|y| y * layer.spec.amplitude);
                let masked = if layer.mask.is_some() { 0.0 } else { a };
                [low + a.min(b).min(masked), high + a.max(b).max(masked)]
            })
        };
        let widest = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let biomes = compiled.biomes.iter().map(|biome| add(biome.lift, &biome.layers)).fold([0.0; 2], widest);
        let ground =
            recipe.ground.map(|ground| add(ground, &compiled.layers)).map(|[a, b]| [a + biomes[0], b + biomes[1]]);
        let ground = ground.map(|span| {
            let [low, high] = if recipe.dials.mountains == 1.0 { span } else { span.map(|end| compiled.lifted(end)) };
            let late = compiled.biomes.iter().map(|biome| &biome.late_layers).chain([&compiled.late_layers]);
            let [sunk, raised] = late.fold([0.0; 2], |sum, layers| widest(sum, add(0.0, layers)));
            let painted = |sign: f64| compiled.height_paint.iter().map(|it| (it.amount * sign).max(0.0)).sum::<f64>();
            let tallest = compiled.landforms.all.iter().map(|landform| landform.spec.height).fold(0.0, f64::max);
            let ledges = compiled.strata.as_ref().map_or(0.0, |strata| strata.ledge_reach);
            let deepest = recipe.landforms.iter().filter(|it| it.enabled && it.kind.digs()).map(|it| it.height);
            let under = painted(-1.0) + deepest.fold(0.0, f64::max) + ledges;
            [low + sunk - under, high + raised + painted(1.0) + tallest + ledges + 2.0 * recipe.glaciers.thickness]
        });
        let floating = compiled.density.iter().filter(|term| term.floats()).map(|term| term.spec.height.into());
        let rivers = compiled.rivers.iter().map(|river| [recipe.sea_level.unwrap_or(0.0) - river.spec.depth; 2]);
        let [low, high] = ground.into_iter().chain(floating).chain(rivers).reduce(widest).unwrap_or([-128.0, 128.0]);
        // Erosion digs beds, and raises flat land until it drains.
        let margin = if recipe.is_eroded() { 16.0 + recipe.erosion.basin / 20.0 } else { 1.0 };
        [low - margin, high + margin]
    }

    /// The distance in blocks beyond which balls hide everything, in a world that is full of them.
    pub(crate) fn sight(&self) -> Option<f64> {
        let everywhere = self.compiled.features.iter().filter(|feature| {
            feature.adds() && feature.ball_span().is_some_and(|span| span[1].is_infinite()) && feature.field.is_none()
        });
        let hits_per_block = everywhere.map(|feature| {
            let spec = &feature.spec;
            let radius = (feature.spec.size.0 + feature.spec.size.1) / 2.0;
            let cell_volume = spec.cell_width() * spec.cell_width() * spec.cell_width();
            spec.chance * f64::from(spec.count) * std::f64::consts::PI * radius * radius / cell_volume
        });
        Some(hits_per_block.sum::<f64>()).filter(|&hits| hits > 0.0).map(|hits| (SIGHT_PATHS / hits).max(64.0))
    }
}

simd! {
    fn only_block(voxels: &[Block]) -> Option<Block> {
        let same = |run: &[Block]| run.iter().fold(true, |same, &voxel| same & (voxel == voxels[0]));
        voxels.chunks(1024).all(same).then_some(voxels[0])
    }
}

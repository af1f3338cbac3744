//! A checked recipe with its names looked up and its fields seeded.

mod biome_colours;
mod features;
mod fields;
mod inspection;
mod landforms;
mod regions;
mod soils;
mod strata;

use std::sync::{Arc, OnceLock};

use glam::DVec2;

pub use features::{CompiledCaveBiome, CompiledFeature, CompiledPiece, CompiledSwap};
pub use inspection::{Inspection, Overlay};
pub use landforms::{CompiledLandform, CompiledLandforms, Site};
pub use regions::{Claim, RegionMap};
pub use soils::{GLACIER_SNOW, Soil, SoilRule, Soils};
pub use strata::CompiledStrata;

use crate::{
    field::{BrushMark, Curve, Kernels, Noise, Seed},
    pack::Content,
    recipe::{self, DensityKind, PaintKind, Recipe},
    terrain::drainage::{Drainage, StreamNet},
    voxel::{Block, BlockError, BlockSet},
};

/// An index into [`CompiledRecipe::fields`].
pub type FieldId = usize;

/// Some of a recipe's biomes, of which there are at most 64.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BiomeSet(u64);

impl BiomeSet {
    pub const ALL: Self = Self(u64::MAX);

    /// No names stand for all biomes.
    pub fn of(recipe: &Recipe, names: &[String]) -> Self {
        let bits = names.iter().filter_map(|name| recipe.biome_index(name)).fold(0, |bits, index| bits | 1 << index);
        if names.is_empty() { Self::ALL } else { Self(bits) }
    }

    /// The biomes that occur in a list.
    pub fn among(biomes: &[u8]) -> Self {
        Self(biomes.iter().fold(0, |bits, biome| bits | 1 << biome))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    pub fn has(self, biome: u8) -> bool {
        self.0 >> biome & 1 == 1
    }
}

/// Whether `value` lies in a span that may be left out.
#[inline(always)]
pub fn within(span: Option<(f64, f64)>, value: f64) -> bool {
    span.is_none_or(|(low, high)| low <= value && value <= high)
}

/// A field, and the curve that turns it into a strength from 0 to 1.
pub type Mask = Option<(FieldId, Curve)>;

pub struct CompiledLayer {
    pub spec: recipe::Layer,
    pub field: FieldId,
    pub curve: Curve,
    pub mask: Mask,
}

pub struct CompiledBiome {
    /// Its factors on the strength of erosion, and on the steepest slope.
    pub erosion: [f64; 2],
    pub lift: f64,
    pub layers: Vec<CompiledLayer>,
    /// The layers that go on the eroded land.
    pub late_layers: Vec<CompiledLayer>,
    pub tint: [f32; 3],
}

pub struct CompiledDensity {
    pub spec: recipe::Density,
    pub field: FieldId,
    pub curve: Curve,
    pub mask: Mask,
}

impl CompiledDensity {
    pub fn floats(&self) -> bool {
        self.spec.kind == DensityKind::Floating
    }
}

pub struct CompiledRiver {
    pub spec: recipe::River,
    pub course: Noise,
}

pub struct CompiledCave {
    pub spec: recipe::Cave,
    /// A tunnel runs where both are near 0.
    pub noises: [Noise; 2],
    pub entrances: Option<FieldId>,
}

pub struct CompiledRecipe {
    /// With its dials worked in.
    pub recipe: Recipe,
    pub blocks: Arc<BlockSet>,
    pub fields: Vec<Arc<Noise>>,
    /// The same fields, for places that erosion has warped. Their paint has been warped too.
    pub guide_fields: Vec<Arc<Noise>>,
    pub rock: Block,
    pub sea: Block,
    pub bedrock: Block,
    pub layers: Vec<CompiledLayer>,
    /// The layers that go on the eroded land.
    pub late_layers: Vec<CompiledLayer>,
    pub height_paint: Vec<BrushMark>,
    /// Each with its biome.
    pub biome_paint: Vec<(u8, BrushMark)>,
    pub landforms: CompiledLandforms,
    pub drainage: Option<Drainage>,
    pub erosion_mask: Mask,
    /// The land is drained when it is first asked for, and not on the thread that compiles it.
    pub streams: OnceLock<Option<StreamNet>>,
    pub has_fresh_water: bool,
    pub strata: Option<CompiledStrata>,
    pub ice: Block,
    pub biome_colours: Vec<[u8; 3]>,
    pub inspection: Inspection,
    pub regions: RegionMap,
    /// Never empty: a recipe without biomes has one plain one.
    pub biomes: Vec<CompiledBiome>,
    pub soils: Soils,
    pub density: Vec<CompiledDensity>,
    pub rivers: Vec<CompiledRiver>,
    pub caves: Vec<CompiledCave>,
    pub cave_biomes: Vec<CompiledCaveBiome>,
    pub features: Vec<CompiledFeature>,
    /// Whether any feature or cave biome needs to know how the ground lies.
    pub reads_lie: bool,
}

impl CompiledRecipe {
    /// The recipe must have passed its checks.
    pub fn new(recipe: &Recipe, content: &Content, seed: Seed, kernels: Kernels) -> Result<Self, BlockError> {
        let recipe = &recipe.dialled();
        let blocks = content.blocks();
        let drainage = Drainage::new(recipe, seed, kernels);
        let warp = |places: Vec<DVec2>| warped(drainage.as_ref(), places);
        let fields = fields::all_fields(recipe, seed, kernels, &|places| places);
        let paint = |kind| recipe.paint.iter().filter(move |stroke| stroke.enabled && stroke.kind == kind);
        let is_painted = paint(PaintKind::Field).next().is_some();
        let guide_fields = if is_painted { fields::all_fields(recipe, seed, kernels, &warp) } else { fields.clone() };
        let height_paint = paint(PaintKind::Height).map(|stroke| fields::brush_mark(stroke, &warp)).collect();
        let biome_paint = paint(PaintKind::Biome).filter_map(|stroke| {
            let mark = BrushMark { amount: 1.0, ..fields::brush_mark(stroke, &warp) };
            Some((recipe.biome_index(&stroke.biome)? as u8, mark))
        });
        let biome_paint = biome_paint.collect();
        let landforms = CompiledLandforms::new(recipe, seed, kernels, &warp);
        let field = |name: &str| recipe.field_index(name).unwrap_or_default();
        let mask = |name: &str, curve: &[(f64, f64)]| recipe.field_index(name).map(|field| (field, Curve::new(curve)));
        let layers = |layers: &[recipe::Layer], is_wanted: fn(&recipe::Layer) -> bool| -> Vec<CompiledLayer> {
            let layer = |layer: &recipe::Layer| CompiledLayer {
                field: field(&layer.field),
                curve: Curve::new(&layer.curve),
                spec: layer.clone(),
                mask: mask(&layer.mask, &layer.mask_curve),
            };
            layers.iter().filter(|layer| layer.enabled && is_wanted(layer)).map(layer).collect()
        };
        let biome = |biome: &recipe::Biome| CompiledBiome {
            erosion: [biome.erosion, biome.steepness],
            lift: biome.lift,
            // A biome's own layers do not know the height of the land until it is all there.
            layers: layers(&biome.height, |layer| !layer.is_late() && layer.height.is_none()),
            late_layers: layers(&biome.height, |layer| layer.is_late() || layer.height.is_some()),
            tint: Block::parse_colour(&biome.tint)
                .unwrap_or([128; 3])
                .map(|channel| f32::from(channel) / 128.0)
                .map(|factor| (factor * factor).min(1.99)),
        };
        let density = |spec: &recipe::Density| CompiledDensity {
            field: field(&spec.field),
            curve: Curve::new(&spec.curve),
            mask: mask(&spec.mask, &spec.mask_curve),
            spec: spec.clone(),
        };
        let river = |spec: &recipe::River| CompiledRiver {
            course: guide_fields[field(&spec.field)].unfolded(),
            spec: spec.clone(),
        };
        let cave = |spec: &recipe::Cave| CompiledCave {
            noises: [Noise::clone(&fields[field(&spec.field)]), fields[field(&spec.field)].sibling()],
            entrances: recipe.field_index(&spec.entrances),
            spec: spec.clone(),
        };
        let plain = [recipe::Biome::default()];
        Ok(Self {
            rock: blocks.named(&recipe.rock)?,
            sea: blocks.named(&recipe.sea)?,
            bedrock: Block::built_in("bedrock"),
            layers: layers(&recipe.height, |layer| !layer.is_late()),
            late_layers: layers(&recipe.height, recipe::Layer::is_late),
            height_paint,
            biome_paint,
            landforms,
            drainage,
            erosion_mask: mask(&recipe.erosion.mask, &recipe.erosion.mask_curve),
            streams: OnceLock::new(),
            has_fresh_water: recipe.has_fresh_water(),
            strata: CompiledStrata::new(recipe, blocks, seed, kernels)?,
            ice: blocks.named(&recipe.glaciers.ice)?,
            biome_colours: biome_colours::biome_colours(recipe, content),
            inspection: Inspection::default(),
            regions: RegionMap::new(recipe, seed, kernels),
            biomes: if recipe.biomes.is_empty() { &plain[..] } else { &recipe.biomes }.iter().map(biome).collect(),
            soils: Soils::new(recipe, blocks)?,
            density: recipe.density.iter().filter(|spec| spec.enabled).map(density).collect(),
            rivers: recipe.rivers.iter().filter(|spec| spec.enabled).map(river).collect(),
            caves: recipe.caves.iter().filter(|spec| spec.enabled).map(cave).collect(),
            features: (recipe.features.iter().filter(|spec| spec.enabled && spec.chance > 0.0))
                .map(|spec| CompiledFeature::new(recipe, blocks, spec, seed))
                .collect::<Result<_, _>>()?,
            cave_biomes: (recipe.cave_biomes.iter().filter(|spec| spec.enabled))
                .map(|spec| CompiledCaveBiome::new(recipe, blocks, spec))
                .collect::<Result<_, _>>()?,
            reads_lie: !recipe.cave_biomes.is_empty()
                || recipe.features.iter().any(|it| !it.shape.is_simple() || it.slope.or(it.water).is_some()),
            recipe: recipe.clone(),
            blocks: blocks.clone(),
            fields,
            guide_fields,
        })
    }

    /// The colour of a biome on maps.
    pub fn biome_colour(&self, biome: usize) -> [u8; 3] {
        self.biome_colours.get(biome).copied().unwrap_or([120, 170, 90])
    }

    /// The highest voxel of this size that the sea reaches into.
    #[inline(always)]
    pub fn sea_top(&self, voxel_size: f64) -> i64 {
        self.recipe.sea_level.map_or(i64::MIN, |level| (level / voxel_size).ceil() as i64 - 1)
    }

    /// The highest voxel of this size that a river or lake at `level` fills; with −∞, that the sea does.
    #[inline(always)]
    pub fn water_top(&self, level: f64, voxel_size: f64) -> i64 {
        ((level / voxel_size - 0.5).ceil() as i64).saturating_sub(1).max(self.sea_top(voxel_size))
    }
}

pub fn all_named(blocks: &BlockSet, names: &[String]) -> Result<Vec<Block>, BlockError> {
    names.iter().map(|name| blocks.named(name)).collect()
}

fn salt<'a>(salt: &'a str, name: &'a str) -> &'a str {
    if salt.is_empty() { name } else { salt }
}

/// Where places in the world are in the space that erosion works in.
pub fn warped(drainage: Option<&Drainage>, places: Vec<DVec2>) -> Vec<DVec2> {
    let Some(drainage) = drainage else { return places };
    let (x, z): (Vec<_>, Vec<_>) = places.into_iter().map(<(f64, f64)>::from).unzip();
    let [x, z] = drainage.warp(&x, &z, 1.0);
    x.into_iter().zip(z).map(DVec2::from).collect()
}

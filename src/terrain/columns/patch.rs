//! What the passes need to know about each column of voxels.

use glam::DVec2;

use super::{
    landform::Landform,
    pads::{self, Pad},
    readings::Readings,
};
use crate::{
    field::{Noise, extremes, smoothstep},
    terrain::{compiled::CompiledRecipe, drainage::Watershed},
    voxel::Block,
};

/// Dry caves keep this many blocks of rock between them and water.
const WATER_WALL: f64 = 2.0;

/// Finds the top voxel of the land, and its block, from a patch, one of its columns, that column's voxel along x
/// and z, and the size of that voxel.
pub type FindSurface = fn(&CompiledRecipe, &Patch, usize, [i64; 2], f64) -> Option<(i64, Block)>;

/// How the ground of a column lies.
#[derive(Clone, Copy, Default)]
pub struct Lie {
    /// In 32nds.
    rise: [i8; 2],
    /// The distance to water, in blocks.
    pub shore: u8,
    /// No column beside it is more blocks higher or lower than this.
    pub step: u8,
}

impl Lie {
    /// Blocks up for each block along x and along z.
    pub fn rise(self) -> DVec2 {
        DVec2::from(self.rise.map(f64::from)) / 32.0
    }
}

/// Columns of voxels of one size. Each list has an entry for each column.
#[derive(Default)]
pub struct Patch {
    /// The height of the ground in blocks, before any 3D term.
    pub height: Vec<f64>,
    /// The surface of the river or lake over the ground, or −∞; empty if no column has one.
    pub water: Vec<f64>,
    pub biome: Vec<u8>,
    pub soil: Vec<u8>,
    /// The strength of each density term; empty where it is 0 in every column.
    pub strength: Vec<Vec<f32>>,
    /// How far each cave is open to the surface, from 0 to 1; empty if nowhere.
    pub opening: Vec<Vec<f32>>,
    /// The height above which a dry hollow might touch water; empty if none can.
    pub wet: Vec<f32>,
    /// Trees too small for these voxels: their leaves, and how many voxels they add. Empty if there are none.
    pub canopy: Vec<(Block, u8)>,
    /// Empty if nothing reads it.
    pub lie: Vec<Lie>,
}

/// A patch whose outermost columns only serve their neighbours, and what went into it.
pub struct Surveyed {
    pub patch: Patch,
    /// The ground before it was fitted to coarse voxels.
    pub land: Landform,
}

/// The centres of the voxels of squares `width` wide, given their lowest corners.
pub fn centres(corners: &[[i64; 2]], width: usize, voxel_size: f64) -> [Vec<f64>; 2] {
    let centre = |voxel: i64| (voxel as f64 + 0.5) * voxel_size;
    let [mut xs, mut zs] = [(); 2].map(|()| Vec::with_capacity(corners.len() * width * width));
    for &[x, z] in corners {
        for row in 0..width as i64 {
            xs.extend((0..width as i64).map(|column| centre(x + column)));
            zs.resize(xs.len(), centre(z + row));
        }
    }
    [xs, zs]
}

/// The indices of a square's columns that lie `margin` or more inside its edge.
pub fn inner(width: usize, margin: usize) -> Vec<usize> {
    (margin..width - margin).flat_map(|z| (margin..width - margin).map(move |x| z * width + x)).collect()
}

impl Patch {
    /// Works out the columns at the points of `readings`, which are squares `width` wide.
    pub fn survey(readings: &Readings<'_>, width: usize, pads: &[Pad]) -> Surveyed {
        let compiled = readings.compiled;
        let voxel_size = readings.voxel_size;
        let mut land = readings.landform();
        let wildness = if pads.is_empty() { Vec::new() } else { pads::level(pads, readings, &mut land) };
        let mut lie = vec![Lie::default(); if compiled.reads_lie { land.height.len() } else { 0 }];
        let height = &land.height;
        let mut slope = readings.filled(0.0);
        let per_block = 0.5 / voxel_size;
        for index in width..height.len().saturating_sub(width) {
            let (dx, dz) = (height[index + 1] - height[index - 1], height[index + width] - height[index - width]);
            slope[index] = (dx * dx + dz * dz).sqrt() * per_block;
            if let Some(lie) = lie.get_mut(index) {
                let shore = land.watershed.as_ref().map_or(u8::MAX, |watershed| watershed.shore[index] as u8);
                let steps =
                    [index - 1, index + 1, index - width, index + width].map(|it| (height[it] - height[index]).abs());
                let step = (steps.into_iter().fold(0.0, f64::max) + 1.0) as u8;
                *lie = Lie { rise: [dx, dz].map(|rise| (rise * per_block * 32.0) as i8), shore, step };
            }
        }
        let narrowed = |values: Vec<f64>| values.into_iter().map(|value| value as f32).collect::<Vec<_>>();
        let strength = compiled.density.iter().map(|term| {
            let shows = term.floats() || (term.spec.amplitude > voxel_size && compiled.recipe.ground.is_some());
            shows.then(|| readings.strength(&term.mask)).flatten().map(narrowed).unwrap_or_default()
        });
        let opening = compiled.caves.iter().map(|cave| {
            let open = |&value: &f64| smoothstep((value - cave.spec.entrance_threshold) * 5.0) as f32;
            let field = cave.entrances.filter(|_| cave.noises[0].shape.frequency <= readings.finest);
            let opening = field.map(|field| readings.field(field).iter().map(open).collect::<Vec<_>>());
            opening.filter(|opening| opening.iter().any(|&open| open > 0.0)).unwrap_or_default()
        });
        let mut patch = Self {
            soil: compiled.soils.choose(readings, &land, &slope),
            height: height.clone(),
            biome: land.blend.biome.clone(),
            strength: strength.collect(),
            opening: opening.collect(),
            lie,
            ..Self::default()
        };
        let overhangs = compiled.density.iter().zip(&mut patch.strength).filter(|(term, _)| !term.floats());
        for values in overhangs.map(|(_, strength)| strength).chain(&mut patch.opening) {
            values.iter_mut().zip(&wildness).for_each(|(value, wildness)| *value *= wildness);
        }
        if let Some(sea) = compiled.recipe.sea_level {
            patch.keep_coasts(compiled, sea, voxel_size);
        }
        if let Some(watershed) = &land.watershed {
            patch.hold_water(compiled, watershed, voxel_size);
        }
        patch.find_wet(compiled, land.watershed.as_ref(), width, voxel_size);
        Surveyed { patch, land }
    }

    /// The surface of the river or lake over a column, or −∞.
    #[inline]
    pub fn water_at(&self, column: usize) -> f64 {
        self.water.get(column).copied().unwrap_or(f64::NEG_INFINITY)
    }

    pub fn lie_at(&self, column: usize) -> Lie {
        self.lie.get(column).copied().unwrap_or_default()
    }

    /// Takes in the rivers and lakes. Each has at least one voxel of water, and no overhang moves its banks.
    fn hold_water(&mut self, compiled: &CompiledRecipe, watershed: &Watershed, voxel_size: f64) {
        for (_, strength) in compiled.density.iter().zip(&mut self.strength).filter(|(term, _)| !term.floats()) {
            for (strength, shore) in strength.iter_mut().zip(&watershed.shore) {
                *strength *= smoothstep(shore / watershed.keep_within - 1.0) as f32;
            }
        }
        if watershed.water.iter().any(|level| level.is_finite()) {
            self.water.clone_from(&watershed.water);
            for (height, &level) in self.height.iter_mut().zip(&self.water).filter(|(_, level)| level.is_finite()) {
                *height = height.min((compiled.water_top(level, voxel_size) as f64 + 0.45) * voxel_size);
            }
        }
    }

    /// Rounding to coarse voxels would turn shallows into land and drown low shores. This keeps each as it is.
    fn keep_coasts(&mut self, compiled: &CompiledRecipe, sea: f64, voxel_size: f64) {
        if voxel_size > 1.0 {
            let (shore, floor) = (sea.ceil() - 0.5, compiled.sea_top(voxel_size) as f64 * voxel_size);
            let (dry, wet) = (floor + 0.75 * voxel_size, floor + 0.25 * voxel_size);
            self.height.iter_mut().for_each(|h| *h = if *h > shore { h.max(dry) } else { h.min(wet) });
        }
    }

    fn find_wet(&mut self, compiled: &CompiledRecipe, watershed: Option<&Watershed>, width: usize, voxel_size: f64) {
        let wall = WATER_WALL.max(voxel_size);
        let sea = compiled.recipe.sea_level.filter(|_| !compiled.recipe.flooded_caves).unwrap_or(f64::NEG_INFINITY);
        let shore = watershed.map_or(&[][..], |watershed| &watershed.shore);
        if extremes(&self.height)[0] - self.greatest_push(compiled) >= sea + wall && extremes(shore)[0] > WATER_WALL {
            return;
        }
        let is_by_water = |index: usize| shore.get(index).is_some_and(|&shore| shore <= WATER_WALL);
        let floor = |index: usize| {
            Some(self.height[index] - self.push(compiled, index)).filter(|&low| low < sea + wall || is_by_water(index))
        };
        let own: Vec<_> =
            (0..self.height.len()).map(|i| floor(i).map_or(f32::MAX, |low| (low - wall) as f32)).collect();
        self.wet.clone_from(&own);
        for index in width..own.len().saturating_sub(width) {
            self.wet[index] =
                own[index].min(own[index - 1]).min(own[index + 1]).min(own[index - width]).min(own[index + width]);
        }
    }

    /// The furthest that overhangs can move the ground of one column, in blocks.
    pub fn push(&self, compiled: &CompiledRecipe, column: usize) -> f64 {
        self.overhangs(compiled).map(|(reach, strength)| reach * f64::from(strength[column])).sum()
    }

    fn greatest_push(&self, compiled: &CompiledRecipe) -> f64 {
        self.overhangs(compiled).map(|(reach, strength)| reach * extremes(strength)[1]).sum()
    }

    fn overhangs<'a>(&'a self, compiled: &'a CompiledRecipe) -> impl Iterator<Item = (f64, &'a [f32])> {
        let terms = compiled.density.iter().zip(&self.strength).filter(|(term, own)| !term.floats() && !own.is_empty());
        terms.map(|(term, strength)| (term.spec.amplitude * Noise::PEAK, &strength[..]))
    }

    /// The lowest and highest that the surface can be, or nothing in empty space.
    pub fn surface_span(&self, compiled: &CompiledRecipe) -> Option<[f64; 2]> {
        let ([low, high], push) = (extremes(&self.height), self.greatest_push(compiled));
        let ground = compiled.recipe.ground.map(|_| [low - push, high + push]);
        let floating =
            compiled.density.iter().zip(&self.strength).filter(|(term, own)| term.floats() && !own.is_empty());
        let spans = ground.into_iter().chain(floating.map(|(term, _)| term.spec.height.into()));
        spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// The patch of some of these columns.
    pub fn pick(&self, columns: &[usize]) -> Self {
        fn pick<T: Copy>(values: &[T], columns: &[usize]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { columns.iter().map(|&column| values[column]).collect() }
        }
        let each = |lists: &[Vec<f32>]| {
            let picked = lists.iter().map(|list| pick(list, columns));
            picked.map(|list| if list.iter().any(|&value| value > 0.0) { list } else { Vec::new() }).collect()
        };
        Self {
            height: pick(&self.height, columns),
            water: Some(pick(&self.water, columns))
                .filter(|own| own.iter().any(|level| level.is_finite()))
                .unwrap_or_default(),
            biome: pick(&self.biome, columns),
            soil: pick(&self.soil, columns),
            strength: each(&self.strength),
            opening: each(&self.opening),
            wet: pick(&self.wet, columns),
            canopy: pick(&self.canopy, columns),
            lie: pick(&self.lie, columns),
        }
    }
}

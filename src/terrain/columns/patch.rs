//! What the passes need to know about each column of voxels.

use std::sync::OnceLock;

use glam::DVec2;

use super::{
    pads::{self, Pad},
    readings::Readings,
    topography::Topography,
};
use crate::{
    field::{Noise, extremes, smoothstep},
    simd::simd,
    terrain::{compiled::CompiledRecipe, drainage::Watershed},
    voxel::Block,
};

/// Dry caves keep this many blocks of rock between them and water.
const WATER_WALL: f64 = 2.0;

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
    /// The phase of the beds of rock at height 0; empty if none show.
    pub bed_phase: Vec<u32>,
    /// How much of the height is a glacier's ice; empty if there is none.
    pub ice: Vec<f32>,
    /// Worked out when they are first asked for, after which no list may change.
    height_span: OnceLock<[f64; 2]>,
    greatest_push: OnceLock<f64>,
}

/// A patch whose outermost columns only serve their neighbours, and what went into it.
pub struct Surveyed {
    pub patch: Patch,
    /// The ground before it was fitted to coarse voxels.
    pub land: Topography,
}

/// The centres of the voxels of squares `width` wide, given their lowest corners.
pub fn centres(corners: &[[i64; 2]], width: usize, voxel_size: f64) -> [Vec<f64>; 2] {
    let centre = |voxel: i64| (voxel as f64 + 0.5) * voxel_size;
    let [mut xs, mut zs] = [(); 2].map(|()| Vec::with_capacity(corners.len() * width * width));
    for &[x, z] in corners {
        let first = xs.len();
        xs.extend((0..width as i64).map(|column| centre(x + column)));
        (1..width).for_each(|_| xs.extend_from_within(first..first + width));
        (0..width as i64).for_each(|row| zs.resize(zs.len() + width, centre(z + row)));
    }
    [xs, zs]
}

/// The values of a square `width` wide, without its outermost. With none it gives none.
pub fn inner<T: Copy>(values: &[T], width: usize) -> Vec<T> {
    square(values, width + 1, width - 2, width)
}

/// A square of values from `first` on, in rows that are `stride` apart.
fn square<T: Copy>(values: &[T], first: usize, width: usize, stride: usize) -> Vec<T> {
    let rows = if values.is_empty() { 0 } else { width };
    let mut square = Vec::with_capacity(rows * width);
    (0..rows).for_each(|row| square.extend_from_slice(&values[first + row * stride..][..width]));
    square
}

impl Patch {
    /// Works out the columns at the points of `readings`, which are squares `width` wide.
    pub fn survey(readings: &Readings<'_>, width: usize, pads: &[Pad]) -> Surveyed {
        let compiled = readings.compiled;
        let voxel_size = readings.voxel_size;
        let mut land = readings.topography();
        if land.height.is_empty() {
            return Surveyed { patch: Self::default(), land };
        }
        let wildness = if pads.is_empty() { Vec::new() } else { pads::level(pads, readings, &mut land) };
        let height = &land.height;
        let per_block = 0.5 / voxel_size;
        let shore = land.watershed.as_ref().map_or(&[][..], |watershed| &watershed.shore);
        let slope = slopes(height, width, per_block);
        let lie = if compiled.reads_lie { lies(height, shore, width, per_block) } else { Vec::new() };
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
            bed_phase: compiled
                .strata
                .iter()
                .flat_map(|it| land.bed_lifts.iter().map(|lift| it.phase(-lift)))
                .collect(),
            ice: land.ice.clone(),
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

    /// The lowest and highest of [`Self::height`].
    pub fn height_span(&self) -> [f64; 2] {
        *self.height_span.get_or_init(|| extremes(&self.height))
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
            let shore = sea.ceil() - 0.5;
            let floor = compiled.sea_top(voxel_size) as f64 * voxel_size;
            let dry = floor + 0.75 * voxel_size;
            let wet = floor + 0.25 * voxel_size;
            self.height.iter_mut().for_each(|h| *h = if *h > shore { h.max(dry) } else { h.min(wet) });
        }
    }

    fn find_wet(&mut self, compiled: &CompiledRecipe, watershed: Option<&Watershed>, width: usize, voxel_size: f64) {
        let wall = WATER_WALL.max(voxel_size);
        let sea = compiled.recipe.sea_level.filter(|_| !compiled.recipe.flooded_caves).unwrap_or(f64::NEG_INFINITY);
        let shore = watershed.map_or(&[][..], |watershed| &watershed.shore);
        if self.height_span()[0] - self.greatest_push(compiled) >= sea + wall && extremes(shore)[0] > WATER_WALL {
            return;
        }
        let is_by_water = |index: usize| shore.get(index).is_some_and(|&shore| shore <= WATER_WALL);
        let floor = |index: usize| {
            Some(self.height[index] - self.push(compiled, index)).filter(|&low| low < sea + wall || is_by_water(index))
        };
        let own: Vec<_> =
            (0..self.height.len()).map(|i| floor(i).map_or(f32::MAX, |low| (low - wall) as f32)).collect();
        self.wet = lowest_around(&own, width);
    }

    /// The furthest that overhangs can move the ground of one column, in blocks.
    pub fn push(&self, compiled: &CompiledRecipe, column: usize) -> f64 {
        self.overhangs(compiled).map(|(reach, strength)| reach * f64::from(strength[column])).sum()
    }

    fn greatest_push(&self, compiled: &CompiledRecipe) -> f64 {
        *self
            .greatest_push
            .get_or_init(|| self.overhangs(compiled).map(|(reach, strength)| reach * extremes(strength)[1]).sum())
    }

    fn overhangs<'a>(&'a self, compiled: &'a CompiledRecipe) -> impl Iterator<Item = (f64, &'a [f32])> {
        let terms = compiled.density.iter().zip(&self.strength).filter(|(term, own)| !term.floats() && !own.is_empty());
        terms.map(|(term, strength)| (term.spec.amplitude * Noise::PEAK, &strength[..]))
    }

    /// The lowest and highest that the surface can be, or nothing in empty space.
    pub fn surface_span(&self, compiled: &CompiledRecipe) -> Option<[f64; 2]> {
        let [low, high] = self.height_span();
        let push = self.greatest_push(compiled);
        let ground = compiled.recipe.ground.map(|_| [low - push, high + push]);
        let floating =
            compiled.density.iter().zip(&self.strength).filter(|(term, own)| term.floats() && !own.is_empty());
        let spans = ground.into_iter().chain(floating.map(|(term, _)| term.spec.height.into()));
        spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// The patch of one of these columns.
    pub fn single(&self, column: usize) -> Self {
        self.part(column, 1, 0)
    }

    /// This patch, which is `width` wide, without its outermost columns.
    pub fn inner(&self, width: usize) -> Self {
        self.part(width + 1, width - 2, width)
    }

    fn part(&self, first: usize, width: usize, stride: usize) -> Self {
        let each = |lists: &[Vec<f32>]| {
            let parts = lists.iter().map(|list| square(list, first, width, stride));
            parts.map(|list| if list.iter().any(|&value| value > 0.0) { list } else { Vec::new() }).collect()
        };
        Self {
            height: square(&self.height, first, width, stride),
            water: Some(square(&self.water, first, width, stride))
                .filter(|own| own.iter().any(|level| level.is_finite()))
                .unwrap_or_default(),
            biome: square(&self.biome, first, width, stride),
            soil: square(&self.soil, first, width, stride),
            strength: each(&self.strength),
            opening: each(&self.opening),
            wet: square(&self.wet, first, width, stride),
            canopy: square(&self.canopy, first, width, stride),
            lie: square(&self.lie, first, width, stride),
            bed_phase: square(&self.bed_phase, first, width, stride),
            ice: square(&self.ice, first, width, stride),
            ..Self::default()
        }
    }
}

/// For all but the first and last rows: the values to the west, east, north and south.
#[inline(always)]
fn beside<T>(values: &[T], width: usize) -> [&[T]; 4] {
    let count = values.len() - 2 * width;
    [&values[width - 1..][..count], &values[width + 1..][..count], &values[..count], &values[2 * width..][..count]]
}

simd! {
    fn slopes(height: &[f64], width: usize, per_block: f64) -> Vec<f64> {
        let [west, east, north, south] = beside(height, width);
        let mut slopes = vec![0.0; height.len()];
        for (index, slope) in slopes[width..][..west.len()].iter_mut().enumerate() {
            let dx = east[index] - west[index];
            let dz = south[index] - north[index];
            *slope = (dx * dx + dz * dz).sqrt() * per_block;
        }
        slopes
    }

    /// `shore` is empty where the land has no rivers.
    fn lies(height: &[f64], shore: &[f64], width: usize, per_block: f64) -> Vec<Lie> {
        let [west, east, north, south] = beside(height, width);
        let mut lies = vec![Lie::default(); height.len()];
        let (own, higher) = (&height[width..][..west.len()], |a: f64, b: f64| if b > a { b } else { a });
        let inside = &mut lies[width..][..west.len()];
        for (index, lie) in inside.iter_mut().enumerate() {
            let step = |other: &[f64]| (other[index] - own[index]).abs();
            let step = higher(higher(step(west), step(east)), higher(step(north), step(south)));
            let rise = |rise: f64| whole(rise * per_block * 32.0, -128.0, 127.0) as i8;
            let rise = [rise(east[index] - west[index]), rise(south[index] - north[index])];
            *lie = Lie { rise, shore: u8::MAX, step: whole(step + 1.0, 0.0, 255.0) };
        }
        for (lie, &shore) in inside.iter_mut().zip(shore.get(width..).unwrap_or_default()) {
            lie.shore = whole(shore, 0.0, 255.0);
        }
        lies
    }

    /// For each column, the lowest of its own value and its neighbours'.
    fn lowest_around(values: &[f32], width: usize) -> Vec<f32> {
        let [west, east, north, south] = beside(values, width);
        let mut lowest = values.to_vec();
        let lower = |a: f32, b: f32| if b < a { b } else { a };
        for (index, own) in lowest[width..][..west.len()].iter_mut().enumerate() {
            *own = lower(*own, lower(lower(west[index], east[index]), lower(north[index], south[index])));
        }
        lowest
    }
}

/// The low byte of a number that is kept within limits and rounded towards 0. A cast would not vectorise.
#[inline(always)]
fn whole(value: f64, least: f64, most: f64) -> u8 {
    (value.clamp(least, most).trunc() + 6_755_399_441_055_744.0).to_bits() as u8
}

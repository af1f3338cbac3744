//! Finding the nearest landform, biome, cave biome, feature or structure of a name.

use glam::{DVec2, DVec3, I64Vec2, Vec3Swizzles};

use super::{
    Generator,
    columns::{Patch, Readings, centres},
    compiled::{BiomeSet, CompiledFeature, warped, within},
    features::{self, FeatureBuilder, Ground, Rooted},
    ground::first_cave,
    structures::Structure,
};
use crate::{
    recipe::{Landform, Recipe, Shape},
    voxel::{Level, VoxelBox, VoxelPos, WORLD_REACH, WorldPos, hint},
};

/// A search for a biome goes out this many steps: first of a quarter of a region, then of a whole one.
pub const RINGS: i64 = 96;
/// A search for a structure goes out this many of its cells, and no less and no more than these many blocks.
const STRUCTURE_CELLS: f64 = 24.0;
const STRUCTURE_REACH: (f64, f64) = (2048.0, 65_536.0);
/// Structures with narrower cells are too common to be worth a mark on the map.
const LEAST_LANDMARK_CELL: f64 = 128.0;
/// A search for a scattered landform goes out this many of its squares.
const LANDFORM_SQUARES: i64 = 12;
/// Other features are sought in squares of this many cells, out to this many squares.
const SQUARE: i64 = 4;
const SQUARES: i64 = 16;
/// Where those squares reach less far than this many blocks, single ones are tried out to it.
const GROUND_REACH: f64 = 128.0;
/// Caves are looked for this many blocks apart, out to this many steps.
const CAVE_STEP: f64 = 24.0;
const CAVE_RINGS: i64 = 64;
/// A cave biome is found where its cave is this many blocks tall.
const CAVE_ROOM: i64 = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    /// As the recipe spells it.
    pub name: String,
    /// The block over the ground or the floor there.
    pub at: VoxelPos,
    /// The blocks that a feature lies in.
    pub bounds: Option<VoxelBox>,
    pub is_underground: bool,
    /// Where it stands, if it is smaller than a block.
    pub exactly: Option<WorldPos>,
}

#[derive(Debug, thiserror::Error)]
pub enum FindError {
    #[error("the recipe has nothing named `{name}`{hint} It has {known}")]
    Unknown { name: String, hint: String, known: String },
    #[error(
        "there is no {name} within {distance:.0} blocks; look from elsewhere, or make it more common in the recipe"
    )]
    TooFar { name: String, distance: f64 },
    #[error("there is no {0} anywhere; switch it on in the recipe, and give it a chance above 0")]
    Off(String),
}

impl Recipe {
    /// What can be found, by kind.
    pub(crate) fn findable(&self) -> [(&'static str, Vec<&str>); 5] {
        let features = |is_model: bool| {
            let own = self.features.iter().filter(move |it| (it.shape == Shape::Model) == is_model);
            let mut names: Vec<_> = own.map(|it| it.name.as_str()).collect();
            names.dedup();
            names
        };
        let mut landforms: Vec<_> = self.landforms.iter().map(Landform::label).collect();
        landforms.dedup();
        [
            ("landforms", landforms),
            ("structures", features(true)),
            ("biomes", self.biomes.iter().map(|it| it.name.as_str()).collect()),
            ("cave biomes", self.cave_biomes.iter().map(|it| it.name.as_str()).collect()),
            ("features", features(false)),
        ]
    }
}

impl CompiledFeature {
    fn search_reach(&self) -> f64 {
        (STRUCTURE_CELLS * self.spec.cell_width()).clamp(STRUCTURE_REACH.0, STRUCTURE_REACH.1)
    }

    fn is_landmark(&self) -> bool {
        self.kit().is_some() && self.spec.cell_width() >= LEAST_LANDMARK_CELL
    }
}

impl Generator {
    /// Names may be in any letter case, and have `_` for a space. Of things of one name, the nearest is found.
    pub(crate) fn find(&self, name: &str, near: DVec2) -> Result<Found, FindError> {
        let recipe = self.recipe();
        let compiled = &self.compiled;
        let plain = |name: &str| name.trim().to_lowercase().replace('_', " ");
        let is_meant = |known: &str| plain(known) == plain(name);
        let kinds = recipe.findable();
        let Some(name) = kinds.iter().flat_map(|kind| &kind.1).find(|known| is_meant(known)) else {
            let hint =
                Some(hint(name, kinds.iter().flat_map(|kind| kind.1.iter().copied()))).filter(|it| !it.is_empty());
            let lists = kinds
                .iter()
                .filter(|kind| !kind.1.is_empty())
                .map(|(kind, names)| format!("the {kind} {}", names.join(", ")));
            let known = Some(lists.collect::<Vec<_>>().join("; ")).filter(|it| !it.is_empty());
            let known = known.unwrap_or_else(|| "no biomes or features".into());
            return Err(FindError::Unknown { name: name.into(), hint: hint.unwrap_or_else(|| ".".into()), known });
        };
        let mut searches = Vec::new();
        let mut small = Vec::new();
        for (index, landform) in compiled.landforms.all.iter().enumerate().filter(|(_, it)| is_meant(it.spec.label())) {
            let found = self.nearest_landform(index, near).map(|at| (self.on_ground(at), None, false));
            searches.push((found, LANDFORM_SQUARES as f64 * landform.spec.scatter));
        }
        for index in
            (0..recipe.biomes.len()).filter(|&it| recipe.biomes[it].enabled && is_meant(&recipe.biomes[it].name))
        {
            let found = nearest_biome(self, index, near).map(|at| (self.on_ground(at), None, false));
            searches.push((found, RINGS as f64 * recipe.regions.size));
        }
        for index in (0..compiled.cave_biomes.len()).filter(|&it| is_meant(&compiled.cave_biomes[it].spec.name)) {
            searches.push((self.nearest_cave(index, near).map(|at| (at, None, true)), CAVE_RINGS as f64 * CAVE_STEP));
        }
        for (index, feature) in compiled.features.iter().enumerate().filter(|(_, it)| is_meant(&it.spec.name)) {
            let is_underground = feature.spec.place.is_underground();
            let (found, distance) = match feature.spec.shape {
                Shape::Model => {
                    let reach = feature.search_reach();
                    (self.nearest_structure(index, near, reach).map(|it| (it.entrance(), it.bounds)), reach)
                }
                _ => {
                    let (found, distance) = self.nearest_feature(index, near);
                    small.extend(found.filter(|(rooted, _)| rooted.size < 1.0).map(|it| WorldPos(it.0.root)));
                    (found.map(|(rooted, bounds)| (WorldPos(rooted.root).voxel(Level::BLOCK), bounds)), distance)
                }
            };
            searches.push((found.map(|(at, bounds)| (at, Some(bounds), is_underground)), distance));
        }
        let distance = searches.iter().map(|search| search.1).reduce(f64::max).ok_or(FindError::Off((*name).into()))?;
        let found =
            nearest(searches.into_iter().filter_map(|search| search.0), near, |found| found.0.0.xz().as_dvec2());
        let (at, bounds, is_underground) = found.ok_or(FindError::TooFar { name: (*name).into(), distance })?;
        let exactly = small.into_iter().find(|root| root.voxel(Level::BLOCK) == at);
        Ok(Found { name: (*name).into(), at, bounds, is_underground, exactly })
    }

    pub(crate) fn has_structures(&self) -> bool {
        self.compiled.features.iter().any(|feature| !feature.pieces().is_empty())
    }

    /// The names of the structures that are rare enough for a mark on the map.
    pub(crate) fn landmarks(&self) -> Vec<&str> {
        let rare = self.compiled.features.iter().filter(|feature| feature.is_landmark());
        let mut names: Vec<_> = rare.map(|feature| feature.spec.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether a structure of this name is [found](Found::at) in this column of blocks.
    pub(crate) fn has_structure_at(&self, name: &str, column: I64Vec2) -> bool {
        let corners = [column, column + 1].map(|corner| corner.as_dvec2());
        let nearby = self.passes.columns.structures.near(&self.compiled, corners, 1.0);
        nearby.0.iter().any(|it| self.compiled.features[it.feature].spec.name == name && it.entrance().0.xz() == column)
    }

    /// The structures whose boxes lie within `distance` blocks of a place, but for those that are strewn everywhere.
    pub(crate) fn structures_near(&self, place: WorldPos, distance: f64) -> Vec<Found> {
        let corners = [place.0.xz() - distance, place.0.xz() + distance];
        let nearby = self.passes.columns.structures.near(&self.compiled, corners, 1.0);
        let found = |structure: &std::sync::Arc<Structure>| {
            let feature = &self.compiled.features[structure.feature];
            let spec = &feature.spec;
            let [low, high] = structure.bounds.corners();
            // What lies under the ground is found only from very near.
            let distance = if spec.place.is_underground() { distance / 8.0 } else { distance };
            let is_near = place.0.distance(place.0.clamp(low.0, high.0)) <= distance;
            (is_near && feature.is_landmark()).then(|| Found {
                name: spec.name.clone(),
                at: structure.entrance(),
                bounds: Some(structure.bounds),
                is_underground: spec.place.is_underground(),
                exactly: None,
            })
        };
        nearby.0.iter().filter_map(found).collect()
    }

    /// The middle of the nearest site of the landform of that index.
    fn nearest_landform(&self, index: usize, near: DVec2) -> Option<DVec2> {
        let compiled = &self.compiled;
        let landform = &compiled.landforms.all[index];
        if let places @ [_, ..] = landform.spec.places() {
            return Some(places[places.len() / 2].into());
        }
        let steps = || -LANDFORM_SQUARES..=LANDFORM_SQUARES;
        let squares = steps().flat_map(|z| steps().map(move |x| landform.square_of(near) + I64Vec2::new(x, z)));
        let sites = squares.filter_map(|square| landform.site_in(square)).filter(|site| compiled.suits(index, site));
        let site = nearest(sites.map(|site| site.line.points()[site.line.points().len() / 2]), near, |middle| *middle)?;
        // The site is known after erosion's warp, which is gentle enough to be undone by a few steps back.
        Some((0..6).fold(site, |place, _| place + site - warped(compiled.drainage.as_ref(), vec![place])[0]))
    }

    fn on_ground(&self, place: DVec2) -> VoxelPos {
        let place = place.floor() + 0.5;
        let survey = self.survey(Level::BLOCK, &[place.x], &[place.y]);
        let y = Some(survey.height[0].max(survey.water[0])).filter(|y| y.is_finite()).unwrap_or(0.0);
        WorldPos(DVec3::new(place.x, (y - 0.5).ceil(), place.y)).voxel(Level::BLOCK)
    }

    /// The nearest globe that a structure hides, and that `is_left`.
    pub(crate) fn nearest_globe(&self, near: DVec2, is_left: impl Fn(VoxelPos) -> bool) -> Option<VoxelPos> {
        let has_globe = |structure: &Structure| structure.globe_place().is_some_and(&is_left);
        let mut best = None::<VoxelPos>;
        for (index, feature) in self.compiled.features.iter().enumerate().filter(|(_, it)| it.spec.globes > 0.0) {
            let place = |at: &VoxelPos| at.0.xz().as_dvec2();
            let known = best.map_or(f64::MAX, |best| place(&best).distance(near) + feature.site_width as f64);
            let found = self.nearest_structure_that(index, near, feature.search_reach().min(known), &has_globe);
            best = nearest(found.and_then(|it| it.globe_place()).into_iter().chain(best), near, place);
        }
        best
    }

    pub(super) fn nearest_structure(&self, index: usize, near: DVec2, reach: f64) -> Option<std::sync::Arc<Structure>> {
        self.nearest_structure_that(index, near, reach, &|_| true)
    }

    fn nearest_structure_that(
        &self,
        index: usize,
        near: DVec2,
        reach: f64,
        is_wanted: &dyn Fn(&Structure) -> bool,
    ) -> Option<std::sync::Arc<Structure>> {
        let structures = &self.passes.columns.structures;
        let width = self.compiled.features[index].spec.cell_width();
        let home = (near / width).floor().as_i64vec2();
        let gap = |cell: &I64Vec2| near.distance(near.clamp(cell.as_dvec2() * width, (cell + 1).as_dvec2() * width));
        let mut best: Option<(f64, _)> = None;
        for ring in 0..=(reach / width).ceil() as i64 {
            if best.as_ref().is_some_and(|best| best.0 <= (ring - 1) as f64 * width) {
                break;
            }
            let mut cells: Vec<_> = square_ring(home, ring).filter(|it| is_in_world(it.as_dvec2() * width)).collect();
            cells.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
            for cell in cells {
                let limit = best.as_ref().map_or(reach, |best| best.0);
                let site = (gap(&cell) < limit).then(|| structures.site_in(&self.compiled, (index, cell))).flatten();
                let Some(distance) = site.map(|at| at.distance(near)).filter(|&it| it < limit) else { continue };
                let built = structures.built(&self.compiled, (index, cell)).filter(|it| is_wanted(it));
                best = built.map(|it| (distance, it)).or(best);
            }
        }
        best.map(|best| best.1)
    }

    /// Looks around `near`, and then around the nearest place of each biome that the feature lives in. Also gives the
    /// distance that is sure to have been searched.
    fn nearest_feature(&self, index: usize, near: DVec2) -> (Option<(Rooted, VoxelBox)>, f64) {
        let feature = &self.compiled.features[index];
        let biomes = (0..self.recipe().biomes.len())
            .filter(|&it| feature.biomes != BiomeSet::ALL && feature.biomes.has(it as u8));
        let caves = feature.cave_biomes.iter().flatten().filter_map(|&it| self.nearest_cave(it, near));
        let homes = biomes.filter_map(|it| nearest_biome(self, it, near)).chain(caves.map(|at| at.0.xz().as_dvec2()));
        let elsewhere = || nearest(homes.filter_map(|home| self.rooted_near(index, home)), near, |it| it.root.xz());
        let on_other_ground = || self.rooted_on_other_ground(index, near);
        let found = self.rooted_near(index, near).or_else(elsewhere).or_else(on_other_ground).and_then(|rooted| {
            let mut parts = Vec::new();
            features::build(feature, rooted, (rooted.size / 8.0).min(1.0), FeatureBuilder::EVERYWHERE, &mut parts);
            let [low, high] =
                parts.iter().map(|part| part.solid.bounds()).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
            let block = |at: DVec3| WorldPos(at).voxel(Level::BLOCK);
            Some((rooted, VoxelBox::new(Level::BLOCK, block(low.min(rooted.root)), block(high.max(rooted.root)))))
        });
        (found, (SQUARES as f64 * square_width(feature)).max(GROUND_REACH))
    }

    /// A small feature may be common, and yet not grow on the ground that all its near cells lie on. This tries single
    /// squares further and further out: around `near`, and then around the nearest place of each biome.
    fn rooted_on_other_ground(&self, index: usize, near: DVec2) -> Option<Rooted> {
        let width = square_width(&self.compiled.features[index]);
        let searched = SQUARES as f64 * width;
        let around = |middle: DVec2| {
            let radii = std::iter::successors(Some(searched.max(0.5)), |radius| Some(radius * 1.1));
            let rings = radii.take_while(|&radius| radius <= GROUND_REACH);
            let mut places = rings.flat_map(|radius| ring_around(self.recipe(), middle, 6, radius / 6.0));
            places.find_map(|at| self.rooted_in(index, (at / width).floor().as_i64vec2()).into_iter().next())
        };
        let in_biomes = || {
            let biomes = (0..self.recipe().biomes.len()).filter(|&it| self.recipe().biomes[it].enabled);
            let mut homes: Vec<_> = biomes.filter_map(|biome| nearest_biome(self, biome, near)).collect();
            homes.sort_by(|a, b| a.distance(near).total_cmp(&b.distance(near)));
            homes.into_iter().find_map(around)
        };
        (searched < GROUND_REACH).then(|| around(near).or_else(in_biomes)).flatten()
    }

    pub(super) fn rooted_near(&self, index: usize, near: DVec2) -> Option<Rooted> {
        let width = square_width(&self.compiled.features[index]);
        let home = (near / width).floor().as_i64vec2();
        let mut best = None::<Rooted>;
        for ring in 0..=SQUARES {
            if best.is_some_and(|best| best.root.xz().distance(near) <= (ring - 1) as f64 * width) {
                break;
            }
            let squares = square_ring(home, ring).filter(|it| is_in_world(it.as_dvec2() * width));
            best =
                nearest(squares.flat_map(|square| self.rooted_in(index, square)).chain(best), near, |it| it.root.xz());
        }
        best
    }

    fn rooted_in(&self, index: usize, square: I64Vec2) -> Vec<Rooted> {
        let compiled = &self.compiled;
        let columns = &self.passes.columns;
        let feature = &compiled.features[index];
        let width = square_width(&compiled.features[index]);
        let corners = [square, square + 1].map(|at| at.as_dvec2() * width);
        let [xs, zs] = [square.x, square.y].map(|at| at * SQUARE..=at * SQUARE + SQUARE - 1);
        let spec = &feature.spec;
        let ground = || self.on_ground(corners[0]).0.y as f64;
        if feature.is_balls() {
            let y = spec.height.map_or_else(ground, |(low, high)| ground().clamp(low, high));
            let cell = (y / spec.cell_width()).floor() as i64;
            return features::balls_around(compiled, index, [xs, cell - SQUARE..=cell + SQUARE, zs]);
        } else if spec.place.is_in_cave() {
            let homes = feature.cave_biomes.iter().flatten().map(|&it| compiled.cave_biomes[it].spec.depth.0);
            let top = ground() - homes.reduce(f64::min).unwrap_or(0.0).max(spec.depth.0);
            let [low, high] =
                [top - 96.0, top].map(|y| WorldPos(DVec3::new(corners[0].x, y, corners[0].y)).voxel(Level::BLOCK));
            let roots =
                VoxelBox::new(Level::BLOCK, low, high).chunks().map(|key| self.passes.cave_roots.get(compiled, key));
            return roots.flat_map(|roots| roots.to_vec()).filter(|rooted| rooted.feature == index).collect();
        }
        // Fine erosion is slow, so land of other biomes is passed over on a rough survey.
        let [x, z] = centres(&[(square * 4).to_array()], 4, width / 4.0);
        let is_possible =
            || BiomeSet::among(&self.survey(self.survey_level(width * 4.0), &x, &z).biome).meets(feature.biomes);
        if feature.biomes != BiomeSet::ALL && !is_possible() {
            return Vec::new();
        }
        let structures = columns.structures_around(compiled, corners, if width > 4096.0 { f64::MAX } else { 1.0 });
        features::rooted_in(Ground { compiled, structures: &structures }, index, [xs, zs])
    }

    /// A place to stand in a roomy cave of the cave biome of that index.
    fn nearest_cave(&self, index: usize, near: DVec2) -> Option<VoxelPos> {
        let compiled = &self.compiled;
        let biome = &self.compiled.cave_biomes[index];
        let places = (0..=CAVE_RINGS).flat_map(|ring| square_ring(I64Vec2::ZERO, ring));
        let places = places.map(|step| (near + step.as_dvec2() * CAVE_STEP).floor()).filter(|&at| is_in_world(at));
        let is_inside = |at: &DVec2| {
            let value = |field| Readings::new(compiled, &[at.x], &[at.y], 1.0).field(field)[0];
            biome.field.is_none_or(|field| value(field) > biome.spec.threshold + 0.05)
        };
        places.filter(is_inside).map(|at| at.as_i64vec2()).find_map(|at| {
            let [x, z] = centres(&[(at - 1).to_array()], 3, 1.0);
            let patch = Patch::survey(&Readings::new(compiled, &x, &z, 1.0), 3, &[]).patch;
            let top = (patch.height[4] - biome.spec.depth.0) as i64;
            let [y, _] = first_cave(compiled, (&patch, 4), [at.x, top, at.y], CAVE_ROOM, |grid, zones, y| {
                zones.iter().rev().find(|zone| zone.holds(grid, 0, y)).is_some_and(|zone| zone.index == index)
            })?;
            Some(VoxelPos::new(at.x, y, at.y))
        })
    }
}

/// In caves a square is a chunk.
fn square_width(feature: &CompiledFeature) -> f64 {
    let is_in_cave = feature.spec.place.is_in_cave() && !feature.is_balls();
    if is_in_cave { crate::voxel::EDGE as f64 } else { SQUARE as f64 * feature.spec.cell_width() }
}

fn nearest<T>(all: impl Iterator<Item = T>, to: DVec2, place: impl Fn(&T) -> DVec2) -> Option<T> {
    all.min_by(|a, b| place(a).distance_squared(to).total_cmp(&place(b).distance_squared(to)))
}

fn is_in_world(at: DVec2) -> bool {
    at.abs().max_element() < WORLD_REACH
}

/// The squares that are `ring` steps from `middle`.
fn square_ring(middle: I64Vec2, ring: i64) -> impl Iterator<Item = I64Vec2> {
    let row =
        move |z: i64| (-ring..=ring).step_by(if z.abs() == ring { 1 } else { 2 * ring as usize }).map(move |x| (x, z));
    (-ring..=ring).flat_map(row).map(move |step| middle + I64Vec2::from(step))
}

/// The nearest place well inside a biome, on dry land if it has any.
fn nearest_biome(generator: &Generator, biome: usize, from: DVec2) -> Option<DVec2> {
    let recipe = generator.recipe();
    let mut wet = None;
    let survey = |places: &[DVec2], level: Level| {
        let (x, z): (Vec<_>, Vec<_>) = places.iter().map(|at| (at.x, at.y)).unzip();
        generator.survey(level, &x, &z)
    };
    let is_amid = |at: DVec2, level: Level| {
        let around = [DVec2::ZERO, DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y]
            .map(|way| at + way * recipe.regions.size / 8.0);
        let found = survey(&around, level);
        found.water[0].is_infinite() && found.biome.iter().all(|&found| usize::from(found) == biome)
    };
    let rings = (0..RINGS).map(|ring| (ring, 0.25)).chain((RINGS / 4..=RINGS).map(|ring| (ring, 1.0)));
    for (ring, step) in rings {
        let places: Vec<_> = ring_around(recipe, from, ring, step * recipe.regions.size).collect();
        if places.is_empty() {
            continue;
        }
        let level = generator.survey_level(4.0 * step * recipe.regions.size);
        let found = survey(&places, level);
        for (_, &at) in places.iter().enumerate().filter(|(index, _)| usize::from(found.biome[*index]) == biome) {
            if is_amid(at, level) && is_amid(at, Level::BLOCK) {
                return Some(at);
            }
            wet = wet.or(Some(at));
        }
    }
    wet
}

/// Places about `step` blocks apart and `ring` steps from `middle`, as far as they are in the world.
#[allow(clippy::disallowed_methods, reason = "where a search looks decides no block")]
pub fn ring_around(recipe: &Recipe, middle: DVec2, ring: i64, step: f64) -> impl Iterator<Item = DVec2> {
    let radius = ring as f64 * step;
    let count = (ring * 6).max(1);
    let turns = (0..count).map(move |index| index as f64 / count as f64 * std::f64::consts::TAU);
    turns.map(move |turn| middle + DVec2::from_angle(turn) * radius).filter(move |at| {
        within(recipe.bounds.x, at.x) && within(recipe.bounds.z, at.y) && at.abs().max_element() < WORLD_REACH
    })
}

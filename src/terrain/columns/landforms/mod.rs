//! Landforms in the ground's height.
//!
//! Each shapes the land twice. Before erosion it raises the guide, so that water gullies its flanks and rivers go round
//! it. After erosion it takes back what must keep its form, such as a crater, and fills its own lake. A river that
//! still runs there is buried first, so that no bank is cut from beside it.

mod shapes;

use std::sync::Arc;

use glam::DVec2;

use self::shapes::Spot;
use super::{ground_samples::GroundSamples, readings::Readings};
use crate::{
    field::{Nearest, Points, area_of, finest_frequency, ramp, smoothstep, unit_vector},
    recipe::{LANDFORM_WANDER, LandformKind},
    terrain::{
        compiled::{CompiledLandform, CompiledRecipe, Site, within},
        drainage::GuideSamples,
    },
};

/// The land around a landform is measured at this many points.
const RING: u8 = 6;
/// Eroded land is measured in voxels at least this wide, so that a far landform needs no fine tier of erosion.
const MEASURING_VOXEL: f64 = 48.0;
/// In wider voxels than this, so many landforms are in view that measuring each would cost more than all else.
const WIDEST_WORN: f64 = 128.0;
/// A road is as smooth as the land in voxels this wide.
const ROAD_SMOOTHING: f64 = 18.0;

/// The points of a set that one landform reaches.
pub struct Touch<'a> {
    landform: &'a CompiledLandform,
    site: Arc<Site>,
    /// Each with its index in the set.
    spots: Vec<(usize, Nearest, Spot)>,
}

/// Points on a circle around each of a line's, [`RING`] at a time.
fn rings(site: &Site, radius: f64) -> (Vec<f64>, Vec<f64>) {
    let ways = (0..RING).map(|step| unit_vector(f64::from(step) * 360.0 / f64::from(RING)));
    let ways: Vec<_> = ways.collect();
    site.line
        .points()
        .iter()
        .flat_map(|&point| ways.iter().map(move |way| <(f64, f64)>::from(point + way * radius)))
        .unzip()
}

fn ring_means(heights: &[f64]) -> Vec<f64> {
    heights.chunks(RING.into()).map(|ring| ring.iter().sum::<f64>() / f64::from(RING)).collect()
}

impl CompiledRecipe {
    /// The height of the land around each point of a site's line. A placed landform stands on those placed before it.
    fn bases<'a>(&self, index: usize, site: &'a Site) -> &'a [f64] {
        site.bases.get_or_init(|| {
            let (x, z) = rings(site, site.radius * 0.8);
            let readings = Readings::of_guide(self, &x, &z, (site.radius / 16.0).max(1.0));
            let mut heights = readings.relief(&readings.guide_blend());
            let is_placed = |index: &usize| self.landforms.all[*index].placed().is_some();
            let earlier = (0..if is_placed(&index) { index } else { 0 }).filter(is_placed);
            raise(&readings.touches_of(earlier), &mut heights);
            ring_means(&heights)
        })
    }

    /// Whether a scattered site has the land around it that its recipe asks for.
    pub fn suits(&self, index: usize, site: &Site) -> bool {
        let spec = &self.landforms.all[index].spec;
        !spec.is_scattered() || spec.among.is_none() || within(spec.among, self.bases(index, site)[0])
    }

    fn measuring_voxel(&self, site: &Site) -> f64 {
        (site.radius / 16.0).max(if self.drainage.is_some() { MEASURING_VOXEL } else { 1.0 })
    }

    /// The height of the finished land around a site, and that of its top, which lies `top` of its radius out.
    fn worn(&self, site: &Site, top: f64) -> [f64; 2] {
        *site.worn.get_or_init(|| {
            [1.1, top].map(|out| {
                let (x, z) = rings(site, site.radius * out);
                let readings = Readings::of_guide(self, &x, &z, self.measuring_voxel(site));
                let mut ground = readings.eroded();
                readings.lay_late(&self.late_layers, None, &mut ground);
                ring_means(&ground.height)[0]
            })
        })
    }

    /// The level of a lake, or of a canyon's river, at each point of its line. A canyon runs from its higher end.
    fn levels<'a>(&self, kind: LandformKind, site: &'a Site) -> &'a [f64] {
        site.levels.get_or_init(|| {
            let (x, z) = rings(site, site.radius * 0.8);
            let around = Readings::of_guide(self, &x, &z, self.measuring_voxel(site)).eroded().height;
            let sea = self.recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
            let mut levels = ring_means(&around);
            if kind == LandformKind::Lake {
                let lowest = around.iter().copied().fold(f64::MAX, f64::min);
                return vec![levels[0].midpoint(lowest).max(sea).floor()];
            }
            let is_backwards = levels.first() < levels.last();
            let mut order: Vec<_> = levels.iter_mut().collect();
            if is_backwards {
                order.reverse();
            }
            let mut lowest = f64::MAX;
            for level in order {
                lowest = lowest.min(*level - site.height);
                *level = lowest.max(sea);
            }
            levels
        })
    }
}

/// Gives the guide the landforms' shapes.
pub fn raise(touches: &[Touch<'_>], heights: &mut [f64]) {
    for (index, _, spot) in touches.iter().flat_map(|touch| &touch.spots) {
        heights[*index] = spot.guide(heights[*index]);
    }
}

/// Has erosion spare the landforms.
pub fn shelter(touches: &[Touch<'_>], guide: &mut GuideSamples) {
    for &(index, _, spot) in touches.iter().flat_map(|touch| &touch.spots) {
        let (strength, steepness, shelter) = spot.erosion();
        guide.strength[index] = guide.strength[index].min(guide.strength[index].sqrt() * strength);
        guide.steepness[index] = guide.steepness[index].max(steepness * guide.steepness[index].min(1.0));
        guide.shelter[index] = guide.shelter[index].max(shelter);
    }
}

impl<'a> Readings<'a> {
    /// The landforms that reach these points, and that their voxels can show.
    pub fn touches(&self) -> Vec<Touch<'a>> {
        self.touches_of(0..self.compiled.landforms.all.len())
    }

    pub fn scattered_touches(&self) -> Vec<Touch<'a>> {
        let all = &self.compiled.landforms.all;
        self.touches_of((0..all.len()).filter(|&index| all[index].spec.is_scattered()))
    }

    fn touches_of(&self, indices: impl Iterator<Item = usize>) -> Vec<Touch<'a>> {
        let all = &self.compiled.landforms.all;
        let area = std::cell::LazyCell::new(|| area_of(self.points));
        let mut touches = Vec::new();
        for index in
            indices.filter(|&index| all[index].spec.radius * 2.0 >= self.voxel_size && !self.points.x.is_empty())
        {
            let landform = &all[index];
            for site in landform.sites_near(self.points, *area) {
                let reach = landform.spec.reach() * site.radius / landform.spec.radius;
                let near = site.line.within(reach, *area, self.points.places());
                if !near.is_empty() && self.compiled.suits(index, &site) {
                    touches.push(Touch { landform, spots: self.spots(index, &site, near), site });
                }
            }
        }
        touches
    }

    fn spots(&self, index: usize, site: &Site, near: Vec<(usize, Nearest)>) -> Vec<(usize, Nearest, Spot)> {
        let landforms = &self.compiled.landforms;
        let spec = &landforms.all[index].spec;
        let roughness = if spec.kind == LandformKind::Road { 0.0 } else { spec.roughness };
        // Counted from the site, so that its shape goes with it.
        let own = |point: usize| {
            (DVec2::new(self.points.x[point], self.points.z[point]) - site.line.points()[0]) / site.radius
        };
        let (x, z): (Vec<_>, Vec<_>) =
            near.iter().map(|(point, _)| <(f64, f64)>::from(own(*point) + site.pattern)).unzip();
        let [outline, ridges] = [&landforms.outline, &landforms.ridges].map(|noise| {
            let mut values = vec![0.0; x.len()];
            noise.sample(Points { x: &x, y: &[], z: &z }, finest_frequency(self.voxel_size) * site.radius, &mut values);
            values
        });
        let bases = self.compiled.bases(index, site);
        let spot = |(((point, near), outline), ridge): (((usize, Nearest), f64), f64)| {
            let out = near.distance / site.radius * (1.0 + LANDFORM_WANDER * roughness * outline.clamp(-1.0, 1.0));
            let base = near.between(bases);
            let sea = self.compiled.recipe.sea_level.unwrap_or(base);
            let spot = Spot {
                kind: spec.kind,
                out,
                ridge: ridge * roughness,
                radius: site.radius,
                height: site.height,
                base,
                sea,
                has_sea: self.compiled.recipe.sea_level.is_some(),
            };
            (out < 1.0).then_some((point, near, spot))
        };
        near.into_iter().zip(outline).zip(ridges).filter_map(spot).collect()
    }

    /// Gives the eroded ground what the landforms keep for themselves.
    pub fn finish_landforms(&self, touches: &[Touch<'_>], ground: &mut GroundSamples) {
        let sea = self.compiled.recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
        for touch in touches {
            let cover = touch.landform.spec.cover_block().and_then(|block| self.compiled.soils.cover(block));
            let kind = touch.landform.spec.kind;
            let is_worn = self.voxel_size <= WIDEST_WORN && self.compiled.is_worn_at(self.voxel_size);
            let worn = shapes::top_of(kind).filter(|_| is_worn).map(|top| self.compiled.worn(&touch.site, top));
            let is_lifted = worn.is_some() || is_worn && matches!(kind, LandformKind::Range | LandformKind::Fjord);
            for (&(index, _, mut spot), level) in touch.spots.iter().zip(self.levels_at(touch)) {
                if is_lifted {
                    let [around, top] = worn.unwrap_or([spot.base; 2]);
                    spot.base = around;
                    let lost = spot.lost_to_erosion(ground.height[index], top);
                    ground.height[index] += lost * ground.freedom(index, lost.abs());
                }
                let finish = spot.finish(ground.height[index], level);
                let is_road = spot.kind == LandformKind::Road;
                // A road fords a river, and does not bury it.
                let hold = finish.hold * if is_road { ground.freedom(index, 0.0) } else { 1.0 };
                let depth = (ground.water(index) + 0.1 - ground.height[index]).max(0.0);
                ground.raise(index, ground.height[index] + depth * smoothstep(hold * 4.0));
                ground.height[index] += (finish.height - ground.height[index]) * ramp(0.25, 1.0, hold);
                if let Some(watershed) = ground.watershed.as_mut().filter(|_| finish.hold > 0.0 && !is_road) {
                    let is_filled = |level: f64| finish.hold == 1.0 && ground.height[index] < level - 0.5;
                    match finish.water {
                        Some((level, _)) if is_filled(level) => {
                            watershed.water[index] = if level > sea.ceil() { level } else { f64::NEG_INFINITY };
                            watershed.add_shore(index, 0.0);
                        }
                        Some((_, beyond)) => watershed.add_shore(index, beyond.max(0.5)),
                        None if ground.height[index] < sea => watershed.add_shore(index, 0.0),
                        None => {}
                    }
                }
                if cover.is_some() && spot.is_covered() && ground.water(index).is_infinite() {
                    ground.cover(index, cover);
                }
                if let Some(biome) = touch.landform.biome {
                    ground.biome_marks.push((index, biome, ramp(0.9, 0.7, spot.out)));
                }
            }
        }
    }

    /// For each spot, the level of a lake or a canyon's river, or the height of a road's middle.
    fn levels_at(&self, touch: &Touch<'_>) -> Vec<f64> {
        let nearest = || touch.spots.iter().map(|(_, near, _)| near);
        match touch.landform.spec.kind {
            kind @ (LandformKind::Lake | LandformKind::Canyon) => {
                let levels = self.compiled.levels(kind, &touch.site);
                nearest().map(|near| near.between(levels)).collect()
            }
            LandformKind::Road if !touch.spots.is_empty() => {
                let (x, z): (Vec<_>, Vec<_>) = nearest().map(|near| <(f64, f64)>::from(near.at)).unzip();
                let smoothing = if self.compiled.drainage.is_some() { self.voxel_size } else { ROAD_SMOOTHING };
                Readings::of_guide(self.compiled, &x, &z, smoothing).eroded().height
            }
            _ => vec![0.0; touch.spots.len()],
        }
    }
}

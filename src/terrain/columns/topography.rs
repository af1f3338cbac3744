//! The ground as it finally lies: the recipe's height, then erosion and what follows it, then climate and biomes.

use glam::DVec2;

use super::{
    climate::Climate,
    ground_samples::GroundSamples,
    landforms::{self, Touch},
    readings::{Readings, add_product},
    regions::Blend,
};
use crate::{
    field::{Points, area_of, ramp},
    terrain::{
        compiled::CompiledRecipe,
        drainage::{Drainage, GuideSamples, Shelter, StreamNet, Watershed},
    },
};

/// Where erosion is masked off, the land climbs back from a river within this share of a basin.
const GORGE_WIDTH: f64 = 1.0 / 12.0;

/// The ground at a set of points.
pub struct Topography {
    /// In blocks.
    pub height: Vec<f64>,
    pub blend: Blend,
    /// Nothing where the recipe has no fresh water, or the voxels are too wide to show it. Its heights are those above.
    pub watershed: Option<Watershed>,
    /// Nothing if neither biomes, surface rules nor glaciers read it.
    pub climate: Option<Climate>,
    /// The soils that landforms and glaciers lay. This list and the next two are empty if they say nothing.
    pub covers: Vec<Option<u8>>,
    /// How far the beds of rock are lifted.
    pub bed_lifts: Vec<f64>,
    /// The thickness of the ice, which the height includes.
    pub ice: Vec<f32>,
}

impl CompiledRecipe {
    /// Reads the land that erosion starts from.
    pub fn guide(&self) -> impl Fn(&[f64], &[f64], f64) -> GuideSamples {
        |x, z, spacing| Readings::of_guide(self, x, z, spacing).guide()
    }

    /// The erosion that voxels of this size show.
    fn drainage_at(&self, voxel_size: f64) -> Option<&Drainage> {
        self.drainage.as_ref().filter(|drainage| drainage.shows(voxel_size) && !self.inspection.is_before_erosion)
    }

    /// Whether voxels of this size show anything that moves the ground after the guide has been made.
    pub fn is_worn_at(&self, voxel_size: f64) -> bool {
        self.drainage_at(voxel_size).is_some() || !self.late_layers.is_empty() && !self.inspection.is_before_erosion
    }

    /// Works out the erosion around a place ahead of a survey, so that a thread which would wait for that survey can help.
    pub fn erode_around(&self, place: DVec2, voxel_size: f64) {
        if let Some(drainage) = self.drainage_at(voxel_size) {
            drainage.prepare(place, voxel_size, &self.guide());
        }
    }

    fn stream_net(&self) -> Option<&StreamNet> {
        let recipe = &self.recipe;
        let drain = || {
            let field = &recipe.fields[recipe.field_index(&recipe.streams.field)?];
            let pixels = field.map()?.size();
            let area = recipe.area_of_image(&field.name).filter(|_| recipe.ground.is_some())?;
            let guide = self.guide();
            Some(StreamNet::new(&recipe.streams, area, pixels, recipe.sea_level, &|x, z, size| {
                guide(x, z, size).height
            }))
        };
        self.streams.get_or_init(drain).as_ref().filter(|_| !self.inspection.is_before_erosion)
    }
}

impl Readings<'_> {
    pub fn topography(&self) -> Topography {
        let Some(drainage) = &self.compiled.drainage else {
            let touches = self.touches();
            return self.finished(self.eroded_under(&touches), &touches);
        };
        let [x, z] = drainage.warp(self.points.x, self.points.z, self.voxel_size);
        let warped = Readings::of_guide(self.compiled, &x, &z, self.voxel_size);
        let touches = warped.touches();
        let mut ground = warped.eroded_under(&touches);
        if let Some(watershed) = &mut ground.watershed {
            unwarp_currents(drainage, self.points, warped.points, self.voxel_size, &mut watershed.current);
        }
        warped.finished(ground, &touches)
    }

    /// Each point's own biome.
    pub fn biomes(&self) -> Vec<u8> {
        let compiled = self.compiled;
        if self.is_by_climate() || compiled.drainage.is_some() || !compiled.landforms.all.is_empty() {
            self.topography().blend.biome
        } else {
            self.guide_blend().biome
        }
    }

    /// The biomes that shape the ground. They cannot depend on its final height or its rivers, which depend on them.
    pub fn guide_blend(&self) -> Blend {
        self.painted(if self.is_by_climate() {
            let altitude = self.altitude();
            self.blend_by_climate(&self.climate(&altitude), &altitude)
        } else {
            self.compiled.regions.blend(self)
        })
    }

    fn painted(&self, mut blend: Blend) -> Blend {
        if !self.compiled.biome_paint.is_empty() {
            let area = area_of(self.points);
            let mut spots = self.filled(0.0);
            self.compiled.regions.mixing.sample(self.points, self.finest, &mut spots);
            for (biome, mark) in &self.compiled.biome_paint {
                for (index, strength) in mark.on(self.points, area, DVec2::ZERO) {
                    blend.give(index, *biome, ramp(0.0, 0.3, strength * (1.0 + 0.4 * spots[index])));
                }
            }
        }
        blend
    }

    fn is_by_climate(&self) -> bool {
        self.compiled.recipe.regions.is_by_climate()
    }

    /// The height before erosion.
    fn height(&self, blend: &Blend, touches: &[Touch<'_>]) -> Vec<f64> {
        let mut height = self.relief(blend);
        landforms::raise(touches, &mut height);
        height
    }

    /// What erosion starts from.
    pub fn guide(&self) -> GuideSamples {
        let blend = self.guide_blend();
        let [mut strength, mut steepness] = [(); 2].map(|()| self.filled(1.0));
        let ones = self.filled(1.0);
        for (biome, weights) in self.compiled.biomes.iter().zip(&blend.weights) {
            add_product(&mut strength, weights, &ones, biome.erosion[0] - 1.0);
            add_product(&mut steepness, weights, &ones, biome.erosion[1] - 1.0);
        }
        let touches = self.touches();
        let shelter = vec![Shelter::None; ones.len()];
        let mut guide = GuideSamples { height: self.height(&blend, &touches), strength, steepness, shelter };
        landforms::shelter(&touches, &mut guide);
        for (index, worn) in self.erosion_mask().into_iter().flatten().enumerate() {
            guide.strength[index] *= worn;
            guide.steepness[index] *= 1.0 + 3.0 * (1.0 - worn);
        }
        guide
    }

    /// How much erosion wears each point, if it has a mask.
    fn erosion_mask(&self) -> Option<Vec<f64>> {
        self.compiled.erosion_mask.as_ref()?;
        Some(self.strength(&self.compiled.erosion_mask).unwrap_or_else(|| self.filled(0.0)))
    }

    /// The ground after erosion, and before what follows it. The points must be in the space that erosion works in.
    pub fn eroded(&self) -> GroundSamples {
        self.eroded_under(&self.touches())
    }

    fn eroded_under(&self, touches: &[Touch<'_>]) -> GroundSamples {
        let compiled = self.compiled;
        let with_water = |blend, mut watershed: Watershed| {
            GroundSamples::new(std::mem::take(&mut watershed.height), blend, Some(watershed))
        };
        let Some(drainage) = compiled.drainage_at(self.voxel_size) else {
            let blend = self.guide_blend();
            let height = self.height(&blend, touches);
            if let Some(streams) = compiled.stream_net() {
                return with_water(Some(blend), streams.cut(self.points, self.voxel_size, height));
            }
            // Landforms may bring lakes to a land that has no rivers.
            let has_lakes = compiled.has_fresh_water && compiled.drainage.is_none();
            let watershed = has_lakes.then(|| Watershed::dry(height.len(), 2.0 * self.voxel_size.max(1.0)));
            return GroundSamples::new(height, Some(blend), watershed);
        };
        let mask = self.erosion_mask();
        let is_rough = drainage.shows_roughness(self.voxel_size);
        let blend = (is_rough || mask.is_some()).then(|| self.guide_blend());
        let unworn = blend.as_ref().map(|blend| self.height(blend, touches));
        let rough = unworn.as_deref().filter(|_| is_rough);
        let mut ground = with_water(blend, drainage.sample(self.points, self.voxel_size, rough, &compiled.guide()));
        for (index, (worn, unworn)) in mask.into_iter().flatten().zip(unworn.into_iter().flatten()).enumerate() {
            let kept = (1.0 - worn) * ground.freedom(index, compiled.recipe.erosion.basin * GORGE_WIDTH);
            ground.height[index] += (unworn - ground.height[index]) * kept;
        }
        ground
    }

    fn finished(&self, mut ground: GroundSamples, touches: &[Touch<'_>]) -> Topography {
        let compiled = self.compiled;
        let is_late_too = compiled.recipe.ground.is_some() && !compiled.inspection.is_before_erosion;
        let bed_lifts = self.bed_lifts();
        if is_late_too {
            self.lay_late(&compiled.late_layers, None, &mut ground);
            self.cut_ledges(&bed_lifts, &mut ground);
        }
        self.finish_landforms(touches, &mut ground);
        let (mut blend, climate) = self.biomes_on(&mut ground);
        for &(index, biome, share) in &ground.biome_marks {
            blend.give(index, biome, share);
        }
        for (biome, weights) in compiled.biomes.iter().zip(&blend.weights).filter(|it| is_late_too && !it.1.is_empty())
        {
            self.lay_late(&biome.late_layers, Some(weights), &mut ground);
        }
        let ice = climate.as_ref().map(|climate| self.lay_ice(climate, &mut ground)).unwrap_or_default();
        let GroundSamples { height, watershed, covers, .. } = ground;
        Topography { height, blend, watershed, climate, covers, bed_lifts, ice }
    }

    fn biomes_on(&self, ground: &mut GroundSamples) -> (Blend, Option<Climate>) {
        let compiled = self.compiled;
        if !self.is_by_climate() {
            let is_read = compiled.soils.read_climate() || !compiled.recipe.glaciers.is_off();
            let climate = is_read.then(|| self.climate(&ground.height));
            return (ground.blend.take().unwrap_or_else(|| self.guide_blend()), climate);
        }
        let altitude = if compiled.recipe.ground.is_some() { &ground.height } else { &self.filled(0.0) };
        let mut climate = self.climate(altitude);
        self.localise(&mut climate, ground.watershed.as_ref().map(|watershed| &watershed.shore[..]));
        (self.painted(self.blend_by_climate(&climate, altitude)), Some(climate))
    }
}

/// Turns currents from the axes of the warped land to those of the world. The warp is gentle, so undoing it is nearly
/// the same as applying its opposite.
fn unwarp_currents(
    drainage: &Drainage,
    places: Points<'_>,
    warped: Points<'_>,
    voxel_size: f64,
    currents: &mut [[f32; 2]],
) {
    let running: Vec<_> = (0..currents.len()).filter(|&index| currents[index] != [0.0; 2]).collect();
    if running.is_empty() {
        return;
    }
    let ahead = |at: &[f64], axis: usize| {
        running.iter().map(|&index| at[index] + f64::from(currents[index][axis])).collect::<Vec<_>>()
    };
    let [x, z] = drainage.warp(&ahead(places.x, 0), &ahead(places.z, 1), voxel_size);
    for ((&index, x), z) in running.iter().zip(x).zip(z) {
        let [east, south] = currents[index];
        currents[index] = [2.0 * east - (x - warped.x[index]) as f32, 2.0 * south - (z - warped.z[index]) as f32];
    }
}

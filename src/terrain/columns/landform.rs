//! The ground as it finally lies: the recipe's height, then erosion, then the climate and biomes that follow.

use glam::DVec2;

use super::{
    climate::Climate,
    readings::{Readings, add_product},
    regions::Blend,
};
use crate::{
    field::Points,
    recipe::Layout,
    terrain::{
        compiled::CompiledRecipe,
        drainage::{Drainage, GuideSamples, Watershed},
    },
};

/// The ground at a set of points.
pub struct Landform {
    /// In blocks.
    pub height: Vec<f64>,
    pub blend: Blend,
    /// Nothing where the recipe has no erosion, or the voxels are too wide to show it. Its heights are those above.
    pub watershed: Option<Watershed>,
    /// Nothing if neither biomes nor surface rules read it.
    pub climate: Option<Climate>,
}

fn guide_of(compiled: &CompiledRecipe) -> impl Fn(&[f64], &[f64], f64) -> GuideSamples {
    |x, z, spacing| Readings::new(compiled, x, z, spacing).guide()
}

impl CompiledRecipe {
    /// Works out the erosion around a place ahead of a survey, so that a thread which would wait for that survey can help.
    pub fn erode_around(&self, place: DVec2, voxel_size: f64) {
        if let Some(drainage) = self.drainage.as_ref().filter(|drainage| drainage.shows(voxel_size)) {
            drainage.prepare(place, voxel_size, &guide_of(self));
        }
    }
}

impl Readings<'_> {
    pub fn landform(&self) -> Landform {
        let Some(drainage) = &self.compiled.drainage else { return self.without_erosion() };
        let [x, z] = drainage.warp(self.points.x, self.points.z, self.voxel_size);
        let warped = Readings::new(self.compiled, &x, &z, self.voxel_size);
        if !drainage.shows(self.voxel_size) {
            return warped.without_erosion();
        }
        let mut blend = None;
        let rough =
            drainage.shows_roughness(self.voxel_size).then(|| warped.height(blend.insert(warped.guide_blend())));
        let guide = guide_of(self.compiled);
        let mut watershed = drainage.sample(warped.points, self.voxel_size, rough.as_deref(), &guide);
        unwarp_currents(drainage, self.points, warped.points, self.voxel_size, &mut watershed.current);
        warped.with_biomes(std::mem::take(&mut watershed.height), blend, Some(watershed))
    }

    /// Each point's own biome.
    pub fn biomes(&self) -> Vec<u8> {
        if self.is_by_climate() || self.compiled.drainage.is_some() {
            self.landform().blend.biome
        } else {
            self.guide_blend().biome
        }
    }

    /// The biomes that shape the ground. They cannot depend on its final height or its rivers, which depend on them.
    pub fn guide_blend(&self) -> Blend {
        if self.is_by_climate() {
            let altitude = self.altitude();
            self.blend_by_climate(&self.climate(&altitude), &altitude)
        } else {
            self.compiled.regions.blend(self)
        }
    }

    fn is_by_climate(&self) -> bool {
        self.compiled.recipe.regions.layout == Layout::Climate
    }

    fn without_erosion(&self) -> Landform {
        let blend = self.guide_blend();
        self.with_biomes(self.height(&blend), Some(blend), None)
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
        GuideSamples { height: self.height(&blend), strength, steepness }
    }

    /// `known` is the [`Self::guide_blend`], if that has been worked out.
    fn with_biomes(&self, height: Vec<f64>, known: Option<Blend>, watershed: Option<Watershed>) -> Landform {
        if !self.is_by_climate() {
            let climate = self.compiled.soils.read_climate().then(|| self.climate(&height));
            return Landform { height, blend: known.unwrap_or_else(|| self.guide_blend()), watershed, climate };
        }
        let altitude = if self.compiled.recipe.ground.is_some() { &height } else { &self.filled(0.0) };
        let mut climate = self.climate(altitude);
        self.localise(&mut climate, watershed.as_ref().map(|watershed| &watershed.shore[..]));
        let blend = self.blend_by_climate(&climate, altitude);
        Landform { height, blend, watershed, climate: Some(climate) }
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

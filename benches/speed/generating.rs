//! Generating a chunk that holds surface, beside the same recipe sampled at every voxel through the `noise` crate.
//!
//! Both start each chunk with empty caches. The reference still reads 2D fields only once for each column.

use orogen::internals::Kernels;

use crate::{
    land::{Site, earth},
    race::{Goal, Race},
};

pub fn run(race: &mut Race, surface: &[Site]) {
    let [ours, reference] = [("ours", Kernels::chosen()), ("reference", Kernels::Reference)].map(|(name, kernels)| {
        let generator = earth(kernels);
        race.time(&format!("generate/{name}"), surface, |site| {
            generator.forget();
            generator.chunk(site.key)
        })
    });
    race.compare("Generating a surface chunk", ours, "voxel by voxel with `noise`", reference, Goal::TimesFaster(15.0));
}

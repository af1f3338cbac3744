//! What is done to the ground once water has shaped it: late layers, the ledges of hard beds, and glaciers.
//!
//! Rivers and lakes are held in by their banks, so whatever may lower the ground fades out beside them.

use std::cell::LazyCell;

use super::{
    climate::Climate,
    ground_samples::GroundSamples,
    readings::{Readings, limit_to},
};
use crate::{
    field::{extremes, smoothstep},
    terrain::compiled::{CompiledLayer, GLACIER_SNOW},
};

/// A layer fades out within this much slope beyond its limits.
const SLOPE_FADE: f64 = 0.15;
/// Ice reaches its thickness this much colder than where it begins, and lies under snow from the second.
const ICE_FADE: f64 = 0.14;
const SNOWED_OVER: f64 = 0.24;
/// In a gully, ice reaches this much warmer land.
const ICE_TONGUE: f64 = 0.16;
/// A glacier's surface is as smooth as the land in voxels of this many of its thicknesses.
const ICE_SMOOTHING: f64 = 2.5;

impl Readings<'_> {
    /// Puts layers on the eroded ground, each with these `weights` if there are any.
    pub fn lay_late(&self, layers: &[CompiledLayer], weights: Option<&[f64]>, ground: &mut GroundSamples) {
        let slopes = LazyCell::new(|| self.eroded_slopes());
        for layer in layers {
            let Some(mut strength) = self.strength(&layer.mask) else { continue };
            for (index, strength) in strength.iter_mut().enumerate() {
                *strength *=
                    weights.map_or(1.0, |it| it[index]) * ground.freedom(index, layer.spec.amplitude.abs() / 2.0);
            }
            if layer.spec.slope.is_some() {
                limit_to(layer.spec.slope, SLOPE_FADE, &slopes, &mut strength);
            }
            if let Some(watershed) = ground.watershed.as_ref().filter(|_| layer.spec.water.is_some()) {
                let clearance: Vec<_> = (0..strength.len()).map(|index| watershed.clearance(index)).collect();
                limit_to(layer.spec.water, layer.spec.fade, &clearance, &mut strength);
            }
            self.lay(layer, self.compiled.recipe.ground.unwrap_or(0.0), strength, &mut ground.height);
        }
    }

    /// The slope of the eroded ground. It is measured twice more, so only a layer that asks for it pays.
    fn eroded_slopes(&self) -> Vec<f64> {
        let step = self.voxel_size.max(4.0);
        let moved = |places: &[f64]| places.iter().map(|place| place + step).collect::<Vec<_>>();
        let heights = |x: &[f64], z: &[f64]| Readings::of_guide(self.compiled, x, z, step).eroded().height;
        let own = heights(self.points.x, self.points.z);
        let east = heights(&moved(self.points.x), self.points.z);
        let south = heights(self.points.x, &moved(self.points.z));
        let slope =
            |index: usize| glam::DVec2::new(east[index] - own[index], south[index] - own[index]).length() / step;
        (0..own.len()).map(slope).collect()
    }

    /// How far the beds of rock are lifted at each point. It is empty if none show.
    pub fn bed_lifts(&self) -> Vec<f64> {
        let Some(strata) = self.compiled.strata.as_ref().filter(|it| it.shows(self.voxel_size)) else {
            return Vec::new();
        };
        let mut lifts = self.filled(0.0);
        if strata.spec.folds > 0.0 {
            strata.folds.sample(self.points, self.finest, &mut lifts);
        }
        for (lift, (_, place)) in lifts.iter_mut().zip(self.points.places()) {
            *lift = *lift * strata.spec.folds + strata.rise.dot(place);
        }
        lifts
    }

    /// Steepens the ground where it crosses a hard bed, and flattens it on a soft one.
    pub fn cut_ledges(&self, bed_lifts: &[f64], ground: &mut GroundSamples) {
        let Some(strata) = self.compiled.strata.as_ref().filter(|it| it.ledge_reach > 0.01) else { return };
        let Some(strength) = self.strength(&strata.mask).filter(|_| !bed_lifts.is_empty()) else { return };
        let sea = self.compiled.recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
        for (index, (lift, strength)) in bed_lifts.iter().zip(strength).enumerate() {
            let height = ground.height[index];
            let within = height - lift - ((height - lift) / strata.period).floor() * strata.period;
            let ashore = smoothstep((height - sea) / (2.0 * strata.ledge_reach));
            let share = strength * strata.spec.ledges * ashore * ground.freedom(index, 2.0 * strata.ledge_reach);
            ground.height[index] += (strata.ledges.at(within) - within) * share;
        }
    }

    /// Fills cold valleys with ice, and gives its thickness at each point. That is empty if there is none.
    pub fn lay_ice(&self, climate: &Climate, ground: &mut GroundSamples) -> Vec<f32> {
        let recipe = &self.compiled.recipe;
        let spec = &recipe.glaciers;
        if spec.is_off() || recipe.ground.is_none() || extremes(&climate.heat)[0] - ICE_TONGUE >= spec.heat {
            return Vec::new();
        }
        let smoothing = (spec.thickness * ICE_SMOOTHING).max(self.voxel_size);
        let smooth = Readings::of_guide(self.compiled, self.points.x, self.points.z, smoothing).eroded();
        let [ice, snow] = [&spec.ice, GLACIER_SNOW].map(|block| self.compiled.soils.cover(block));
        let sea = recipe.sea_level.unwrap_or(f64::NEG_INFINITY);
        let thickness = |index: usize| {
            let valley =
                smooth.watershed.as_ref().map_or(0.0, |watershed| watershed.hollow[index].clamp(-0.5, 0.5) * 2.0);
            let cold = spec.heat + valley * ICE_TONGUE - climate.heat[index];
            let bed = ground.height[index];
            let surface = smooth.height[index] + spec.thickness * (0.4 + 0.6 * valley);
            let own = (surface - bed).clamp(0.0, 2.0 * spec.thickness) * smoothstep(cold / ICE_FADE);
            let own = own * smoothstep((bed - sea) / 4.0);
            ground.raise(index, bed + own);
            if own > 0.5 && ground.water(index).is_infinite() {
                ground.cover(index, if cold > SNOWED_OVER { snow } else { ice });
            }
            own as f32
        };
        (0..smooth.height.len()).map(thickness).collect()
    }
}

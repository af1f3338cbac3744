//! Which keys have no effect, given the rest of their item.

use std::any::Any;

use super::{Cave, CaveKind, Density, DensityKind, Feature, Field, Layer, Schema, Shape, SurfaceRule};

/// The keys of `item` that change nothing at present, which the lab leaves out.
pub fn idle_keys(item: &dyn Schema) -> Vec<&'static str> {
    let item = item as &dyn Any;
    let keys: &[_] = if let Some(field) = item.downcast_ref::<Field>() {
        &[("stretch", field.dimensions == 2), ("warp_by", field.warp.is_empty())]
    } else if let Some(layer) = item.downcast_ref::<Layer>() {
        &[("mask_curve", layer.mask.is_empty())]
    } else if let Some(term) = item.downcast_ref::<Density>() {
        let floats = term.kind == DensityKind::Floating;
        &[("amplitude", floats), ("height", !floats), ("curve", !floats), ("mask_curve", term.mask.is_empty())]
    } else if let Some(rule) = item.downcast_ref::<SurfaceRule>() {
        &[
            ("threshold", rule.field.is_empty()),
            ("ragged", rule.height.is_none()),
            ("ragged_by", rule.height.is_none() || rule.ragged.is_empty()),
            ("band_depth", rule.bands.is_empty()),
        ]
    } else if let Some(cave) = item.downcast_ref::<Cave>() {
        &[
            ("threshold", cave.kind == CaveKind::Tunnel),
            ("thickness", cave.kind == CaveKind::Cavern),
            ("entrance_threshold", cave.entrances.is_empty()),
        ]
    } else if let Some(feature) = item.downcast_ref::<Feature>() {
        let is_tree = matches!(feature.shape, Shape::Broadleaf | Shape::Conifer | Shape::Umbrella);
        let is_ball = feature.shape == Shape::Ball;
        &[
            ("trunk", !(is_tree || is_ball && feature.lining > 0.0)),
            ("lining", !is_ball),
            ("on", is_ball),
            ("threshold", feature.field.is_empty()),
        ]
    } else {
        &[]
    };
    keys.iter().filter(|(_, is_idle)| *is_idle).map(|(key, _)| *key).collect()
}

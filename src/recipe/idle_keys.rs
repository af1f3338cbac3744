//! Which keys have no effect, given the rest of their item.

use std::any::Any;

use super::{
    Cave, CaveBiome, CaveKind, Density, DensityKind, Erosion, Feature, Field, FieldKind, Grain, Layer, Layout, Piece,
    Regions, Schema, Shape, SurfaceRule,
};

/// The keys of `item` that change nothing at present, which the lab leaves out.
pub fn idle_keys(item: &dyn Schema) -> Vec<&'static str> {
    let item = item as &dyn Any;
    let keys: &[_] = if let Some(field) = item.downcast_ref::<Field>() {
        let is_image = field.kind == FieldKind::Image;
        &[
            ("image", !is_image),
            ("fractal", is_image),
            ("dimensions", is_image),
            ("octaves", is_image),
            ("persistence", is_image),
            ("lacunarity", is_image),
            ("salt", is_image),
            ("stretch", is_image || field.dimensions == 2),
            ("warp_by", field.warp.is_empty()),
        ]
    } else if let Some(layer) = item.downcast_ref::<Layer>() {
        &[("mask_curve", layer.mask.is_empty())]
    } else if let Some(erosion) = item.downcast_ref::<Erosion>() {
        let is_off = erosion.strength == 0.0;
        let is_dry = is_off || erosion.brooks == 0;
        &[
            ("steepest", is_off),
            ("basin", is_off),
            ("brooks", is_off),
            ("bends", is_off),
            ("plains", is_off),
            ("river_width", is_dry),
            ("river_depth", is_dry),
            ("falls", is_dry),
            ("lakes", is_dry),
        ]
    } else if let Some(regions) = item.downcast_ref::<Regions>() {
        let in_cells = regions.layout == Layout::Cells;
        &[
            ("size", !in_cells),
            ("ragged", !in_cells),
            ("cooling", in_cells),
            ("watering", in_cells),
            ("watered_within", in_cells),
            ("mixing", in_cells),
        ]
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
        let is_ball = feature.shape == Shape::Ball;
        let is_model = feature.shape == Shape::Model;
        let is_in_cave = feature.place.is_in_cave() && !is_ball;
        let is_assembly = is_model && feature.is_assembly();
        &[
            ("trunk", !(feature.shape.has_trunk() || is_ball && feature.lining > 0.0)),
            ("lining", !is_ball),
            ("on", is_ball || is_in_cave),
            ("threshold", feature.field.is_empty()),
            ("place", is_ball),
            ("slope", is_ball || is_in_cave),
            ("water", is_ball || is_in_cave),
            ("depth", is_ball || !feature.place.is_underground()),
            ("cave_biomes", !is_in_cave),
            ("block", is_model),
            ("mix", is_model),
            ("size", is_model),
            ("inside", is_model),
            ("model", !is_model),
            ("models", !is_model),
            ("swaps", !is_model),
            ("summit", !is_model),
            ("sink", !is_model),
            ("clearing", !is_model),
            ("foundation", !is_model),
            ("weathering", !is_model),
            ("pieces", !is_assembly),
            ("spread", !is_assembly),
        ]
    } else if let Some(piece) = item.downcast_ref::<Piece>() {
        &[("fit", piece.pool.is_empty()), ("most", piece.pool.is_empty())]
    } else if let Some(biome) = item.downcast_ref::<CaveBiome>() {
        &[("threshold", biome.field.is_empty()), ("lakes_apart", biome.lake == "air")]
    } else if let Some(grain) = item.downcast_ref::<Grain>() {
        &[("wall", grain.thickness == 0.0)]
    } else {
        &[]
    };
    keys.iter().filter(|(_, is_idle)| *is_idle).map(|(key, _)| *key).collect()
}

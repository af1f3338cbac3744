//! The rules, masks and fields of a recipe that can be shown as a colour on its land.

use crate::{
    recipe::{Layer, Recipe},
    terrain::Overlay,
};

/// A threshold shows as a step this wide.
const STEP: f64 = 0.001;

pub struct OverlayChoice {
    /// The item that it belongs to.
    pub path: String,
    pub name: String,
    pub overlay: Overlay,
}

/// All that `recipe` has: its rules, then its masks, then its fields.
pub fn overlays(recipe: &Recipe) -> Vec<OverlayChoice> {
    let rules = recipe.surface.iter().enumerate().filter(|(_, rule)| rule.enabled).enumerate();
    let rule = |(live, (index, rule)): (usize, (usize, &crate::recipe::SurfaceRule))| OverlayChoice {
        path: format!("surface[{index}]"),
        name: format!("Rule: {}", rule.name),
        overlay: Overlay::Rule(live),
    };
    let mut choices: Vec<_> = rules.map(rule).collect();
    let mut add = |path: String, name: String, field: &str, curve: &[(f64, f64)], shapes_height| {
        let overlay = Overlay::Field { name: field.into(), curve: curve.into(), shapes_height };
        choices.extend((!field.is_empty()).then_some(OverlayChoice { path, name, overlay }));
    };
    let of_biomes = recipe.biomes.iter().enumerate().map(|(index, it)| (format!("biomes[{index}].height"), &it.height));
    for (list, layers) in std::iter::once(("height".to_owned(), &recipe.height)).chain(of_biomes) {
        for (index, layer) in layers.iter().enumerate() {
            let Layer { field, mask, mask_curve, .. } = layer;
            add(format!("{list}[{index}]"), format!("Mask of {field}"), mask, mask_curve, !layer.is_late());
        }
    }
    let erosion = &recipe.erosion;
    add("erosion".into(), "Mask of erosion".into(), &erosion.mask, &erosion.mask_curve, true);
    let strata = &recipe.strata;
    add("strata".into(), "Mask of ledges".into(), &strata.mask, &strata.mask_curve, true);
    for (index, term) in recipe.density.iter().enumerate() {
        add(format!("density[{index}]"), format!("Mask of {}", term.field), &term.mask, &term.mask_curve, false);
    }
    let above = |threshold: f64| [(threshold, 0.0), (threshold + STEP, 1.0)];
    for (index, cave) in recipe.caves.iter().enumerate() {
        let name = format!("Entrances of {}", cave.name);
        add(format!("caves[{index}]"), name, &cave.entrances, &above(cave.entrance_threshold), false);
    }
    for (index, feature) in recipe.features.iter().enumerate() {
        let name = format!("Mask of {}", feature.name);
        add(format!("features[{index}]"), name, &feature.field, &above(feature.threshold), false);
    }
    for (index, field) in recipe.fields.iter().enumerate() {
        let name = &field.name;
        let shapes_height = recipe.height.iter().any(|it| !it.is_late() && [&it.field, &it.mask].contains(&name));
        add(format!("fields[{index}]"), format!("Field: {name}"), name, &[(-1.0, 0.0), (1.0, 1.0)], shapes_height);
    }
    choices
}

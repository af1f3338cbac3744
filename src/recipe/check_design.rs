//! Checking dials, shares, landforms, paint and streams against the rest of a recipe.

use super::{LandformKind, PaintKind, Problem, Recipe, Schema};

impl Recipe {
    pub(super) fn check_design(&self, problems: &mut Vec<Problem>) {
        for key in self.dials.clone().keys().into_iter().filter(|key| !key.is_default) {
            let reason = self.why_dial_is_idle(key.name).map(|reason| format!("it has no effect, because {reason}"));
            problems.extend(reason.map(|message| Problem::warning(&format!("dials.{}", key.name), message)));
        }
        self.check_shares(problems);
        self.check_landforms(problems);
        self.check_streams(problems);
        for (index, stroke) in self.paint.iter().enumerate() {
            let path = |key: &str| format!("paint[{index}].{key}");
            problems.extend(match stroke.kind {
                _ if stroke.path.is_empty() => Some(Problem::error(&path("path"), "it needs a point, like [(0, 0)]")),
                PaintKind::Biome if stroke.biome.is_empty() => {
                    Some(Problem::warning(&path("biome"), "it paints no biome"))
                }
                PaintKind::Field if stroke.field.is_empty() => {
                    Some(Problem::warning(&path("field"), "it paints no field"))
                }
                _ => None,
            });
        }
        let own_layers =
            self.biomes.iter().enumerate().map(|(index, it)| (format!("biomes[{index}].height"), &it.height));
        for (list, layers) in own_layers.chain([("height".into(), &self.height)]).filter(|_| !self.is_drained()) {
            for (index, _) in layers.iter().enumerate().filter(|(_, layer)| layer.water.is_some()) {
                let message = "`water` needs erosion to know the distance; add `erosion: (strength: 1)`";
                problems.push(Problem::warning(&format!("{list}[{index}].water"), message));
            }
        }
    }

    fn check_shares(&self, problems: &mut Vec<Problem>) {
        let mut total = 0.0;
        for (index, biome) in self.biomes.iter().enumerate().filter(|(_, biome)| biome.enabled) {
            total += biome.share.unwrap_or(0.0);
            if total > 1.0 + 1e-9 {
                let message = format!("with this, the biomes' shares add up to {total:.2}; keep them within 1");
                return problems.push(Problem::error(&format!("biomes[{index}].share"), message));
            }
        }
    }

    fn check_landforms(&self, problems: &mut Vec<Problem>) {
        for (index, landform) in self.landforms.iter().enumerate() {
            let path = |key: &str| format!("landforms[{index}].{key}");
            let least_scatter = (landform.reach() * if landform.kind.follows_a_path() { 4.0 } else { 2.0 }).ceil();
            if landform.is_scattered() && landform.scatter < least_scatter {
                let message = format!("one of this radius does not fit in its square; use {least_scatter} or more");
                problems.push(Problem::error(&path("scatter"), message));
            } else if !landform.is_scattered() && landform.kind.follows_a_path() && landform.path.len() < 2 {
                let message =
                    "this kind follows a path; give it two points or more, like `path: [(0, 0), (2000, 500)]`";
                problems.push(Problem::error(&path("path"), message));
            } else if self.ground.is_none() {
                problems.push(Problem::warning(&path("kind"), "with `ground: None` there is no land to shape"));
            } else if landform.kind == LandformKind::Fjord && self.sea_height().is_none() {
                problems.push(Problem::warning(&path("kind"), "without a `sea_level`, a fjord is a dry trough"));
            }
        }
    }

    fn check_streams(&self, problems: &mut Vec<Problem>) {
        let Some(field) = self.field_index(&self.streams.field).map(|index| &self.fields[index]) else { return };
        let message = if !field.is_image() {
            "only a field of `kind: Image` has edges to drain to; for endless land, use `erosion`"
        } else if field.turn != 0.0 || !field.warp.is_empty() {
            "that field is turned or warped; streams need it as it lies in its file"
        } else if self.is_eroded() {
            "erosion makes its own valleys and rivers; set its strength to 0, or leave `streams` out"
        } else {
            return;
        };
        problems.push(Problem::error("streams.field", message));
    }
}

//! A recipe's fields, seeded and painted.

use std::sync::Arc;

use glam::DVec2;

use super::{FieldId, salt};
use crate::{
    field::{BrushMark, Kernels, Kind, Line, Noise, NoiseShape, Seed},
    recipe::{FieldKind, PaintKind, PaintStroke, Recipe},
};

/// Moves places from the world into the space in which something is read.
pub type Mover<'a> = &'a dyn Fn(Vec<DVec2>) -> Vec<DVec2>;

pub fn brush_mark(stroke: &PaintStroke, mover: Mover<'_>) -> BrushMark {
    let line = Line::new(mover(stroke.path.iter().copied().map(DVec2::from).collect()));
    BrushMark { line, radius: stroke.radius, amount: stroke.amount }
}

/// Every field of a checked recipe, in its order.
pub fn all_fields(recipe: &Recipe, seed: Seed, kernels: Kernels, mover: Mover<'_>) -> Vec<Arc<Noise>> {
    let mut maker = FieldMaker { recipe, seed, kernels, mover, made: vec![None; recipe.fields.len()] };
    (0..recipe.fields.len()).map(|index| maker.field(index)).collect()
}

struct FieldMaker<'a> {
    recipe: &'a Recipe,
    seed: Seed,
    kernels: Kernels,
    mover: Mover<'a>,
    made: Vec<Option<Arc<Noise>>>,
}

impl FieldMaker<'_> {
    fn field(&mut self, index: FieldId) -> Arc<Noise> {
        let noise = self.made[index].clone().unwrap_or_else(|| Arc::new(self.make(index)));
        self.made[index].insert(noise).clone()
    }

    fn make(&mut self, index: FieldId) -> Noise {
        let recipe = self.recipe;
        let field = &recipe.fields[index];
        let shape = NoiseShape {
            kind: field.kind.noise().unwrap_or(Kind::Perlin),
            fractal: field.fractal,
            solid: field.dimensions == 3,
            frequency: field.frequency,
            octaves: if field.enabled { field.octaves.unsigned_abs() } else { 0 },
            persistence: field.persistence,
            lacunarity: field.lacunarity,
            offset: field.offset.into(),
            stretch: field.stretch,
            warp: recipe.field_index(&field.warp).map(|warp| (self.field(warp), field.warp_by)),
            kernels: self.kernels,
        };
        let seed = self.seed.salted(salt(&field.salt, &field.name));
        let noise = match field.kind {
            _ if !field.enabled => return Noise::new(shape, seed),
            FieldKind::Image if let Some(map) = field.map() => Noise::of_image(shape, map, field.outside, seed),
            FieldKind::Formula if let Some(formula) = field.parsed_formula() => {
                let named = formula.mentions().iter().map(|it| recipe.field_index(&it.name).unwrap_or_default());
                let inputs = named.map(|input| self.field(input)).collect();
                Noise::of_formula(shape, formula, inputs, seed)
            }
            FieldKind::Dunes => Noise::of_dunes(shape, seed),
            _ => Noise::new(shape, seed),
        };
        let is_on_it = |it: &&PaintStroke| it.kind == PaintKind::Field && recipe.field_index(&it.field) == Some(index);
        let paint = recipe.paint.iter().filter(|stroke| stroke.enabled).filter(is_on_it);
        noise.turned(field.turn, field.elongation).painted(paint.map(|stroke| brush_mark(stroke, self.mover)).collect())
    }
}

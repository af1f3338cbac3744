//! What an inner land is made from.

use std::{path::Path, sync::Arc};

use crate::{
    field::Seed,
    pack::Content,
    recipe::{Reading, Recipe, RecipeError, built_in_text},
    terrain::Generator,
    voxel::LandName,
};

#[derive(Clone, PartialEq)]
pub struct Design {
    pub recipe: Recipe,
    pub seed: String,
}

impl Design {
    pub fn of(generator: &Generator) -> Self {
        Self { recipe: generator.recipe().clone(), seed: generator.seed().into() }
    }

    /// That of a land which nobody has changed, or whose recipe is lost. A globe's name never makes a file be read.
    pub(super) fn of_name(name: &LandName, content: &Arc<Content>) -> Result<Self, RecipeError> {
        let source = name.recipe().unwrap_or(LandName::USUAL_RECIPE);
        if content.recipe_source(source).is_none() {
            built_in_text(source)?;
        }
        let mut recipe = Reading::of(Path::new(source), content)?.recipe;
        let seed = match name {
            LandName::Recipe { seed, .. } => seed.clone(),
            &LandName::Wild(number) => {
                let mut dice = Seed(number).salted("dials").dice();
                let mut turned = |low: f64, high: f64| (dice.between(low, high) * 20.0).round() / 20.0;
                let dials = &mut recipe.dials;
                dials.mountains = turned(0.8, 2.2);
                dials.warmth = turned(-0.3, 0.3);
                dials.wetness = turned(-0.3, 0.3);
                dials.trees = turned(0.6, 1.6);
                dials.settlements = turned(1.0, 2.0);
                format!("{number:x}")
            }
            LandName::Top | LandName::Kept(_) => LandName::USUAL_SEED.into(),
        };
        Ok(Self { recipe, seed })
    }

    /// The recipe may name what is in a pack that has been switched off since.
    pub(super) fn generator(&self, content: &Arc<Content>) -> Result<Generator, RecipeError> {
        let compile = |content: &Arc<Content>| Generator::with_content(&self.recipe, &self.seed, content);
        compile(content).or_else(|_| compile(&content.tolerating(&self.recipe.to_ron(), &[])))
    }
}

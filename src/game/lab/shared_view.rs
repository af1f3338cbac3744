//! One recipe file that gives someone else the land and the view that the player has.

use std::path::Path;

use super::{
    attachment_files::{RecipeWriteError, copy_attachments_beside},
    context::LabContext,
    recipe_session::{RecipeSession, nearest_built_in},
};
use crate::{
    game::player::PlayerState,
    recipe::{Reading, Recipe, Start},
    world::replace_file,
};

pub struct SharedView {
    recipe: Recipe,
    text: String,
    has_packs: bool,
}

/// Where the player is, to a hundredth of a block. The height is rounded up, so that the feet are not in the ground.
pub fn start_at(player: &PlayerState) -> Start {
    let feet = player.body.feet().0;
    let round = |value: f64| (value * 100.0).round() / 100.0 + 0.0;
    Start {
        enabled: true,
        at: (round(feet.x), (feet.y * 100.0).ceil() / 100.0 + 0.0, round(feet.z)),
        yaw: round(player.facing.yaw),
        pitch: round(player.facing.pitch),
        flying: player.body.flying,
    }
}

impl SharedView {
    /// Its text has the comments of the file that the recipe came from, or else of the built-in one that is nearest.
    pub fn of(game: &LabContext<'_>, session: &RecipeSession) -> Self {
        let (generator, content) = (game.land.generator(), game.land.content());
        let recipe =
            Recipe { seed: generator.seed().into(), start: start_at(game.player), ..generator.recipe().clone() };
        let file = session.source().file.as_deref().or(game.saved.recipe_path());
        let built_in = || Reading::of(Path::new(nearest_built_in(&recipe)?.0), content).ok();
        let commented = file.and_then(|file| Reading::of_file(file, content).ok()).or_else(built_in);
        let text = commented.map_or_else(|| recipe.to_ron(), |reading| reading.rewritten(&recipe, content));
        Self { recipe, text, has_packs: !content.packs().is_empty() }
    }

    /// Gives what to tell the player.
    pub fn save(&self, path: &Path) -> Result<String, RecipeWriteError> {
        copy_attachments_beside(path, &self.recipe)?;
        replace_file(path, |file| file.write_all(self.text.as_bytes()))?;
        let needs = self.recipe.attachments().map(|file| file.name()).chain(self.has_packs.then_some("your packs"));
        let needs = needs.collect::<Vec<_>>().join(", ");
        let advice = if needs.is_empty() { needs } else { format!(". Your friend also needs {needs}") };
        Ok(format!("Saved {}{advice}", path.display()))
    }
}

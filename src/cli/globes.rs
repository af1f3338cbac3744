//! The globes that `fill` can place. Unlike the name of a block, these may name a file or another world.

use std::path::Path;

use super::{CommandError, world_args::existing_folder_of};
use crate::{
    recipe::{Reading, built_in_text},
    terrain::DEFAULT_SEED,
    voxel::{Block, Mix, MixPattern, globe_keys, listed_names},
    world::{Design, Lands, WorldSnapshot},
};

/// Reads `--block`. The world gets the lands that its globes bring, and a globe whose land cannot be made is refused.
pub fn mix_with_lands(text: &str, pattern: MixPattern, lands: &Lands) -> Result<Mix, CommandError> {
    let mut parts = Vec::new();
    for part in listed_names(text).take(Mix::MOST_PARTS + 1) {
        let (share, name) =
            part.split_at(part.split('[').next().and_then(|stem| stem.find('%')).map_or(0, |at| at + 1));
        parts.push(format!("{share}{}", brought_globe(name, lands)?.map_or(name, |globe| globe.name())));
    }
    let mix = Mix::parse(&parts.join(","), pattern, |name| lands.top().blocks().named(name))?;
    mix.parts().filter_map(|(block, _)| block.globe()).try_for_each(|land| lands.get(land).map(drop))?;
    Ok(mix)
}

fn brought_globe(name: &str, lands: &Lands) -> Result<Option<Block>, CommandError> {
    let Some(Ok(mut pairs)) = globe_keys(name) else { return Ok(None) };
    pairs.sort();
    let content = lands.top().content().clone();
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let is_file = |recipe: &str| built_in_text(recipe).is_err() && content.recipe_source(recipe).is_none();
    let land = match Vec::from_iter(pairs.iter().map(|(key, value)| (key.as_str(), value.as_str())))[..] {
        [("world", world)] => {
            let folder = existing_folder_of(Path::new(world), "")?;
            lands.copy_in(&stem(&folder), &WorldSnapshot::open(&folder)?.lands)?
        }
        [("recipe", file), ref rest @ ..] if is_file(file) && matches!(rest, [] | [("seed", _)]) => {
            let recipe = Reading::of(Path::new(file), &content)?.recipe;
            let seed = rest.first().map_or(recipe.own_seed().unwrap_or(DEFAULT_SEED), |seed| seed.1).into();
            lands.add(&stem(Path::new(file)), Design { recipe, seed })?
        }
        _ => return Ok(None),
    };
    Ok(Some(land.globe()?))
}

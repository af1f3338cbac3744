//! The packs that this process has in use. Block names are the same for all of it, so there is one such set.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Pack, PackError};
use crate::{
    sound::Recordings,
    species::Species,
    voxel::{Textures, define_packs, tolerate},
};

static IN_USE: Mutex<Vec<Arc<Pack>>> = Mutex::new(Vec::new());
static PINNED: Mutex<Vec<Arc<Pack>>> = Mutex::new(Vec::new());
static REVISION: AtomicU64 = AtomicU64::new(0);

/// In order of name.
pub fn in_use() -> Vec<Arc<Pack>> {
    IN_USE.lock().clone()
}

/// Counts the changes to the packs in use.
pub fn revision() -> u64 {
    REVISION.load(Ordering::Acquire)
}

/// Puts these packs in use, and no others. If it fails, nothing has changed.
///
/// Where two replace one texture, the one whose name comes later wins, so a set of packs always looks the same.
pub fn use_packs(mut packs: Vec<Arc<Pack>>) -> Result<(), PackError> {
    packs.sort_by(|a, b| a.name.cmp(&b.name));
    let mut in_use = IN_USE.lock();
    let is_same = in_use.len() == packs.len() && in_use.iter().zip(&packs).all(|(old, new)| old.is_same(new));
    if !is_same {
        let mut owners = FxHashMap::default();
        for (pack, shape) in packs.iter().flat_map(|pack| pack.definitions.shapes.iter().map(move |it| (pack, it))) {
            if let Some(other) = owners.insert(&shape.name, &pack.name) {
                return Err(PackError::SameShape(other.clone(), pack.name.clone(), shape.name.clone()));
            }
        }
        define_packs(&packs.iter().map(|pack| &pack.definitions).collect::<Vec<_>>())?;
        Textures::set(packs.iter().flat_map(|pack| pack.textures.iter().cloned()).collect());
        REVISION.fetch_add(1, Ordering::Release);
    }
    *in_use = packs;
    Ok(())
}

/// Puts packs in use that are to join any world that is opened, as those of the command line do.
pub fn pin(packs: Vec<Arc<Pack>>) -> Result<(), PackError> {
    PINNED.lock().clone_from(&packs);
    use_packs(packs)
}

pub fn pinned() -> Vec<Arc<Pack>> {
    PINNED.lock().clone()
}

/// The recipes of the packs in use, as `pack:name`.
pub fn recipe_names() -> Vec<String> {
    in_use().iter().flat_map(|pack| pack.recipes().map(|(name, _)| format!("{}:{name}", pack.name))).collect()
}

/// The pack in use that has the recipe `pack:name`, or just `name`, and the recipe's text.
pub fn recipe_source(wanted: &str) -> Option<(Arc<Pack>, String)> {
    let wanted = wanted.to_lowercase();
    in_use().into_iter().find_map(|pack| {
        let short = wanted.strip_prefix(&format!("{}:", pack.name)).unwrap_or(&wanted);
        let (_, text) = pack.recipes().find(|(name, _)| name == short)?;
        Some((pack, text))
    })
}

/// The built-in species, and then those of the packs in use.
pub fn species() -> Vec<Arc<Species>> {
    Species::built_in().iter().chain(IN_USE.lock().iter().flat_map(|pack| &pack.species)).cloned().collect()
}

pub fn species_named(name: &str) -> Option<Arc<Species>> {
    species().into_iter().find(|species| species.name.to_lowercase() == name.to_lowercase())
}

/// The sounds that the packs in use replace. As with textures, the pack whose name comes later wins.
pub fn recordings() -> Recordings {
    let mut all = Recordings::default();
    IN_USE.lock().iter().for_each(|pack| all.overlay(&pack.recordings));
    all
}

/// Lets a recipe's text name what is in packs that are not in use: each `"pack:block"` is then a placeholder, and each
/// `"pack:model"` is left out. A shape's name does not say whose it is, so those are known from the packs that are `off`.
pub fn tolerate_missing(text: &str, off: &[Arc<Pack>]) {
    let in_use = in_use();
    let is_missing = |pack: &str| super::is_pack_name(pack) && in_use.iter().all(|it| it.name != pack);
    let has_missing_shape = |name: &str| {
        let (plain, mut shapes) = (name.split('[').next(), off.iter().flat_map(|pack| &pack.definitions.shapes));
        shapes.any(|shape| plain.and_then(|it| it.strip_suffix(&shape.name)).is_some_and(|it| it.ends_with('_')))
    };
    let names = text.split('"').map(|name| name.trim().to_lowercase());
    names
        .filter(|name| name.split_once(':').is_some_and(|(pack, _)| is_missing(pack)) || has_missing_shape(name))
        .for_each(|name| tolerate(&name));
}

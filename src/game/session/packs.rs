//! Following the packs: reading one again when its files change, and showing each change to those in use.

use std::{path::PathBuf, sync::Arc};

use bevy::prelude::*;
use rustc_hash::FxHashMap;

use super::saving::OpenWorld;
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        player::Hotbar,
        view::LoadingFade,
        widgets::words::sentence,
        world::{CurrentWorld, WorldSwapped},
    },
    pack::{self, Pack, PackError},
    terrain::Generator,
    voxel::{Block, Item, Placeholders},
    world::pack_shelf,
};

pub fn plugin(app: &mut App) {
    app.insert_resource(ShownPacks {
        revision: pack::revision(),
        packs: pack::in_use(),
        blocks: Block::all().collect(),
    })
    .add_systems(Update, (watch_files, show_changes, tell_of_placeholders).chain().in_set(GameSystems::World));
}

const SECONDS_BETWEEN_LOOKS: f32 = 0.15;

#[derive(Resource)]
struct ShownPacks {
    revision: u64,
    packs: Vec<Arc<Pack>>,
    blocks: Vec<Block>,
}

/// For each pack's name: where its author keeps it, and the stamps of its files when it was read and at the last look.
type Watched = FxHashMap<String, (PathBuf, [u64; 2])>;
/// The packs that were read anew.
type Reread = Vec<Result<Arc<Pack>, PackError>>;

#[derive(Default)]
struct PackWatch {
    seconds: f32,
    watched: Watched,
    task: BackgroundTask<(Watched, Reread)>,
}

/// Reads the packs whose files have changed, and have stayed so since the last look: an editor may be half way through
/// writing one. A world's copy of a pack follows the one in the player's folder.
fn look(mut watched: Watched, world: Option<PathBuf>) -> (Watched, Reread) {
    let (packs, mut changed) = (pack::in_use(), Vec::new());
    watched.retain(|name, _| packs.iter().any(|pack| pack.name == *name));
    for pack in packs {
        let (path, [read, seen]) = watched.entry(pack.name.clone()).or_insert_with(|| {
            let is_copy = world.as_ref().is_some_and(|world| pack.path.starts_with(world));
            let original = is_copy.then(|| pack_shelf().ok()?.find(&pack.name).ok()).flatten();
            let path = original.unwrap_or(pack).path.clone();
            let stamp = pack::stamp(&path);
            (path, [stamp; 2])
        });
        let now = pack::stamp(path);
        if std::mem::replace(seen, now) == now && std::mem::replace(read, now) != now && path.exists() {
            changed.push(Pack::open(path));
        }
    }
    (watched, changed)
}

fn watch_files(mut watch: Local<PackWatch>, open: Res<OpenWorld>, mut toasts: ResMut<Toasts>, time: Res<Time<Real>>) {
    if let Some(Ok((watched, changed))) = watch.task.poll() {
        watch.watched = watched;
        for pack in changed {
            if let Err(error) = pack.and_then(|pack| pack::use_packs(pack::joined(pack::in_use(), [pack]))) {
                toasts.error(sentence(error));
            }
        }
    }
    watch.seconds += time.delta_secs();
    if watch.seconds > SECONDS_BETWEEN_LOOKS && !watch.task.is_running() && !pack::in_use().is_empty() {
        let (watched, world) = (std::mem::take(&mut watch.watched), open.world().map(|it| it.folder()));
        (watch.seconds, watch.task) = (0.0, BackgroundTask::routine(move || look(watched, world)));
    }
}

/// The renderer and the icons see new textures by themselves. New blocks need a new land.
fn show_changes(
    (mut shown, mut world, open): (ResMut<ShownPacks>, ResMut<CurrentWorld>, Res<OpenWorld>),
    (mut hotbar, mut toasts): (Single<&mut Hotbar>, ResMut<Toasts>),
    mut swapped: MessageWriter<WorldSwapped>,
    mut shapes: Local<Option<&'static [&'static crate::voxel::BlockShape]>>,
) {
    let (revision, all_shapes) = (pack::revision(), crate::voxel::BlockShape::all());
    let has_same_shapes = shapes.get_or_insert(all_shapes) == &all_shapes;
    if std::mem::replace(&mut shown.revision, revision) == revision {
        return;
    }
    let before = std::mem::replace(&mut shown.packs, pack::in_use());
    open.world_or_draft().inspect(|world| world.set_packs(pack::in_use()));
    if shown.blocks.iter().copied().eq(Block::all()) && has_same_shapes {
        return;
    }
    (shown.blocks, *shapes) = (Block::all().collect(), Some(all_shapes));
    hotbar.slots.iter_mut().for_each(Item::renew);
    hotbar.kept.iter_mut().for_each(|(_, carving)| *carving = carving.renewed());
    let old = world.land().generator().clone();
    pack::tolerate_missing(&old.recipe().to_ron(), &before);
    let renewed = Generator::new(old.recipe(), old.seed()).inspect_err(|error| toasts.error(sentence(error)));
    world.land().edits().renew_blocks();
    world.set_generator(renewed.map_or(old, Arc::new));
    swapped.write(WorldSwapped { whole: false });
}

/// Waits for the world to show, so that the message does not expire behind the loading screen.
fn tell_of_placeholders(mut known: Local<usize>, fade: Res<LoadingFade>, mut toasts: ResMut<Toasts>) {
    let made = Block::made_after(*known).len();
    if made > 0 && fade.opacity == 0.0 {
        Placeholders::made_after(*known).inspect(|placeholders| toasts.error(sentence(placeholders)));
        *known += made;
    }
}

//! Following the packs: reading one again when its files change, and giving the world each change to them.

use std::{path::PathBuf, sync::Arc};

use bevy::prelude::*;
use rustc_hash::FxHashMap;

use super::{saving::OpenWorld, world_swap::swap};
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        player::Hotbar,
        view::LoadingFade,
        widgets::words::sentence,
        world::{CurrentWorld, WorldSwapped},
    },
    pack::{self, Content, Pack, PackError},
    terrain::Generator,
    voxel::{Block, Placeholders},
    world::pack_shelf,
};

pub fn plugin(app: &mut App) {
    // These follow the swap, or a change to the packs of the world that is left would be given to the one that is entered.
    app.add_message::<ChangeContent>().add_systems(
        Update,
        (watch_files, change_content, tell_of_placeholders).chain().in_set(GameSystems::World).after(swap),
    );
}

const SECONDS_BETWEEN_LOOKS: f32 = 0.15;

/// Asks for the world to have other packs.
#[derive(Message)]
pub struct ChangeContent(pub Arc<Content>);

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
fn look(mut watched: Watched, packs: Vec<Arc<Pack>>, world: Option<PathBuf>) -> (Watched, Reread) {
    let mut changed = Vec::new();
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

fn watch_files(
    mut watch: Local<PackWatch>,
    (open, world): (Res<OpenWorld>, Res<CurrentWorld>),
    mut changes: MessageWriter<ChangeContent>,
    mut toasts: ResMut<Toasts>,
    time: Res<Time<Real>>,
) {
    let mut content = world.content().clone();
    if let Some(Ok((watched, reread))) = watch.task.poll() {
        watch.watched = watched;
        for pack in reread {
            let changed = pack.and_then(|pack| {
                // The pack may have been switched off, or its world left, while it was read.
                let is_still_on =
                    content.pack(&pack.name).is_some() || content.packs().iter().any(|old| old.path == pack.path);
                content.with_packs(pack::joined(content.packs().into(), is_still_on.then_some(pack)))
            });
            match changed {
                Ok(changed) => content = changed,
                Err(error) => toasts.error(sentence(error)),
            }
        }
    }
    watch.seconds += time.delta_secs();
    if watch.seconds > SECONDS_BETWEEN_LOOKS && !watch.task.is_running() && !content.packs().is_empty() {
        let watched = std::mem::take(&mut watch.watched);
        let packs = content.packs().to_vec();
        let folder = open.world().map(|world| world.folder());
        watch.seconds = 0.0;
        watch.task = BackgroundTask::routine(move || look(watched, packs, folder));
    }
    if !Arc::ptr_eq(&content, world.content()) {
        changes.write(ChangeContent(content));
    }
}

/// New textures, sounds and animals are noticed by whatever shows them. New blocks need a new land.
fn change_content(
    mut changes: MessageReader<ChangeContent>,
    (mut world, open): (ResMut<CurrentWorld>, Res<OpenWorld>),
    (mut hotbar, mut toasts): (Single<&mut Hotbar>, ResMut<Toasts>),
    mut swapped: MessageWriter<WorldSwapped>,
) {
    let Some(ChangeContent(content)) = changes.read().last() else { return };
    let old_content = world.content().clone();
    let old_generator = world.land().generator().clone();
    // The recipe may name blocks and models of a pack that has gone.
    let content = content.tolerating(&old_generator.recipe().to_ron(), old_content.packs());
    open.world_or_draft().inspect(|saved| saved.set_content(&content));
    world.set_content(content.clone());
    let blocks = content.blocks();
    if blocks.is_same(old_content.blocks()) {
        return;
    }
    for item in &mut hotbar.slots {
        item.renew(blocks);
    }
    for (_, carving) in &mut hotbar.kept {
        *carving = blocks.counterpart_of_carving(carving);
    }
    let generator = Generator::with_content(old_generator.recipe(), old_generator.seed(), &content);
    let generator = generator.inspect_err(|error| toasts.error(sentence(error)));
    world.land().edits().renew_blocks(blocks);
    world.set_generator(generator.map_or(old_generator, Arc::new));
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

//! Following the packs: reading one again when its files change, and telling of blocks that none defines.

use std::{path::PathBuf, sync::Arc, time::Duration};

use bevy::{prelude::*, time::common_conditions::on_real_timer};
use rustc_hash::FxHashMap;

use super::saving::OpenWorld;
use crate::{
    game::{
        app::{BackgroundTask, FileWatch, GameSystems, Toasts},
        view::LoadingFade,
        widgets::words::sentence,
        world::{CurrentWorld, follow_simulation},
    },
    pack::{self, Pack, PackError},
    simulation::Command,
    voxel::{Block, Placeholders},
    world::pack_shelf,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<PackWatch>().add_systems(
        Update,
        (look_at_files.run_if(on_real_timer(LOOK_AT_FILES)), take_reread_packs, tell_of_placeholders)
            .chain()
            .in_set(GameSystems::World)
            .after(follow_simulation),
    );
}

const LOOK_AT_FILES: Duration = Duration::from_millis(150);

/// By each pack's name. A pack that cannot be watched has nothing, so that the player is told only once.
type Watches = FxHashMap<String, Option<FileWatch>>;

#[derive(Resource, Default)]
struct PackWatch {
    watches: Watches,
    task: BackgroundTask<Look>,
}

#[derive(Default)]
struct Look {
    watches: Watches,
    reread: Vec<Result<Arc<Pack>, PackError>>,
    complaints: Vec<String>,
}

/// Reads the packs whose files have changed. A world's copy of a pack follows the one in the player's folder.
fn look(mut watches: Watches, packs: Vec<Arc<Pack>>, world: Option<PathBuf>) -> Look {
    let mut look = Look::default();
    for pack in packs {
        let mut start = |path| FileWatch::new(vec![path]).map_err(|error| look.complaints.push(sentence(error))).ok();
        let mut watch = watches.remove(&pack.name).unwrap_or_else(|| {
            let is_copy = world.as_ref().is_some_and(|world| pack.path.starts_with(world));
            let original = is_copy.then(|| pack_shelf().ok()?.find(&pack.name).ok()).flatten();
            start(original.as_ref().unwrap_or(&pack).path.clone())
        });
        let changed = watch.as_mut().and_then(|watch| watch.has_changed().then(|| watch.paths()[0].clone()));
        if let Some(path) = changed.filter(|path| path.exists()) {
            // The pack's folder may be another one now, which the old watch does not see into.
            watch = start(path.clone());
            look.reread.push(Pack::open(&path));
        }
        look.watches.insert(pack.name.clone(), watch);
    }
    look
}

fn look_at_files(mut watch: ResMut<PackWatch>, open: Res<OpenWorld>, world: Res<CurrentWorld>) {
    let packs = world.content().packs().to_vec();
    let has_work = !packs.is_empty() || !watch.watches.is_empty();
    if has_work && !watch.task.is_running() {
        let watches = std::mem::take(&mut watch.watches);
        let folder = open.world().map(|world| world.folder());
        watch.task = BackgroundTask::routine(move || look(watches, packs, folder));
    }
}

fn take_reread_packs(mut watch: ResMut<PackWatch>, world: Res<CurrentWorld>, mut toasts: ResMut<Toasts>) {
    let Some(Ok(look)) = watch.task.poll() else { return };
    watch.watches = look.watches;
    for complaint in look.complaints {
        toasts.error(complaint);
    }
    let mut content = world.content().clone();
    for pack in look.reread {
        let changed = pack.and_then(|pack| {
            // The pack may have been switched off, or its world left, while it was read.
            let is_still_on = content.packs().iter().any(|old| old.name == pack.name || old.path == pack.path);
            content.with_packs(pack::joined(content.packs().into(), is_still_on.then_some(pack)))
        });
        match changed {
            Ok(changed) => content = changed,
            Err(error) => toasts.error(sentence(error)),
        }
    }
    if !Arc::ptr_eq(&content, world.content())
        && let Err(refusal) = world.apply(Command::SetContent(content))
    {
        toasts.error(sentence(refusal));
    }
}

/// Waits for the world to show, so that the message does not expire behind the loading screen.
fn tell_of_placeholders(mut known: Local<usize>, fade: Res<LoadingFade>, mut toasts: ResMut<Toasts>) {
    if fade.opacity == 0.0 {
        let made = Block::made_after(*known);
        *known += made.len();
        if let Some(placeholders) = Placeholders::among(&made) {
            toasts.error(sentence(placeholders));
        }
    }
}

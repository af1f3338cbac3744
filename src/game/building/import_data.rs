//! What imports, exports and the library use besides the player's own files.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::{
        app::{GameSystems, Toasts},
        widgets::words::sentence,
        world::{ContentWatch, CurrentWorld},
    },
    model::{ModelSource, NameTable},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<ImportData>().add_systems(Update, follow_packs.in_set(GameSystems::Decorate));
}

/// Both follow the world's packs.
#[derive(Resource)]
pub struct ImportData {
    pub names: Arc<NameTable>,
    /// The library lists these after the player's own.
    pub models: Vec<ModelSource>,
}

impl Default for ImportData {
    fn default() -> Self {
        Self { names: NameTable::built_in(), models: Vec::new() }
    }
}

fn follow_packs(
    mut data: ResMut<ImportData>,
    world: Res<CurrentWorld>,
    mut toasts: ResMut<Toasts>,
    mut watch: Local<ContentWatch>,
) {
    if watch.has_changed(world.content()) {
        let of_packs = world.content().packs().iter().flat_map(|pack| ModelSource::of_pack(pack));
        data.models = of_packs.chain(ModelSource::built_in()).collect();
        let names = NameTable::of(world.content()).inspect_err(|error| toasts.error(sentence(error)));
        data.names = names.unwrap_or_else(|_| Arc::new(NameTable::without_packs_rules(world.content())));
    }
}

//! What imports, exports and the library use besides the player's own files.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    game::{
        app::{GameSystems, Toasts},
        widgets::words::sentence,
    },
    model::{ModelSource, NameTable},
    pack,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<ImportData>().add_systems(Update, follow_packs.in_set(GameSystems::Decorate));
}

/// Both follow the packs in use.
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

fn follow_packs(mut data: ResMut<ImportData>, mut toasts: ResMut<Toasts>, mut revision: Local<u64>) {
    if std::mem::replace(&mut *revision, pack::revision()) != *revision {
        data.models = pack::in_use().iter().flat_map(|pack| ModelSource::of_pack(pack)).collect();
        let names = NameTable::in_use().inspect_err(|error| toasts.error(sentence(error)));
        data.names = names.unwrap_or_else(|_| NameTable::built_in());
    }
}

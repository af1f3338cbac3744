//! What imports, exports and the library use besides the player's own files.

use std::sync::Arc;

use bevy::prelude::*;

use crate::exchange::{ModelSource, NameTable};

pub fn plugin(app: &mut App) {
    app.init_resource::<ImportData>();
}

/// Either may be replaced at any time.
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

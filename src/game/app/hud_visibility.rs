//! Whether the player has hidden the interface, as for taking a picture.

use bevy::prelude::*;

/// While it is hidden, so are the held block, the aimed voxel's outline and the tools' previews.
#[derive(Resource, Default)]
pub struct HudVisibility {
    pub hidden: bool,
}

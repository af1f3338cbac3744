//! Work in a world that is not saved: noticing it, and keeping a draft of it in case the game stops.

use bevy::prelude::*;

use super::saving::OpenWorld;
use crate::{
    game::{
        app::Toasts,
        input::{Focus, Panel},
        life::Fauna,
        player::KnownPlaces,
        world::CurrentWorld,
    },
    world::Library,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<UnsavedWork>()
        .init_resource::<Drafts>()
        .add_systems(PostUpdate, (notice_work, begin_draft).chain());
}

/// What a draft is named, and so the world that is made of it after a crash.
const DRAFT_NAME: &str = "Unsaved world";

/// Where drafts are kept. Without it, none are.
#[derive(Resource, Default)]
pub struct Drafts(pub Option<Library>);

/// What leaving a world that is not saved would lose.
#[derive(Resource, Default)]
pub struct UnsavedWork {
    /// Whether the recipe or the seed was changed, and is in no file. The lab sets it.
    pub in_recipe: bool,
    /// Whether something is built, marked on the map, or kept in a pen.
    pub in_land: bool,
    /// Whether there is any of that in a land that the player is not in.
    pub in_other_lands: bool,
}

impl UnsavedWork {
    pub fn exists(&self) -> bool {
        self.in_recipe || self.in_land || self.in_other_lands
    }
}

fn notice_work(
    mut work: ResMut<UnsavedWork>,
    (open, focus, current): (Res<OpenWorld>, Res<Focus>, Res<CurrentWorld>),
    (places, fauna): (Res<KnownPlaces>, Res<Fauna>),
) {
    if open.world().is_some() || focus.is_open(Panel::TITLE) {
        *work = UnsavedWork::default();
    } else {
        work.in_other_lands |=
            current.land_id() == crate::voxel::LandId::TOP && current.simulation().lands().has_changes();
        work.in_land =
            !current.land().edits().is_empty() || !places.waypoints.is_empty() || fauna.animals.kept_count() > 0;
    }
}

fn begin_draft(
    (work, current): (Res<UnsavedWork>, Res<CurrentWorld>),
    (mut drafts, mut open, mut toasts): (ResMut<Drafts>, ResMut<OpenWorld>, ResMut<Toasts>),
) {
    let Some(library) = drafts.0.as_ref().filter(|_| work.exists() && open.world_or_draft().is_none()) else { return };
    let folder = library.folder().join(library.free_name(DRAFT_NAME));
    if let Err(error) = open.begin_draft(&folder, current.simulation()) {
        toasts.error(format!("If the game stops, this world is lost: {error}"));
        drafts.0 = None;
    }
}

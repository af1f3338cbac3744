//! The player's waypoints, and the structures that they have come near.

use std::time::Duration;

use bevy::{
    math::{DVec2, Vec3Swizzles},
    prelude::*,
    time::common_conditions::on_timer,
};

use super::components::OfPlayer;
use crate::{
    game::{
        app::{BackgroundTask, GameSystems, Toasts},
        input::unpaused,
        world::{CurrentWorld, PhysicsBody, WorldSwapped},
    },
    simulation::Places,
    terrain::Found,
    world::SavedPlace,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<KnownPlaces>().init_resource::<Lookout>().add_systems(
        Update,
        (discover, look_around.run_if(unpaused).run_if(on_timer(LOOK_EVERY))).chain().in_set(GameSystems::Decorate),
    );
}

const LOOK_EVERY: Duration = Duration::from_millis(500);
/// A structure is discovered from this many blocks away.
const NEAR: f64 = 48.0;
/// A discovery that another recipe has taken away is forgotten from this many blocks away.
const MISSED: f64 = 256.0;
/// Past this many, the earliest discoveries are forgotten.
const MOST_DISCOVERED: usize = 4096;

/// The marks on the player's map. A change to them is sent to the simulation at the end of the frame.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct KnownPlaces(pub Places);

impl SavedPlace {
    /// The middle of its block, along x and z.
    pub(crate) fn middle(&self) -> DVec2 {
        DVec2::new(self.at.0 as f64, self.at.1 as f64) + 0.5
    }
}

#[derive(Resource, Default)]
struct Lookout(BackgroundTask<Sighting>);

#[derive(Default)]
struct Sighting {
    near: Vec<Found>,
    gone: Vec<SavedPlace>,
}

fn look_around(
    mut lookout: ResMut<Lookout>,
    (world, known): (Res<CurrentWorld>, Res<KnownPlaces>),
    body: OfPlayer<&PhysicsBody>,
) {
    let generator = world.land().generator().clone();
    let feet = body.feet();
    let is_close = |place: &&SavedPlace| place.middle().distance(feet.0.xz()) < MISSED;
    let expected: Vec<_> = known.discovered.iter().filter(is_close).cloned().collect();
    if !lookout.0.is_running() && (generator.has_structures() || !expected.is_empty()) {
        lookout.0 = BackgroundTask::queue(move || {
            let gone = expected.into_iter().filter(|place| !generator.has_structure_at(&place.name, place.at.into()));
            Sighting { gone: gone.collect(), near: generator.structures_near(feet, NEAR) }
        });
    }
}

fn discover(
    (mut lookout, mut known): (ResMut<Lookout>, ResMut<KnownPlaces>),
    mut swaps: MessageReader<WorldSwapped>,
    mut toasts: ResMut<Toasts>,
) {
    if swaps.read().count() > 0 {
        *lookout = Lookout::default();
    }
    let Sighting { near, gone } = lookout.0.poll().and_then(Result::ok).unwrap_or_default();
    if !gone.is_empty() {
        known.discovered.retain(|place| !gone.contains(place));
    }
    for found in near {
        let place = SavedPlace { name: found.name, at: (found.at.0.x, found.at.0.z) };
        if !known.discovered.contains(&place) {
            toasts.say(format!("Discovered: {}", place.name));
            let excess = (known.discovered.len() + 1).saturating_sub(MOST_DISCOVERED);
            known.discovered.drain(..excess);
            known.discovered.push(place);
        }
    }
}

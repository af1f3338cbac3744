//! Setting an animal down, picking its kind, and sending it away.

use bevy::prelude::*;

use super::animals::Fauna;
use crate::{
    game::{
        app::{GameSystems, PlaySound, Toasts},
        building::{EditQueue, Tools},
        input::{Action, Controls},
        player::{Aim, Hotbar, OfPlayer},
        widgets::words::{sentence, title},
        world::{CurrentWorld, Viewpoint},
    },
    life::Animal,
    sound::{Cue, Material},
    species::Gait,
    voxel::{Item, WorldPos},
    world::AnimalChange,
};

pub fn plugin(app: &mut App) {
    app.init_resource::<AimedAnimal>().add_systems(
        Update,
        (follow_history, handle, set_down).chain().after(GameSystems::Tools).before(GameSystems::Hands),
    );
}

/// In the player's metres.
const REACH: f64 = 6.0;

/// The animal under the crosshair.
#[derive(Resource, Default)]
pub struct AimedAnimal(pub Option<Animal>);

fn follow_history(mut fauna: ResMut<Fauna>, mut queue: ResMut<EditQueue>) {
    for change in queue.animal_changes.drain(..) {
        fauna.animals.replay(change);
    }
}

fn handle(
    (mut fauna, mut aimed): (ResMut<Fauna>, ResMut<AimedAnimal>),
    player: OfPlayer<(&mut Aim, &mut Hotbar)>,
    (viewpoint, tools): (Res<Viewpoint>, Res<Tools>),
    (controls, mut toasts, mut queue): (Res<Controls>, ResMut<Toasts>, ResMut<EditQueue>),
    mut has_sent_away: Local<bool>,
) {
    let (mut aim, mut hotbar) = player.into_inner();
    let to_block = aim.0.as_ref().map(|target| target.voxel.centre(target.level).0.distance(viewpoint.eye.0));
    let reach = to_block.unwrap_or(f64::INFINITY).min(REACH * viewpoint.scale);
    let index = fauna.animals.aimed(viewpoint.eye, viewpoint.forward, reach).filter(|_| tools.are_put_away());
    aimed.0 = index.and_then(|index| fauna.animals.iter().nth(index)).cloned();
    // Only a new press counts, so that digging on with the button held loses no animal that strays into the way.
    if let Some(animal) = index.filter(|_| controls.pressed(Action::Break)).and_then(|it| fauna.animals.send_away(it)) {
        toasts.say(format!("{}: sent away. Undo brings it back", title(&animal.species)));
        queue.record_animal(AnimalChange::SentAway(animal));
        *has_sent_away = true;
    }
    *has_sent_away &= controls.held(Action::Break);
    if let Some(animal) = aimed.0.as_ref().filter(|_| controls.pressed(Action::Pick)) {
        hotbar.pick(animal.species.item());
    }
    if *has_sent_away || aimed.0.as_ref().is_some_and(|animal| animal.is_kept() || controls.pressed(Action::Pick)) {
        aim.0 = None;
    }
}

fn set_down(
    (mut fauna, mut queue): (ResMut<Fauna>, ResMut<EditQueue>),
    player: OfPlayer<(&Aim, &Hotbar)>,
    (world, controls): (Res<CurrentWorld>, Res<Controls>),
    (mut sounds, mut toasts): (MessageWriter<PlaySound>, ResMut<Toasts>),
) {
    let (Aim(Some(target)), Item::Animal(name, _)) = (player.0, player.1.item()) else { return };
    // A door or a gate still opens to a hand that holds an animal.
    if !controls.pressed(Action::Place) || target.block.state("open").is_some() {
        return;
    }
    let Some(species) = world.content().species_named(name) else {
        return toasts.error(format!("No pack in use has {name}; switch it on under Packs in the menu"));
    };
    let middle = target.voxel.step(target.side).centre(target.level);
    let drop = if species.gait == Gait::Swim { 0.2 } else { 0.5 };
    let feet = WorldPos(middle.0.with_y(middle.0.y - drop * target.level.voxel_size()));
    let cue =
        species.voice.map_or(Cue::Step(Material::of(target.block)), |voice| Cue::Call(name.as_str().into(), voice));
    let Fauna { animals, watcher, .. } = &mut *fauna;
    match animals.set_down(species, feet, world.land(), watcher) {
        Ok(animal) => {
            sounds.write(PlaySound { cue, from: None });
            queue.record_animal(AnimalChange::SetDown(animal));
        }
        Err(refusal) => toasts.error(sentence(refusal)),
    }
}

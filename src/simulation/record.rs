//! Turning a player, the clock and the kept animals into the record that a save holds, and back.

use std::{collections::BTreeMap, sync::Arc};

use strum::VariantArray;

use super::{
    clock::Clock,
    inventory::Inventory,
    player::{Places, Player, Pose},
    snapshot::Snapshot,
};
use crate::{
    life::WeatherKind,
    pack::Content,
    voxel::{Detail, Item, LandId, Level, NamedItem, VoxelPos, WorldPos},
    world::{Land, SavedAnimal, SavedCarving, SavedNotes, SavedPlayer, Step, Way},
};

/// The record of the first player, if anybody has joined.
pub fn record_of(world: &Snapshot) -> Option<SavedPlayer> {
    let (Player { way, pose, inventory, places, other_places }, _) = world.players.first()?;
    let mut notes = BTreeMap::<LandId, SavedNotes>::new();
    for (&land, places) in other_places.iter().chain([(&way.land, places)]) {
        let Places { waypoints, discovered, left_at } = Places::clone(places);
        notes.insert(land, SavedNotes { waypoints, discovered, left_at, animals: Vec::new() });
    }
    for (&land, animals) in &*world.kept_animals {
        notes.entry(land).or_default().animals = animals.to_vec();
    }
    let SavedNotes { waypoints, discovered, animals, .. } = notes.remove(&LandId::TOP).unwrap_or_default();
    notes.retain(|_, notes| *notes != SavedNotes::default());
    let entered = way.steps.iter().skip(1).map(|step| step.outer).chain([way.land]);
    let clock = world.clock;
    let mut carvings: Vec<_> =
        inventory.kept.iter().map(|(name, model)| saved_carving(Some(name.clone()), None, model)).collect();
    let mut held_animals = Vec::new();
    let mut mixes = Vec::new();
    for (slot, item) in inventory.slots.iter().enumerate() {
        match item {
            Item::Carving(model) => carvings.push(saved_carving(None, Some(slot), model)),
            Item::Animal(species, _) => held_animals.push((slot, species.clone())),
            Item::Mix(mix, _) => mixes.push((slot, mix.to_string(), mix.pattern)),
            Item::Block(_) => {}
        }
    }
    Some(SavedPlayer {
        feet: pose.body.feet().0.into(),
        level: pose.body.level().get(),
        yaw: pose.yaw,
        pitch: pose.pitch,
        flying: pose.body.flying,
        no_clip: pose.body.no_clip,
        flying_speed: pose.flying_speed,
        head_lamp: pose.head_lamp,
        hotbar: inventory.slots.iter().map(|item| item.block().name().into()).collect(),
        selected: inventory.selected,
        carvings,
        held_animals,
        mixes,
        waypoints,
        discovered,
        animals,
        way: way
            .steps
            .iter()
            .zip(entered)
            .map(|(step, land)| (step.globe.coordinates(), land.name().to_string()))
            .collect(),
        globes: inventory.globes.iter().map(|land| land.name().to_string()).collect(),
        inside: notes.into_iter().map(|(land, notes)| (land.name().to_string(), notes)).collect(),
        hour: clock.hour,
        clock_running: clock.running,
        day_minutes: clock.day_minutes,
        weather: clock.weather.map(|kind| kind.name().into()),
        weather_seconds: clock.weather_seconds,
    })
}

fn saved_carving(name: Option<String>, slot: Option<usize>, model: &Detail) -> SavedCarving {
    let runs = model.runs().into_iter().map(|(length, block)| (length, block.name().into())).collect();
    SavedCarving { name, slot, runs }
}

/// What a record has of each land.
fn notes_in(record: &SavedPlayer) -> impl Iterator<Item = (LandId, SavedNotes)> {
    let SavedPlayer { waypoints, discovered, animals, inside, .. } = record.clone();
    let inside = inside.into_iter().filter_map(|(globe, notes)| Some((LandId::of_globe(&globe)?, notes)));
    inside.chain([(LandId::TOP, SavedNotes { waypoints, discovered, animals, left_at: None })])
}

pub fn animals_in(record: &SavedPlayer) -> BTreeMap<LandId, Arc<[SavedAnimal]>> {
    notes_in(record).map(|(land, notes)| (land, notes.animals.into())).collect()
}

pub fn way_in(record: &SavedPlayer) -> Way {
    let mut land = LandId::TOP;
    let step = |(at, globe): &([i64; 3], String)| {
        Some(Step { outer: std::mem::replace(&mut land, LandId::of_globe(globe)?), globe: VoxelPos((*at).into()) })
    };
    Way { steps: record.way.iter().map_while(step).collect(), land }
}

/// `land` is the one that they are in.
pub fn player_in(record: &SavedPlayer, land: &Land) -> Player {
    let level = Level::new(record.level).unwrap_or_default();
    let mut pose = Pose {
        yaw: record.yaw,
        pitch: record.pitch,
        flying_speed: record.flying_speed,
        head_lamp: record.head_lamp,
        ..Pose::at(WorldPos(record.feet.into()), level, land.generator())
    };
    pose.body.flying = record.flying;
    pose.body.no_clip = record.no_clip;
    let places = |(land, SavedNotes { waypoints, discovered, left_at, .. })| {
        (land, Arc::new(Places { waypoints, discovered, left_at }))
    };
    let mut others: BTreeMap<_, _> = notes_in(record).map(places).collect();
    let way = way_in(record);
    let places = others.remove(&way.land).unwrap_or_default();
    Player { way, pose, inventory: inventory_in(record, land.content()).into(), places, other_places: others.into() }
}

fn inventory_in(record: &SavedPlayer, content: &Content) -> Inventory {
    let mut inventory = Inventory::default();
    inventory.globes.extend(record.globes.iter().filter_map(|globe| LandId::of_globe(globe)));
    inventory.selected = record.selected % inventory.slots.len();
    for (slot, name) in inventory.slots.iter_mut().zip(&record.hotbar) {
        *slot = Item::Block(content.blocks().kept(name).unwrap_or(slot.block()));
    }
    for SavedCarving { name, slot, runs } in &record.carvings {
        let Some(Item::Carving(model)) = content.item(&NamedItem::Carving(runs.clone())) else { continue };
        if let Some(name) = name {
            inventory.kept.push((name.clone(), model.clone()));
        }
        if let Some(slot) = slot.and_then(|slot| inventory.slots.get_mut(slot)) {
            *slot = Item::Carving(model);
        }
    }
    let animals = record.held_animals.iter().map(|(slot, name)| (*slot, NamedItem::Animal(name.clone())));
    let mixes = record.mixes.iter().map(|(slot, text, pattern)| (*slot, NamedItem::Mix(text.clone(), *pattern)));
    for (slot, named) in animals.chain(mixes) {
        if let Some((slot, item)) = inventory.slots.get_mut(slot).zip(content.item(&named)) {
            *slot = item;
        }
    }
    inventory
}

pub fn clock_in(record: &SavedPlayer) -> Clock {
    Clock {
        hour: record.hour.rem_euclid(24.0),
        running: record.clock_running,
        day_minutes: record.day_minutes,
        weather: WeatherKind::VARIANTS.iter().copied().find(|kind| record.weather.as_deref() == Some(kind.name())),
        weather_seconds: Some(record.weather_seconds).filter(|seconds| (0.0..1e12).contains(seconds)).unwrap_or(0.0),
    }
}

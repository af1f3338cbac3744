//! What a saved world remembers of its player.

use bevy::math::DVec3;
use strum::VariantArray;

use crate::{
    game::{
        player::{Facing, Hotbar, KnownPlaces, PlayerState},
        world::TimeOfDay,
    },
    life::WeatherKind,
    voxel::{Detail, Item, Level, WorldPos},
    world::{SavedAnimal, SavedCarving, SavedPlayer, SavedWorld},
};

/// The player, the hotbar, the clock, the marks on the map and the kept animals: what a world remembers besides its land.
#[derive(Clone)]
pub struct Visit {
    pub player: PlayerState,
    pub hotbar: Hotbar,
    pub day: TimeOfDay,
    pub places: KnownPlaces,
    pub animals: Vec<SavedAnimal>,
}

impl Visit {
    pub fn first(player: PlayerState) -> Self {
        Self {
            player,
            hotbar: Hotbar::default(),
            day: TimeOfDay::default(),
            places: KnownPlaces::default(),
            animals: Vec::new(),
        }
    }

    pub fn into_saved(self) -> SavedPlayer {
        let Self { player, hotbar, day, places, animals } = self;
        let carving = |name, slot, model: &Detail| {
            let runs = model.runs().into_iter().map(|(length, block)| (length, block.name().into())).collect();
            SavedCarving { name, slot, runs }
        };
        let in_slots = hotbar.slots.iter().enumerate().filter_map(|(slot, item)| match item {
            Item::Carving(model) => Some(carving(None, Some(slot), model)),
            _ => None,
        });
        let held_animals = hotbar.slots.iter().enumerate().filter_map(|(slot, item)| match item {
            Item::Animal(species, _) => Some((slot, species.clone())),
            _ => None,
        });
        let kept = hotbar.kept.iter().map(|(name, model)| carving(Some(name.clone()), None, model));
        SavedPlayer {
            carvings: kept.chain(in_slots).collect(),
            waypoints: places.waypoints,
            discovered: places.discovered,
            animals,
            held_animals: held_animals.collect(),
            weather: day.weather.map(|kind| kind.name().into()),
            weather_seconds: day.weather_seconds,
            feet: player.body.feet().0.into(),
            level: player.body.level().get(),
            yaw: player.facing.yaw,
            pitch: player.facing.pitch,
            flying: player.body.flying,
            no_clip: player.body.no_clip,
            flying_speed: player.flying_speed.0,
            head_lamp: player.head_lamp.0,
            hotbar: hotbar.slots.iter().map(|item| item.block().name().into()).collect(),
            selected: hotbar.selected,
            hour: day.hour,
            clock_running: day.running,
            day_minutes: day.day_minutes,
        }
    }

    /// As the world was left, if it has been played.
    pub fn resumed(world: &SavedWorld) -> Option<Self> {
        let saved = world.player()?;
        let content = world.land().content().clone();
        let feet = WorldPos(DVec3::from(saved.feet));
        let level = Level::new(saved.level).unwrap_or_default();
        let mut player = PlayerState::at(feet, level, world.land().generator());
        player.facing = Facing::new(saved.yaw, saved.pitch);
        player.body.flying = saved.flying;
        player.body.no_clip = saved.no_clip;
        player.flying_speed.0 = saved.flying_speed;
        player.head_lamp.0 = saved.head_lamp;
        let mut hotbar = Hotbar::default();
        hotbar.selected = saved.selected % hotbar.slots.len();
        for (slot, name) in hotbar.slots.iter_mut().zip(&saved.hotbar) {
            *slot = Item::Block(content.blocks().kept(name).unwrap_or(slot.block()));
        }
        for SavedCarving { name, slot, runs } in saved.carvings.iter().cloned() {
            let runs = runs.iter().map_while(|(length, name)| Some((*length, content.blocks().kept(name).ok()?)));
            let Some(model) = Detail::from_runs(runs) else { continue };
            hotbar.kept.extend(name.map(|name| (name, model.clone())));
            if let Some(slot) = slot.and_then(|slot| hotbar.slots.get_mut(slot)) {
                *slot = Item::Carving(model);
            }
        }
        for (slot, name) in &saved.held_animals {
            if let Some((slot, species)) = hotbar.slots.get_mut(*slot).zip(content.species_named(name)) {
                *slot = species.item();
            }
        }
        let day = TimeOfDay {
            hour: saved.hour.rem_euclid(24.0),
            running: saved.clock_running,
            day_minutes: saved.day_minutes,
            weather: WeatherKind::VARIANTS.iter().copied().find(|kind| saved.weather.as_deref() == Some(kind.name())),
            weather_seconds: Some(saved.weather_seconds).filter(|seconds| (0.0..1e12).contains(seconds)).unwrap_or(0.0),
        };
        let places = KnownPlaces { waypoints: saved.waypoints, discovered: saved.discovered };
        Some(Self { player, hotbar, day, places, animals: saved.animals })
    }
}

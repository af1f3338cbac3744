//! One finished frame of a land, with no game running.

use std::{sync::Arc, time::Duration};

use rustc_hash::FxHashMap;

use super::{RenderError, Renderer, Scene};
use crate::{
    life::{Animals, Shower, Strike, Surroundings, Watcher, Weather, WeatherKind, fall},
    stream::{Streamer, Update, View, cores, light_of},
    voxel::{Level, WorldPos, direction, srgb_to_linear},
    world::{Land, SavedAnimal},
};

impl Scene {
    /// The view from `eye` with all that the land decides: the sea, the light, and how far one can see.
    pub fn in_land(land: &Land, eye: WorldPos, finest: Level, distance: f64) -> Self {
        let generator = land.generator();
        let voxel = eye.voxel(Level::BLOCK);
        let mut scene = Self {
            eye,
            finest,
            body_scale: finest.voxel_size() / generator.recipe().block_size,
            distance: generator.sight().map_or(distance, |sight| sight.min(distance)),
            sea_level: generator.recipe().sea_height(),
            ambient: generator.recipe().ambient as f32,
            eye_light: light_of(land, voxel.chunk(Level::BLOCK)).shares_at(voxel),
            textures: land.content().textures().clone(),
            ..Self::default()
        };
        scene.find_water(land, eye, finest);
        scene
    }

    /// One moment of a kind of weather. A storm has a bolt in view, and a cloudy sky a far shower.
    pub fn set_weather(&mut self, land: &Land, kind: WeatherKind) {
        if kind == WeatherKind::Clear {
            return;
        }
        let around = Surroundings::survey(land, self.eye);
        self.weather = Weather { fog_floor: around.valley, ..Weather::of(kind) };
        fall(&self.weather, &around, self.eye, self.body_scale, self.seconds, &mut self.streaks);
        if kind == WeatherKind::Cloudy && around.has_sky {
            let far = self.eye.0 + direction(self.yaw - 20.0, 0.0) * 5000.0;
            self.weather.showers.push(Shower {
                centre: [far.x, far.z].into(),
                radius: 1500.0,
                strength: 0.8,
                thunders: false,
            });
        } else if kind == WeatherKind::Storm && around.has_sky {
            let ground = (self.eye.0 + direction(self.yaw + 18.0, 0.0) * 1100.0).with_y(around.valley);
            Strike::frozen(WorldPos(ground)).bolt(0.0, &mut self.streaks);
        }
    }

    /// The wild animals around a player at `feet`, and the `kept` ones, for a frame of that height.
    pub fn add_animals(&mut self, land: &Land, kept: Vec<SavedAnimal>, feet: WorldPos, height: u32) {
        let watcher =
            Watcher { feet, scale: self.body_scale, level: self.finest, detail: self.detail, ..Watcher::default() };
        Animals::posed(land, kept, watcher, self.hour).draw(
            self.eye,
            self.pixel(height),
            &mut self.animals,
            &mut self.streaks,
        );
    }

    /// Notes whether an eye is in rock or under water, and how far under.
    pub fn find_water(&mut self, land: &Land, eye: WorldPos, level: Level) {
        let block = land.block(level, eye.voxel(level));
        self.underwater = block.is_liquid();
        self.in_rock = block.is_opaque();
        let glows = self.underwater && block.kind().light > 0;
        self.molten = glows.then(|| land.content().textures().colour(block).map(srgb_to_linear));
        let waterway = self.underwater.then(|| land.generator().waterway(eye.voxel(Level::BLOCK))).flatten();
        self.waterway_level = waterway.filter(|waterway| waterway.holds(eye.0.y)).map(|waterway| waterway.level);
    }
}

impl Renderer {
    /// Builds every chunk that the game would show for `scene`, in place of those on show.
    pub fn load(&mut self, land: Arc<Land>, scene: &Scene) -> Result<(), RenderError> {
        let &Scene { eye, distance, detail, finest, .. } = scene;
        let view = View { eye, forward: scene.forward(), distance, detail, finest };
        let mut streamer = Streamer::new(land, cores());
        let mut shown = FxHashMap::default();
        loop {
            for update in streamer.update(&view) {
                match update {
                    Update::Show { key, mesh, seams } => drop(shown.insert(key, (mesh, seams))),
                    Update::Seams { key, seams } => drop(shown.entry(key).and_modify(|chunk| chunk.1 = seams)),
                    Update::Hide(key) => drop(shown.remove(&key)),
                }
            }
            if streamer.is_settled() {
                break;
            }
            streamer.wait(Duration::from_millis(20));
        }
        if streamer.stats().failed_jobs > 0 {
            return Err(RenderError::LandNotBuilt);
        }
        let errors = self.catch_errors();
        self.clear();
        // The order decides which chunks share a page, and so which of two faces wins a tie.
        let mut shown = Vec::from_iter(shown);
        shown.sort_unstable_by_key(|(key, _)| (key.level, key.pos.0.to_array()));
        for (id, (key, (mesh, seams))) in (0..).zip(shown) {
            self.show(id, key, &mesh);
            self.mark(id, seams, streamer.buried().contains(&key));
        }
        errors.finish()
    }
}

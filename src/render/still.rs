//! One finished frame of a land, with no game running.

use std::{sync::Arc, time::Duration};

use rustc_hash::FxHashMap;

use super::{Effects, Quality, RenderError, Renderer, Room, Scene};
use crate::{
    life::{Animals, Lettering, Lowlands, Shower, Strike, Surroundings, Watcher, Weather, WeatherKind, fall},
    stream::{LampMap, Miniatures, Streamer, Update, View, cores, light_of},
    voxel::{ChunkKey, Level, VoxelPos, WorldPos, direction, srgb_to_linear},
    world::{Land, Lands, SavedAnimal},
};

/// The room around a globe is seen out to this many blocks, with this detail, from this far under the globe's middle.
const ROOM_DISTANCE: f64 = 384.0;
const ROOM_DETAIL: f64 = 64.0;
const ROOM_EYE: f64 = 0.3;

impl Scene {
    /// The view from `eye` with all that the land decides: the sea, the light, and how far one can see.
    pub fn in_land(land: &Land, eye: WorldPos, finest: Level, distance: f64) -> Self {
        let generator = land.generator();
        let voxel = eye.voxel(Level::BLOCK);
        let light = light_of(land, voxel.chunk(Level::BLOCK));
        let mut scene = Self {
            eye,
            finest,
            body_scale: finest.voxel_size() / generator.recipe().block_size,
            distance: generator.sight().map_or(distance, |sight| sight.min(distance)),
            sea_level: generator.recipe().sea_height(),
            ambient: generator.recipe().ambient as f32,
            eye_light: light.shares_at(voxel),
            eye_lamp: light.lamp_colour_at(voxel),
            lowlands: Lowlands::of(generator.recipe()),
            textures: land.content().textures().clone(),
            ..Self::default()
        };
        scene.find_water(land, eye, finest);
        scene
    }

    /// Adds what a game would come to in time: an eye that is used to the light, the far lamps, and the letters on signs.
    pub fn settle(&mut self, land: &Land) {
        self.adaptation = self.darkness();
        Lettering::default().draw(land, self.eye, self.finest, self.eye_light.into(), &mut self.animals);
        self.lamps = self.wants_lamps().then(|| LampMap::of(land, self.eye, self.distance).into());
    }

    /// What the streamer needs of it.
    pub fn view(&self) -> View {
        let &Self { eye, distance, detail, finest, .. } = self;
        View { eye, forward: self.forward(), distance, detail, finest }
    }

    /// Puts their lands into the globes nearby.
    pub fn fill_globes(&mut self, land: &Land, lands: &Lands) {
        self.miniatures = Miniatures::finished(land, lands, &self.view()).into();
    }

    /// One moment of a kind of weather. A storm has a bolt in view, and a cloudy sky a far shower.
    pub fn set_weather(&mut self, land: &Land, kind: WeatherKind) {
        if kind == WeatherKind::Clear {
            return;
        }
        let around = Surroundings::survey(land, self.eye);
        self.weather = Weather { fog_floor: around.valley, ..Weather::of(kind) };
        self.weather.falling *= self.clouds().shelter_at(self.eye.0.y);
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
        Follower::new(land, self).catch_up(self, scene)
    }

    /// Draws the land around a globe, in place of the chunks on show.
    pub fn room(&mut self, outer: Arc<Land>, globe: VoxelPos, hour: f64, moon: f64) -> Result<Room, RenderError> {
        let eye = WorldPos(globe.centre(Level::BLOCK).0 - glam::DVec3::Y * ROOM_EYE);
        let effects = Effects { texture_detail: true, coloured_light: true, ..Effects::preset(Quality::Low) };
        let around = Scene::in_land(&outer, eye, Level::BLOCK, ROOM_DISTANCE);
        let mut scene = Scene { hour, moon, effects, fov: 90.0, detail: ROOM_DETAIL, ..around };
        scene.settle(&outer);
        self.load(outer, &scene)?;
        let mut texels = Vec::new();
        for look in Room::LOOKS {
            (scene.yaw, scene.pitch) = look;
            let picture = self.picture(&scene, (Room::EDGE, Room::EDGE))?;
            texels.extend(picture.pixels.into_iter().map(|[r, g, b]| [r, g, b, u8::MAX]));
        }
        Ok(Room { texels, lamp: scene.eye_lamp * scene.eye_light.1 * scene.eye_light.1, hour })
    }
}

/// Keeps a renderer's chunks those that the game would show, for one scene after another.
pub struct Follower {
    streamer: Streamer,
    /// Each chunk's id in the renderer, and its seams.
    shown: FxHashMap<ChunkKey, (u64, u8)>,
    next_id: u64,
}

impl Follower {
    pub fn new(land: Arc<Land>, renderer: &mut Renderer) -> Self {
        // On a lost device this fails, and the next picture says so.
        let _unheard = renderer.catch_errors();
        renderer.clear();
        Self { streamer: Streamer::new(land, cores()), shown: FxHashMap::default(), next_id: 0 }
    }

    /// Waits until all of the scene's view is built.
    pub fn catch_up(&mut self, renderer: &mut Renderer, scene: &Scene) -> Result<(), RenderError> {
        let view = scene.view();
        let errors = renderer.catch_errors();
        let mut arrived = FxHashMap::default();
        loop {
            for update in self.streamer.update(&view) {
                match update {
                    Update::Show { key, mesh, seams } => {
                        arrived.insert(key, mesh);
                        self.shown.entry(key).or_insert((self.next_id, seams)).1 = seams;
                        self.next_id += 1;
                    }
                    Update::Seams { key, seams } => drop(self.shown.entry(key).and_modify(|chunk| chunk.1 = seams)),
                    Update::Hide(key) => {
                        arrived.remove(&key);
                        self.shown.remove(&key).into_iter().for_each(|(id, _)| renderer.hide(id));
                    }
                }
            }
            if self.streamer.is_settled() {
                break;
            }
            self.streamer.wait(Duration::from_millis(20));
        }
        if self.streamer.stats().failed_jobs > 0 {
            return Err(RenderError::LandNotBuilt);
        }
        // The order decides which chunks share a page, and so which of two faces wins a tie.
        let mut arrived = Vec::from_iter(arrived);
        arrived.sort_unstable_by_key(|(key, _)| (key.level, key.pos.0.to_array()));
        for (key, mesh) in arrived {
            renderer.show(self.shown[&key].0, key, &mesh);
        }
        for (key, &(id, seams)) in &self.shown {
            renderer.mark(id, seams, self.streamer.buried().contains(key));
        }
        errors.finish()
    }
}

//! One finished frame of a land, with no game running.

use std::{sync::Arc, time::Duration};

use rustc_hash::FxHashMap;

use super::{RenderError, Renderer, Scene};
use crate::{
    stream::{Streamer, Update, View, cores, light_of},
    voxel::{Level, WorldPos},
    world::Land,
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
            sea_level: generator.recipe().sea_level,
            ambient: generator.recipe().ambient as f32,
            eye_light: light_of(land, voxel.chunk(Level::BLOCK)).shares_at(voxel),
            ..Self::default()
        };
        scene.find_water(land, eye, finest);
        scene
    }

    /// Notes whether an eye is under water, and how far.
    pub fn find_water(&mut self, land: &Land, eye: WorldPos, level: Level) {
        self.underwater = land.block(level, eye.voxel(level)).is_liquid();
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
        for (id, (key, (mesh, seams))) in (0..).zip(shown) {
            self.show(id, key, &mesh);
            self.mark(id, seams, streamer.buried().contains(&key));
        }
        errors.finish()
    }
}

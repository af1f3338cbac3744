//! Filling a canvas with tiles that are made off the main thread: roughly first, then from the middle out.

use bevy::math::{DVec2, I64Vec2};
use bevy_egui::egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions};
use rustc_hash::{FxHashMap, FxHashSet};

use super::canvas::PanZoomCanvas;
use crate::{
    game::{
        app::BackgroundTask,
        widgets::theme::{WHOLE_TEXTURE, rgb},
    },
    voxel::{Level, WORLD_REACH},
};

/// Voxels along a tile's edge.
pub const TILE: usize = 64;
/// The rough tiles are this many levels coarser, so they take a sixteenth of the time.
const ROUGHER: i32 = 2;
/// Tiles out of view are kept until there are this many.
const SPARE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TileKey {
    pub level: Level,
    /// The voxel at its top left.
    pub corner: I64Vec2,
}

impl TileKey {
    fn holding(place: DVec2, level: Level) -> Self {
        Self { level, corner: (place / level.voxel_size() / TILE as f64).floor().as_i64vec2() * TILE as i64 }
    }

    fn corners(self) -> [DVec2; 2] {
        [self.corner, self.corner + TILE as i64].map(|corner| corner.as_dvec2() * self.level.voxel_size())
    }
}

struct CanvasTile<T> {
    /// Which subject it pictures: the count goes up with each new one.
    age: u64,
    content: T,
    /// With the range of values that it was coloured for.
    texture: Option<(TextureHandle, [f32; 2])>,
}

/// `S` says what is pictured. When that changes, the old tiles show until the new ones cover them.
pub struct Tiles<S, T> {
    subject: Option<S>,
    age: u64,
    tiles: FxHashMap<TileKey, CanvasTile<T>>,
    jobs: FxHashMap<TileKey, BackgroundTask<T>>,
    /// The tiles whose job panicked. They are not asked for again until the subject changes.
    failed: FxHashSet<TileKey>,
}

impl<S, T> Default for Tiles<S, T> {
    fn default() -> Self {
        Self {
            subject: None,
            age: 0,
            tiles: FxHashMap::default(),
            jobs: FxHashMap::default(),
            failed: FxHashSet::default(),
        }
    }
}

impl<S: PartialEq, T: Send + 'static> Tiles<S, T> {
    /// Takes in finished tiles and asks for the missing ones. `make` must picture `subject`.
    pub fn follow(&mut self, canvas: &PanZoomCanvas, subject: S, make: impl Fn(TileKey) -> T + Clone + Send + 'static) {
        self.jobs.retain(|&key, job| {
            match job.poll() {
                Some(Ok(content)) => _ = self.tiles.insert(key, CanvasTile { age: self.age, content, texture: None }),
                Some(Err(_)) => _ = self.failed.insert(key),
                None => {}
            }
            job.is_running()
        });
        let fine = canvas.level();
        let rough = canvas.level().offset(ROUGHER);
        if self.subject.as_ref() != Some(&subject) {
            // The rough tiles of the old subject finish first, or nothing would show while a slider keeps moving.
            self.jobs.retain(|key, _| key.level == rough);
            if !self.jobs.is_empty() {
                return;
            }
            (self.subject, self.age) = (Some(subject), self.age + 1);
            self.failed.clear();
        }
        let wanted: Vec<_> = [rough, fine].into_iter().flat_map(|level| in_view(canvas, level)).collect();
        self.jobs.retain(|key, _| wanted.contains(key));
        let is_missing = |key: &&TileKey| self.tiles.get(key).is_none_or(|tile| tile.age != self.age);
        for &key in wanted.iter().filter(is_missing).filter(|key| !self.failed.contains(key)) {
            let make = make.clone();
            self.jobs.entry(key).or_insert_with(|| BackgroundTask::queue(move || make(key)));
        }
        if self.jobs.is_empty() || self.tiles.len() > 2 * (wanted.len() + SPARE) {
            let has_room = self.tiles.len() <= wanted.len() + SPARE;
            self.tiles.retain(|key, tile| (has_room && tile.age == self.age) || wanted.contains(key));
        }
    }

    pub fn is_busy(&self) -> bool {
        !self.jobs.is_empty()
    }

    /// The tiles in view that picture the newest subject: the fine ones, and the rough ones while any is missing.
    pub fn newest(&self, canvas: &PanZoomCanvas) -> Vec<&T> {
        let at = |level| {
            let tiles = in_view(canvas, level).into_iter().map(|key| self.tiles.get(&key));
            tiles.map(|tile| tile.filter(|tile| tile.age == self.age).map(|tile| &tile.content))
        };
        let mut tiles: Vec<_> = at(canvas.level()).collect();
        if tiles.iter().any(Option::is_none) {
            tiles.extend(at(canvas.level().offset(ROUGHER)));
        }
        tiles.into_iter().flatten().collect()
    }

    /// The tile at a place, if it is there in full detail, and that place's column and row in it.
    pub fn at(&self, canvas: &PanZoomCanvas, place: DVec2) -> Option<(&T, [usize; 2])> {
        let key = TileKey::holding(place, canvas.level());
        let within = (place / key.level.voxel_size()).floor().as_i64vec2() - key.corner;
        Some((
            &self.tiles.get(&key).filter(|tile| tile.age == self.age)?.content,
            within.to_array().map(|at| at as usize),
        ))
    }

    /// `colours` gives a tile's pixels, top row first. It is asked again when `range` changes.
    pub fn paint(
        &mut self,
        canvas: &PanZoomCanvas,
        painter: &Painter,
        range: [f32; 2],
        colours: impl Fn(&T) -> Vec<[u8; 3]>,
    ) {
        let rect = |key: &TileKey| Rect::from_points(&key.corners().map(|corner| canvas.on_screen(corner)));
        let mut shown: Vec<_> = self.tiles.iter_mut().filter(|(key, _)| rect(key).intersects(canvas.rect)).collect();
        shown.sort_by_key(|(key, tile)| (tile.age, -(key.level.get() - canvas.level().get()).abs(), key.level));
        for (key, tile) in shown {
            tile.texture.take_if(|(_, old)| *old != range && tile.age == self.age);
            let (texture, _) = tile.texture.get_or_insert_with(|| {
                let image = ColorImage::new([TILE; 2], colours(&tile.content).into_iter().map(rgb).collect());
                (painter.ctx().load_texture("tile", image, TextureOptions::NEAREST), range)
            });
            painter.image(texture.id(), rect(key), WHOLE_TEXTURE, Color32::WHITE);
        }
    }
}

/// The tiles of a level that the canvas shows, from its middle out.
fn in_view(canvas: &PanZoomCanvas, level: Level) -> Vec<TileKey> {
    let inside = |place: DVec2| place.clamp(DVec2::splat(-WORLD_REACH), DVec2::splat(WORLD_REACH - 1.0));
    let [low, high] =
        [canvas.rect.min, canvas.rect.max].map(|at| TileKey::holding(inside(canvas.place(at)), level).corner);
    let row = |y| (low.x..=high.x).step_by(TILE).map(move |x| TileKey { level, corner: I64Vec2::new(x, y) });
    let mut keys: Vec<_> = (low.y..=high.y).step_by(TILE).flat_map(row).collect();
    keys.sort_by_key(|key| (2 * key.corner - low - high).length_squared());
    keys
}

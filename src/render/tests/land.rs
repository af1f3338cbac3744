//! Whole lands, through the streamer.

use std::sync::Arc;

use super::*;
use crate::{recipe::Recipe, terrain::Generator, world::Land};

/// Narrow rings, so that a small picture crosses many seams.
const DETAIL: f64 = 48.0;

fn land(recipe: &str) -> Arc<Land> {
    let generator = Generator::new(&Recipe::built_in(recipe).unwrap(), "pictures").unwrap();
    Arc::new(Land::new(Arc::new(generator), Arc::default()))
}

/// Four views, a quarter turn apart, from `height` metres of the player above the ground or sea at `x` and `z`.
fn against_backdrop(land: &Arc<Land>, [x, z]: [f64; 2], height: f64, level: i32, pitch: f64) -> [Picture; 4] {
    let finest = Level::new(level).unwrap();
    let mut eye = WorldPos(DVec3::new(x, 4000.0, z));
    for level in finest.up_to(Level::new(level.max(3)).unwrap()).rev() {
        eye.0.y += 4.0 * level.voxel_size();
        while land.block(level, eye.voxel(level)).is_clear() {
            eye.0.y -= level.voxel_size();
        }
        while !land.block(level, eye.voxel(level)).is_clear() {
            eye.0.y += level.voxel_size();
        }
    }
    eye.0.y += height * finest.voxel_size();
    let mut scene = Scene { detail: DETAIL, pitch, ..Scene::in_land(land, eye, finest, 8192.0) };
    scene.effects = Effects::preset(Quality::Low);
    scene.inspect.backdrop = Some(LOUD);
    let mut renderer = renderer();
    renderer.load(land.clone(), &scene).unwrap();
    [10.0, 100.0, 190.0, 280.0].map(|yaw| renderer.picture(&Scene { yaw, ..scene.clone() }, (480, 270)).unwrap())
}

/// Whether the backdrop shows, even through water.
fn is_loud([r, g, b]: [u8; 3]) -> bool {
    r.min(b) > g.saturating_add(70)
}

/// The backdrop's pixels that have land above them.
fn holes(picture: &Picture) -> usize {
    let column = |x| picture.pixels[x..].iter().step_by(picture.width as usize).map(|&pixel| is_loud(pixel));
    (0..picture.width as usize).map(|x| column(x).skip_while(|&loud| loud).filter(|&loud| loud).count()).sum()
}

#[track_caller]
fn assert_whole_below_the_skyline(land: &Arc<Land>, place: [f64; 2], height: f64, level: i32) {
    for picture in against_backdrop(land, place, height, level, 0.0) {
        let sky = count_loud(&picture);
        let bottom = picture.pixels[picture.pixels.len() - 240];
        assert!(sky > 0 && !is_loud(bottom), "no skyline from {height} above {place:?} at level {level}");
        assert_eq!(holes(&picture), 0, "from {height} above {place:?} at level {level}");
    }
}

#[test]
fn no_backdrop_shows_below_the_skyline_of_hills_from_any_height_or_scale() {
    let land = land("hills");
    for (place, height, level) in
        [([0.3, 0.7], 3.0, 0), ([-700.2, 1900.9], 60.0, 0), ([5e3, -3e3], 900.0, 0), ([40.4, 9.3], 30.0, -12)]
    {
        assert_whole_below_the_skyline(&land, place, height, level);
    }
}

#[test]
fn the_land_is_as_whole_a_billion_blocks_out() {
    let land = land("hills");
    assert_whole_below_the_skyline(&land, [1e9 + 0.3, 0.7], 3.0, 0);
    assert_whole_below_the_skyline(&land, [1e9 + 0.3, -1e9], 30.0, -12);
}

/// From the default spawn of `earth`, with every effect.
pub(super) fn at_spawn(detail: f64) -> (MutexGuard<'static, Renderer>, Scene) {
    let land = land("earth");
    let mut renderer = renderer();
    let eye = WorldPos(land.generator().spawn().feet.0 + DVec3::Y * 1.6);
    let scene =
        Scene { detail, effects: Effects::preset(Quality::High), ..Scene::in_land(&land, eye, Level::BLOCK, 8192.0) };
    renderer.load(land, &scene).unwrap();
    (renderer, scene)
}

#[test]
fn leaving_out_what_hills_hide_changes_no_pixel() {
    let (mut renderer, scene) = at_spawn(192.0);
    let shares = [(0.0, 0.0), (90.0, 10.0), (180.0, -20.0), (270.0, 0.0)].map(|(yaw, pitch)| {
        let [culled, whole] = [false, true].map(|in_rock| {
            let scene = Scene { yaw, pitch, in_rock, effects: Effects::preset(Quality::Low), ..scene.clone() };
            (renderer.picture(&scene, (480, 270)).unwrap(), renderer.stats().triangles as f64)
        });
        assert!(culled.0 == whole.0, "towards {yaw}");
        culled.1 / whole.1
    });
    assert!(shares.iter().any(|&share| share < 0.9), "{shares:?}");
}

#[test]
fn far_shadows_are_kept_then_renewed_in_parts_and_end_as_if_drawn_at_once() {
    let (mut renderer, scene) = at_spawn(DETAIL);
    // From on high and late in the day, the hills' shadows are long and in view.
    let scene = Scene { eye: WorldPos(scene.eye.0 + DVec3::Y * 300.0), pitch: -25.0, hour: 17.0, ..scene };
    let scene = Scene { effects: unblended(), ..scene };
    renderer.picture(&scene, SIZE).unwrap();
    let whole = renderer.stats();
    renderer.next_picture(&scene, SIZE).unwrap();
    let kept = renderer.stats().triangles;
    assert!(whole.draws <= 200 && kept < whole.triangles * 3 / 4, "{whole:?} {kept}");

    let later = Scene { hour: scene.hour + 0.2, yaw: 180.0, ..scene };
    let mut frame = |_| (renderer.next_picture(&later, SIZE).unwrap(), renderer.stats().triangles);
    let frames: Vec<_> = (0..32).map(&mut frame).collect();
    let fresh = renderer.picture(&later, SIZE).unwrap();
    let resting = frames[31].1;
    let far = renderer.stats().triangles - resting;
    assert!(frames[..30].iter().all(|frame| frame.1 > resting && frame.1 < resting + far / 4));
    assert!(frames[0].0 != fresh, "the old shadows do not show");
    assert!(frames[31].0 == fresh, "the renewed shadows differ");
}

/// Trees and arches have sky under them, so here every ray points down.
#[test]
fn no_backdrop_shows_through_earth() {
    let land = land("earth");
    for (place, height) in [([0.5, 0.5], 4.0), ([3000.0, -2000.0], 150.0), ([-9000.0, 7000.0], 700.0)] {
        for picture in against_backdrop(&land, place, height, 0, -50.0) {
            assert_eq!(picture.pixels.iter().filter(|&&pixel| is_loud(pixel)).count(), 0, "{height} above {place:?}");
        }
    }
}

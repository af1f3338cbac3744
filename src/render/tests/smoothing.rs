//! Temporal anti-aliasing.

use glam::Mat3;

use super::*;
use crate::{
    life::AnimalBox,
    voxel::{linear_to_srgb, srgb_to_linear},
};

fn smoothed() -> Effects {
    Effects { anti_aliasing: true, ..unblended() }
}

fn bare_meadow(_: i32, y: i32, _: i32) -> &'static str {
    if y <= 3 { "grass" } else { "air" }
}

fn with_block(x: i32, y: i32, z: i32) -> &'static str {
    if matches!((x, y, z), (15..=16, 4..=5, 20)) { "#ff00ff" } else { bare_meadow(x, y, z) }
}

fn magenta(picture: &Picture) -> usize {
    picture.pixels.iter().filter(|[r, g, b]| r.min(b) > &g.saturating_add(12)).count()
}

#[test]
fn neither_a_dug_block_nor_a_running_animal_leaves_a_ghost() {
    let mut scene = Scene { effects: smoothed(), ..looking([16.0, 8.0, 26.0], 0.0, -35.0) };
    let mut renderer = staged(with_block);
    assert!(magenta(&renderer.picture(&scene, SIZE).unwrap()) > 200);
    renderer.show(0, ChunkKey::new(Level::BLOCK, 0, 0, 0), &mesh(bare_meadow));
    assert_eq!(magenta(&renderer.next_picture(&scene, SIZE).unwrap()), 0);

    for step in 0..8 {
        let centre = Vec3::new(step as f32 * 0.4 - 3.0, -3.5, -5.0);
        let colour = [255, 0, 255, 0];
        scene.animals = vec![AnimalBox { centre, axes: Mat3::IDENTITY, size: Vec3::ONE, colour, light: [1.0, 0.0] }];
        renderer.next_picture(&scene, SIZE).unwrap();
    }
    let running = magenta(&renderer.next_picture(&scene, SIZE).unwrap());
    let standing = magenta(&renderer.picture(&scene, SIZE).unwrap());
    assert!(standing > 100 && running <= standing, "{running} {standing}");
}

#[test]
fn a_moving_view_is_nearer_than_a_rough_one_to_the_still_picture_which_is_the_same_each_time() {
    let at = |step: i32| {
        let step = f64::from(step);
        Scene { effects: smoothed(), ..looking([13.0 + step * 0.1, 6.6, 26.0], step * 0.7 - 15.0, -10.0) }
    };
    let mut renderer = staged(meadow);
    let still = renderer.picture(&at(24), SIZE).unwrap();
    let moving = (0..=24).map(|step| renderer.next_picture(&at(step), SIZE).unwrap()).last().unwrap();
    let rough = renderer.picture(&Scene { effects: unblended(), ..at(24) }, SIZE).unwrap();
    let [moving, rough] = [moving, rough].map(|it| difference(it.pixels.as_flattened(), still.pixels.as_flattened()));
    assert!(moving < rough, "{moving} {rough}");
    assert!(renderer.picture(&at(24), SIZE).unwrap() == still);
}

#[test]
fn far_land_is_much_nearer_to_a_picture_of_four_times_the_width() {
    let (mut renderer, scene) = land::at_spawn(96.0);
    let plain = Effects { shadows: false, reflections: false, bloom: false, waves: false, ..unblended() };
    let scene = Scene { eye: WorldPos(scene.eye.0 + DVec3::Y * 300.0), pitch: -25.0, effects: plain, ..scene };
    let large = renderer.picture(&scene, (SIZE.0 * 4, SIZE.1 * 4)).unwrap();
    let shrunk = |index: u32| {
        let first = index / SIZE.0 * 4 * large.width + index % SIZE.0 * 4;
        let pixels = (0..16).map(|part| large.pixels[(first + part / 4 * large.width + part % 4) as usize]);
        let sum: Vec3 = pixels.map(|pixel| Vec3::from(pixel.map(srgb_to_linear))).sum();
        (sum / 16.0).to_array().map(linear_to_srgb)
    };
    let wanted: Vec<_> = (0..SIZE.0 * SIZE.1).flat_map(shrunk).collect();
    let [rough, smooth] = [false, true].map(|anti_aliasing| {
        let scene = Scene { effects: Effects { anti_aliasing, ..plain }, ..scene.clone() };
        difference(renderer.picture(&scene, SIZE).unwrap().pixels.as_flattened(), &wanted)
    });
    assert!(smooth < rough / 2.0, "{smooth} {rough}");
}

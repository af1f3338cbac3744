//! What the terrain shader paints on faces.

use super::*;

#[test]
fn every_tiny_brick_within_reach_is_red_whatever_lies_there_in_a_whole_blocks_picture() {
    let finest = Level::new(-4).unwrap();
    let mut renderer = renderer();
    renderer.clear();
    renderer.show(0, ChunkKey::new(finest, 0, 0, 0), &mesh(|_, _, z| if z < 8 { "bricks" } else { "air" }));
    // Five rows of voxels fill the picture, and every fourth row of the picture of bricks is mortar.
    let eye = [16.0, 16.5, 10.5].map(|at| at * finest.voxel_size());
    let picture = renderer.picture(&Scene { finest, fov: 90.0, ..looking(eye, 0.0, 0.0) }, SIZE).unwrap();
    for row in 0..5 {
        let colour = mean(&picture, 30..70, row * 20..row * 20 + 20);
        assert!(colour.x > colour.y * 1.3, "row {row} is {colour}");
    }
}

#[test]
fn turf_one_step_lower_has_another_shade() {
    let low = draw(|_, y, _| if y < 4 { "grass" } else { "air" }, &looking([16.0, 9.0, 16.0], 0.0, -90.0));
    let high = draw(|_, y, _| if y < 5 { "grass" } else { "air" }, &looking([16.0, 10.0, 16.0], 0.0, -90.0));
    let apart = brightness(&low, 0..100, 0..100) - brightness(&high, 0..100, 0..100);
    assert!((3.0..12.0).contains(&apart), "{apart}");
}

#[test]
fn the_labs_lines_fade_into_the_haze_with_the_land() {
    let plain = Scene { distance: 32.0, ..looking([16.0, 35.5, 16.0], 0.0, -90.0) };
    let marked = |scene: &Scene| {
        let inspect = Inspect { wireframe: true, chunk_borders: true, ..Inspect::default() };
        let floor: Diorama = |x, y, z| if y < 4 { ["stone", "sand"][((x + z) & 1) as usize] } else { "air" };
        let with = draw(floor, &Scene { inspect, ..scene.clone() });
        let without = draw(floor, scene);
        difference(with.pixels.as_flattened(), without.pixels.as_flattened())
    };
    assert!(marked(&plain) < 0.2 && marked(&Scene { distance: 1000.0, ..plain }) > 10.0);
}

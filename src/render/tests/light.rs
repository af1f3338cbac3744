//! Coloured light, bloom, exposure, and lamps from afar.

use std::sync::Arc;

use super::*;
use crate::{
    recipe::Recipe,
    stream::LampMap,
    terrain::Generator,
    voxel::{Item, VoxelPos},
    world::Land,
};

fn white_room(x: i32, y: i32, z: i32) -> &'static str {
    match (x, y, z) {
        (3..=28, 4..=8, 8..=24) => "air",
        (_, ..=12, _) => "#e0e0e0",
        _ => "air",
    }
}

/// It faces the north wall of the room.
fn in_the_room() -> Scene {
    Scene { eye_light: (0.0, 0.0), ..looking([16.0, 6.0, 19.0], 0.0, 0.0) }
}

#[test]
fn each_lamp_gives_its_own_colour_and_they_mix_between() {
    let two: Diorama = |x, y, z| match (x, y, z) {
        (10, 4, 10) => "glowcap",
        (21, 4, 10) => "lava",
        _ => white_room(x, y, z),
    };
    let picture = draw(two, &in_the_room());
    let [cyan, mixed, red] = [22..28, 49..53, 72..78].map(|across| mean(&picture, across, 38..46));
    assert!(cyan.z > cyan.x + 60.0 && red.x > red.z + 60.0, "{cyan} {red}");
    assert!((mixed.x - mixed.z).abs() < 45.0 && mixed.y > 60.0, "{mixed}");
    let plain = Scene { effects: Effects { coloured_light: false, ..unblended() }, ..in_the_room() };
    let warm = mean(&draw(two, &plain), 22..28, 38..46);
    assert!(warm.x > warm.z + 20.0, "{warm}");

    let violet = draw(|x, y, z| if (x, y, z) == (16, 4, 10) { "crystal" } else { white_room(x, y, z) }, &in_the_room());
    let violet = mean(&violet, 45..55, 40..48);
    assert!(violet.z > violet.x && violet.x > violet.y + 15.0, "{violet}");
}

#[test]
fn stained_glass_tints_the_daylight_and_the_lamp_light_that_pass_it() {
    let roofed: Diorama = |x, y, z| match (x, y, z) {
        (3..=15, 12, 8..=24) => "red_glass",
        (16..=28, 12, 8..=24) => "blue_glass",
        (3..=28, 9..=11, 8..=24) => "air",
        _ => white_room(x, y, z),
    };
    let picture = draw(roofed, &Scene { hour: 12.0, ..looking([16.0, 10.0, 16.0], 0.0, -90.0) });
    let [red, blue] = [30..40, 60..70].map(|across| mean(&picture, across, 40..60));
    assert!(red.x > red.z + 60.0 && blue.z > blue.x + 60.0, "{red} {blue}");

    let lamp_behind_glass: Diorama = |x, y, z| match (x, y, z) {
        (16, 3, 10) => "green_glass",
        (16, 2, 10) => "lamp",
        _ => white_room(x, y, z),
    };
    let green = mean(&draw(lamp_behind_glass, &in_the_room()), 45..55, 40..48);
    assert!(green.y > green.x + 40.0, "{green}");
}

#[test]
fn a_slanting_sun_lands_in_the_colour_of_the_glass_that_it_came_through() {
    // The morning sun passes the red strip, and lands under the blue one.
    let roofed: Diorama = |x, y, z| match (x, y, z) {
        (22..=30, 12, 4..=30) => "red_glass",
        (10..=21, 12, 4..=30) => "blue_glass",
        (_, 0..=3, _) => "#ffffff",
        _ => "air",
    };
    let picture = draw(roofed, &Scene { hour: 8.5, ..looking([14.0, 7.0, 12.0], 0.0, -90.0) });
    let patch = mean(&picture, 45..55, 45..55);
    assert!(patch.x > patch.y + 40.0 && patch.x > patch.z, "{patch}");
}

#[test]
fn a_light_in_the_hand_shines_in_its_colour_at_any_quality() {
    for quality in [Quality::Low, Quality::High] {
        let holding = |name: &str| {
            let hand_light = Item::Block(Block::named(name).unwrap()).glow();
            let scene = Scene { hand_light, effects: Effects::preset(quality), ..in_the_room() };
            mean(&draw(white_room, &scene), 40..60, 80..100)
        };
        let [dark, warm, cyan] = ["stone", "torch", "glowcap"].map(holding);
        assert!(dark.x < 25.0 && warm.x > warm.z + 40.0 && cyan.z > cyan.x + 60.0, "{dark} {warm} {cyan}");
    }
}

#[test]
fn a_lamp_glows_and_an_eye_that_is_used_to_the_dark_sees_more() {
    let lamp: Diorama = |x, y, z| if (x, y, z) == (16, 16, 16) { "lamp" } else { "air" };
    let beside = |bloom| {
        let scene =
            Scene { hour: 0.0, effects: Effects { bloom, ..unblended() }, ..looking([16.5, 16.5, 20.0], 0.0, 0.0) };
        brightness(&draw(lamp, &scene), 60..64, 45..55)
    };
    assert!(beside(true) > beside(false) + 10.0, "{} {}", beside(true), beside(false));

    let scene = Scene { eye_light: (0.0, 0.0), ..looking([16.5, 5.6, 19.0], 0.0, 0.0) };
    let scenes =
        [scene.clone(), Scene { adaptation: scene.darkness(), ..scene.clone() }, Scene { brightness: 2.0, ..scene }];
    let [plain, adapted, brightened] = scenes.map(|scene| brightness(&draw(lit_room, &scene), 10..30, 30..60));
    assert!(adapted > plain * 1.25 && brightened > plain * 1.25, "{plain} {adapted} {brightened}");
}

#[test]
fn the_ground_throws_its_colour_under_an_overhang() {
    let roof: Diorama = |_, y, _| if matches!(y, 0 | 6) { "#e0e0e0" } else { "air" };
    let under = |ground: [u8; 4]| {
        let mut mesh = mesh(roof);
        mesh.shading.ground.fill(ground);
        let mut renderer = staged(roof);
        renderer.show(0, ChunkKey::new(Level::BLOCK, 0, 0, 0), &mesh);
        mean(&renderer.picture(&looking([16.0, 3.0, 3.0], 0.0, 90.0), SIZE).unwrap(), 45..55, 45..55)
    };
    let [red, green] = [[200, 80, 40, 0], [70, 160, 50, 0]].map(under);
    assert!(red.x > green.x + 30.0 && green.y > red.y + 20.0, "{red} {green}");
}

#[test]
fn metal_catches_the_sun() {
    let floor: Diorama = |_, y, _| if y == 0 { "dark_iron" } else { "air" };
    let towards_the_sun = |gloss| {
        let effects = Effects { gloss, ..unblended() };
        brightness(
            &draw(floor, &Scene { hour: 12.0, effects, ..looking([16.0, 4.0, 10.0], 180.0, -50.0) }),
            45..55,
            45..55,
        )
    };
    assert!(towards_the_sun(true) > towards_the_sun(false) + 40.0);
}

/// Flat land, with a lamp on every eighth block of a square around the origin.
fn lit_square(y: i64) -> Arc<Land> {
    let generator = Generator::new(&Recipe::built_in("flat").unwrap(), "").unwrap();
    let land = Land::new(Arc::new(generator), Arc::default());
    let places = (0..144).map(|index| VoxelPos::new(index % 12 * 8 - 44, y, index / 12 * 8 - 44));
    land.apply(land.prepare_voxels(Level::BLOCK, places.map(|at| (at, Block::built_in("lamp")))).unwrap());
    Arc::new(land)
}

#[test]
fn built_lamps_light_the_land_about_as_much_from_any_distance() {
    let land = lit_square(0);
    let from_above = |height: f64, far_lamps| {
        let eye = WorldPos(DVec3::Y * height);
        let effects = Effects { far_lamps, bloom: false, ..unblended() };
        // The middle of the square always fills the picture.
        let fov = 2.0 * (24.0 / height).atan().to_degrees();
        let view = Scene::in_land(&land, eye, Level::BLOCK, 8192.0);
        let mut scene = Scene { pitch: -90.0, fov, hour: 0.0, detail: 96.0, effects, ..view };
        scene.settle(&land);
        let mut renderer = renderer();
        renderer.load(land.clone(), &scene).unwrap();
        brightness(&renderer.picture(&scene, SIZE).unwrap(), 0..100, 0..100)
    };
    let near = from_above(40.0, true);
    for height in [80.0, 300.0, 2000.0] {
        let far = from_above(height, true);
        assert!((far / near - 1.0).abs() < 0.2, "{far} from {height}, and {near} from close by");
    }
    assert!(from_above(2000.0, false) < near / 2.0);
}

#[test]
fn the_lamp_map_has_villages_and_follows_edits_but_leaves_out_what_is_buried() {
    let eye = WorldPos(DVec3::new(1500.0, 0.0, 0.0));
    let land = lit_square(0);
    assert_eq!(land.lamps_around(eye, 8192.0).len(), 144);
    land.set(Level::BLOCK, VoxelPos::new(4, 0, 4), Block::built_in("stone")).unwrap();
    assert_eq!(land.lamps_around(eye, 8192.0).len(), 143);
    assert!(LampMap::of(&land, eye, 1000.0).texels.is_empty());
    assert!(LampMap::of(&lit_square(-40), eye, 8192.0).texels.is_empty());

    let terra = Land::new(Arc::new(Generator::new(&Recipe::built_in("terra").unwrap(), "4").unwrap()), Arc::default());
    let village = DVec3::new(-6360.0, 100.0, -3860.0);
    for distance in [0.0, 2500.0] {
        let lamps = terra.lamps_around(WorldPos(village + DVec3::X * distance), 2800.0);
        let own = lamps.iter().filter(|lamp| lamp.at.0.as_dvec3().distance(village) < 150.0).count();
        assert!(own > 10, "{own} from {distance}");
    }
}

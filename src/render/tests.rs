//! These draw with whatever adapter the machine has, and fail without one.
//!
//! After a change that is meant to alter the pictures, run them with `OROGEN_PICTURES=update` and look at the new files.

mod devices;
mod land;
mod layouts;
mod life;
mod light;
mod shaders;
mod sky;
mod smoothing;
mod surfaces;

use std::{
    io::Cursor,
    ops::Range,
    path::Path,
    sync::{LazyLock, MutexGuard},
};

use glam::{DVec3, Vec3};

use super::*;
use crate::{
    mesh::{ChunkMesh, Group, Light, Mesher, Quad, Style},
    voxel::{Block, Chunk, ChunkKey, Level, Padded, Side, VOLUME, WorldPos},
};

const SIZE: (u32, u32) = (192, 108);
const LOUD: [f32; 3] = [1.0, 0.0, 1.0];

/// A model in one chunk, as the name of the block at each place.
type Diorama = fn(i32, i32, i32) -> &'static str;

fn mesh(model: Diorama) -> ChunkMesh {
    let voxel = |index| Block::named(model(index % 32, index / 1024, index / 32 % 32)).unwrap();
    let voxels: Vec<_> = (0..VOLUME as i32).map(voxel).collect();
    let chunk = Chunk::pack(&voxels);
    let air = Chunk::uniform(Block::AIR);
    let around = std::array::from_fn(|index| if index == 13 { &chunk } else { &air });
    let sky_from = std::array::from_fn(|index| {
        let x = (index % 62).wrapping_sub(15);
        let z = (index / 62).wrapping_sub(15);
        let cover = (0..32).rfind(|y| x < 32 && z < 32 && voxels[y * 1024 + z * 32 + x].shades());
        cover.map_or(0, |y| y as i32 + 1)
    });
    let light = Light::flood(&around, &sky_from);
    let mut padded = Padded::default();
    padded.gather(&around);
    Mesher::default().mesh(&padded, Style { level: Level::BLOCK, occlusion: true, caps: false, light: Some(&light) })
}

/// The one renderer that the tests share, so that its pipelines are built once.
fn renderer() -> MutexGuard<'static, Renderer> {
    static RENDERER: LazyLock<std::sync::Mutex<Renderer>> = LazyLock::new(|| Renderer::headless().unwrap().into());
    RENDERER.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

fn staged(model: Diorama) -> MutexGuard<'static, Renderer> {
    let mut renderer = renderer();
    renderer.clear();
    renderer.show(0, ChunkKey::new(Level::BLOCK, 0, 0, 0), &mesh(model));
    renderer
}

fn looking(eye: [f64; 3], yaw: f64, pitch: f64) -> Scene {
    Scene { eye: WorldPos(eye.into()), yaw, pitch, effects: Effects::preset(Quality::High), ..Scene::default() }
}

/// The high preset, without the effects that blend a frame into the last.
fn unblended() -> Effects {
    Effects { anti_aliasing: false, clouds: false, sunbeams: false, ..Effects::preset(Quality::High) }
}

fn draw(model: Diorama, scene: &Scene) -> Picture {
    staged(model).picture(scene, SIZE).unwrap()
}

/// The mean colour, 0 to 255, of a part of a picture given in hundredths.
fn mean(picture: &Picture, across: Range<u32>, down: Range<u32>) -> Vec3 {
    let within = |range: &Range<u32>, size: u32| range.start * size / 100..range.end * size / 100;
    let row = |y: u32| within(&across, picture.width).map(move |x| picture.pixels[(y * picture.width + x) as usize]);
    let part: Vec<_> = within(&down, picture.height).flat_map(row).map(|rgb| Vec3::from(rgb.map(f32::from))).collect();
    part.iter().sum::<Vec3>() / part.len() as f32
}

fn brightness(picture: &Picture, across: Range<u32>, down: Range<u32>) -> f32 {
    mean(picture, across, down).element_sum() / 3.0
}

fn difference(one: &[u8], other: &[u8]) -> f64 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / one.len() as f64
}

fn count_loud(picture: &Picture) -> usize {
    picture.pixels.iter().filter(|&&pixel| pixel == [255, 0, 255]).count()
}

#[track_caller]
fn assert_looks_like(name: &str, picture: &Picture) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let path = root.join(format!("tests/pictures/{name}.png"));
    if std::env::var_os("OROGEN_PICTURES").is_some_and(|value| value == "update") {
        picture.save(&path).unwrap();
    }
    let mut reader = png::Decoder::new(Cursor::new(std::fs::read(&path).unwrap())).read_info().unwrap();
    let mut expected = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut expected).unwrap();
    let apart = difference(picture.pixels.as_flattened(), &expected);
    if apart > 2.0 {
        let actual = std::env::temp_dir().join(format!("orogen-{name}.png"));
        picture.save(&actual).unwrap();
        panic!("{} is {apart:.1} of 255 from {}", actual.display(), path.display());
    }
}

fn meadow(x: i32, y: i32, z: i32) -> &'static str {
    match (x, y, z) {
        (_, ..=3, _) | (..=8, 4, ..=14) => "grass",
        (20, ..=8, 14) => "log",
        (18..=22, 7..=8, 12..=16) | (19..=21, 9..=10, 13..=15) => "leaves",
        (11..=13, 4..=6, 14..=16) => "bricks",
        (15, 4, 19) => "#c83030",
        (_, 4, _) => {
            ["poppy", "tuft", "tuft", "buttercup"].get((x * x * 7 + z * z * 3 + x * z) as usize % 31).unwrap_or(&"air")
        }
        _ => "air",
    }
}

fn dark_room(x: i32, y: i32, z: i32) -> &'static str {
    match (x, y, z) {
        (11..=21, 4..=8, 8..=24) => "air",
        (_, 3, _) => "planks",
        (_, ..=12, _) => "stone_bricks",
        _ => "air",
    }
}

fn lit_room(x: i32, y: i32, z: i32) -> &'static str {
    if (x, y, z) == (16, 4, 10) { "lamp" } else { dark_room(x, y, z) }
}

fn tunnel(x: i32, y: i32, z: i32) -> &'static str {
    match (x, y, z) {
        (14..=18, 4..=8, ..=29) | (_, 4.., ..=3) | (_, 15.., _) => "air",
        _ => "stone",
    }
}

/// A beach that falls away to the north, under a sea whose level is 12.
fn shore(x: i32, y: i32, z: i32) -> &'static str {
    match (x, y, z) {
        _ if y <= z / 2 => "sand",
        (4..=6, ..=15, 6..=8) => "cobble",
        (_, ..12, _) => "water",
        _ => "air",
    }
}

fn sunken_glass(x: i32, y: i32, z: i32) -> &'static str {
    if matches!((x, y, z), (14..=17, 8..=10, 13..=14)) { "glass" } else { shore(x, y, z) }
}

#[test]
fn noon_is_bright_under_a_blue_sky_and_midnight_is_dark_but_visible() {
    let at = |hour| draw(meadow, &Scene { hour, ..looking([16.0, 6.6, 26.0], 0.0, -5.0) });
    let noon = at(12.0);
    let midnight = at(0.0);
    let sky = mean(&noon, 0..100, 0..15);
    let grass = mean(&noon, 0..100, 80..100);
    assert!(sky.z > 200.0 && sky.z > sky.x + 20.0, "{sky}");
    assert!(grass.y > 130.0 && grass.y > grass.x && grass.y > grass.z + 40.0, "{grass}");
    assert!(brightness(&midnight, 0..100, 0..15) < 50.0);
    assert!((20.0..60.0).contains(&brightness(&midnight, 0..100, 80..100)));
    assert_looks_like("noon", &noon);
    assert_looks_like("midnight", &midnight);
}

#[test]
fn a_sealed_room_is_dark_until_a_lamp_warms_its_wall() {
    let scene = Scene { eye_light: (0.0, 0.0), ..looking([16.5, 5.6, 19.0], 0.0, 0.0) };
    let dark = draw(dark_room, &scene);
    let lit = draw(lit_room, &scene);
    assert!(brightness(&dark, 0..100, 0..100) < 12.0);
    let wall = mean(&lit, 40..60, 38..50);
    assert!(wall.x > 90.0 && wall.x > wall.z + 25.0, "{wall}");
    assert!(brightness(&draw(dark_room, &Scene { head_lamp: true, ..scene }), 40..60, 38..50) > 80.0);
    assert_looks_like("lamp", &lit);
}

#[test]
fn a_cave_fades_in_towards_its_mouth_where_the_sky_still_shows() {
    let picture = draw(tunnel, &Scene { eye_light: (0.0, 0.0), ..looking([16.5, 5.6, 21.0], 0.0, 0.0) });
    let floor = [58..60, 62..66, 85..100].map(|down| brightness(&picture, 46..54, down));
    assert!(floor[0] > floor[1] + 10.0 && floor[1] > floor[2] + 10.0 && floor[2] < 15.0, "{floor:?}");
    assert!(mean(&picture, 47..53, 42..48).z > 180.0);
    assert_looks_like("cave_mouth", &picture);
}

#[test]
fn no_sky_shows_where_a_deep_cave_is_not_drawn() {
    let scene = Scene { eye_light: (0.0, 0.0), ..looking([0.0, -500.0, 0.0], 0.0, 30.0) };
    assert!(brightness(&draw(meadow, &scene), 0..100, 0..100) < 2.0);
}

#[test]
fn water_darkens_from_the_shore_to_the_deep() {
    let picture = draw(shore, &Scene { sea_level: Some(12.0), ..looking([16.0, 19.0, 27.0], 0.0, -48.0) });
    let [deep, shallow, beach] = [10..20, 54..60, 85..100].map(|down| mean(&picture, 40..60, down));
    assert!(beach.x > beach.z && deep.z > deep.x + 40.0, "{beach} {deep}");
    assert!(beach.x - beach.z > shallow.x - shallow.z + 10.0 && shallow.y > deep.y + 20.0, "{beach} {shallow} {deep}");
    assert_looks_like("shore", &picture);
}

#[test]
fn an_eye_in_lava_sees_its_glow_and_not_the_blue_of_water() {
    let land = crate::world::Land::new(
        crate::Generator::new(&crate::Recipe::from_ron("(ground: 0, sea_level: 20, sea: \"lava\")").unwrap(), "1")
            .unwrap()
            .into(),
        Default::default(),
    );
    let mut scene = looking([16.0, 9.5, 8.0], 180.0, 8.0);
    scene.find_water(&land, scene.eye, scene.finest);
    let picture = draw(shore, &scene);
    for rows in [0..10, 45..60] {
        let seen = mean(&picture, 40..60, rows);
        assert!(seen.x > 150.0 && seen.x > 2.0 * seen.z, "{seen}");
    }
}

#[test]
fn glass_under_water_shows_from_above_and_from_within() {
    let above = Scene { sea_level: Some(12.0), ..looking([16.0, 15.0, 18.0], 0.0, -48.0) };
    let within = Scene { sea_level: Some(12.0), underwater: true, ..looking([16.0, 9.5, 8.0], 180.0, 8.0) };
    for (name, scene) in [("glass_from_above", above), ("glass_from_within", within)] {
        let with = draw(sunken_glass, &scene);
        let without = draw(shore, &scene);
        let changed = with.pixels.iter().zip(&without.pixels).filter(|(a, b)| difference(*a, *b) > 6.0).count();
        assert!(changed > 200, "{name}: {changed}");
        let middle = mean(&with, 40..60, 45..60);
        assert!(middle.z > middle.x + 15.0, "{name}: {middle}");
        assert_looks_like(name, &with);
    }
}

#[test]
fn a_model_looks_the_same_a_billion_blocks_out_as_at_the_origin() {
    // A multiple of every period in the shaders.
    let far = 61_035 * 16_384;
    let mut scene = looking([16.3, 6.6, 26.7], 10.0, -15.0);
    let mut renderer = staged(meadow);
    let near = renderer.picture(&scene, SIZE).unwrap();
    renderer.show(0, ChunkKey::new(Level::BLOCK, far / 32, 0, 0), &mesh(meadow));
    scene.eye.0.x += far as f64;
    let apart = difference(near.pixels.as_flattened(), renderer.picture(&scene, SIZE).unwrap().pixels.as_flattened());
    assert!(apart < 0.3, "{apart}");
}

#[test]
fn hidden_and_buried_chunks_and_faces_turned_away_are_not_drawn() {
    let mut scene = looking([16.0, 40.0, 16.0], 0.0, -90.0);
    scene.effects = Effects::preset(Quality::Low);
    scene.inspect.backdrop = Some(LOUD);
    let mut renderer = staged(|_, _, _| "stone");
    assert_eq!(count_loud(&renderer.picture(&scene, SIZE).unwrap()), 0);
    renderer.mark(0, 0, true);
    assert_eq!(count_loud(&renderer.picture(&scene, SIZE).unwrap()), 192 * 108);
    renderer.mark(0, 0, false);
    scene.eye = WorldPos(DVec3::new(-9.0, 60.0, -9.0));
    renderer.picture(&scene, SIZE).unwrap();
    let mesh = mesh(|_, _, _| "stone");
    let facing = [Side::West, Side::Up, Side::North].map(|side| mesh.range(Group::Opaque(side)).len());
    assert_eq!(renderer.stats().triangles, facing.iter().sum::<usize>() * 2);
    renderer.hide(0);
    assert_eq!(count_loud(&renderer.picture(&scene, SIZE).unwrap()), 192 * 108);
}

#[test]
fn a_chunk_keeps_its_quads_and_tint_while_the_buffers_and_the_atlas_grow_and_shrink() {
    let scene = looking([16.0, 6.6, 26.0], 0.0, -5.0);
    let mut renderer = staged(meadow);
    let mut tinted = mesh(meadow);
    tinted.shading.tint.fill([255, 60, 60, 0]);
    renderer.show(0, ChunkKey::new(Level::BLOCK, 0, 0, 0), &tinted);
    let before = renderer.picture(&scene, SIZE).unwrap();
    let bytes = renderer.stats().gpu_bytes;
    let grass = mean(&before, 0..100, 80..100);
    assert!(grass.x > grass.y, "{grass}");
    let filler = ChunkMesh { quads: vec![Quad::default(); 1000], ..ChunkMesh::default() };
    for id in 1..1200 {
        renderer.show(id, ChunkKey::new(Level::BLOCK, 0, -9000, 0), &filler);
    }
    let after = renderer.picture(&scene, SIZE).unwrap();
    let grown = renderer.stats().gpu_bytes;
    assert!(grown > 2 * bytes && before == after);

    // As when the player leaves one world for another.
    (0..1200).for_each(|id| renderer.hide(id));
    renderer.show(0, ChunkKey::new(Level::BLOCK, 0, 0, 0), &tinted);
    assert!(renderer.picture(&scene, SIZE).unwrap() == before);
    assert_eq!(renderer.stats().gpu_bytes, bytes);
}

#[test]
fn lines_cubes_and_the_held_block_are_drawn() {
    let point = |x, y, z| WorldPos(DVec3::new(x, y, z));
    let scene = Scene {
        // The line starts behind the eye.
        lines: vec![Line { from: point(16.0, 5.0, 40.0), to: point(16.0, 5.0, 20.0), colour: [1.0, 0.0, 0.0, 1.0] }],
        cubes: vec![Cube { centre: point(14.0, 6.6, 23.0), size: 1.0, block: Block::built_in("lamp") }],
        held: Some(crate::voxel::Item::Block(Block::named("#2040ff").unwrap())),
        ..looking([16.0, 6.6, 26.0], 0.0, 0.0)
    };
    let picture = draw(meadow, &scene);
    let line = mean(&picture, 50..51, 75..95);
    let cube = mean(&picture, 22..26, 46..54);
    let held = mean(&picture, 74..82, 85..95);
    assert!(line.x > line.y && cube.x > 220.0 && held.z > 2.0 * held.y, "{line} {cube} {held}");
    assert_looks_like("props", &picture);
}

#[test]
fn a_cut_and_the_x_ray_lay_a_sealed_room_open() {
    let mut scene = looking([16.5, 30.0, 16.5], 0.0, -90.0);
    let roof = mean(&draw(dark_room, &scene), 45..55, 40..60);
    assert!(roof.x < roof.z + 15.0, "{roof}");
    let cut = Some(Cut { point: WorldPos(DVec3::Y * 7.5), normal: DVec3::Y });
    for inspect in [Inspect { cut, ..Inspect::default() }, Inspect { x_ray: true, ..Inspect::default() }] {
        scene.inspect = inspect;
        let planks = mean(&draw(dark_room, &scene), 45..55, 40..60);
        assert!(planks.x > planks.z + 50.0, "{inspect:?}: {planks}");
    }
    let mut scene = looking([16.0, 14.0, 38.0], 0.0, -25.0);
    scene.inspect = Inspect { wireframe: true, chunk_borders: true, colouring: Colouring::Level, ..Inspect::default() };
    assert_looks_like("inspect", &draw(meadow, &scene));
}

#[test]
fn a_picture_of_an_impossible_size_is_an_error() {
    let mut renderer = staged(meadow);
    for size in [(0, 10), (10, 100_000)] {
        assert!(renderer.picture(&Scene::default(), size).unwrap_err().to_string().contains("from 1 to"));
    }
    assert_eq!(renderer.picture(&Scene::default(), (1, 1)).unwrap().pixels.len(), 1);
}

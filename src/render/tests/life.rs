//! Weather and animals in pictures, and the frame's last pass.

use super::*;
use crate::{
    life::{AnimalBox, Shower, Weather, WeatherKind},
    render::{frame::Frame, uniforms::Uniforms},
};

fn floor(_: i32, y: i32, _: i32) -> &'static str {
    if y == 0 { "sand" } else { "air" }
}

fn from_above() -> Scene {
    Scene { hour: 12.0, ..looking([16.0, 9.0, 16.0], 0.0, -90.0) }
}

#[test]
fn any_number_of_animals_take_three_draws_and_throw_shadows() {
    let cube = AnimalBox {
        centre: Vec3::new(0.0, -5.0, 0.0),
        axes: glam::Mat3::IDENTITY,
        size: Vec3::ONE,
        colour: [0, 0, 255, 0],
        light: [1.0, 0.0],
    };
    let mut renderer = staged(floor);
    let mut shot = |count| {
        let picture = renderer.picture(&Scene { animals: vec![cube; count], ..from_above() }, SIZE).unwrap();
        (picture, renderer.stats().draws)
    };
    let (bare, draws) = shot(0);
    let (with, more_draws) = shot(300);
    let middle = mean(&with, 48..52, 47..53);
    assert!(more_draws == draws + 3 && middle.z > 3.0 * middle.x, "{middle}");
    let is_shaded = |(bare, with): &(&[u8; 3], &[u8; 3])| with[0] > with[2] / 2 && bare[0].saturating_sub(with[0]) > 30;
    assert!(bare.pixels.iter().zip(&with.pixels).filter(is_shaded).count() > 40);
}

#[test]
fn wet_ground_is_darker_fog_hides_it_and_a_far_shower_shows() {
    let ground = |weather| mean(&draw(floor, &Scene { weather, ..from_above() }), 40..60, 40..60);
    assert!(ground(Weather { wet: 1.0, ..Weather::default() }).y < 0.93 * ground(Weather::default()).y);
    let sky = |weather| mean(&draw(floor, &Scene { weather, ..looking([16.0, 9.0, 16.0], 0.0, 2.0) }), 45..55, 42..52);
    let shower = Shower { centre: [0.0, -5000.0].into(), radius: 1500.0, strength: 1.0, thunders: false };
    assert!(sky(Weather { showers: vec![shower], ..Weather::default() }).z < 0.9 * sky(Weather::default()).z);
    let blueness = |colour: Vec3| colour.z - colour.x;
    let effects = Effects { clouds: false, ..Effects::preset(Quality::High) };
    let cloudless = |weather| Scene { weather, effects, ..looking([16.0, 9.0, 16.0], 0.0, 2.0) };
    let [foggy, clear] = [Weather::of(WeatherKind::Fog), Weather::default()]
        .map(|weather| blueness(mean(&draw(floor, &cloudless(weather)), 45..55, 42..52)));
    assert!(foggy < 0.7 * clear, "{foggy} {clear}");
}

#[test]
fn a_frame_looks_the_same_at_any_render_scale_and_in_a_ten_bit_target() {
    let scene = Scene { effects: Effects::preset(Quality::Low), ..looking([16.0, 4.0, 30.0], 0.0, -10.0) };
    let halves = |picture: &Picture| [mean(picture, 0..100, 0..30), mean(picture, 30..70, 75..100)];
    let usual = halves(&draw(floor, &scene));
    let is_usual = |found: [Vec3; 2]| found.iter().zip(usual).all(|(found, usual)| found.abs_diff_eq(usual, 5.0));
    for render_scale in [0.25, 2.0] {
        assert!(is_usual(halves(&draw(floor, &Scene { render_scale, ..scene.clone() }))));
    }

    // Red is the first byte and the two low bits of the second.
    let mut renderer = staged(floor);
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;

    let target = renderer.gpu().texture("deep", [SIZE.0, SIZE.1, 1], 1, wgpu::TextureFormat::Rgb10a2Unorm, usage);
    renderer.draw(&scene, &target);
    let mut deep = Picture::read(renderer.gpu(), target.texture()).unwrap();
    for pixel in &mut deep.pixels {
        *pixel = [pixel[0] >> 2 | pixel[1] << 6; 3];
    }
    assert!(halves(&deep).iter().zip(usual).all(|(deep, usual)| (deep.x - usual.x).abs() < 3.0));
}

#[test]
fn once_pipelines_are_compiled_ahead_no_scene_needs_another() {
    let mut renderer = Renderer::headless().unwrap();
    renderer.show(
        0,
        ChunkKey::new(Level::BLOCK, 0, 0, 0),
        &mesh(|x, y, _| ["stone", "water", "glass", "leaves", "tuft", "air"][if y == 0 { x as usize % 5 } else { 5 }]),
    );
    let scene = Scene { effects: Effects::preset(Quality::Low), ..from_above() };
    renderer.picture(&Scene { pitch: 90.0, ..scene.clone() }, (8, 8)).unwrap();
    renderer.compile_ahead();
    while renderer.stats().is_compiling {
        std::thread::yield_now();
    }
    let built = renderer.stats().pipelines;
    let inspect = Inspect { wireframe: true, ..Inspect::default() };
    let held = Some(crate::voxel::Item::Block(Block::built_in("stone")));
    renderer.picture(&Scene { finest: Level::BLOCK.offset(-4), inspect, held, ..scene.clone() }, (8, 8)).unwrap();
    renderer.picture(&Scene { render_scale: 0.5, ..scene }, (8, 8)).unwrap();
    assert_eq!(renderer.stats().pipelines, built);
}

#[test]
fn a_fair_days_shorter_shaders_draw_what_the_whole_ones_do() {
    for (quality, hour) in [(Quality::Low, 12.0), (Quality::High, 17.5)] {
        let fair = Scene { hour, effects: Effects::preset(quality), ..looking([4.0, 9.0, 30.0], 40.0, -5.0) };
        let damp = Scene { weather: Weather { wet: 1e-9, ..Weather::default() }, ..fair.clone() };
        let is_fair =
            |scene| Uniforms::new(&Frame::new(scene, [1, 1]), &Default::default(), [1, 1], true).is_fair_day();
        assert!(is_fair(&fair) && !is_fair(&damp));
        let [fair, damp] = [fair, damp].map(|scene| draw(meadow, &scene));
        assert!(difference(fair.pixels.as_flattened(), damp.pixels.as_flattened()) < 0.01, "{quality:?}");
    }
}

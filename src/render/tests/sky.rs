//! Clouds, the moon and the air.

use super::*;
use crate::life::{Weather, WeatherKind};

fn nothing(_: i32, _: i32, _: i32) -> &'static str {
    "air"
}

/// The share of a picture that clouds change.
fn covered(scene: &Scene) -> f64 {
    let clear = Scene { effects: Effects { clouds: false, ..scene.effects }, ..scene.clone() };
    let [with, without] = [scene, &clear].map(|scene| draw(nothing, scene).pixels);
    with.iter().zip(&without).filter(|(a, b)| difference(*a, *b) > 4.0).count() as f64 / with.len() as f64
}

#[test]
fn clouds_are_above_the_land_below_a_high_eye_and_close_into_a_sea_at_dawn() {
    let at = |height, pitch, hour| covered(&Scene { hour, ..looking([0.0, height, 0.0], 0.0, pitch) });
    assert!((0.05..0.7).contains(&at(0.0, 40.0, 12.0)), "{}", at(0.0, 40.0, 12.0));
    assert_eq!([at(0.0, -60.0, 12.0), at(2000.0, 60.0, 12.0)], [0.0; 2]);
    let [noon, dawn] = [12.0, 6.5].map(|hour| at(2000.0, -45.0, hour));
    assert!(noon > 0.1 && dawn > noon + 0.2, "{noon} {dawn}");
    assert_eq!(covered(&Scene { sees_through_clouds: true, ..looking([0.0, 2000.0, 0.0], 0.0, -45.0) }), 0.0);
}

#[test]
fn in_a_cloud_the_land_is_veiled_and_above_the_rain_the_sky_is_blue() {
    let rain = Weather::of(WeatherKind::Rain);
    let within = Scene { weather: rain.clone(), ..looking([0.0, 800.0, 0.0], 0.0, 0.0) };
    assert!(covered(&within) > 0.5);
    let blueness = |height| {
        let scene =
            Scene { weather: Weather { falling: 0.0, ..rain.clone() }, ..looking([0.0, height, 0.0], 0.0, 60.0) };
        let sky = mean(&draw(nothing, &scene), 0..100, 0..100);
        sky.z - sky.x
    };
    assert!(blueness(0.0) < 30.0 && blueness(2500.0) > 80.0, "{} {}", blueness(0.0), blueness(2500.0));
}

#[test]
fn the_moon_waxes_and_wanes() {
    let halves = |moon| {
        let scene = Scene { hour: 0.0, moon, fov: 6.0, effects: unblended(), ..looking([0.0; 3], 180.0, 50.4) };
        let picture = draw(nothing, &scene);
        [38..44, 56..62].map(|across| brightness(&picture, across, 40..60) > 140.0)
    };
    let [full, waning, new, waxing] = [0.0, 0.25, 0.5, 0.75].map(halves);
    assert_eq!([full, new], [[true; 2], [false; 2]]);
    assert!(waning[0] != waning[1] && waxing == [waning[1], waning[0]], "{waning:?} {waxing:?}");
}

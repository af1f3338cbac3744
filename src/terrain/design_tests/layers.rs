use glam::DVec2;

use super::{changed, count, height, of_text};
use crate::terrain::{Generator, Inspection, sheet::Sheet};

/// `slope` climbs by 1 in every 100 blocks to the east.
const FIELDS: &str = r#"fields: [
    (name: "one", kind: Formula, formula: "1"), (name: "slope", kind: Formula, formula: "x / 100"),
    (name: "land", frequency: 0.0005, octaves: 3),
]"#;
const ERODED: &str = r#"sea_level: 0, ground: 200, erosion: (strength: 2, brooks: 3, lakes: 0"#;

#[test]
fn a_layer_adds_or_takes_the_higher_or_the_lower_or_replaces_and_keeps_to_its_heights() {
    for (keys, wanted) in [
        ("blend: Add", [-30.0, 50.0]),
        ("blend: Max", [10.0, 40.0]),
        ("blend: Min", [-40.0, 10.0]),
        ("blend: Replace", [10.0, 10.0]),
        ("height: (20, 99), fade: 4", [-40.0, 50.0]),
    ] {
        let layers = format!(r#"height: [(field: "slope", amplitude: 40), (field: "one", amplitude: 10, {keys})]"#);
        let generator = of_text(&format!("({FIELDS}, {layers})"));
        assert_eq!([-100.0, 100.0].map(|x| height(&generator, [x, 0.0]).round()), wanted, "{keys}");
    }
}

#[test]
fn a_turned_field_is_the_same_land_turned_and_a_stretched_one_is_longer() {
    let with = |keys| {
        of_text(&format!(r#"(fields: [(name: "a", octaves: 2, {keys})], height: [(field: "a", amplitude: 50)])"#))
    };
    let [plain, turned, long] = ["", "turn: 90", "elongation: 4"].map(with);
    for (x, z) in [(10.0, 20.0), (-333.0, 71.0), (5000.0, 9.0)] {
        assert!((height(&turned, [-z, x]) - height(&plain, [x, z])).abs() < 0.01);
        assert!((height(&long, [4.0 * x, z]) - height(&plain, [x, z])).abs() < 0.01);
    }
}

#[test]
fn a_layer_that_keeps_away_from_water_has_no_step_and_lets_no_water_out() {
    let with =
        |late: &str| of_text(&format!(r#"({FIELDS}, {ERODED}), height: [(field: "land", amplitude: 150), {late}])"#));
    let plain = with("");
    let wide = Sheet::around(&plain, DVec2::ZERO, 3, 512);
    let river = wide.place(wide.all().find(|&index| wide.land.water[index] > 20.0 && index > 100_000).unwrap());
    let before = Sheet::around(&plain, river, 0, 512);
    for amplitude in [80.0, -80.0] {
        let late = format!(r#"(field: "one", amplitude: {amplitude}, water: (90, 1000000), fade: 80)"#);
        let after = Sheet::around(&with(&late), river, 0, 512);
        let lift = |index: usize| after.land.height[index] - before.land.height[index];
        let steps =
            after.all().flat_map(|index| after.neighbours(index).map(move |other| (lift(index) - lift(other)).abs()));
        let steepest = steps.fold(0.0, f64::max);
        assert!(steepest < 27.0 && after.all().any(|index| (lift(index) - amplitude).abs() < 0.01), "{steepest}");
        assert!(after.land.water == before.land.water && after.stranded_water() == before.stranded_water());
    }
}

#[test]
fn erosion_spares_what_its_mask_leaves_out_and_the_land_before_it_can_be_seen() {
    let text = |mask| format!(r#"({FIELDS}, {ERODED}, {mask}), height: [(field: "land", amplitude: 250)])"#);
    let unworn = of_text(&text("")).inspected(Inspection { is_before_erosion: true, overlay: None });
    let masked = of_text(&text(r#"mask: "slope""#));
    let worn_by = |x: f64| {
        let [before, after] = [&unworn, &masked].map(|it| Sheet::around(it, DVec2::new(x, 0.0), 4, 256).land.height);
        before.iter().zip(&after).map(|(before, after)| (before - after).abs()).sum::<f64>() / before.len() as f64
    };
    assert!(worn_by(-4000.0) < worn_by(4000.0) / 2.0, "{} and {}", worn_by(-4000.0), worn_by(4000.0));
}

#[test]
fn strata_dip_and_their_hard_beds_stand_as_cliffs() {
    let beds = r#"beds: [(block: "limestone", depth: 10, hardness: 6), (block: "slate", depth: 10)]"#;
    let level = of_text(&format!("(strata: ({beds}, depth: 60))"));
    let layer = |generator: &Generator, y, x| count(generator, [[x, y, 0], [x, y, 0]], &["slate"]);
    assert_eq!(count(&level, [[0, -50, 0], [9, -11, 9]], &["slate"]), 2000.0);
    assert_eq!(count(&level, [[0, -90, 0], [9, -70, 9]], &["slate", "limestone"]), 0.0);
    let dipping = of_text(&format!("(strata: ({beds}, depth: 60, dip: 45.5, towards: 90))"));
    assert!((-25..-5).all(|y| layer(&dipping, y, 0) == layer(&dipping, y - 7, 7)));
    assert!((-25..-5).any(|y| layer(&dipping, y, 0) != layer(&dipping, y, 7)));

    let hillside = of_text(&format!(r#"({FIELDS}, height: [(field: "slope", amplitude: 50)], strata: ({beds}))"#));
    let slopes: Vec<_> =
        (0..100).map(f64::from).map(|x| height(&hillside, [x + 1.0, 0.0]) - height(&hillside, [x, 0.0])).collect();
    let [least, most] = crate::field::extremes(&slopes);
    assert!(least > 0.0 && most > 4.0 * least, "{least} to {most}");
}

#[test]
fn a_dune_climbs_gently_with_the_wind_and_drops_steeply() {
    let dunes = |turn| {
        format!(r#"(fields: [(name: "a", kind: Dunes, frequency: 0.01, turn: {turn})], height: [(field: "a")])"#)
    };
    for (turn, wind) in [(0, DVec2::X), (180, DVec2::NEG_X), (90, DVec2::Y)] {
        let generator = of_text(&dunes(turn));
        let heights: Vec<_> = (0..1500).map(|step| height(&generator, wind * 2.0 * f64::from(step))).collect();
        let climbing = heights.windows(2).filter(|pair| pair[1] > pair[0]).count();
        assert!((975..1250).contains(&climbing), "{turn}: {climbing}");
    }
}

#[test]
fn glaciers_lie_only_on_cold_land_and_are_as_thick_as_the_recipe_says() {
    let with = |thickness: f64| changed("fjords", "1", |recipe| recipe.glaciers.thickness = thickness);
    let (bare, icy) = (with(0.0), with(30.0));
    let [rock, ice] = [&bare, &icy].map(|generator| Sheet::around(generator, DVec2::ZERO, 5, 320));
    let thickness = |index: &usize| ice.land.height[*index] - rock.land.height[*index];
    assert!(rock.all().all(|index| (0.0..=60.0).contains(&thickness(&index))));
    assert!(rock.all().filter(|&index| rock.land.height[index] < 300.0).all(|index| thickness(&index) == 0.0));
    let place = rock.place(rock.all().max_by(|a, b| thickness(a).total_cmp(&thickness(b))).unwrap()).as_i64vec2();
    let column = [[place.x, 0, place.y], [place.x, 1600, place.y]];
    assert!(count(&icy, column, &["glacier_ice"]) > 15.0 && count(&bare, column, &["glacier_ice"]) == 0.0);
}

#[test]
fn an_arch_stands_on_the_ground_with_air_under_its_span() {
    let generator =
        of_text(r#"(features: [(name: "arch", shape: Arch, block: "red_rock", size: (24, 24), chop: 4, chance: 1)])"#);
    let bounds = generator.find("arch", DVec2::ZERO).unwrap().bounds.unwrap();
    let [min, max] = [bounds.min.0, bounds.max.0];
    let middle = (min + max) / 2;
    let rock = |corners| count(&generator, corners, &["red_rock"]);
    assert!(rock([[min.x, 0, min.z], [max.x, 0, max.z]]) > 20.0);
    assert!(rock([[middle.x, 0, middle.z], [middle.x, 8, middle.z]]) == 0.0);
    assert!(rock([[middle.x - 2, 9, middle.z - 2], [middle.x + 2, 40, middle.z + 2]]) > 0.0);
}

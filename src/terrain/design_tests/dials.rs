use glam::{DVec2, Vec3Swizzles};

use super::{changed, count};
use crate::{
    recipe::{Dials, Recipe},
    terrain::{Generator, sheet::Sheet},
};

const SEEDS: [&str; 2] = ["ash", "elm"];

/// Hundreds of kilometres.
fn wide(generator: &Generator) -> Sheet {
    Sheet::sampled(generator, 12, 96)
}

fn dialled(name: &str, seed: &str, turn: impl FnOnce(&mut Dials)) -> Generator {
    changed(name, seed, |recipe| turn(&mut recipe.dials))
}

fn share(sheet: &Sheet, is_one: impl Fn(usize) -> bool) -> f64 {
    sheet.all().filter(|&index| is_one(index)).count() as f64 / sheet.all().len() as f64
}

#[test]
fn twice_the_mountains_are_twice_as_high_with_the_same_coast_and_rivers_that_still_drain() {
    for (name, seed) in [("terra", "ash"), ("terra", "elm"), ("earth", "ash"), ("fjords", "ash")] {
        let [plain, doubled] = [1.0, 2.0].map(|factor| dialled(name, seed, |dials| dials.mountains = factor));
        let sheets = [&plain, &doubled].map(|generator| Sheet::around(generator, DVec2::ZERO, 7, 192));
        let sea = plain.recipe().sea_level.unwrap();
        let above = |sheet: &Sheet| sheet.land.height.iter().map(|height| (height - sea).max(0.0)).collect::<Vec<_>>();
        let [low, high] = sheets.each_ref().map(above);
        let mean = high.iter().sum::<f64>() / low.iter().sum::<f64>();
        let top = high.iter().copied().fold(0.0, f64::max) / low.iter().copied().fold(0.0, f64::max);
        assert!((1.8..=2.2).contains(&mean) && (1.8..=2.2).contains(&top), "{name} {seed}: {mean}, {top}");
        let [before, after] = sheets.each_ref().map(|sheet| share(sheet, |index| sheet.is_wet(index)));
        assert!((after - before).abs() < 0.02, "{name} {seed}: {before} was under water, and now {after}");
    }
    let doubled = dialled("terra", "4", |dials| dials.mountains = 2.0);
    let sheet = Sheet::around(&doubled, doubled.spawn().feet.0.xz(), 0, 512);
    let wet = sheet.all().filter(|&index| sheet.is_wet(index)).count();
    assert!(wet > 1000 && sheet.stranded_water() < wet / 50, "{} of {wet}", sheet.stranded_water());
}

#[test]
fn the_sea_dial_is_the_share_of_the_world_under_the_sea() {
    for name in ["terra", "earth", "hills", "canyonlands", "fjords", "dunes", "karst", "archipelago"] {
        for wanted in [0.15, 0.7] {
            let generator = dialled(name, "ash", |dials| dials.sea = Some(wanted));
            // The narrow arms of a sea show only in finer voxels.
            let sheet = if name == "fjords" { Sheet::sampled(&generator, 10, 96) } else { wide(&generator) };
            let sea = generator.recipe().sea_height().unwrap();
            let found = share(&sheet, |index| sheet.land.height[index] < sea);
            assert!((found - wanted).abs() <= 0.05, "{name}: {found} for {wanted}");
        }
    }
}

fn biome_shares(generator: &Generator) -> Vec<f64> {
    let sheet = wide(generator);
    let sea = generator.recipe().sea_level.unwrap_or(f64::MIN);
    let dry: Vec<_> = sheet.all().filter(|&index| sheet.land.height[index] >= sea).collect();
    let own = |biome| dry.iter().filter(|&&index| usize::from(sheet.land.biome[index]) == biome).count();
    (0..generator.recipe().biomes.len()).map(|biome| own(biome) as f64 / dry.len() as f64).collect()
}

#[test]
fn a_biome_gets_its_share_and_the_others_give_way_in_proportion() {
    for (name, seed) in [("terra", "ash"), ("terra", "elm"), ("earth", "ash")] {
        let desert = Recipe::built_in(name).unwrap().biome_index("desert").unwrap();
        let before = biome_shares(&changed(name, seed, |_| ()));
        let after = biome_shares(&changed(name, seed, |recipe| recipe.set_share(desert, 0.5)));
        assert!((after[desert] - 0.5).abs() < 0.08, "{name} {seed}: {after:.3?}");
        for other in (0..before.len()).filter(|&other| other != desert) {
            let due = before[other] * (1.0 - after[desert]) / (1.0 - before[desert]);
            let is_fair =
                (after[other] - due).abs() < 0.015 + due / 3.0 && (after[other] > 0.0 || before[other] < 0.005);
            assert!(is_fair, "{name} {seed}, biome {other}: from {before:.3?} to {after:.3?}");
        }
    }
}

#[test]
fn warmth_and_wetness_move_the_biomes() {
    let recipe = Recipe::built_in("terra").unwrap();
    let [taiga, jungle] = ["taiga", "jungle"].map(|name| recipe.biome_index(name).unwrap());
    let plain = biome_shares(&dialled("terra", "ash", |_| ()));
    let warm = biome_shares(&dialled("terra", "ash", |dials| dials.warmth = 0.5));
    let dry = biome_shares(&dialled("terra", "ash", |dials| dials.wetness = -0.5));
    assert!(warm[taiga] < plain[taiga] * 0.7 && warm[jungle] > plain[jungle] * 1.5, "{plain:.3?} {warm:.3?}");
    assert!(dry[jungle] < plain[jungle] * 0.5, "{plain:.3?} {dry:.3?}");
}

#[test]
fn trees_and_caves_double_with_their_dials_and_vanish_at_zero() {
    let wood = r#"(soil: [(block: "grass")], features: [(shape: Poplar, size: (8, 9), chance: 0.7)])"#;
    let caves =
        r#"(fields: [(name: "a", dimensions: 3, octaves: 2)], caves: [(field: "a", threshold: 0.6, depth: (1, 900))])"#;
    let tunnels =
        r#"(fields: [(name: "a", dimensions: 3, octaves: 1)], caves: [(kind: Tunnel, field: "a", depth: (1, 900))])"#;
    let trunks = ([[-400, 1, -400], [400, 1, 400]], "log");
    let hollows = ([[-160, -200, -160], [160, -40, 160]], "air");
    for (text, (corners, block)) in [(wood, trunks), (caves, hollows), (tunnels, hollows)] {
        let [none, plain, doubled] = [0.0, 1.0, 2.0].map(|factor| {
            let dials = Dials { trees: factor, caves: factor, ..Dials::default() };
            let recipe = Recipe { dials, ..Recipe::from_ron(text).unwrap() };
            count(&Generator::new(&recipe, "1").unwrap(), corners, &[block])
        });
        assert!(
            none == 0.0 && (1.7..if block == "log" { 2.3 } else { 2.7 }).contains(&(doubled / plain)),
            "{text}: {none}, {plain}, {doubled}"
        );
    }
}

#[test]
fn rivers_and_settlements_follow_their_dials() {
    for seed in SEEDS {
        let [none, plain, doubled] = [0.0, 1.0, 2.0].map(|factor| {
            let generator = changed("karst", seed, |recipe| {
                recipe.dials.rivers = factor;
                recipe.erosion.lakes = 0.0;
                recipe.landforms.clear();
                recipe.dials.sea = Some(0.05);
            });
            let sheet = Sheet::around(&generator, DVec2::ZERO, 2, 1024);
            // Banks grow with the length of rivers, and not with their width.
            let is_river = |index: usize| sheet.land.water[index] > 1.0;
            share(&sheet, |index| is_river(index) && sheet.neighbours(index).any(|other| !is_river(other)))
        });
        assert!(none == 0.0 && doubled > plain * 1.3, "{seed}: {none}, {plain}, {doubled}");
    }
    let wells = r#"(features: [(shape: Model, model: "orogen:well", chop: 2, chance: 0.6)])"#;
    let [none, plain, tripled] = [0.0, 1.0, 3.0].map(|settlements| {
        let recipe = Recipe { dials: Dials { settlements, ..Dials::default() }, ..Recipe::from_ron(wells).unwrap() };
        count(&Generator::new(&recipe, "1").unwrap(), [[-500, -3, -500], [500, 1, 500]], &["water"])
    });
    assert!(none == 0.0 && (2.2..3.5).contains(&(tripled / plain)), "{none}, {plain}, {tripled}");
}

use glam::DVec2;
use strum::VariantArray;

use super::{changed, count, height, of_text};
use crate::{
    recipe::{Landform, LandformKind, PaintKind, PaintStroke, Recipe},
    terrain::{Generator, sheet::Sheet},
};

const MIDDLE: DVec2 = DVec2::new(3000.0, -2000.0);
/// Low, eroded land, far from any sea.
const LOWLAND: &str = r#"(
    ground: 60, sea_level: 0, fields: [(name: "a", frequency: 0.0004, octaves: 3)], height: [(field: "a", amplitude: 25)],
    erosion: (strength: 1.2, brooks: 4), soil: [(block: "grass")],
)"#;

fn lowland(change: impl FnOnce(&mut Recipe)) -> Generator {
    let mut recipe = Recipe::from_ron(LOWLAND).unwrap();
    change(&mut recipe);
    Generator::new(&recipe, "1").unwrap()
}

fn ring(generator: &Generator, middle: DVec2, radius: f64) -> Vec<f64> {
    (0..360).map(|step| height(generator, middle + DVec2::from_angle(f64::from(step).to_radians()) * radius)).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn a_landforms_top_stands_at_its_height_over_the_land_around_and_the_land_far_off_stays() {
    let plain = lowland(|_| ());
    for kind in [LandformKind::Mountain, LandformKind::Volcano, LandformKind::Mesa, LandformKind::Crater] {
        let generator = lowland(|recipe| recipe.add_landform(kind, MIDDLE, DVec2::X));
        let landform = &generator.recipe().landforms[0];
        let sheet = Sheet::around(&generator, MIDDLE, 2, landform.radius as usize / 2);
        let top = sheet.land.height.iter().copied().fold(0.0, f64::max);
        let rise = top - mean(&ring(&generator, MIDDLE, landform.reach()));
        assert!((rise - landform.height).abs() < 0.05 * landform.height + 20.0, "{kind:?} rises by {rise}");
        assert_eq!(height(&generator, [200_000.0, 0.0]), height(&plain, [200_000.0, 0.0]));
    }
}

#[test]
fn erosion_gullies_a_volcano_and_leaves_its_crater_with_a_level_lake() {
    for seed in ["1", "2", "3"] {
        let volcano = Landform {
            kind: LandformKind::Volcano,
            at: MIDDLE.into(),
            radius: 1200.0,
            height: 700.0,
            ..Landform::default()
        };
        let generator =
            changed("terra", seed, |recipe| recipe.landforms = vec![Landform { roughness: 0.0, ..volcano }]);
        let crater = Sheet::around(&generator, MIDDLE, 1, 256);
        let lake = crater.land.water[128 * 256 + 128];
        let wet: Vec<_> = crater.all().filter(|&index| crater.is_wet(index)).collect();
        assert!(wet.len() > 2000 && wet.iter().all(|&index| crater.land.water[index] == lake), "{seed}: {}", wet.len());
        let is_held = |index: usize| crater.neighbours(index).all(|other| crater.surface(other) >= lake - 1.0);
        assert!(wet.into_iter().all(is_held), "{seed}");
        let flank = ring(&generator, MIDDLE, 600.0);
        let gullies = (0..360).filter(|&at| [353, 7].iter().all(|by| flank[(at + by) % 360] > flank[at] + 4.0)).count();
        assert!(gullies > 8, "{seed}: {gullies}");
    }
}

#[test]
fn lakes_canyons_and_fjords_hold_water_and_an_island_rises_from_the_sea() {
    for kind in [LandformKind::Lake, LandformKind::Canyon, LandformKind::Fjord] {
        let generator = lowland(|recipe| {
            recipe.ground = Some(260.0);
            recipe.add_landform(kind, MIDDLE, DVec2::X);
        });
        let sheet = Sheet::around(&generator, MIDDLE, 1, 256);
        let lowest = sheet.all().min_by(|&a, &b| sheet.land.height[a].total_cmp(&sheet.land.height[b])).unwrap();
        let landform = &generator.recipe().landforms[0];
        let across =
            (0..20).map(|step| height(&generator, MIDDLE + DVec2::Y * landform.reach() * f64::from(step) / 19.0));
        let depth = across.fold(0.0, f64::max) - sheet.land.height[lowest];
        let least = if kind == LandformKind::Fjord { -sheet.land.height[lowest] + 30.0 } else { landform.height * 0.7 };
        assert!(sheet.is_wet(lowest) && depth > least, "{kind:?} is {depth} deep");
    }
    let generator = lowland(|recipe| {
        recipe.ground = Some(-80.0);
        recipe.add_landform(LandformKind::Island, MIDDLE, DVec2::X);
    });
    for kind in [LandformKind::Lake, LandformKind::Canyon] {
        let sunken = lowland(|recipe| {
            recipe.ground = Some(-80.0);
            recipe.add_landform(kind, MIDDLE, DVec2::X);
        });
        assert!(Sheet::around(&sunken, MIDDLE, 3, 128).land.height.iter().all(|height| *height < -20.0), "{kind:?}");
    }
    assert!(height(&generator, MIDDLE) > 140.0 && ring(&generator, MIDDLE, 1300.0).iter().all(|height| *height < 0.0));
}

#[test]
fn a_road_is_paved_and_gentler_than_its_land_and_a_range_follows_its_path() {
    let hills = r#"fields: [(name: "a", octaves: 3)], height: [(field: "a", amplitude: 8)], soil: [(block: "grass")]"#;
    let [plain, paved] = ["", "(kind: Road, path: [(0, 0), (600, 0)], radius: 4, roughness: 0)"]
        .map(|road| of_text(&format!("({hills}, landforms: [{road}])")));
    let climb = |generator| (0..600).map(|x| height(generator, [f64::from(x), 0.5])).collect::<Vec<_>>();
    let [rough, smooth] =
        [&plain, &paved].map(|it| climb(it).windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>());
    assert!(smooth < rough * 0.8, "{smooth} against {rough}");
    assert!(count(&paved, [[0, -20, 0], [599, 20, 0]], &["path"]) >= 600.0);

    let generator = lowland(|recipe| recipe.add_landform(LandformKind::Range, MIDDLE, DVec2::X));
    for along in [-1200.0, 0.0, 1200.0] {
        let across = (-20..=20).map(|step| height(&generator, MIDDLE + DVec2::new(along, f64::from(step) * 20.0)));
        assert!(across.fold(0.0, f64::max) > 400.0 && height(&generator, MIDDLE + DVec2::new(along, 1500.0)) < 150.0);
    }
}

#[test]
fn every_kind_can_be_scattered_and_is_found_however_far_out() {
    for &kind in LandformKind::VARIANTS {
        let [radius, height] = kind.usual_size();
        let landform = Landform { kind, radius, height, scatter: 9000.0, ..Landform::default() };
        let generator = lowland(|recipe| recipe.landforms = vec![landform]);
        let plain = lowland(|_| ());
        for near in [DVec2::ZERO, DVec2::new(4e8, -7e8)] {
            let found = generator.find(kind.into(), near).unwrap().at.0.as_dvec3();
            let place = DVec2::new(found.x, found.z);
            let [shaped, unshaped] = [&generator, &plain].map(|it| Sheet::around(it, place, 1, 32).land.height);
            assert!(place.distance(near) < 30_000.0 && shaped != unshaped, "{kind:?} at {place}");
        }
    }
}

#[test]
fn paint_raises_the_land_gives_it_a_biome_or_opens_a_mask_and_only_under_the_brush() {
    let recipe = Recipe::from_ron(
        r#"(
            fields: [(name: "one", kind: Formula, formula: "1"), (name: "mask", kind: Formula, formula: "-1")],
            height: [(field: "one", amplitude: 30, mask: "mask")], biomes: [(name: "plain"), (name: "rare", weight: 0)],
        )"#,
    )
    .unwrap();
    let stroke = PaintStroke { radius: 50.0, path: vec![(0.0, 0.0), (300.0, 0.0)], ..PaintStroke::default() };
    for (stroke, wanted) in [
        (PaintStroke { amount: -12.0, ..stroke.clone() }, (-12.0, 0)),
        (PaintStroke { kind: PaintKind::Biome, biome: "rare".into(), ..stroke.clone() }, (0.0, 1)),
        (PaintStroke { kind: PaintKind::Field, field: "mask".into(), amount: 2.0, ..stroke }, (30.0, 0)),
    ] {
        let generator = Generator::new(&Recipe { paint: vec![stroke], ..recipe.clone() }, "1").unwrap();
        let land = generator.survey(crate::Level::BLOCK, &[150.0, 150.0], &[0.0, 60.0]);
        assert_eq!([0, 1].map(|at| (land.height[at].round(), land.biome[at])), [wanted, (0.0, 0)]);
    }
}

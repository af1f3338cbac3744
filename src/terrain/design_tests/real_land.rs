use std::sync::Arc;

use glam::DVec2;

use super::height;
use crate::{
    pack::Content,
    recipe::{Attachment, FileKind, RealLand},
    terrain::{Generator, sheet::Sheet},
};

const CELL: f64 = 30.0;
const CELLS: usize = 100;

/// The z of a winding valley's floor.
fn valley(x: f64) -> f64 {
    1500.0 + 300.0 * DVec2::from_angle(x / 400.0).y
}

/// The valley falls to the west, with a dam of bad data half way along.
fn elevation(x: f64, z: f64) -> f64 {
    let dam = if (1500.0..1530.0).contains(&x) { 4.0 } else { 0.0 };
    (800.0 + 0.04 * x + 0.25 * (z - valley(x)).abs() + dam).round()
}

fn file() -> Arc<Attachment> {
    let centre = |cell: usize| (cell as f64 + 0.5) * CELL;
    let row = |row| {
        (0..CELLS).map(|column| format!("{} ", elevation(centre(column), centre(row)))).collect::<String>() + "\n"
    };
    let header = format!("ncols {CELLS}\nnrows {CELLS}\nxllcorner 400000\nyllcorner 3800000\ncellsize {CELL}\n");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("valley.asc");
    std::fs::write(&path, header + &(0..CELLS).map(row).collect::<String>()).unwrap();
    Attachment::of_file(FileKind::HeightMap, "valley.asc", &path, Content::built_in()).unwrap()
}

fn world(land: RealLand) -> Generator {
    let reading = land.recipe(file()).unwrap();
    assert_eq!(reading.warnings, []);
    Generator::new(&reading.recipe, "1").unwrap()
}

#[test]
fn real_land_keeps_its_elevations_and_has_a_river_that_runs_down_its_valley() {
    let generator = world(RealLand::default());
    let sheet = Sheet::around(&generator, DVec2::splat(1500.0), 1, 1400);
    let moved = |index: usize| (sheet.land.height[index] - elevation(sheet.place(index).x, sheet.place(index).y)).abs();
    let mean = sheet.all().map(moved).sum::<f64>() / sheet.all().len() as f64;
    assert!(mean < 1.5, "{mean}");
    let mut upstream = f64::MAX;
    for x in (200..2400).rev().step_by(20).map(f64::from) {
        let z: Vec<_> = (-60..=60).map(|step| valley(x) + f64::from(step)).collect();
        let water = generator.survey(crate::Level::BLOCK, &[x; 121], &z).water;
        let level = water.into_iter().filter(|level| level.is_finite()).reduce(f64::min).unwrap_or(f64::NAN);
        assert!(level <= upstream, "at {x} the river stands at {level}, and upstream at {upstream}");
        upstream = level;
    }
}

#[test]
fn real_land_has_the_scale_that_is_chosen_and_sea_or_nothing_outside() {
    let small = world(RealLand { metres_per_block: 4.0, has_sea_around: true, pixel: None });
    assert!((height(&small, [300.0, 100.0]) - elevation(1200.0, 400.0) / 4.0).abs() < 1.0);
    assert!(
        small.survey(crate::Level::BLOCK, &[-900.0, 1900.0], &[300.0, 300.0]).water.iter().all(|it| it.is_finite())
    );
    let bounds = world(RealLand::default()).recipe().bounds.clone();
    assert_eq!([bounds.x, bounds.z], [Some((0.0, 2999.0)); 2]);
}

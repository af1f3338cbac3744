//! Eroded land, its rivers and lakes, and biomes that follow the climate.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{sheet::Sheet, *};
use crate::{
    recipe::Recipe,
    voxel::{Block, Level, Side, VoxelBox, VoxelPos, WorldPos},
};

pub fn terra(seed: impl ToString) -> Generator {
    Generator::new(&Recipe::built_in("terra").unwrap(), &seed.to_string()).unwrap()
}

/// The middle of the highest land near the origin.
fn mountains(generator: &Generator) -> DVec2 {
    let sheet = Sheet::around(generator, DVec2::ZERO, 10, 48);
    let bulk = |index: &usize| {
        sheet
            .neighbours(*index)
            .flat_map(|near| sheet.neighbours(near))
            .map(|near| sheet.land.height[near])
            .sum::<f64>()
    };
    sheet.place(sheet.all().max_by(|a, b| bulk(a).total_cmp(&bulk(b))).unwrap())
}

/// The top block of water at the brink of the highest fall in the mountains.
pub fn waterfall(generator: &Generator) -> VoxelPos {
    let brink = |sheet: Sheet| {
        let below = |index: usize| {
            sheet
                .neighbours(index)
                .map(|other| sheet.land.water[other])
                .filter(|level| level.is_finite())
                .fold(f64::MAX, f64::min)
        };
        let drop = |index: &usize| sheet.land.water[*index] - below(*index);
        let index =
            sheet.all().filter(|&index| sheet.is_wet(index)).max_by(|a, b| drop(a).total_cmp(&drop(b))).unwrap();
        (sheet.place(index), sheet.land.water[index])
    };
    let (near, _) = brink(Sheet::around(generator, mountains(generator), 3, 384));
    let (at, level) = brink(Sheet::around(generator, near, 0, 96));
    WorldPos(DVec3::new(at.x, level - 0.5, at.y)).voxel(Level::BLOCK)
}

/// The top block of water at the shore of the highest lake near the mountains.
pub fn mountain_lake(generator: &Generator) -> VoxelPos {
    let sheet = Sheet::around(generator, mountains(generator), 5, 512);
    let is_amid = |&index: &usize| {
        let mut around = sheet.neighbours(index);
        sheet.is_wet(index)
            && !sheet.is_at_border(index)
            && around.all(|other| sheet.land.water[other] == sheet.land.water[index])
    };
    let index = sheet.all().filter(is_amid).max_by(|&a, &b| sheet.surface(a).total_cmp(&sheet.surface(b))).unwrap();
    let middle = sheet.place(index);
    let level = sheet.surface(index);
    assert!(level > 100.0, "the highest lake is at {level}");
    let eastward =
        (0..).map(|step| WorldPos(DVec3::new(middle.x + f64::from(step), level - 0.5, middle.y)).voxel(Level::BLOCK));
    eastward.take_while(|&at| generator.waterway(at).is_some_and(|waterway| waterway.level == level)).last().unwrap()
}

fn blocks_around(generator: &Generator, at: VoxelPos, reach: i64) -> FxHashMap<VoxelPos, Block> {
    let mut all = FxHashMap::default();
    generator.for_each(VoxelBox::single(Level::BLOCK, at).grown(reach), |at, block| all.extend([(at, block)]));
    all
}

#[test]
fn the_mountains_of_nine_seeds_in_ten_drain_as_real_ones_do() {
    let measure = |seed: u32| {
        let terra = terra(seed);
        let sheet = Sheet::around(&terra, mountains(&terra), 4, 512);
        let in_pits = sheet.in_pits(1.0);
        (in_pits, sheet.in_pits(-1.0) / in_pits.max(1e-4), sheet.land.height.iter().copied().fold(0.0, f64::max))
    };
    let all: Vec<_> = (1..=10).into_par_iter().map(measure).collect();
    let good = all.iter().filter(|&&(in_pits, inverted, summit)| in_pits < 0.05 && inverted > 3.0 && summit > 800.0);
    assert!(good.count() >= 9, "{all:?}");
    let earth = Generator::new(&Recipe::built_in("earth").unwrap(), "1").unwrap();
    assert!(Sheet::around(&earth, mountains(&earth), 4, 256).in_pits(1.0) > 0.05, "plain noise passes too");
}

#[test]
fn water_can_run_from_every_river_and_lake_to_the_sea_without_rising() {
    (1..=4).into_par_iter().for_each(|seed| {
        let terra = terra(seed);
        for at in [waterfall(&terra), mountain_lake(&terra), terra.spawn().feet.voxel(Level::BLOCK)] {
            let sheet = Sheet::around(&terra, DVec2::new(at.0.x as f64, at.0.z as f64), 0, 640);
            let wet = sheet.all().filter(|&index| sheet.is_wet(index)).count();
            // A lake's shore may leave a few puddles of its own.
            assert!(
                wet > 300 && sheet.stranded_water() * 25 < wet,
                "seed {seed}, {at:?}: {} of {wet}",
                sheet.stranded_water()
            );
        }
    });
}

#[test]
fn water_never_hangs_over_air_or_stands_as_a_wall_but_at_a_fall_whatever_caves_and_overhangs_do() {
    (1..=4).into_par_iter().for_each(|seed| {
        let mut recipe = terra(seed).recipe().clone();
        let riddled = r#"(fields: [(name: "caverns", dimensions: 3)], density: [(field: "caverns", amplitude: 20)],
            caves: [(field: "caverns", threshold: 0.1, depth: (0, 200))])"#;
        let riddled = Recipe::from_ron(riddled).unwrap();
        recipe.density = riddled.density;
        recipe.caves.extend(riddled.caves);
        recipe.flooded_caves = seed % 2 == 0;
        let generator = Generator::new(&recipe, &seed.to_string()).unwrap();
        for middle in [waterfall(&generator), mountain_lake(&generator)] {
            let all = blocks_around(&generator, middle, 48);
            let water: Vec<_> = all.iter().filter(|(_, block)| block.is_liquid()).map(|(at, _)| *at).collect();
            assert!(water.len() > 100, "seed {seed}");
            for (at, side) in water.into_iter().flat_map(|at| Side::ALL.map(|side| (at, side))) {
                let next = at.step(side);
                let own = generator.waterway(next).is_some_and(|waterway| waterway.level <= next.0.y as f64);
                let is_over_cave_lake = side == Side::Up && next.0.y % 24 == 0;
                let is_over_water = side != Side::Down && (own || next.0.y == 0 || is_over_cave_lake);
                assert!(
                    is_over_water || all.get(&next).is_none_or(|block| !block.is_clear()),
                    "seed {seed}: {at:?} {side:?}"
                );
            }
        }
    });
}

#[test]
fn a_great_river_is_in_the_same_place_and_unbroken_at_levels_0_3_and_6() {
    (1..=3).into_par_iter().for_each(|seed| {
        // A lake shows from further off than its outlet does.
        let mut recipe = terra(seed).recipe().clone();
        recipe.erosion.lakes = 0.0;
        let terra = Generator::new(&recipe, &seed.to_string()).unwrap();
        let far = Sheet::around(&terra, mountains(&terra), 6, 256);
        let is_river = |&index: &usize| {
            far.land.water[index] > 8.0
                && far.neighbours(index).any(|other| far.land.water[other] > far.land.water[index])
        };
        let rivers: Vec<_> = far.all().filter(is_river).collect();
        assert!(
            rivers.len() > 100 && far.stranded_water() * 8 < far.all().filter(|&index| far.is_wet(index)).count(),
            "seed {seed}: {}",
            far.stranded_water()
        );
        for &index in rivers.iter().step_by(rivers.len() / 6) {
            let [near, middling] =
                [(0, 320), (3, 40)].map(|(level, width)| Sheet::around(&terra, far.place(index), level, width));
            assert!(near.all().any(|index| near.is_wet(index)), "seed {seed} at {}", far.place(index));
            for wet in middling.all().filter(|&index| middling.is_wet(index) && !middling.is_at_border(index)) {
                let close = Sheet::around(&terra, middling.place(wet), 0, 24);
                assert!(close.all().any(|index| close.is_wet(index)), "seed {seed} at {}", middling.place(wet));
            }
        }
    });
}

#[test]
fn no_tree_flower_or_first_spawn_is_under_a_mountain_lake() {
    let mut recipe = terra(1).recipe().clone();
    let anywhere = r#"(features: [(count: 8, chance: 1), (shape: Plant, block: "poppy", count: 99, chance: 1)])"#;
    recipe.features = Recipe::from_ron(anywhere).unwrap().features;
    let generator = Generator::new(&recipe, "1").unwrap();
    let shore = mountain_lake(&generator);
    let all = blocks_around(&generator, shore, 40);
    let grown: Vec<_> =
        all.iter().filter(|(_, block)| ["log", "poppy"].contains(&block.name())).map(|(at, _)| *at).collect();
    assert!(grown.len() > 300);
    assert!(grown.iter().all(|&at| generator.waterway(at).is_none_or(|lake| at.0.y as f64 >= lake.level - 1.0)));
    assert!(all.iter().all(|(at, block)| block.name() != "poppy" || generator.waterway(*at).is_none()));

    recipe.features.clear();
    recipe.bounds.x = Some((shore.0.x as f64 - 150.0, shore.0.x as f64 + 100.0));
    recipe.bounds.z = Some((shore.0.z as f64 - 100.0, shore.0.z as f64 + 100.0));
    let spawn = Generator::new(&recipe, "1").unwrap().spawn();
    assert!(!spawn.flying && generator.waterway(spawn.feet.voxel(Level::BLOCK)).is_none(), "{spawn:?}");
}

#[test]
fn the_same_blocks_come_in_any_order_on_any_thread_and_with_any_cache_size() {
    let roomy = terra(5);
    let mut cramped = terra(5);
    cramped.compiled.drainage.as_mut().unwrap().shrink_caches(12);
    let fall = waterfall(&roomy).centre(Level::BLOCK).0;
    let mut keys = Vec::new();
    for (x, z) in [(fall.x, fall.z), (1e9, -1e9)] {
        for level in [-3, 0, 2, 5, 9].map(|level| Level::new(level).unwrap()) {
            let y = roomy.survey(level, &[x], &[z]).height[0];
            let key = WorldPos(DVec3::new(x, y, z)).voxel(level).chunk(level);
            keys.extend([key, key.moved(glam::I64Vec3::X)]);
        }
    }
    let blocks = |generator: &Generator, key| {
        let chunk = generator.chunk(key);
        (0..crate::voxel::VOLUME).map(|index| chunk.get(index)).collect::<Vec<_>>()
    };
    let mut backwards: Vec<_> = keys.par_iter().rev().map(|&key| blocks(&cramped, key)).collect();
    backwards.reverse();
    assert!(keys.iter().map(|&key| blocks(&roomy, key)).eq(backwards));
}

#[test]
fn the_ground_has_no_seam_and_keeps_its_height_from_one_tier_to_the_next() {
    let terra = terra(2);
    let middle = mountains(&terra);
    let [x, z] = centres(&[(middle / 48.0).as_i64vec2().map(|at| at - 32).into()], 64, 48.0);
    let heights = |level: i32| terra.survey(Level::new(level).unwrap(), &x, &z).height;
    for level in 1..=9 {
        let changes: Vec<_> = heights(level)
            .iter()
            .zip(heights(level - 1))
            .map(|(coarse, fine)| (coarse - fine) / f64::from(1 << level))
            .collect();
        let mean = |of: fn(f64) -> f64| changes.iter().map(|&change| of(change)).sum::<f64>() / changes.len() as f64;
        assert!(
            mean(|change| change).abs() < 0.4 && mean(f64::abs) < 0.5,
            "level {level}: {} {}",
            mean(|change| change),
            mean(f64::abs)
        );
    }
    // A steep slope gets gentler between closer points, and a seam does not.
    let x: Vec<_> = (0..80_000).map(|step| middle.x + f64::from(step) / 20.0).collect();
    let line = terra.survey(Level::BLOCK, &x, &vec![middle.y; x.len()]);
    let is_dry = |index: usize| {
        line.water[index.saturating_sub(600)..(index + 600).min(x.len())].iter().all(|level| !level.is_finite())
    };
    let jumps =
        (1..x.len()).filter(|&index| (line.height[index] - line.height[index - 1]).abs() > 0.6 && is_dry(index));
    assert_eq!(jumps.map(|index| x[index]).collect::<Vec<_>>(), [0.0; 0]);
}

#[test]
fn height_layers_still_do_what_they_say_and_a_biome_can_resist_erosion() {
    let mean = |change: &dyn Fn(&mut Recipe)| {
        let text = r#"(sea_level: 0, fields: [(name: "f", frequency: 0.0002)], height: [(field: "f", amplitude: 400)],
            erosion: (strength: 1), biomes: [(name: "all")])"#;
        let mut recipe = Recipe::from_ron(text).unwrap();
        change(&mut recipe);
        let sheet = Sheet::around(&Generator::new(&recipe, "1").unwrap(), DVec2::ZERO, 6, 160);
        sheet.land.height.iter().map(|height| height.max(0.0)).sum::<f64>()
    };
    let plain = mean(&|_| ());
    let doubled = mean(&|recipe| recipe.height[0].amplitude *= 2.0) / plain;
    let resisting = mean(&|recipe| recipe.biomes[0].erosion = 0.2) / plain;
    let uneroded = mean(&|recipe| recipe.erosion.strength = 0.0) / plain;
    assert!((1.4..2.3).contains(&doubled) && resisting > 1.15 && uneroded > 1.2, "{doubled} {resisting} {uneroded}");
}

#[test]
fn odd_worlds_erode_too() {
    let hills = r#"fields: [(name: "f", frequency: 0.001)], height: [(field: "f", amplitude: 90)]"#;
    let cases = [
        (format!("{hills}, erosion: (strength: 1)"), true),
        (format!("{hills}, sea_level: 5000, erosion: (strength: 1)"), false),
        ("erosion: (strength: 1)".into(), true),
        ("sea_level: -3.5, erosion: (strength: 10, basin: 128, brooks: 6, river_width: 8)".into(), true),
        (format!("{hills}, sea_level: 0, bounds: (x: (-900, 900)), erosion: (strength: 1, basin: 256)"), true),
        (format!("{hills}, sea_level: 0, block_size: 0.02, erosion: (strength: 1, basin: 51200)"), false),
    ];
    cases.par_iter().for_each(|(text, has_rivers)| {
        let generator = Generator::new(&Recipe::from_ron(&format!("({text})")).unwrap(), "1").unwrap();
        let sheet = Sheet::around(&generator, DVec2::ZERO, if text.contains("128") { 0 } else { 3 }, 256);
        let sea = generator.recipe().sea_level.unwrap_or(f64::MIN);
        assert!(sheet.land.height.iter().all(|height| height.abs() < 3000.0), "{text}");
        assert!(!has_rivers || sheet.land.water.iter().any(|&level| level > sea), "{text}");
        assert!(generator.spawn().feet.0.is_finite(), "{text}");
    });
}

#[test]
fn it_is_colder_higher_up_and_greener_by_water_and_only_neighbours_in_climate_touch() {
    let terra = terra(1);
    let biomes = &terra.recipe().biomes;
    let mut seen = vec![false; biomes.len()];
    Sheet::around(&terra, DVec2::ZERO, 10, 160).land.biome.iter().for_each(|&biome| seen[usize::from(biome)] = true);
    assert!(biomes.len() >= 10 && !seen.contains(&false), "{seen:?}");

    let sheet = Sheet::around(&terra, mountains(&terra), 4, 512);
    let mean_height = |name: &str| {
        let own: Vec<_> =
            sheet.all().filter(|&index| biomes[usize::from(sheet.land.biome[index])].name == name).collect();
        own.iter().map(|&index| sheet.land.height[index]).sum::<f64>() / own.len() as f64
    };
    assert!(["taiga", "alpine meadow", "peaks"].map(mean_height).is_sorted_by(|low, high| low + 80.0 < *high));
    let heat = |index: usize| biomes[usize::from(sheet.land.biome[index])].heat.unwrap();
    let is_gentle = |&index: &usize| (sheet.land.height[index] - sheet.land.height[index - 1]).abs() < 24.0;
    for index in sheet.all().filter(|index| index % 512 > 0).filter(is_gentle) {
        assert!(
            heat(index).0 <= heat(index - 1).1 + 0.13 && heat(index - 1).0 <= heat(index).1 + 0.13,
            "{}",
            sheet.place(index)
        );
    }

    let oasis = r#"(ground: 40, erosion: (strength: 1, lakes: 0), regions: (layout: Climate, mixing: 0),
        biomes: [(name: "desert", moisture: (-4, 0.2)), (name: "green", moisture: (0.2, 4))])"#;
    let sheet = Sheet::around(&Generator::new(&Recipe::from_ron(oasis).unwrap(), "1").unwrap(), DVec2::ZERO, 2, 384);
    let green = sheet.all().filter(|&index| sheet.land.biome[index] == 1).count();
    assert!((1000..sheet.all().len() / 2).contains(&green), "{green}");
    assert!(
        sheet
            .all()
            .filter(|&index| sheet.is_wet(index))
            .flat_map(|index| sheet.neighbours(index))
            .all(|index| sheet.land.biome[index] == 1)
    );
}

/// What rays across the first view meet: water, leaves within 400 blocks, and land 200 above the eye.
fn first_view(generator: &Generator) -> [bool; 3] {
    let spawn = generator.spawn();
    let eye = spawn.feet.0 + DVec3::Y * 1.6;
    let mut chunks = FxHashMap::default();
    let mut seen = [false; 3];
    for turn in -6..=6 {
        let ahead = crate::voxel::direction(spawn.yaw + f64::from(turn) * 8.0, 0.0);
        let distances: Vec<_> = (6..96).map(|step| f64::from(step) * 64.0).collect();
        let [x, z] = [0, 2].map(|axis| distances.iter().map(|at| eye[axis] + ahead[axis] * at).collect::<Vec<_>>());
        let far = generator.survey(Level::BLOCK.offset(5), &x, &z);
        for rise in (-20..22).map(|step: i32| f64::from(step * step.abs()) / 1000.0) {
            let mut voxels =
                (1..400).map(|step| WorldPos(eye + ahead.with_y(rise) * f64::from(step)).voxel(Level::BLOCK));
            let met = voxels.find_map(|at| {
                let key = at.chunk(Level::BLOCK);
                Some(chunks.entry(key).or_insert_with(|| generator.chunk(key)).get(at.index()))
                    .filter(|block| !block.is_clear())
            });
            let reaches = |&index: &usize| far.height[index].max(far.water[index]) > eye.y + rise * distances[index];
            let land = (0..distances.len()).find(reaches).filter(|_| met.is_none());
            seen[0] |= met.is_some_and(Block::is_liquid) || land.is_some_and(|index| far.water[index].is_finite());
            seen[1] |= met.is_some_and(|block| block.draw() == crate::voxel::Draw::CutOut);
            seen[2] |= land.is_some_and(|index| far.height[index] > eye.y + 200.0);
        }
    }
    seen
}

#[test]
fn the_first_view_has_water_trees_and_mountains_for_the_default_seed_and_most_others() {
    assert_eq!(first_view(&terra(DEFAULT_SEED)), [true; 3]);
    let views: Vec<_> = (1..=12).into_par_iter().map(|seed| first_view(&terra(seed))).collect();
    println!("{views:?}");
    assert!(views.iter().filter(|view| **view == [true; 3]).count() >= 9);
}

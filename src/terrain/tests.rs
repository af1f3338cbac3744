use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::*;
use crate::{
    recipe::{BUILT_IN, Recipe, random::random_recipe},
    voxel::{Block, ChunkKey, Level, PADDED, Side, VOLUME, VoxelBox, VoxelPos, WorldPos},
};

fn built_in(name: &str, seed: &str) -> Generator {
    Generator::new(&Recipe::built_in(name).unwrap(), seed).unwrap()
}

fn level(level: i32) -> Level {
    Level::new(level).unwrap()
}

fn cuboid(at: i32, min: [i64; 3], max: [i64; 3]) -> VoxelBox {
    VoxelBox::new(level(at), VoxelPos(min.into()), VoxelPos(max.into()))
}

fn voxels(generator: &Generator, voxels: VoxelBox) -> FxHashMap<VoxelPos, Block> {
    let mut all = FxHashMap::default();
    generator.for_each(voxels, |at, block| assert_eq!(all.insert(at, block), None));
    all
}

fn count(generator: &Generator, voxels: VoxelBox, wanted: impl Fn(Block) -> bool) -> f64 {
    let mut count = 0.0;
    generator.for_each(voxels, |_, block| count += f64::from(wanted(block)));
    count
}

fn named(name: &'static str) -> impl Fn(Block) -> bool {
    let wanted = Block::built_in(name);
    move |block| block == wanted
}

fn filled(generator: &Generator, key: ChunkKey, depth: Depth, length: usize) -> Vec<Block> {
    let mut out = vec![Block::AIR; length];
    generator.fill(key, depth, &mut out).map_or(out, |block| vec![block; length])
}

fn around(at: WorldPos, level: Level, reach: i64) -> VoxelBox {
    VoxelBox::single(level, at.voxel(level)).grown(reach)
}

/// A place of `earth` that has this biome all around it.
fn in_biome(earth: &Generator, name: &str) -> WorldPos {
    let biome = earth.recipe().biome_index(name).unwrap() as u8;
    let places = (0..2500).map(|i| (f64::from(i % 50) * 300.0, f64::from(i / 50) * 300.0));
    let mut found = places.filter_map(|(x, z)| {
        let survey = earth.survey(Level::BLOCK, &[x, x - 130.0, x + 130.0, x, x], &[z, z, z, z - 130.0, z + 130.0]);
        let is_good = survey.biome.iter().all(|&own| own == biome) && survey.height.iter().all(|&height| height > 12.0);
        is_good.then(|| WorldPos(DVec3::new(x, survey.height[0], z)))
    });
    found.next().unwrap()
}

#[test]
fn a_padded_chunk_agrees_with_its_neighbours_so_features_are_whole_across_borders() {
    let earth = built_in("earth", "1");
    let mut places =
        ["forest", "mountains", "badlands", "taiga"].map(|biome| ("earth", in_biome(&earth, biome))).to_vec();
    places.extend(
        ["carved-balls", "islands", "caverns", "classic", "terra"].map(|name| (name, built_in(name, "1").spawn().feet)),
    );
    for (name, place) in places {
        for (at, depth) in [(-4, Depth::Full), (0, Depth::Full), (1, Depth::Skin), (2, Depth::Skin), (5, Depth::Skin)] {
            let generator = built_in(name, "1");
            let key = place.voxel(level(at)).chunk(level(at));
            let padded = filled(&generator, key, depth, PADDED.pow(3));
            let keys: Vec<_> = key.voxels().grown(1).chunks().collect();
            // Made in parallel, and by another generator.
            let other = built_in(name, "1");
            let chunks: FxHashMap<_, _> =
                keys.par_iter().map(|&key| (key, filled(&other, key, depth, VOLUME))).collect();
            for (voxel, block) in key.voxels().grown(1).iter().zip(padded) {
                assert_eq!(block, chunks[&voxel.chunk(key.level)][voxel.index()], "{name}, level {at}, {voxel:?}");
            }
        }
    }
}

#[test]
fn what_never_occurs_and_the_order_and_names_of_fields_change_no_block() {
    let original = Recipe::built_in("earth").unwrap();
    let mut changed = original.clone();
    changed.fields.reverse();
    (0..changed.fields.len()).for_each(|index| changed.rename_field(index, &format!("field {index}")));
    changed.rename_biome(1, "woods");
    changed.rename_feature(1, "trees");
    let extra = r#"(fields: [(name: "f", dimensions: 3)], lodes: [(field: "f", threshold: 4)],
        biomes: [(name: "hell", heat: (3, 4), lift: 50)], features: [(biomes: ["hell"])])"#;
    let extra = Recipe::from_ron(extra).unwrap();
    changed.fields.splice(0..0, extra.fields);
    changed.lodes.splice(0..0, extra.lodes);
    changed.biomes.splice(0..0, extra.biomes);
    changed.features.splice(0..0, extra.features);
    let [original, changed] = [original, changed].map(|recipe| Generator::new(&recipe, "1").unwrap());
    for region in [around(in_biome(&original, "forest"), Level::BLOCK, 40), cuboid(7, [-64, -4, -64], [63, 4, 63])] {
        assert!(voxels(&original, region) == voxels(&changed, region));
    }
}

#[test]
fn the_sea_never_touches_air_from_above_or_from_the_side() {
    for flooded in [true, false] {
        let mut recipe = Recipe::built_in("caverns").unwrap();
        (recipe.flooded_caves, recipe.sea_level, recipe.caves[0].threshold) = (flooded, Some(34.0), 0.2);
        let all = voxels(&Generator::new(&recipe, "2").unwrap(), cuboid(0, [-96, -10, -96], [95, 33, 95]));
        let water: Vec<_> = all.iter().filter(|(_, block)| block.is_liquid()).map(|(at, _)| *at).collect();
        assert!(water.len() > 10_000);
        assert!(water.iter().all(|at| Side::ALL.iter().all(|&side| all.get(&at.step(side)) != Some(&Block::AIR))));
        assert_eq!(all.values().any(|&block| block == Block::AIR), !flooded);
    }
}

#[test]
fn seeds_give_unrelated_worlds_and_a_frequency_of_one_is_not_flat() {
    let mut recipe = Recipe::built_in("hills").unwrap();
    (recipe.fields[0].kind, recipe.fields[0].frequency) = (crate::recipe::FieldKind::Perlin, 1.0);
    let x: Vec<_> = (0..4000).map(|x| f64::from(x) + 0.5).collect();
    let heights = ["0", "1", "2", "18446744073709551615", ""]
        .map(|seed| Generator::new(&recipe, seed).unwrap().survey(Level::BLOCK, &x, &[0.5; 4000]).height);
    for (i, j) in (0..5).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let covariance = heights[i].iter().zip(&heights[j]).map(|(a, b)| (a - 8.0) * (b - 8.0)).sum::<f64>() / 4000.0;
        assert!(if i == j { covariance > 6.0 } else { covariance.abs() < 0.7 }, "{i} {j}: {covariance}");
    }
}

#[test]
fn caverns_has_iron_in_about_two_per_cent_of_its_stone_and_gold_inside_that() {
    let caverns = built_in("caverns", "1");
    let region = cuboid(0, [0, -128, 0], [191, -33, 191]);
    let [stone, iron, gold] = ["stone", "iron_ore", "gold_ore"].map(|name| count(&caverns, region, named(name)));
    assert!((0.015..0.025).contains(&(iron / stone)) && gold > 100.0 && gold < iron / 3.0, "{stone} {iron} {gold}");
}

#[test]
fn the_small_recipes_keep_to_their_stated_heights() {
    let layer = |name: &str, y: i64, wanted: &dyn Fn(Block) -> bool| {
        let region = cuboid(0, [-256, y, -256], [255, y, 255]);
        count(&built_in(name, "3"), region, wanted) / region.volume()
    };
    let air = named("air");
    assert_eq!([layer("flat", -1, &named("grass")), layer("flat", 0, &air)], [1.0, 1.0]);
    assert_eq!([layer("hills", -1, &air), layer("hills", 16, &air)], [0.0, 1.0]);
    assert!(layer("hills", 2, &air) > 0.0 && layer("hills", 13, &air) < 1.0);
    assert_eq!([-1, 0, 1].map(|y| layer("classic", y, &named("bedrock"))), [0.0, 1.0, 0.0]);
    assert_eq!(
        [layer("classic", -1, &air), layer("classic", 85, &air), layer("classic", 41, &named("grass"))],
        [1.0, 1.0, 0.0]
    );
    let classic = voxels(&built_in("classic", "3"), cuboid(0, [5, 0, 5], [5, 127, 5]));
    let mut column = (0..128).rev().map(|y| classic[&VoxelPos::new(5, y, 5)].name()).skip_while(|name| *name == "air");
    assert_eq!([(); 4].map(|()| column.next().unwrap()), ["grass", "dirt", "dirt", "dirt"]);
}

#[test]
fn balls_of_air_that_mix_in_a_solid_block_show_in_open_space() {
    let balls = r#"(name: "b", shape: Ball, block: "air", mix: ["gold"], size: (4, 6), chance: 1)"#;
    let generator =
        Generator::new(&Recipe::from_ron(&format!("(ground: None, features: [{balls}])")).unwrap(), "1").unwrap();
    assert!(count(&generator, cuboid(0, [0; 3], [63; 3]), named("gold")) > 5000.0);
}

#[test]
fn the_solid_share_of_big_balls_agrees_across_levels() {
    let balls = built_in("big-balls", "1");
    let share = |region: VoxelBox| count(&balls, region, Block::is_solid) / region.volume();
    let regions = (0..40).map(|step| cuboid(0, [step * 16, 0, 0], [step * 16 + 15, 15, 15]));
    let region = regions.into_iter().find(|&region| (0.3..0.7).contains(&share(region))).unwrap();
    let [coarse, blocks, fine] = [2, 0, -4].map(|at| share(region.at_level(level(at))));
    assert!((blocks - fine).abs() < 0.005 && (coarse - fine).abs() < 0.06, "{coarse} {blocks} {fine}");
    // Balls placed at random fill 1 − e^−(their total volume), even where voxels are far larger than they are.
    let expected = 1.0 - (-0.2 * 4.0 / 3.0 * std::f64::consts::PI * 8000.0 / 32768.0).exp();
    for at in [4, 9] {
        assert!((share(cuboid(at, [0; 3], [31; 3])) - expected).abs() < 0.02);
    }
}

#[test]
fn coarse_levels_keep_forests_grass_and_coasts() {
    let earth = built_in("earth", "1");
    let tops = |place: WorldPos, at: i32| {
        let region = around(place, Level::BLOCK, 96).at_level(level(at));
        let mut tops = FxHashMap::default();
        earth.for_each(region, |at, block| {
            if !block.is_clear() {
                tops.insert((at.0.x, at.0.z), block);
            }
        });
        tops
    };
    let share = |tops: &FxHashMap<_, Block>, name: &str| {
        tops.values().filter(|top| top.name() == name).count() as f64 / tops.len() as f64
    };
    let forest = in_biome(&earth, "forest");
    let plains = in_biome(&earth, "plains");
    let leaves = share(&tops(forest, 0), "leaves");
    let grass = share(&tops(plains, 0), "grass");
    assert!(leaves > 0.25 && grass > 0.6, "{leaves} {grass}");
    for at in 1..=4 {
        let coarse = share(&tops(forest, at), "leaves");
        assert!((coarse - leaves).abs() < 0.3, "level {at}: {coarse} against {leaves}");
        assert!((share(&tops(plains, at), "grass") - grass).abs() < 0.15, "level {at}");
    }
    for sea_level in [0.0, 10.0, -3.5] {
        let mut recipe = earth.recipe().clone();
        recipe.sea_level = Some(sea_level);
        let flooded = Generator::new(&recipe, "1").unwrap();
        let y = (sea_level / 128.0).ceil() as i64 - 1;
        recipe.density.clear();
        recipe.caves.clear();
        for (at, block) in voxels(&Generator::new(&recipe, "1").unwrap(), cuboid(7, [0, y, 0], [63, y, 63])) {
            let centre = at.centre(level(7)).0;
            let height = flooded.survey(level(7), &[centre.x], &[centre.z]).height[0];
            assert_eq!(block.is_liquid(), height <= sea_level.ceil() - 0.5);
        }
    }
}

#[test]
fn the_canopy_of_floating_islands_stands_on_them() {
    for at in 3..=5 {
        let all = voxels(&built_in("islands", "1"), cuboid(at, [0, -20, 0], [63, 30, 63]));
        let leaves: Vec<_> = all.iter().filter(|(_, block)| block.name() == "leaves").map(|(at, _)| *at).collect();
        let floating = leaves.iter().filter(|at| all[&at.step(Side::Down)] == Block::AIR).count();
        // Where a voxel is thicker than the trees, they tint the top one, which may be all of a thin island.
        assert!(
            leaves.len() > 8 && (at > 3 || floating == 0) && leaves.len() < 64 * 64 / 5,
            "{floating} {}",
            leaves.len()
        );
    }
}

#[test]
fn shrinking_shows_pebbles_on_the_ground_and_crystal_hollows_in_ore() {
    let earth = built_in("earth", "1");
    let plains = in_biome(&earth, "plains");
    let turf = VoxelBox::new(Level::BLOCK, around(plains, Level::BLOCK, 1).min, around(plains, Level::BLOCK, 3).max);
    let stones = |at: i32| count(&earth, turf.at_level(level(at)), named("stone"));
    assert!(stones(-4) > 0.0 && stones(0) == 0.0, "{} {}", stones(-4), stones(0));
    let ore = voxels(&earth, cuboid(0, [0, -60, 0], [40, -40, 40]))
        .into_iter()
        .filter(|(_, block)| block.name() == "iron_ore");
    let hollow = |at: VoxelPos| {
        ["crystal", "air"]
            .map(|name| count(&earth, VoxelBox::single(Level::BLOCK, at).at_level(level(-4)), named(name)))
    };
    assert!(ore.take(40).any(|(at, _)| hollow(at).iter().all(|&count| count > 0.0)));
}

#[test]
fn biome_borders_have_no_cliffs() {
    let recipe = r#"(biomes: [(name: "low"), (name: "high", lift: 40)], regions: (size: 300, blend: 0.4))"#;
    let generator = Generator::new(&Recipe::from_ron(recipe).unwrap(), "1").unwrap();
    let x: Vec<_> = (-30_000..30_000).map(f64::from).collect();
    let heights = generator.survey(Level::BLOCK, &x, &x.iter().map(|x| x * 0.3).collect::<Vec<_>>()).height;
    let step = |index: &usize| (heights[index + 1] - heights[*index]).abs();
    let mut steps: Vec<_> = (0..x.len() - 1).collect();
    steps.sort_by(|a, b| step(b).total_cmp(&step(a)));
    assert!(step(&steps[0]) < 3.0 && step(&steps[600]) < 1.2, "{} {}", step(&steps[0]), step(&steps[600]));
    // A steep slope gets gentler between closer points, and a jump does not.
    let close: Vec<_> = (0..=100).map(|part| x[steps[0]] + f64::from(part) / 100.0).collect();
    let close = generator.survey(Level::BLOCK, &close, &close.iter().map(|x| x * 0.3).collect::<Vec<_>>()).height;
    assert!(close.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.05));
    assert!(heights.iter().any(|&height| height > 39.9) && heights.contains(&0.0));
}

#[test]
fn fine_is_the_land_of_caverns_in_metres() {
    let x: Vec<_> = (0..500).map(|x| f64::from(x) * 7.0).collect();
    let small: Vec<_> = x.iter().map(|x| x * 50.0).collect();
    let metres = built_in("caverns", "1").survey(Level::BLOCK, &x, &x).height;
    let fine = built_in("fine", "1").survey(Level::BLOCK, &small, &small).height;
    assert!(
        metres
            .iter()
            .zip(fine)
            .all(|(metres, fine)| (metres - fine / 50.0).abs() < 0.01 && (metres - 32.0).abs() < 64.0)
    );
}

#[test]
fn the_first_spawn_is_on_open_dry_ground_or_flying_where_there_is_none() {
    // The search for a view of eroded land takes a second or two.
    let seeds = |name: &str| match name {
        "terra" => 0..24,
        _ if crate::recipe::REAL_WORLDS.contains(&name) => 0..4,
        _ => 0..200,
    };
    let cases: Vec<_> = BUILT_IN.iter().flat_map(|(name, _)| seeds(name).map(move |seed| (*name, seed))).collect();
    cases.par_iter().for_each(|&(name, seed)| {
        let generator = built_in(name, &seed.to_string());
        let spawn = generator.spawn();
        let scale = 1.0 / generator.recipe().block_size;
        assert_eq!(spawn.flying, name.contains("balls"), "{name} {seed}");
        let corner =
            |side: f64, up: f64| WorldPos(spawn.feet.0 + DVec3::new(side, up, side) * scale).voxel(Level::BLOCK);
        let body = VoxelBox::new(Level::BLOCK, corner(-0.3, 0.0), corner(0.3, 1.8));
        assert_eq!(count(&generator, body, |block| !block.is_clear()), 0.0, "{name} {seed}");
        let under = VoxelBox::new(Level::BLOCK, corner(-0.3, -0.01), corner(0.3, -0.01));
        let is_ground = |block: Block| block.is_opaque() && !block.name().contains("log") && block.name() != "cactus";
        assert!(spawn.flying || count(&generator, under, is_ground) > 0.0, "{name} {seed}");
    });
}

#[test]
fn no_recipe_that_passes_its_checks_breaks_the_generator() {
    (0..160).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let generator = Generator::new(&random_recipe(&mut random), "any").unwrap();
        for at in [-12, random.i32(-11..0), 0, random.i32(1..12), 12] {
            let x = [0.0, 1e9, -1e9][random.usize(..3)];
            let y = generator.survey(level(at), &[x], &[x]).height[0].max(-100.0);
            let key = WorldPos(DVec3::new(x, y, x)).voxel(level(at)).chunk(level(at));
            let heights = generator.heights(key);
            let chunk = generator.chunk(key);
            assert!(heights.floor <= heights.top, "seed {seed}");
            let is_air = |voxel: VoxelPos| chunk.get(voxel.index()) == Block::AIR;
            assert!(
                key.voxels().iter().all(|voxel| voxel.centre(key.level).0.y <= heights.top || is_air(voxel)),
                "seed {seed}"
            );
        }
    });
}

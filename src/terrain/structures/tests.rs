use glam::{DVec2, I64Vec2, Vec3Swizzles};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Structure;
use crate::{
    model::built_in_models,
    pack::Content,
    recipe::{Fit, Recipe},
    terrain::{Depth, Generator},
    voxel::{Block, Level, PADDED, Side, VoxelBox, VoxelPos},
};

type Blocks = FxHashMap<VoxelPos, Block>;

/// Steep shores, overhangs and caves with many mouths, under a wood.
fn wild(features: &str) -> Generator {
    let text = format!(
        r#"(
            sea_level: 0, ground: 6, soil: [(block: "grass"), (block: "dirt", depth: 2)],
            fields: [(name: "hills", frequency: 0.012, octaves: 3), (name: "caves", dimensions: 3, frequency: 0.04, octaves: 2)],
            height: [(field: "hills", amplitude: 18)],
            density: [(field: "caves", amplitude: 3)],
            caves: [(field: "caves", threshold: 0.3, depth: (4, 80), entrances: "hills", entrance_threshold: 0.1)],
            features: [(name: "oaks", shape: Oak, size: (8, 12), chance: 0.6, on: ["grass"]), {features}],
        )"#
    );
    Generator::new(&Recipe::from_ron(&text).unwrap(), "wild").unwrap()
}

const HUTS: &str = r#"(name: "hut", shape: Model, model: "orogen:cottage", chop: 2, chance: 1, count: 6)"#;

fn terra(seed: u32) -> Generator {
    Generator::new(&Recipe::built_in("terra").unwrap(), &seed.to_string()).unwrap()
}

fn blocks(generator: &Generator, region: VoxelBox) -> Blocks {
    let mut all = Blocks::default();
    generator.for_each(region, |at, block| _ = all.insert(at, block));
    all
}

fn within(generator: &Generator, reach: f64) -> Vec<std::sync::Arc<Structure>> {
    generator.passes.columns.structures.near(&generator.compiled, [DVec2::splat(-reach), DVec2::splat(reach)], 1.0).0
}

fn nearest(generator: &Generator, name: &str) -> std::sync::Arc<Structure> {
    let index = generator.compiled.features.iter().position(|feature| feature.spec.name == name).unwrap();
    generator.nearest_structure(index, DVec2::ZERO, 30_000.0).unwrap_or_else(|| panic!("no {name}"))
}

/// Every cell of the standing pieces is in the land, and their lowest layers rest on something.
fn assert_whole(generator: &Generator, structure: &Structure) {
    for piece in structure.pieces.iter().filter(|piece| piece.pose.fit == Fit::Standing) {
        let own = piece.pose.bounds();
        let land = blocks(generator, piece.bounds().grown(1));
        for at in own.iter() {
            match piece.block(at.0 - own.min.0) {
                _ if piece.globe_place() == Some(at) => assert!(land[&at].globe().is_some()),
                Some(block) => assert_eq!(land[&at], block, "at {at:?}"),
                None if at.0.y as f64 >= piece.pose.ground => {
                    assert!(land[&at].is_clear(), "{:?} at {at:?}", land[&at])
                }
                None => {}
            }
            let is_footing = at.0.y == own.min.0.y && piece.block(at.0 - own.min.0).is_some_and(Block::is_solid);
            assert!(!is_footing || land[&at.step(Side::Down)].is_solid(), "it floats at {at:?}");
        }
    }
}

#[test]
fn a_house_is_whole_and_founded_across_borders_slopes_shores_and_caves_with_no_tree_in_it() {
    let generator = wild(HUTS);
    let huts = within(&generator, 320.0);
    assert!(huts.len() > 25, "{}", huts.len());
    assert!(huts.iter().any(|hut| hut.bounds.chunk_count() >= 4.0));
    assert!(huts.iter().map(|hut| hut.pieces[0].pose.turn.quarters()).collect::<FxHashSet<_>>().len() == 4);
    huts.par_iter().for_each(|hut| assert_whole(&generator, hut));
}

#[test]
fn chunks_agree_on_structures_in_any_order_and_at_every_level() {
    let [one, other] = [1, 1].map(terra);
    for (name, level) in ["village", "mine", "tower"].into_iter().flat_map(|name| [-2, 0, 1, 3, 4].map(|it| (name, it)))
    {
        let level = Level::new(level).unwrap();
        let key = nearest(&one, name).entrance().centre(Level::BLOCK).voxel(level).chunk(level);
        let mut padded = vec![Block::AIR; PADDED.pow(3)];
        assert_eq!(one.fill(key, Depth::Full, &mut padded), None);
        let region = key.voxels().grown(1);
        let plain = blocks(&other, key.voxels().grown(1));
        assert!(region.iter().all(|at| plain[&at] == padded[region.index_of(at)]), "{name} at {level:?}");
    }
}

#[test]
fn a_later_structure_gives_way_and_changes_only_its_own_sites() {
    let towers = r#"(name: "tower", shape: Model, model: "orogen:tower", chop: 2, chance: 1, count: 2)"#;
    let before = wild(HUTS);
    let after = wild(&format!("{HUTS}, {towers}"));
    let all = within(&after, 260.0);
    for (index, one) in all.iter().enumerate() {
        assert!(all[..index].iter().all(|other| one.bounds.overlap(other.bounds).is_none()));
    }
    let towers: Vec<_> = all.iter().filter(|it| it.feature == 2).map(|it| it.bounds).collect();
    let region = VoxelBox::new(Level::BLOCK, VoxelPos::new(-128, -8, -128), VoxelPos::new(127, 31, 127));
    let old = blocks(&before, region);
    let changed: Vec<_> = blocks(&after, region).into_iter().filter(|(at, block)| old[at] != *block).collect();
    assert!(changed.len() > 1000);
    // A tree that stood on the site goes with its whole crown.
    assert!(changed.iter().all(|(at, _)| towers.iter().any(|tower| tower.grown(26).contains(*at))));
}

#[test]
fn a_tree_that_gives_way_to_a_house_goes_whole_and_the_others_stay_whole() {
    let region = VoxelBox::new(Level::BLOCK, VoxelPos::new(-160, 0, -160), VoxelPos::new(159, 19, 159));
    let [mut wood, left] = ["", HUTS].map(|huts| {
        let oaks = r#"(name: "oaks", shape: Oak, trunk: "birch_log", size: (8, 12), chance: 0.25, on: ["grass"])"#;
        let text = format!(r#"(ground: 0, soil: [(block: "grass")], features: [{oaks}, {huts}])"#);
        let mut voxels = FxHashSet::default();
        Generator::new(&Recipe::from_ron(&text).unwrap(), "wild").unwrap().for_each(region, |at, block| {
            if block != Block::AIR && (block.name() == "leaves" || block.name().starts_with("birch_log")) {
                voxels.insert(at);
            }
        });
        voxels
    });
    assert!(left.is_subset(&wood));
    // The wood is so thin that few trees touch, and no house parts those that do.
    let mut stood = 0;
    let mut gone = 0;
    while let Some(first) = wood.iter().next().copied() {
        let mut open = vec![first];
        let mut voxels = 0;
        let mut kept = 0;
        wood.remove(&first);
        while let Some(at) = open.pop() {
            voxels += 1;
            kept += usize::from(left.contains(&at));
            open.extend(VoxelBox::single(Level::BLOCK, at).grown(1).iter().filter(|next| wood.remove(next)));
        }
        assert!(kept == 0 || kept == voxels, "{kept} of {voxels} voxels are left of the tree at {first:?}");
        *(if kept == 0 { &mut gone } else { &mut stood }) += 1;
    }
    assert!(stood > 50 && gone > 10, "{stood} {gone}");
}

#[test]
fn a_model_lies_sunk_under_water_buried_or_in_a_cave() {
    let first = |keys: &str| {
        let generator =
            wild(&format!(r#"(name: "it", shape: Model, model: "orogen:stall", chance: 1, count: 8, {keys})"#));
        let found = nearest(&generator, "it");
        let ground =
            generator.survey(Level::BLOCK, &[found.entrance().0.x as f64], &[found.entrance().0.z as f64]).height[0];
        let land = blocks(&generator, found.bounds);
        assert_eq!(land.values().filter(|block| block.name() == "crate").count(), 1, "{keys}");
        (found.clone(), ground, land)
    };
    let (sunk, ..) = first("sink: 3");
    assert_eq!(sunk.bounds.min.0.y as f64, sunk.pieces[0].pose.ground - 4.0);
    let (wet, _, land) = first("place: Underwater, height: (-99, -7)");
    assert!(wet.bounds.max.0.y < 0 && !land.values().any(|&block| block == Block::AIR));
    let (buried, ground, _) = first("place: Buried, depth: (20, 20)");
    assert!((ground - buried.bounds.max.0.y as f64 - 21.0).abs() < 5.0);
    let (in_cave, ground, land) = first("place: CaveFloor, depth: (15, 70)");
    assert!((in_cave.bounds.min.0.y as f64) < ground - 12.0 && land[&in_cave.entrance().step(Side::Up)] == Block::AIR);
}

#[test]
fn weathering_takes_from_the_top_and_leaves_nothing_in_the_air() {
    let ruins = |weathering: f64| {
        let generator = wild(&format!(
            r#"(shape: Model, model: "orogen:abbey", chop: 2, count: 9, chance: 1, weathering: {weathering})"#
        ));
        let solids = |ruin: &std::sync::Arc<Structure>| {
            let piece = &ruin.pieces[0];
            let bounds = ruin.bounds;
            let mut solid: FxHashSet<_> =
                bounds.iter().filter(|at| piece.block(at.0 - bounds.min.0).is_some_and(Block::is_solid)).collect();
            let count = solid.len();
            let mut held = bounds.iter().filter(|at| at.0.y == bounds.min.0.y).collect::<Vec<_>>();
            while let Some(at) = held.pop() {
                held.extend(solid.remove(&at).then(|| Side::ALL.map(|side| at.step(side))).into_iter().flatten());
            }
            assert!(solid.is_empty(), "{solid:?}");
            count
        };
        within(&generator, 200.0).iter().map(solids).collect::<Vec<_>>()
    };
    let whole = ruins(0.0);
    let worn = ruins(0.6);
    assert!(
        worn.iter().collect::<FxHashSet<_>>().len() > 3
            && worn.iter().all(|&left| left < whole[0] && left > whole[0] / 4)
    );
}

/// The places that a body two blocks tall can walk and climb to, with steps of one block and doors open.
fn reachable(land: &Blocks, start: VoxelPos) -> FxHashSet<VoxelPos> {
    let shape =
        |at: VoxelPos| land.get(&at).and_then(|block| block.shaped()).map_or("", |shaped| shaped.shape.name.as_str());
    let is_free = |at: VoxelPos| {
        land.get(&at).is_some_and(|block| !block.is_solid())
            || ["door", "gate", "ladder", "torch", "carpet"].contains(&shape(at))
    };
    let fits = |at: VoxelPos| is_free(at) && is_free(at.step(Side::Up));
    let mut seen = FxHashSet::default();
    let mut next = vec![start];
    while let Some(at) = next.pop() {
        if !fits(at) || !seen.insert(at) {
            continue;
        }
        let below = at.step(Side::Down);
        next.push(below);
        if shape(at) == "ladder" {
            next.push(at.step(Side::Up));
        }
        if !is_free(below) || shape(below) == "ladder" || shape(at) == "ladder" {
            next.extend(Side::LEVEL.map(|side| at.step(side)));
            let can_step = |side: &Side| fits(at.step(Side::Up)) && !["fence", "wall"].contains(&shape(at.step(*side)));
            next.extend(Side::LEVEL.iter().filter(|side| can_step(side)).map(|&side| at.step(side).step(Side::Up)));
        }
    }
    seen
}

#[test]
fn in_terra_every_door_and_every_room_under_the_ground_can_be_walked_to_and_no_two_villages_are_alike() {
    let plans = (1..=4).into_par_iter().map(|seed| {
        let generator = terra(seed);
        for name in ["village", "tower", "mine", "buried hall", "standing stones"] {
            let structure = nearest(&generator, name);
            assert_whole(&generator, &structure);
            let land = blocks(&generator, structure.bounds.grown(3));
            let first = &structure.pieces[0].pose;
            let outside = first.corner.with_y(first.ground as i64 + 1);
            let walked = reachable(&land, VoxelPos(outside));
            for (&at, door) in land.iter().filter(|(_, block)| block.state("half") == Some("lower")) {
                let facing = door.shaped().unwrap().facing.unwrap();
                let sides = [at, at.step(facing), at.step(facing.opposite())];
                assert!(sides.iter().all(|at| walked.contains(at)), "the door at {at:?} in the {name} of seed {seed}");
            }
            for piece in structure.pieces.iter().filter(|piece| piece.is_buried()) {
                assert!(
                    piece.bounds().iter().any(|at| walked.contains(&at)),
                    "{:?} in the {name} of seed {seed}",
                    piece.bounds()
                );
            }
            let is_reached = |globe: VoxelPos| Side::LEVEL.into_iter().any(|side| walked.contains(&globe.step(side)));
            assert!(structure.globe_place().is_none_or(is_reached), "the globe in the {name} of seed {seed}");
            assert!(name != "tower" || walked.iter().any(|at| at.0.y > first.ground as i64 + 30), "seed {seed}");
        }
        let village = nearest(&generator, "village");
        village
            .pieces
            .iter()
            .map(|piece| (piece.pose.piece, piece.pose.corner.xz() - village.entrance().0.xz()))
            .collect()
    });
    assert_eq!(plans.collect::<FxHashSet<Vec<(usize, I64Vec2)>>>().len(), 4);
}

#[test]
fn from_afar_a_tower_stands_out_and_a_village_keeps_its_lights() {
    let count = |generator: &Generator, name: &str, level: i32, is_wanted: fn(Block) -> bool| {
        let region = nearest(generator, name).bounds.at_level(Level::new(level).unwrap()).grown(1);
        blocks(generator, region).into_values().filter(|&block| is_wanted(block)).count()
    };
    let generator = terra(1);
    for level in 1..=4 {
        let bricks = count(&generator, "tower", level, |block| block.name().ends_with("bricks"));
        assert!(bricks >= 32 >> level >> 1, "level {level}");
    }
    // A wall outvotes a lamp in the same voxel, so the count at level 3 depends on the village.
    for (generator, least) in [(generator, [2, 2, 1]), (terra(4), [2, 2, 2])] {
        let lights = [1, 2, 3].map(|level| count(&generator, "village", level, |block| block.kind().light > 0));
        assert!(lights.iter().zip(least).all(|(&lights, least)| lights >= least), "{lights:?}");
    }
}

#[test]
fn a_village_lies_within_2000_blocks_of_the_first_spawn() {
    let seeds = std::env::var("OROGEN_SEEDS").map_or(6, |count| count.parse().unwrap());
    for seed in 1..=seeds {
        let generator = terra(seed);
        let spawn = generator.spawn().feet.0.xz();
        let distance = generator.find("village", spawn).unwrap().at.0.xz().as_dvec2().distance(spawn);
        assert!(distance < 2000.0, "seed {seed}: {distance}");
    }
}

#[test]
fn the_built_in_models_never_change() {
    let mut models: Vec<_> = built_in_models().collect();
    models.sort();
    let mut hasher = crc32fast::Hasher::new();
    for (_, text) in &models {
        let model = crate::model::Blueprint::of_bytes(text, Content::built_in()).unwrap();
        let cells: Vec<_> = model.cells.iter().map(|&cell| model.palette[usize::from(cell)].as_str()).collect();
        let joints: Vec<_> = model.joints.iter().map(|it| (it.at.to_array(), it.facing as u8, &it.pool)).collect();
        hasher.update(format!("{:?}", (model.size.to_array(), model.ground, cells, joints)).as_bytes());
    }
    assert_eq!((models.len(), hasher.finalize()), (34, 472_594_061), "recipes name these; add a new model instead");
}

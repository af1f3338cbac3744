use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::FxHashSet;

use super::{FeatureBuilder, FeaturePart, Rooted, build};
use crate::{
    field::Seed,
    recipe::{Choice, Feature, Recipe, Shape},
    terrain::{Generator, compiled::CompiledFeature},
    voxel::{Block, BlockSet, Level, Side, VoxelBox, VoxelPos, WorldPos},
};

fn new_shapes() -> impl Iterator<Item = Shape> {
    let shape = |option: usize| {
        let mut shape = Shape::Ball;
        shape.choose(option);
        shape
    };
    (0..Shape::Ball.options().len()).map(shape).filter(|shape| !shape.is_simple() && *shape != Shape::Model)
}

fn parts(shape: Shape, size: f64, voxel_size: f64, seed: i64) -> Vec<FeaturePart> {
    let feature = CompiledFeature::new(
        &Recipe::default(),
        BlockSet::built_in(),
        &Feature { shape, ..Feature::default() },
        Seed(0),
    )
    .unwrap();
    let rooted = Rooted {
        feature: 0,
        root: DVec3::new(0.5, 0.0, 0.5),
        size,
        dice: Seed(1).with(seed).dice(),
        rise: DVec2::X * 0.3,
    };
    let mut parts = Vec::new();
    build(&feature, rooted, voxel_size, FeatureBuilder::EVERYWHERE, &mut parts);
    parts
}

/// The voxels that the parts hold.
fn voxels(parts: &[FeaturePart], level: Level) -> FxHashSet<VoxelPos> {
    let own = |part: &FeaturePart| {
        let [low, high] = part.solid.bounds().map(|at| WorldPos(at).voxel(level));
        let solid = part.solid;
        VoxelBox::new(level, low, high).iter().filter(move |at| solid.holds(at.centre(level).0))
    };
    parts.iter().flat_map(own).collect()
}

#[test]
fn every_shape_keeps_to_its_reach_and_every_solid_to_its_bounds_and_its_clearance() {
    let mut random = fastrand::Rng::with_seed(3);
    for (shape, seed) in new_shapes().flat_map(|shape| (0..12).map(move |seed| (shape, seed))) {
        let (size, level, slack) =
            if shape.branches() { (8.0 + seed as f64, -(seed as i32 % 3), 1.5) } else { (1.0, -4, 0.0) };
        let level = Level::new(level).unwrap();
        let parts = parts(shape, size, level.voxel_size(), seed);
        let out =
            voxels(&parts, level).iter().map(|at| (at.centre(level).0.xz() - 0.5).abs().max_element()).reduce(f64::max);
        assert!(out.unwrap() <= shape.reach(size) + slack + level.voxel_size(), "{shape:?} of {size} reaches {out:?}");
        for part in parts.iter().take(40) {
            let [low, high] = part.solid.bounds();
            let mut point = || low + (high - low) * (DVec3::new(random.f64(), random.f64(), random.f64()) * 1.6 - 0.3);
            for (one, other) in
                std::iter::repeat_with(|| (point(), point())).take(200).filter(|it| part.solid.holds(it.0))
            {
                assert!(one.cmpge(low - 1e-5).all() && one.cmple(high + 1e-5).all(), "{shape:?}");
                assert!(part.solid.clearance(other) <= one.distance(other), "{shape:?}");
            }
        }
    }
}

#[test]
fn the_species_differ_in_outline() {
    // How wide it is at each height, over many trees.
    let outline = |shape: Shape| {
        let mut widths = [0.0; 16];
        for tree in (0..12).map(|seed| voxels(&parts(shape, 16.0, 1.0, seed), Level::BLOCK)) {
            let seen: FxHashSet<_> = tree.iter().filter(|at| (0..16).contains(&at.0.y)).map(|at| at.0.xy()).collect();
            seen.iter().for_each(|at| widths[at.y as usize] += 1.0 / 12.0);
        }
        (shape, widths)
    };
    let outlines: Vec<_> = new_shapes().filter(|shape| shape.branches()).map(outline).collect();
    assert_eq!(outlines.len(), 10);
    for (index, (one, widths)) in outlines.iter().enumerate() {
        for (other, theirs) in &outlines[..index] {
            let total = |pick: fn(f64, f64) -> f64| widths.iter().zip(theirs).map(|(&a, &b)| pick(a, b)).sum::<f64>();
            assert!(total(f64::min) / total(f64::max) < 0.8, "{one:?} and {other:?}");
        }
    }
}

#[test]
fn when_you_shrink_a_crown_is_in_its_place_but_mostly_air() {
    let level = Level::new(-3).unwrap();
    let near = voxels(&parts(Shape::Oak, 12.0, 0.125, 1), level);
    let far = voxels(&parts(Shape::Oak, 12.0, 1.0, 1), Level::BLOCK);
    let is_in_crown = |at: &&VoxelPos| {
        VoxelBox::single(Level::BLOCK, VoxelPos(at.0 >> 3)).grown(1).iter().any(|it| far.contains(&it))
    };
    assert!(near.iter().filter(is_in_crown).count() * 100 > near.len() * 95);
    assert!((0.04..0.4).contains(&(near.len() as f64 / 512.0 / far.len() as f64)), "{} and {}", near.len(), far.len());
}

const CAVES: &str = r#"(
    fields: [(name: "caves", dimensions: 3, frequency: 0.03, octaves: 2), (name: "damp", frequency: 0.02, octaves: 1)],
    caves: [(field: "caves", threshold: 0.15, depth: (6, 200))],
    cave_biomes: [(name: "wet", depth: (8, 120), field: "damp", threshold: -0.2, floor: "moss", lake: "water", lakes_apart: 16)],
    features: [
        (name: "up", shape: Spike, place: CaveFloor, block: "dripstone", size: (2, 8), count: 4, cave_biomes: ["wet"]),
        (name: "down", shape: Spike, place: CaveRoof, block: "basalt", size: (2, 8), count: 4),
    ],
)"#;

#[test]
fn cave_features_touch_their_floor_or_roof_and_lakes_are_level_and_held() {
    let generator = Generator::new(&Recipe::from_ron(CAVES).unwrap(), "1").unwrap();
    let region = VoxelBox::new(Level::BLOCK, VoxelPos::new(-64, -128, -64), VoxelPos::new(63, 7, 63));
    let mut land = rustc_hash::FxHashMap::default();
    generator.for_each(region, |at, block| _ = land.insert(at, block));
    let all = |name: &'static str| region.grown(-1).iter().filter(|at| land[at].name() == name).collect::<Vec<_>>();
    let [water, moss, up, down] = ["water", "moss", "dripstone", "basalt"].map(all);
    assert!([&water, &moss, &up, &down].iter().all(|it| it.len() > 500));
    for at in water {
        assert!(Side::LEVEL.iter().chain(&[Side::Down]).all(|&side| land[&at.step(side)] != Block::AIR), "{at:?}");
        assert!(land[&at.step(Side::Up)] != Block::AIR || (at.0.y + 1) % 16 == 0, "{at:?}");
    }
    assert!(moss.iter().all(|at| !["stone", "limestone", "moss"].contains(&land[&at.step(Side::Up)].name())));
    for (spikes, side) in [(up, Side::Down), (down, Side::Up)] {
        assert!(spikes.iter().filter(|at| land[&at.step(side)] != Block::AIR).count() * 10 > spikes.len() * 9);
    }
    let found = generator.find("wet", DVec2::ZERO).unwrap().at;
    assert_eq!(
        generator.chunk(found.step(Side::Down).chunk(Level::BLOCK)).get(found.step(Side::Down).index()).name(),
        "moss"
    );
}

#[test]
fn each_size_of_terra_has_its_own_things_on_each_ground() {
    let generator = Generator::new(&Recipe::built_in("terra").unwrap(), "1").unwrap();
    let near = generator.find("meadow", DVec2::ZERO).unwrap().at.0.xz().as_dvec2();
    for name in ["grass blades", "moss shoots", "pollen"] {
        let feature = generator.compiled.features.iter().position(|it| it.spec.name == name).unwrap();
        let rooted = generator.rooted_near(feature, near).unwrap();
        let own = &generator.compiled.features[feature];
        let level = Level::new((rooted.size * 0.2).log2().floor() as i32).unwrap();
        let mut seen = FxHashSet::default();
        generator.for_each(VoxelBox::single(level, WorldPos(rooted.root).voxel(level)).grown(8), |_, it| {
            _ = seen.insert(it)
        });
        assert!(own.mix.iter().chain([&own.block]).any(|block| seen.contains(block)), "{name}: {seen:?}");
    }
}

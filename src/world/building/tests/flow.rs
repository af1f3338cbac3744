//! Water, sand and plants, on a flat world whose top block is at y = −1.

use fastrand::Rng;

use super::Site;
use crate::{
    terrain::erosion_tests::{mountain_lake, terra, waterfall},
    voxel::{Block, ChunkKey, Level, Side, VoxelBox, VoxelPos},
    world::{edits::tests::FlakySource, flow::MAX_MOVES, land::Land},
};

fn water(site: &Site) -> usize {
    site.region([-30, -20, -30], [30, 30, 30]).iter().filter(|&at| site.block(at).is_liquid()).count()
}

#[test]
fn water_runs_seven_voxels_along_a_trench_and_drains_when_it_is_cut_off_at_any_level() {
    for level in [0, -4, 4] {
        let mut site = Site::at_level(level);
        site.fill([0, -1, 0], [0, -1, 0], "water").settle().fill([1, -1, 0], [20, -1, 0], "air").settle();
        let trench: Vec<_> = (1..=8).map(|x| site.name([x, -1, 0]).trim_start_matches("flowing_water_")).collect();
        assert_eq!(trench, ["7", "6", "5", "4", "3", "2", "1", "air"]);
        assert_eq!(water(site.fill([3, -1, 0], [3, -1, 0], "bricks").settle()), 3);
    }
}

#[test]
fn water_falls_into_a_pit_rather_than_past_it_and_flows_on_when_the_pit_is_filled() {
    let mut site = Site::new();
    site.fill([0, -1, 0], [9, -1, 0], "air").fill([2, -6, 0], [2, -1, 0], "air").fill([0, -1, 0], [0, -1, 0], "water");
    assert_eq!([site.settle().name([2, -6, 0]), site.name([3, -1, 0])], ["falling_water", "air"]);
    site.fill([2, -2, 0], [2, -2, 0], "stone").settle();
    assert_eq!([site.name([2, -6, 0]), site.name([3, -1, 0])], ["air", "flowing_water_5"]);
}

#[test]
fn a_hole_in_a_lake_closes() {
    let mut site = Site::new();
    let full = water(site.fill([-15, -8, -15], [15, -1, 15], "water").settle());
    site.fill([-12, -8, -12], [12, -1, 12], "air").settle();
    assert_eq!((water(&site), site.name([0, -1, 0])), (full, "water"));
}

#[test]
fn sand_falls_in_its_order_when_what_held_it_goes_and_a_plant_goes_with_its_ground() {
    let mut site = Site::new();
    site.fill([0, 40, 0], [1, 40, 0], "planks").fill([1, 41, 0], [1, 41, 0], "poppy");
    site.fill([0, 41, 0], [0, 42, 0], "sand").fill([0, 43, 0], [0, 43, 0], "gravel").settle();
    assert_eq!([site.name([0, 41, 0]), site.name([1, 41, 0])], ["sand", "poppy"]);
    site.fill([0, 40, 0], [1, 40, 0], "air").settle();
    let above: Vec<_> = site.region([0, 0, 0], [1, 50, 0]).iter().map(|at| (at.0.y, site.block(at).name())).collect();
    assert_eq!(
        Vec::from_iter(above.into_iter().filter(|voxel| voxel.1 != "air")),
        [(0, "sand"), (1, "sand"), (2, "gravel")]
    );
}

#[test]
fn a_sheet_of_sand_too_large_for_one_moment_lands_whole() {
    let mut site = Site::new();
    site.fill([-60, 30, -60], [60, 33, 60], "sand").settle();
    assert_eq!(site.count([-60, 0, -60], [60, 3, 60], "sand"), 121 * 121 * 4);
    assert_eq!(site.count([-60, 4, -60], [60, 40, 60], "sand"), 0);
}

#[test]
fn what_no_edit_touches_stays_at_rest() {
    let mut site = Site::new();
    // Put there behind the session's back, as the generator would.
    for (at, name) in [([0, 9, 0], "sand"), ([1, 9, 0], "water")] {
        site.land.set(site.level, VoxelPos(at.into()), Block::built_in(name)).unwrap();
    }
    // The box around this change holds both.
    let corners = [[-3, 6, -3], [3, 12, 3]].map(|at| (VoxelPos(at.into()), Block::built_in("bricks")));
    site.make(site.land.prepare_voxels(site.level, corners)).settle();
    assert_eq!((site.name([0, 9, 0]), water(&site)), ("sand", 1));
    assert_eq!(site.fill([0, 10, 0], [0, 10, 0], "bricks").settle().name([0, 0, 0]), "sand");
}

#[test]
fn over_a_bottomless_drop_everything_comes_to_rest_and_no_sand_is_lost() {
    let mut site = Site::new();
    let high = 100_000;
    site.fill([0, high, 0], [0, high, 0], "sand").fill([9, high, 0], [9, high, 0], "water").settle();
    let end = high - i64::from(MAX_MOVES);
    assert_eq!(
        [site.name([0, end, 0]), site.name([9, end, 0]), site.name([9, end - 1, 0])],
        ["sand", "falling_water", "air"]
    );
    site.fill([9, high, 0], [9, high, 0], "air").settle();
    assert_eq!(site.count([7, end - 99, -2], [11, high, 2], "falling_water"), 0);
}

#[test]
fn neither_water_nor_sand_erases_a_carving() {
    let mut site = Site::new();
    let fine = site.level.offset(-4);
    let speck = VoxelPos::new(20, 3, 3);
    site.land.set(fine, speck, Block::built_in("gold_ore")).unwrap();
    site.fill([0, 0, 0], [0, 0, 0], "water").settle().fill([1, 9, 0], [1, 9, 0], "sand").settle();
    assert_eq!((site.land.block(fine, speck).name(), site.name([1, 1, 0])), ("gold_ore", "sand"));
}

#[test]
fn undoing_everything_at_any_moment_leaves_no_edit_and_redoing_it_brings_the_same_rest() {
    for seed in 0..12 {
        let mut site = Site::new();
        let mut random = Rng::with_seed(seed);
        for _ in 0..8 {
            let from = [0; 3].map(|_| random.i64(-5..4));
            site.fill(
                from,
                from.map(|at| at + random.i64(0..3)),
                ["air", "air", "water", "sand", "stone"][random.usize(..5)],
            );
            for _ in 0..random.usize(..6) {
                drop(site.session.flow(&site.land).unwrap());
            }
            if random.u8(..4) == 0 {
                site.session.undo(Site::BUILDER, &site.land);
            }
        }
        let rest = site.fill([0, 20, 0], [0, 20, 0], "lamp").settle().hash([-30; 3], [30; 3]);
        while site.session.undo(Site::BUILDER, &site.land).is_some() {}
        assert!(site.land.edits().is_empty() && site.session.is_at_rest(&site.land), "{seed}");
        while site.session.redo(Site::BUILDER, &site.land).is_some() {}
        assert_eq!(site.settle().hash([-30; 3], [30; 3]), rest, "{seed}");
    }
}

#[test]
fn undoing_a_later_step_lets_earlier_water_flow_on_and_frozen_water_does_not_move() {
    let mut site = Site::new();
    site.fill([0, 0, 0], [0, 0, 0], "water");
    site.session.flow(&site.land).unwrap();
    let full = water(site.fill([0, 20, 0], [0, 20, 0], "lamp").settle());
    site.session.undo(Site::BUILDER, &site.land);
    assert_eq!((water(&site), water(site.settle()), full), (5, full, 113));
    site.session.freeze(true);
    site.fill([0, 0, 0], [0, 0, 0], "air").session.freeze(false);
    assert_eq!(water(site.settle()), 112);
}

#[test]
fn water_that_meets_unreadable_edits_waits_and_then_runs_on() {
    let mut site = Site::new();
    site.fill([34, 0, 20], [34, 0, 20], "lamp").settle();
    let (edits, source) = FlakySource::reopen(site.land.edits());
    site.land = Land::new(site.land.generator().clone(), edits);
    // Placing the water does not read the lamp's chunk.
    site.fill([30, 0, -3], [30, 0, -3], "water");
    source.failing.lock().insert(ChunkKey::new(Level::BLOCK, 1, 0, 0));
    assert!((0..20).any(|_| site.session.flow(&site.land).is_err()));
    assert!(site.session.is_at_rest(&site.land));
    source.failing.lock().clear();
    site.land.edits().retry_unreadable();
    assert_eq!(site.settle().name([32, 0, 2]), "flowing_water_1");
}

#[test]
fn digging_at_a_bank_or_under_a_fall_lets_a_little_water_out_and_neither_drains_nor_floods_the_valley() {
    for seed in 1..=3 {
        let generator = std::sync::Arc::new(terra(seed));
        for brink in [waterfall(&generator), mountain_lake(&generator)] {
            let mut site = Site { land: Land::new(generator.clone(), Default::default()), ..Site::new() };
            let valley = VoxelBox::single(Level::BLOCK, brink).grown(40);
            let count = |site: &Site| valley.iter().filter(|&at| site.block(at).is_liquid()).count();
            let still = |site: &Site| site.count(valley.min.0.into(), valley.max.0.into(), "water");
            let before = count(&site);
            let still_before = still(&site);
            // Every block that holds the water near by, one at a time.
            let holds_water = |&at: &VoxelPos| {
                site.block(at).is_solid() && Side::ALL.iter().any(|&side| site.block(at.step(side)).is_liquid())
            };
            let walls: Vec<_> = VoxelBox::single(Level::BLOCK, brink).grown(4).iter().filter(holds_water).collect();
            for wall in walls.iter().step_by(walls.len() / 4) {
                site.fill(wall.0.into(), wall.0.into(), "air").settle();
            }
            assert!((before + 1..before + 2500).contains(&count(&site)), "seed {seed}: {before} to {}", count(&site));
            assert!(
                (still_before..still_before + 12).contains(&still(&site)),
                "seed {seed}: {still_before} to {}",
                still(&site)
            );
        }
    }
}

#[test]
fn lava_runs_three_blocks_as_lava_drains_and_hardens_where_water_meets_it() {
    let mut site = Site::new();
    site.put([0; 3], "lava").settle();
    assert_eq!([1, 3, 4].map(|x| site.name([x, 0, 0])), ["flowing_lava_3", "flowing_lava_1", "air"]);
    assert_eq!(site.put([0; 3], "air").settle().name([1, 0, 0]), "air");
    site.put([0; 3], "lava").settle().put([9, 0, 0], "water").settle();
    assert_eq!([0, 3, 4].map(|x| site.name([x, 0, 0])), ["lava", "basalt", "flowing_water_3"]);
}
